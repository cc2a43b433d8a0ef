"""`exhaustive` against a literal walk through the paper's choices, and `refined` against both."""

import itertools

import numpy as np
import pytest

import vlcgui
from tests.support import plain_slot
from tests.support.rooms import dense_room, observation, random_room, room
from vlcgui.schemes.exhaustive import exhaustive
from vlcgui.schemes.greedy import greedy
from vlcgui.schemes.refined import Refined, devices_on, refined
from vlcgui.schemes.search.effort import effort_of
from vlcgui.schemes.search.local_search.evaluation import ANY_UTILITY, evaluate
from vlcgui.schemes.search.local_search.rank_one_updates import add_ue, drop_ue, switch_ap
from vlcgui.schemes.search.local_search.state import CURRENT, new_local_search
from vlcgui.schemes.search.utility import objective_of, utility_of


def slot_of(seed, most_aps, most_ues):
    scenario = random_room(seed, most_aps, most_ues, link__interference="worst_case")
    if seed % 10 == 0:  # two UEs on one spot, so that some choices lack rank
        twin = {"x_m": scenario.ues[0].x_m, "y_m": scenario.ues[0].y_m}
        scenario = scenario.with_fields({"ues": [*scenario.to_dict()["ues"], twin]})
    spread = [0, 0.2, 1.5][seed % 3]
    return observation(
        scenario, np.random.default_rng(seed).lognormal(0, spread, len(scenario.ues))
    )


def plain_utility(now, aps, ues):
    s, e = now.channel.los_a[0], now.channel.reflected_a[0]
    clusters = plain_slot.clusters_of(s, aps, ues)
    if any(np.linalg.matrix_rank(s[np.ix_(u, a)], rtol=1e-9) < len(u) for a, u in clusters):
        return 0  # it is reduced to a formation that another choice gives too
    rates = plain_slot.rates(now.site.scenario, s, e, plain_slot.zf_streams(s, clusters))
    return (rates / now.average_mbps).sum()


def utility_under(scheme, now):
    return utility_of(now, now.transmit(scheme(now))).item()


def literal_optimum(now):
    options = [[None, *np.flatnonzero(column)] for column in now.channel.links[0].T]
    formations = {
        (frozenset(ap for ap, ue in enumerate(picks) if ue is not None), frozenset(picks) - {None})
        for picks in itertools.product(*options)
    }
    return max(plain_utility(now, aps, ues) for aps, ues in formations)


@pytest.mark.slow
def test_exhaustive_finds_the_optimum_of_literal_enumeration(monkeypatch):
    """Started from nothing, too: from refined's formation the search seldom has to find one."""
    beats_greedy = 0
    for seed in range(400):
        now = slot_of(seed, 6, 7) if seed % 4 else slot_of(seed, 7, 8)
        best = literal_optimum(now)
        assert utility_under(exhaustive, now) == pytest.approx(best, rel=1e-9), seed
        start = Refined(np.zeros((1, sum(now.channel.links[0].shape)), bool), [], False)
        with monkeypatch.context() as patch:
            patch.setattr("vlcgui.schemes.exhaustive.refine", lambda *_, start=start: start)
            assert utility_under(exhaustive, now) == pytest.approx(best, rel=1e-9), seed
        assert now.counters["unproven"] == 0
        beats_greedy += best > 1.001 * utility_under(greedy, now)
    assert beats_greedy > 50


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_of_a_larger_room_does_not_depend_on_the_order_of_its_devices(seed):
    spots = np.random.default_rng(seed).uniform(0, 15, (20, 2)).tolist()
    lamps = [(ap.x_m, ap.y_m) for ap in vlcgui.load_scenario("paper-grid").aps]
    rooms = [room(lamps[::n], spots[::n], room__wall_reflectance=0.8) for n in (1, -1)]
    forwards, backwards = (next(vlcgui.slots(each, "exhaustive")).utility for each in rooms)
    assert forwards == pytest.approx(backwards, rel=1e-9)


def test_a_spent_budget_is_counted_repeats_and_still_beats_greedy():
    fields = {"run.snapshots": 1, "run.slots": 2, "run.search_budget_nodes": 500}
    scenario = vlcgui.load_scenario("dense-office").with_fields(fields)
    first, again = (vlcgui.run(scenario, "exhaustive").schemes["exhaustive"] for _ in range(2))
    assert first.unproven_slots == 2
    assert first.to_dict() == again.to_dict()
    assert next(vlcgui.slots(scenario, "exhaustive")).utility > next(vlcgui.slots(scenario)).utility


@pytest.mark.slow
def test_a_search_can_be_cancelled_in_mid_slot():
    fields = {"run.search_budget_nodes": 10**12}
    calls = itertools.count()

    def give_up(done, _):
        assert done == 0
        if next(calls) > 200:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        vlcgui.run(
            vlcgui.load_scenario("dense-office").with_fields(fields), "exhaustive", progress=give_up
        )


@pytest.mark.slow
def test_refined_lies_between_greedy_and_the_optimum():
    for seed in range(200):
        now = slot_of(seed, 9, 12)
        low, middle, high = (utility_under(s, now) for s in (greedy, refined, exhaustive))
        assert low <= middle <= high * (1 + 1e-12), seed


def test_no_single_switch_improves_on_refined():
    for seed in range(40):
        now = slot_of(seed, 9, 12)
        sent = now.transmit(refined(now))
        on, ap_count = devices_on(sent)[0], len(now.site.ap_ids)
        for other in on ^ np.eye(len(on), dtype=bool):
            changed = plain_utility(
                now, np.flatnonzero(other[:ap_count]), np.flatnonzero(other[ap_count:])
            )
            assert changed <= utility_of(now, sent) * (1 + 1e-7), seed


def switch(search, device):
    """Switch a device in the version CURRENT, and return whether that kept the rank."""
    ue = device - search.ap_count
    if ue < 0:
        return switch_ap(search, CURRENT, CURRENT, device)
    if not search.on[CURRENT, device]:
        return add_ue(search, CURRENT, CURRENT, ue) > 0
    drop_ue(search, CURRENT, CURRENT, ue)
    return True


def test_rank_one_updates_agree_with_inverting_anew_and_no_bound_hides_a_gain():
    slots = [slot_of(seed, 9, 12) for seed in range(1, 10)]
    slots.append(observation(dense_room(7, 30, link__interference="worst_case")))  # over 64 devices
    switched = 0
    bounded = 0
    for seed, now in enumerate(slots):
        search = new_local_search(objective_of(now).of_snapshot(0), effort_of(np.inf))
        ap_count = search.ap_count
        ue_count = len(search.los)
        for device in np.random.default_rng(seed).integers(ap_count + ue_count, size=90).tolist():
            switched += switch(search, device)
            aps = np.flatnonzero(search.on[CURRENT, :ap_count])
            ues = np.flatnonzero(search.on[CURRENT, ap_count:])
            expected = plain_utility(now, aps, ues)
            for to_beat in (ANY_UTILITY, 0.99999 * expected):
                assert evaluate(search, CURRENT, to_beat) == pytest.approx(expected, rel=1e-6)
            bounded += expected > 0 and evaluate(search, CURRENT, 2 * expected) == 0
    assert switched > 300
    assert bounded > 100


def test_slots_flag_what_is_not_proven_and_warn_once():
    scenario = vlcgui.load_scenario("paper-grid").with_fields({"run.slots": 3, "random_ues": 9})
    with pytest.warns(UserWarning, match="slot 0 was cut short") as caught:
        hurried = list(
            vlcgui.slots(scenario.with_fields({"run.search_budget_nodes": 1}), "exhaustive")
        )
    assert len(caught) == 1
    assert [(each.is_proven, each.is_cut_short) for each in hurried] == [(False, True)] * 3
    flags = [(each.is_proven, each.is_cut_short) for each in vlcgui.slots(scenario, "exhaustive")]
    assert flags == [(True, False)] * 3
    assert next(vlcgui.slots(scenario, "greedy")).is_proven is None
