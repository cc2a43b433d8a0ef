"""What a plug-in knows of places, queues and radios, and whom it may not serve."""

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room_in_use

SCENARIO = room_in_use(run__slots=12, traffic__size_spread=0)


def test_a_slot_and_its_result_tell_the_queue_of_a_ue_that_is_never_served():
    seen = []
    results = list(vlcgui.slots(SCENARIO, lambda slot: seen.append(slot) or ([], [])))
    first_ms = 0.618034 / 60 * 1000  # when U1's first frame arrives; the second is after the end
    for slot, result in zip(seen, results, strict=True):
        has_arrived = 2 * slot.slot >= first_ms
        for each in (slot, result):
            assert each.waiting_bits == pytest.approx([has_arrived * 8e6 / 60, np.inf])
            assert each.wait_ms == pytest.approx([max(0, 2 * slot.slot - first_ms), 0], abs=1e-4)
            assert each.radio_mbps.all()  # it is on offer, although both are steered to the light
        # The APs know where it was at the last sounding.
        assert (slot.ue_position_m == results[slot.slot // 5 * 5].ue_position_m).all()


def test_the_radio_gives_what_it_offered():
    both = SCENARIO.with_fields({"link.steering": "both"})
    seen = []
    result = next(vlcgui.slots(both, lambda slot: seen.append(slot) or ([], [])))
    assert result.by_radio_mbps[1] == result.rate_mbps[1] == seen[0].radio_mbps[1] > 0


@pytest.mark.parametrize("answer", [([0], [0]), np.array([[1.0, 0], [0, 0], [0, 0]])])
@pytest.mark.parametrize(
    ("steering", "why"), [("both", "nothing waiting"), ("radio_only", "steered to WiFi")]
)
def test_to_serve_an_absent_ue_is_an_error_that_says_why(answer, steering, why):
    with pytest.raises(vlcgui.SchemeError, match=f"slot 0 .*U1 cannot be served .*{why}"):
        vlcgui.run(SCENARIO.with_fields({"link.steering": steering}), lambda slot: answer)
