import json
import math

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.schemes.registry import BUILT_IN

ALL = [scheme.name for scheme in BUILT_IN]


def figures(scenario, scheme):
    result = vlcgui.run(scenario, scheme).schemes[scheme].to_dict()
    return json.loads(json.dumps(result, allow_nan=False))


@pytest.mark.parametrize("scheme", ALL)
class TestEveryScheme:
    moving = {"mobility__speed_m_per_s": 1, "run__slots": 3, "room__wall_reflectance": 0.8}  # noqa: RUF012

    def test_no_aps(self, scheme):
        result = figures(room([], [(1, 1)], **self.moving), scheme)
        assert result["ue_throughput_mbps"] == [0]
        assert (result["unserved_fraction"], result["sfi"], result["jain"]) == (1, None, None)

    @pytest.mark.parametrize("aps", [[], [(1, 1), (2, 3)]])
    def test_no_ues(self, scheme, aps):
        result = figures(room(aps, [], **self.moving), scheme)
        assert (result["ue_throughput_mbps"], result["mean_throughput_mbps"]) == ([], None)

    def test_a_ue_that_sees_no_ap(self, scheme):
        result = figures(room([(1, 1)], [(14, 14), (1, 1)], **self.moving), scheme)
        assert result["ue_throughput_mbps"][0] == 0 < result["ue_throughput_mbps"][1]
        assert (result["sfi"], result["jain"], result["unserved_fraction"]) == (2, 0.5, 0.5)

    def test_two_ues_on_one_spot_take_turns(self, scheme):
        scenario = room([(4, 5), (6, 5)], [(4.8, 5)] * 2, run__slots=4)
        served = [(slot.rate_mbps > 0).tolist() for slot in vlcgui.slots(scenario, scheme)]
        assert served == [[True, False], [False, True]] * 2

    def test_a_pf_window_of_one_slot_stays_finite(self, scheme):
        scenario = room([(1, 1)], [(1, 1), (2, 1), (14, 14)], run__pf_window_slots=1, run__slots=4)
        assert figures(scenario, scheme)["unserved_fraction"] == pytest.approx(2 / 3)

    def test_a_lamp_that_is_off_has_no_link(self, scheme):
        scenario = room([{"x_m": 1, "y_m": 1, "power_w": 0}], [(1, 1)])
        assert figures(scenario, scheme)["unserved_fraction"] == 1


@pytest.mark.parametrize(("scheme", "width_mhz"), [("greedy", 20), ("ufr", 20), ("fr2", 10)])
def test_one_ue_below_one_lamp_by_hand(scheme, width_mhz):
    lamp = {"x_m": 5, "y_m": 5, "semi_angle_deg": 60}
    gain = 2 * 1e-4 / (2 * math.pi * 1.65**2) * 1.5**2 / 0.75
    sinr = math.pi * (0.53 * 20 * gain) ** 2 / (1e-22 * width_mhz * 1e6)
    result = figures(room([lamp], [(5, 5)], link__blocking_probability=0.25), scheme)
    assert result["mean_throughput_mbps"] == pytest.approx(0.75 * width_mhz / 4 * np.log2(1 + sinr))
    assert (result["sfi"], result["delta"], result["ci95_mbps"]) == (0, None, None)
