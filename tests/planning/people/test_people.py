"""The verdict on people, against plain runs."""

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import dense_room, furnished_room, room, zone
from vlcgui._checkpoint import watched_by
from vlcgui.drawing.maps.assessed import people_map_of
from vlcgui.planning.assessment import Assessor
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.episode import Episode
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.studies.executors.in_process import Executor

GREEDY = find_scheme("greedy")
NO_LIGHT = {"lighting": {"target_lx": 0, "target_uniformity": 0}}
SMALL = {"room": {"width_m": 6, "depth_m": 4}, **NO_LIGHT}
CROWDED = dense_room(3, 24, room__wall_reflectance=0.8, mobility__speed_m_per_s=1, **NO_LIGHT)


def judged(scenario, scheme=GREEDY):
    return Assessor().judged(scenario, scheme, Executor())


def plain_throughputs_mbps(scenario, people):
    longer = scenario.with_fields({"run.slots": 250, "run.snapshots": people.snapshot_count})
    return vlcgui.run(longer, "greedy").schemes["greedy"].snapshot_throughput_mbps


def test_the_share_is_that_of_a_run_of_five_pf_windows():
    people = judged(CROWDED).people
    assert people.share == (plain_throughputs_mbps(CROWDED, people) >= 20).mean()
    assert 0 < people.share < 0.9 - people.ci95
    assert judged(CROWDED.with_fields({"run.pf_window_slots": 80})).people.slots == 400
    assert judged(CROWDED.with_fields({"run.slots": 300})).people.slots == 300


@pytest.mark.slow
def test_light_that_is_looked_up_gives_nearly_the_throughputs_of_a_run():
    scenario = furnished_room(3, (4, 6), ue_count=0, random_ues=5, link__model="practical")
    people = judged(scenario).people
    plain_mbps = plain_throughputs_mbps(scenario, people)
    errors_mbps = abs(people.run.snapshot_throughput_mbps - plain_mbps)
    assert 0 < errors_mbps.mean() < 0.03 * plain_mbps.mean()


def test_a_place_that_is_good_on_average_does_not_hide_who_gets_nothing():
    """Two share one lamp, and a third sits where no lamp is in view."""
    scenario = room([(1, 2)], [(1, 1.5), (1, 2.5), (5.8, 2)], zones=[zone(0.5, 1, 1, 2)], **SMALL)
    scenario = scenario.with_fields({"requirements.throughput_mbps": 10, "run.slots": 50})
    verdict = vlcgui.check(scenario)
    assert (verdict.covered_share, verdict.reached_share) == (1, 1)
    assert (verdict.satisfied_share, verdict.satisfied_ci95) == (pytest.approx(2 / 3), 0)
    assert (verdict.passed, verdict.data_passed, verdict.could_be_noise) == (False, False, False)
    assert verdict.shortfalls == ("2 of 3 people get 10 Mbit/s: that is 66.6%, below 90%.",)
    assert vlcgui.check(scenario.with_fields({"requirements.satisfied_share": 0.6})).passed


def test_served_people_do_not_make_up_for_a_short_reach():
    verdict = vlcgui.check(room([(1, 2)], [(1, 2)], **SMALL))
    assert (verdict.satisfied_share, verdict.data_passed) == (1, False)
    assert verdict.reached_share == vlcgui.check(room([(1, 2)], **SMALL)).covered_share < 0.95


def test_a_share_at_the_requirement_is_too_close_to_call_and_follows_the_estimate():
    scenario = room([(1.5, 2), (4.5, 2)], random_ues=4, requirements__throughput_mbps=30, **SMALL)
    endless = judged(scenario.with_fields({"requirements.satisfied_share": 0.5})).people
    longer = scenario.with_fields({"run.slots": 250, "run.snapshots": 768})
    share = (vlcgui.run(longer, "greedy").schemes["greedy"].snapshot_throughput_mbps >= 30).mean()
    assert endless.snapshot_count < 768
    for margin, passed in ((-0.001, True), (0.001, False)):
        close = judged(scenario.with_fields({"requirements.satisfied_share": share + margin}))
        assert (close.could_be_noise, close.data_passed) == (True, passed)
        assert "noise could overturn" in next(close.noise_notes)


def test_the_picture_is_of_the_verdicts_own_people():
    seats = [{"x_m": 1, "y_m": 1}, {"x_m": 5.8, "y_m": 3}]
    scenario = room([(1, 2)], [(1, 3)], seats=seats, random_ues=4, **SMALL).with_fields(
        {"requirements.throughput_mbps": 1, "zones": [zone(0.5, 0.5, 5, 1)]}
    )
    judgement = judged(scenario)
    picture = people_map_of(judgement)
    assert dict(picture.places) == {(1, 3): 1, (1, 1): 1, (5.8, 3): 0}
    assert (picture.value_near((0.6, 1)), picture.value_near((5.4, 1))) == pytest.approx(
        (100, 0), abs=5
    )
    assert np.isnan(picture.value_near((3, 3)))
    on_foot = judgement.people.is_satisfied[:, 3:].mean()
    stood_m = Walk(scenario, np.arange(judgement.people.snapshot_count)).start_m[:, 3:]
    shown = [picture.value_near(at_m) for at_m in stood_m.reshape(-1, 2)]
    assert np.nanmean(shown) / 100 == pytest.approx(on_foot, abs=0.05)


def test_a_new_requirement_or_name_simulates_nothing_and_gives_the_fresh_verdict(monkeypatch):
    scenario = room([(1.5, 2), (4.5, 2)], random_ues=4, zones=[zone(1, 1, 4, 2)], **SMALL)
    scenario = scenario.with_fields({"run.slots": 5})
    changed = scenario.with_fields(
        {"name": "B", "aps.0.id": "L", "zones.0.id": "Desks", "requirements.throughput_mbps": 300}
    )
    fresh = vlcgui.check(changed).to_dict()
    assessor = Assessor()
    assert assessor.final(scenario, GREEDY, Executor()).verdict.passed
    monkeypatch.delattr(Episode, "step")
    assert assessor.final(changed, GREEDY, Executor()).verdict.to_dict() == fresh


@pytest.mark.parametrize("checkpoints", [40, 300, 380, 520])
def test_an_interrupted_assessment_goes_on_to_the_same_verdict(checkpoints):
    scenario = room([(1.5, 2), (4.5, 2)], random_ues=4, zones=[zone(1, 1, 4, 2)], **SMALL)
    scenario = scenario.with_fields({"run.slots": 20})
    assessor = Assessor()
    left = iter(range(checkpoints, -1, -1))
    with pytest.raises(ZeroDivisionError), watched_by(lambda: 1 / next(left)):
        assessor.final(scenario, GREEDY, Executor())
    resumed = assessor.final(scenario, GREEDY, Executor()).verdict
    assert resumed.to_dict() == vlcgui.check(scenario).to_dict()
