import itertools

import pytest

from tests.support.rooms import observation_with_weights
from tests.support.worked_example import BEST_MATCHING, BIG_APS, WEIGHTS, WEIGHTS_BY_AP, from_one
from vlcgui.network.graph import components, count_choices, groups
from vlcgui.schemes.greedy import choose, greedy
from vlcgui.schemes.mwm import mwm
from vlcgui.schemes.search.matching import match
from vlcgui.schemes.steps import pairs_of


def test_three_components_and_194_choices():
    assert components(WEIGHTS > 0) == [
        ((3,), (0,)),
        ((5, 6, 9, 10), (1, 2, 3, 4, 5, 6, 7)),
        ((15,), (8, 9)),
    ]
    assert count_choices(WEIGHTS > 0) == 194


def test_mwm_finds_the_best_of_26_full_matchings():
    picks = itertools.product(*(WEIGHTS_BY_AP[ap] for ap in BIG_APS))
    full = [set(zip(BIG_APS, ues, strict=True)) for ues in picks if len(set(ues)) == 4]
    weights = [sum(WEIGHTS_BY_AP[ap][ue] for ap, ue in matching) for matching in full]
    found = from_one(pairs_of(match(WEIGHTS[None])[0]))
    assert (len(full), max(weights)) == (26, 16)
    assert found == full[weights.index(16)] == BEST_MATCHING


def test_greedy_picks_and_then_expands():
    choice = choose(WEIGHTS[None])[0]
    assert from_one(pairs_of(choice.picked)) == {(10, 2), (11, 2), (7, 4), (6, 6)}
    assert from_one(pairs_of(choice.added)) == {(10, 3)}
    assert not choice.withdrawn.any()


@pytest.mark.parametrize("scheme", [greedy, mwm])
def test_one_cluster_of_four_aps_and_four_ues(scheme):
    assert ((5, 6, 9, 10), (1, 2, 3, 5)) in groups(
        *scheme(observation_with_weights(WEIGHTS))[0].clusters()
    )


def test_greedy_drops_the_weakest_addition_when_every_ap_found_one():
    story = []
    formation = greedy(observation_with_weights([[9, 9], [3, 0], [0, 5]], story))
    assert formation[0].clusters()[1].tolist() == [0, -1, 0]
    assert story[-1].dropped_ues == (1,)
    assert "A1 drops U2 (3)" in story[-1].caption
