"""The searches in rooms too large to search to the end."""

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import dense_room, observation
from vlcgui.drawing.summary import search_notes
from vlcgui.schemes import exhaustive, refined
from vlcgui.schemes.search.effort import PER_NODE, effort_of
from vlcgui.schemes.search.utility import as_searched, utility_of


@pytest.mark.slow
def test_under_361_lamps_refined_is_far_above_greedy_and_says_that_it_was_cut_short():
    results = vlcgui.run(dense_room(19, 500), ["greedy", "refined"]).schemes
    assert results["refined"].mean_utility > 3 * results["greedy"].mean_utility
    assert results["refined"].to_dict()["cut_short_slots"] == 1
    assert "too large to try every move" in search_notes(results)[0]


def test_the_presets_are_searched_to_the_end():
    scenario = vlcgui.load_scenario("dense-office").with_fields(
        {"run.snapshots": 2, "run.slots": 9}
    )
    assert "cut_short_slots" not in vlcgui.run(scenario, "refined").schemes["refined"].to_dict()


def crowded(**fields):
    spots = np.random.default_rng(0).uniform(0, 15, (200, 2)).tolist()
    return observation(dense_room(12, 0, ues=[{"x_m": x, "y_m": y} for x, y in spots], **fields))


@pytest.mark.parametrize("units", [0, 1e5, 3e6, 3e7])
def test_refined_keeps_to_its_effort_and_its_utility_is_the_true_one(units):
    now, effort = crowded(), effort_of(units)
    found = refined.refine(now, [effort])
    one_inversion = 144**3
    assert effort[0] > -one_inversion
    assert found.is_cut_short
    sent = as_searched(now, refined.formation_of(now, found.on))
    assert found.paths[0][-1].utility == pytest.approx(utility_of(now, sent).item(), rel=1e-6)


@pytest.mark.parametrize("budget", [1, 1000, 20_000])
def test_exhaustive_pays_for_its_start_out_of_its_budget(budget, monkeypatch):
    granted = []
    monkeypatch.setattr(
        exhaustive, "refine", lambda now, e: granted.append(e[0][0]) or refined.refine(now, e)
    )
    now = crowded(run__search_budget_nodes=budget)
    exhaustive.exhaustive(now)
    assert granted[0] <= 3e7 + budget * PER_NODE
    assert (now.counters["nodes"], now.counters["unproven"]) == (budget, 1)
