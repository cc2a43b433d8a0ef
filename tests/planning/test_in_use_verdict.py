"""The verdict, the maps, the capacity and the remedies of a room in use."""

import json

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.drawing.capacity import capacity_line
from vlcgui.drawing.comparison import both_cdfs, cdf_axis
from vlcgui.planning.assessment import Assessor
from vlcgui.planning.comparison import paired
from vlcgui.planning.people.capacity import CapacitySearch, Try
from vlcgui.planning.people.duration import duration_of
from vlcgui.planning.people.wording import people_served
from vlcgui.planning.remedies.link_changes import other_soundings
from vlcgui.planning.verdict import judgement_of, notes_on
from vlcgui.planning.wifi import with_wifi_alone
from vlcgui.scenario.uses import ACTIVITIES
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies.executors.in_process import Executor

# Near it, a radio has the top mode: air time × streams × bits × subcarriers / 13.6 µs.
RADIO_MBPS = 0.6 * 2 * (10 * 5 / 6) * 468 / 13.6
RADIO = {"x_m": 2, "y_m": 1}
CALL = dict(ACTIVITIES["calls"].traffic)
STREAM = {"kind": "stream", "rate_mbps": 30}


def corridor(ues=(), **fields):
    """One lamp, which is seen up to x = 3.86 m of 6."""
    size = {"room__width_m": 6, "room__depth_m": 2, "run__pf_window_slots": 10}
    dark = {"lighting__target_lx": 0, "lighting__target_uniformity": 0}
    return room([(1, 1)], ues, **size | dark | fields)


def judged(scenario, scheme="greedy"):
    return Assessor().judged(scenario, find_scheme(scheme), Executor())


def with_capacities(scenario):
    return Assessor().with_capacities(judged(scenario), Executor())


@pytest.mark.parametrize("steering", ["both", "fallback", "radio_only"])
def test_the_map_adds_wifi_to_what_the_overheads_leave_and_ignores_frames(steering):
    light_mbps = vlcgui.check(corridor()).throughput_mbps
    overheads = {"link__mac_efficiency": 0.8, "link__sounding_ms": 10, "link__sounding_cost_ms": 1}
    verdict = vlcgui.check(
        corridor(radios=[RADIO], traffic=CALL, link__steering=steering, **overheads)
    )
    expected_mbps = {
        "both": 0.72 * light_mbps + RADIO_MBPS,
        "fallback": np.where(light_mbps > 0, 0.72 * light_mbps, RADIO_MBPS),
        "radio_only": np.full_like(light_mbps, RADIO_MBPS),
    }
    assert (light_mbps == 0).any() and light_mbps.any()
    assert verdict.throughput_mbps == pytest.approx(expected_mbps[steering])
    assert (verdict.reached_share, verdict.dead_shares) == (1, {})


@pytest.mark.parametrize(
    ("fields", "causes"),
    [
        ({"link__mac_efficiency": 0.01}, {"overheads", "no_lamp"}),
        ({"radios": [RADIO | {"airtime": 0.01}], "link__steering": "radio_only"}, {"weak_radio"}),
        ({"radios": [RADIO | {"airtime": 0.01}]}, {"no_lamp"}),
        (
            {"radios": [RADIO | {"airtime": 0.05}], "link__steering": "fallback", "ues": [(5, 1)]},
            {"busy_radio"},
        ),
    ],
)
def test_dead_spots_name_the_overheads_and_the_radios(fields, causes):
    assert set(vlcgui.check(corridor(run__slots=10, **fields)).dead_shares) == causes


@pytest.mark.parametrize(
    ("traffic", "words"),
    [
        ([CALL] * 3, "2 of 3 calls are smooth"),
        ([STREAM | {"rate_mbps": 2}] * 3, "2 of 3 streams are smooth"),
        (
            [{"kind": "files", "rate_mbps": 1, "file_mb": 0.001, "deadline_ms": 50}] * 3,
            "2 of 3 people get their files in time",
        ),
        ([CALL, None, CALL], "2 of 3 people get what they need"),
    ],
)
def test_the_words_follow_the_traffic(traffic, words):
    ues = [{"x_m": x, "y_m": 1, "traffic": t} for x, t in zip((1, 2, 5), traffic, strict=True)]
    assert people_served(judged(corridor(ues, run__slot_ms=2)).people) == words


def test_the_cdf_crosses_its_mark_at_the_satisfied_share():
    judgement = judged(corridor(random_ues=6, traffic=STREAM, run__slot_ms=2))
    (curve,) = both_cdfs(None, judgement)
    assert 0.1 < judgement.people.share < 0.9
    within = curve.y[curve.x <= cdf_axis(judgement.scenario).mark].max()
    assert within == pytest.approx(judgement.people.share)
    notes = " ".join(notes_on(judgement))
    assert "lengthened to 0.384 s" in notes
    assert "required 20 Mbit/s, and not for the traffic's 30" in notes


def test_a_path_is_judged_to_its_end_or_says_that_it_is_not():
    def leaving(seconds, **fields):
        walker = {"x_m": 1, "y_m": 1, "path": [[seconds, 5.5, 1]]}
        return corridor([walker], traffic=STREAM | {"size_spread": 0}, run__slot_ms=5, **fields)

    judgement = judged(leaving(3, link__sounding_ms=10))
    assert (judgement.people.share, judgement.people.is_exact) == (0, True)
    notes = " ".join(notes_on(judgement))
    assert "3 s, so that every path is walked" in notes
    assert "follows the true SINR" in notes
    cut = duration_of(leaving(10_000), effort_of_a_slot=2, is_random=False)
    assert "first 5,000 s of a path of 10,000 s" in " ".join(cut.notes)


@pytest.mark.parametrize(("load", "passes"), [(0.9, True), (1.1, False)])
def test_a_queue_that_grows_slowly_fails_although_a_short_snapshot_has_no_late_frame(load, passes):
    video = {"kind": "stream", "rate_mbps": load * RADIO_MBPS / 4, "deadline_ms": 200}
    wifi = {"radios": [RADIO], "link__steering": "radio_only", "run__slot_ms": 2}
    scenario = corridor([(1, 1)] * 4, traffic=video, run__slots=500, run__snapshots=1, **wifi)
    assert vlcgui.run(scenario, "greedy").schemes["greedy"].satisfied_share == 1
    judgement = judged(scenario)
    assert judgement.people.passed == passes
    assert ("lengthened to 4 s, because queues" in " ".join(notes_on(judgement))) != passes


def test_walkers_with_frames_walk_for_a_while_and_others_keep_their_snapshots():
    walking = {"random_ues": 3, "mobility__speed_m_per_s": 1}
    assert duration_of(corridor(**walking), 2, True).run.slots == 50
    assert duration_of(corridor(traffic=CALL, **walking), 2, True).run.slots == 2000
    assert "walk only" in duration_of(corridor(traffic=CALL, **walking), 20, True).notes[-1]


def test_rare_files_get_longer_slots_and_too_rare_ones_an_error():
    files = {"kind": "files", "rate_mbps": 1}
    duration = duration_of(corridor(random_ues=3, traffic=files), 2, True)
    assert (duration.run.slot_ms, duration.run.slots) == (10, 8200)  # 20 files of 4 s, and 2 s
    assert "slots of 10 ms" in duration.notes[-1]
    with pytest.raises(vlcgui.ScenarioError, match="80,002 s, which is too long to judge"):
        vlcgui.check(corridor(random_ues=3, traffic=files | {"rate_mbps": 0.001}))


@pytest.mark.parametrize(("listed", "own"), [(0, 0), (0, 4), (0, 30), (2, 4)])
def test_the_capacity_of_wifi_is_its_rate_over_the_requirement(listed, own):
    scenario = corridor(
        [(1, 1)] * listed,
        random_ues=own,
        radios=[RADIO],
        link__steering="radio_only",
        requirements__throughput_mbps=RADIO_MBPS / 10.5,
    )
    whole, wifi = with_capacities(scenario).capacities
    assert whole == wifi
    assert whole.low <= whole.ues == 10 - listed <= whole.high <= 11 - listed


@pytest.mark.parametrize(
    ("edge", "steepness", "starving"), [(83, 40, 0), (83, 4, 0), (30, 3, 0.05), (6, 2, 0)]
)
def test_the_interval_of_the_capacity_holds_the_true_one(edge, steepness, starving):
    """Each person is served by a known chance, and in some snapshots the whole room starves."""

    def chance(count):
        return 1 / (1 + (count / edge) ** steepness / 9)

    def capacity(seed):
        def try_crowd(count, snapshots):
            shares, is_starving = (np.random.default_rng([seed, count, n]) for n in range(2))
            served = shares.binomial(count, chance(count), snapshots) / count
            return Try(served * (is_starving.random(snapshots) >= starving), snapshots * 8e3)

        return CapacitySearch(corridor(random_ues=20, room__depth_m=12), try_crowd).capacity()

    true = max(n for n in range(140) if chance(n) * (1 - starving) >= 0.9 - 1e-12)
    found = [capacity(seed) for seed in range(20)]
    assert sum(each.low <= true <= (each.high or 140) for each in found) >= 18
    assert np.median([(each.high or 140) - each.low for each in found]) <= true
    if not starving:  # or else the share is so flat that only the interval means anything
        assert np.median([each.ues for each in found]) == pytest.approx(true, rel=0.05, abs=1)


@pytest.mark.parametrize(("rate_mbps", "is_by_turns"), [(1, True), (60, False)])
def test_a_note_tells_when_wifi_runs_out_of_turns(rate_mbps, is_by_turns):
    traffic = {"kind": "stream", "rate_mbps": rate_mbps, "deadline_ms": 40}
    wifi = {"radios": [RADIO], "link__steering": "radio_only", "run__slot_ms": 4}
    judgement = with_capacities(corridor(random_ues=2, traffic=traffic, **wifi))
    assert judgement.capacities.wifi.ues <= min(40 / 4, RADIO_MBPS / rate_mbps)
    assert ("limited by its turns" in " ".join(notes_on(judgement))) == is_by_turns


def test_wifi_alone_gives_what_the_whole_room_does_under_radio_only():
    wall = {"kind": "box", "x_m": 4, "y_m": 0.7, "width_m": 0.1, "depth_m": 1.4, "height_m": 3}
    scenario = corridor(
        random_ues=5,
        radios=[RADIO | {"power_dbm": -15}],
        obstacles=[wall],
        traffic=STREAM,
        receiver__orientation="sitting",
        link__margin_db=6,
        run__slots=100,
        run__snapshots=2,
    )
    plain, whole = (
        vlcgui.run(each, ["greedy"]).schemes["greedy"].snapshot_throughput_mbps
        for each in (
            with_wifi_alone(scenario),
            scenario.with_fields({"link.steering": "radio_only"}),
        )
    )
    assert np.ptp(whole) > 1
    assert plain == pytest.approx(whole)


def test_a_room_may_hold_nobody_or_more_than_are_tried():
    nobody = with_capacities(corridor(random_ues=4, requirements__throughput_mbps=1000))
    assert capacity_line(nobody).startswith("The room holds nobody; one typical WiFi radio")
    seats = [{"x_m": 1, "y_m": 1}]
    crowd = with_capacities(corridor(seats=seats, requirements__throughput_mbps=0))
    assert capacity_line(crowd).endswith("hold 50 or more. Those beyond its 1 seat stand.")


def test_the_capacity_agrees_with_the_verdicts_on_either_side_and_is_in_the_report(tmp_path):
    scenario = corridor(random_ues=4, radios=[RADIO], traffic=STREAM, run__slot_ms=4)
    verdict = vlcgui.check(scenario, capacity=True, out=tmp_path)
    low, high = verdict.capacity_interval
    assert verdict.wifi_capacity_ues < min(RADIO_MBPS / 30, verdict.capacity_ues)
    for count, passes in ((low, True), (high + 1, False)):
        assert judged(scenario.with_fields({"random_ues": count})).people.passed == passes
    assert json.loads(json.dumps(verdict.to_dict()))["capacity_interval"] == [low, high]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert capacity_line(judgement_of(verdict)) in page
    assert "4 of 4 streams are smooth" in page
    assert "30 Mbit/s in 60 frames a second, each within 50 ms" in page
    assert "always wants" not in page


def test_a_radio_or_its_steering_mends_a_place_without_light():
    def passing(**fields):
        remedies = vlcgui.check(corridor([(5, 1)], **fields), remedies=True).remedies
        return {each.text: each.scenario for each in remedies if each.passed}

    (mended,) = (each for text, each in passing().items() if text.startswith("Add a WiFi radio"))
    assert vlcgui.check(mended).passed
    slow = {"radios": [RADIO | {"airtime": 0.02}]}
    assert "Widen the WiFi's channels to 80 MHz" in passing(**slow)


def test_sounding_is_offered_more_often_only_to_those_who_move():
    def periods_ms(scheme="greedy", **fields):
        link = {"link__sounding_ms": 10, "link__sounding_cost_ms": 2}
        failed = judged(corridor([(5, 1)], **link | fields), scheme)
        return [change["link"].sounding_ms for _, change in other_soundings(failed)]

    assert periods_ms() == [20, 50]
    assert periods_ms(mobility__speed_m_per_s=1) == [5, 20, 50]
    assert periods_ms("ufr") == []


def test_a_comparison_pairs_traffic_and_paths_and_keeps_radios_and_links():
    a = corridor([(1, 1)], radios=[RADIO], link__steering="fallback")
    b = corridor([{"x_m": 1, "y_m": 1, "path": [[1, 2, 1]]}], traffic=CALL)
    first, notes = paired(a, b)
    assert (first.traffic, first.ues) == (b.traffic, b.ues)
    assert (first.radios, first.link) == (a.radios, a.link)
    assert notes == ["A is judged with B's traffic and UEs."]


def test_suggest_counts_on_the_radios_and_keeps_them():
    scenario = corridor(random_ues=4, radios=[RADIO], traffic=STREAM, run__slot_ms=4)
    found = vlcgui.plan(scenario)
    assert found.verdict.passed
    assert (len(found.scenario.aps), found.scenario.radios) == (1, scenario.radios)
