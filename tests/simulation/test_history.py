"""A snapshot's history in bins, against the slots and the result of the same run."""

import itertools

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room_in_use
from vlcgui.export.timeline import history_of
from vlcgui.network.site import Site
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.metrics.history import History
from vlcgui.simulation.playback import Playback

SCENARIO = room_in_use()
SCHEMES = [find_scheme("ufr"), find_scheme("greedy")]


@pytest.fixture(scope="module")
def tracks():
    return history_of(SCENARIO, SCHEMES).tracks(0)


@pytest.fixture(scope="module")
def slots():
    return list(vlcgui.slots(SCENARIO, "ufr"))


def test_a_bin_has_the_mean_rates_and_the_peak_queue_of_its_slots(tracks, slots):
    track = tracks[0]
    groups = [slots[first:last] for first, last in itertools.pairwise(track.edges)]
    by_radio = [np.mean([each.by_radio_mbps[0] for each in group]) for group in groups]
    in_all = [np.mean([each.rate_mbps[0] for each in group]) for group in groups]
    assert any(by_radio)
    assert track.radio_mbps == pytest.approx(by_radio)
    assert track.light_mbps + track.radio_mbps == pytest.approx(in_all)
    waits_ms = [max(each.wait_ms[0] for each in group) for group in groups]
    assert track.bins["wait_ms"] == pytest.approx(waits_ms)
    assert track.bins["position_m"][36] == pytest.approx([5, 3])  # after 36 frames, or 0.6 s


def test_no_handover_gap_or_late_frame_is_lost(tracks):
    results = vlcgui.run(SCENARIO, ["ufr", "greedy"]).schemes
    for track in tracks:
        result = results[track.scheme.name]
        on_time = track.bins["on_time_frames"].sum()
        late = track.bins["late_frames"].sum()
        assert late > 0
        assert on_time / (on_time + late) == result.ue_on_time_share[0]
        assert track.bins["handovers"].sum() == result.ue_handovers[0]
    # Greedy has no cells, so all its handovers are between light and WiFi: 50 slots each.
    assert tracks[1].bins["gap_slots"].sum() == 50 * tracks[1].bins["handovers"].sum() > 0


def test_the_walker_is_served_by_one_lamp_after_another_and_in_the_dark_by_wifi(tracks):
    shares = tracks[0].server_shares()
    served = shares[:, shares.any(axis=0)]
    assert served.sum(axis=0) == pytest.approx(1)
    order = [tracks[0].server_ids[n] for n in dict.fromkeys(served.argmax(axis=0))]
    assert order == ["A1", "A2", "W1", "A3"]  # the cupboard hides all lamps for a while
    assert served[-1, -1] == pytest.approx(1)


def test_the_shadow_is_what_the_cupboard_takes_of_the_direct_light(tracks, slots):
    points_m = [each.ue_position_m[0] for each in slots[300:309]]
    free = vlcgui.channel(SCENARIO.with_fields({"obstacles": []}), points_m).los.sum(axis=1)
    blocked = 1 - np.array([each.los[0].sum() for each in slots[300:309]]) / free
    assert blocked.max() > 0.5
    assert tracks[0].bins["shadow_share"][36] == pytest.approx(blocked.max())
    assert tracks[0].bins["shadow_share"][0] == 0


def test_going_back_and_forth_records_each_slot_once(tracks):
    playback = Playback(SCENARIO, SCHEMES, *SCHEMES, keeps_history=True)
    for index in (100, 7, 500, 0, 502, 1200, 40):
        frame = playback.frame(index)
    for ours, straight in zip(frame.history.tracks(0), tracks, strict=True):
        assert ours.light_mbps == pytest.approx(straight.light_mbps)
        assert ours.server_shares() == pytest.approx(straight.server_shares())
        assert (ours.bins["late_frames"] == straight.bins["late_frames"]).all()


def test_a_handover_is_shown_in_a_slot_in_which_the_other_scheme_serves(tracks, slots):
    cells, clusters = tracks
    slot = cells.contrast_after(int(cells.handover_slots[0]), [clusters])
    assert slots[slot].rate_mbps[0] == 0
    assert list(vlcgui.slots(SCENARIO, "greedy"))[slot].rate_mbps[0] > 0


def test_a_smooth_stream_has_data_in_every_bin_and_a_click_finds_it():
    call = {"kind": "stream", "rate_mbps": 3, "frames_per_s": 30, "size_spread": 0}
    sitting = room_in_use(ues=[(2, 2)], traffic=call, run__slots=2501)
    (track,) = history_of(sitting, SCHEMES[:1]).tracks(0)
    assert track.light_mbps[:-1] == pytest.approx(3, rel=0.05)
    rates_mbps = [each.rate_mbps[0] for each in vlcgui.slots(sitting, "ufr")]
    assert all(rates_mbps[track.served_slot_near(slot)] for slot in range(0, 2400, 7))


def test_a_day_takes_no_more_memory_than_a_minute():
    minute, day = (
        History(Site(SCENARIO.with_fields({"run.slots": count})), 0, SCHEMES)
        for count in (30_000, 43_200_000)
    )
    assert day._bins.nbytes <= minute._bins.nbytes


def test_a_frame_keeps_its_figures_while_the_run_goes_on():
    playback = Playback(SCENARIO, SCHEMES, SCHEMES[0])
    early = playback.frame(50).results["ufr"]
    playback.frame(400)
    assert (early.ue_handovers[0], early.ue_on_time_share[0]) == (0, 1)
    assert early.satisfied_share is None  # six frames are too few
