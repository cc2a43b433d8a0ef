import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import vlcgui
from tests.support.rooms import observation, observation_with_weights
from tests.support.worked_example import BEST_MATCHING, WEIGHTS, from_one
from vlcgui.schemes.greedy import choose
from vlcgui.schemes.mwm import mwm
from vlcgui.schemes.search.matching import match
from vlcgui.schemes.steps import pairs_of
from vlcgui.schemes.story.kuhn_munkres import kuhn_munkres


def test_it_reaches_scipys_weight_on_random_rectangles():
    rng, names = np.random.default_rng(0), set()
    for trial in range(300):
        shape = sorted(rng.integers(1, 9, 2))
        weights = rng.integers(0, 4, shape) if trial % 2 else rng.lognormal(0, 3, shape)
        weights = weights * (rng.random(shape) < 0.7) * 1.0
        moves = list(kuhn_munkres(weights))
        rows, columns = zip(*moves[-1].stars, strict=True)
        best = weights[linear_sum_assignment(weights, maximize=True)].sum()
        assert len(set(rows)) == len(set(columns)) == shape[0]
        assert weights[rows, columns].sum() == pytest.approx(best, rel=1e-12)
        assert all(move.costs[cell] == 0 for move in moves for cell in move.stars | move.primes)
        names |= {move.name for move in moves}
    assert names == {"Weights", "Reduce", "Star", "Cover", "Prime", "Adjust", "Augment"}


def test_the_story_stars_the_papers_matching():
    story = []
    mwm(observation_with_weights(WEIGHTS, story))
    assert from_one(story[-2].pairs) == from_one(story[-1].pairs) == BEST_MATCHING
    assert len(story[-2].matrices[0].starred) == 4


def test_the_preset_has_the_papers_graph_and_choices():
    now = observation(vlcgui.load_scenario("paper-example"))
    choice = choose(now.priority)[0]
    assert (now.channel.links == (WEIGHTS > 0)).all()
    assert from_one(pairs_of(choice.picked)) == {(10, 2), (11, 2), (7, 4), (6, 6)}
    assert from_one(pairs_of(choice.added)) == {(10, 3)}
    assert from_one(pairs_of(match(now.priority)[0])) == BEST_MATCHING
    assert vlcgui.run("paper-example", "exhaustive").schemes["exhaustive"].mean_combinations == 194
