import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.network.front_end import clipping_of
from vlcgui.scenario.link import Link


@pytest.mark.parametrize(("level", "db"), [(1, 9.70), (2, 19.83), (3, 33.96)])
def test_clipping_against_its_table_and_against_a_clipped_signal(level, db):
    gain, distortion = clipping_of(Link(model="practical", modulation_depth=1 / level))
    assert -10 * np.log10(distortion) == pytest.approx(db, abs=0.005)
    signal = np.random.default_rng(0).normal(size=400_000)
    assert gain == pytest.approx(signal.clip(-level, level) @ signal / (signal @ signal), abs=0.003)


def test_the_modulation_depth_has_an_optimum_between_noise_and_clipping_that_falls_with_the_light():
    def best_depth(power_w):
        lamp = {"x_m": 3, "y_m": 3, "power_w": power_w}
        scenario = room([lamp], [(3, 3)], link__model="practical", link__rate="shannon")
        depths = np.arange(0.15, 1.2, 0.025)
        rates = [
            next(vlcgui.slots(scenario.with_fields({"link.modulation_depth": d}))).rate_mbps[0]
            for d in depths
        ]
        peak = np.argmax(rates)
        assert (np.diff(rates[: peak + 1]) > 0).all() and (np.diff(rates[peak:]) < 0).all()
        return depths[peak]

    assert 0.15 < best_depth(20) < best_depth(1) < best_depth(0.05) < 1.1


@pytest.mark.parametrize("scheme", ["greedy", "fr2", "joint"])
def test_a_probe_at_a_served_ue_hears_what_it_hears(scheme):
    slot = next(
        vlcgui.slots(
            vlcgui.load_scenario("paper-grid").with_fields({"link.model": "practical"}), scheme
        )
    )
    is_served = (slot.sinr > 10) & slot.los.any(axis=1)
    assert slot.sinr_at(slot.ue_position_m[is_served]) == pytest.approx(
        slot.sinr[is_served], rel=1e-6
    )


def test_ues_on_one_spot_are_not_both_served_and_an_empty_room_runs():
    twins = room([(3, 3), (4, 3)], [(3.5, 3.2)] * 2, link__model="practical", link__csi="total")
    assert np.count_nonzero(next(vlcgui.slots(twins, "mwm")).rate_mbps) == 1
    for bare in ({"aps": []}, {"ues": []}, {"aps": [], "ues": []}):
        for precoding in ("zf_power", "rzf"):
            moving = bare | {
                "link.precoding": precoding,
                "mobility.speed_m_per_s": 1,
                "run.slots": 3,
                "room.wall_reflectance": 0.5,
            }
            results = vlcgui.run(twins.with_fields(moving), ["greedy", "ufr", "joint"]).schemes
            assert not any(each.mean_throughput_mbps for each in results.values())
