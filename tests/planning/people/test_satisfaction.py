"""The interval and the stopping rule, on made-up snapshots whose true share is known."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from vlcgui.planning.people.satisfaction import LOOKS, People
from vlcgui.planning.people.wording import people_served
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.zones import Requirements
from vlcgui.simulation.metrics.use_counts import UseCounts
from vlcgui.simulation.metrics.use_result import UseResult

EMPTY = Scenario(aps=())


def people_with(is_satisfied, wanted=0.9, is_exact=False):
    run = SimpleNamespace(snapshot_throughput_mbps=4.0 * np.array(is_satisfied, ndmin=2))
    required = Requirements(throughput_mbps=4, satisfied_share=wanted)
    mbps = run.snapshot_throughput_mbps
    scenario = EMPTY.model_copy(update={"random_ues": mbps.shape[1]})
    run._use = UseResult(scenario, mbps, np.full(len(mbps), 250), ((UseCounts(), mbps.shape),), ())
    return People(required, run, 250, is_exact, is_last_look=len(is_satisfied) == LOOKS[-1])


def verdict_on(is_satisfied):
    looks = (people_with(is_satisfied[:count]) for count in LOOKS)
    return next(each for each in looks if each.is_final)


def draws(kind, share, chance):
    shape = (LOOKS[-1], {"one UE": 1, "three UEs": 3}.get(kind, 24))
    if kind == "shared luck":  # a bad snapshot serves only a fifth
        is_bad = chance.random((shape[0], 1)) < (1 - share) / 0.8
        return ~is_bad | (chance.random(shape) < 0.2)
    return chance.random(shape) < share


@pytest.mark.parametrize("kind", ["one UE", "three UEs", "own luck", "shared luck"])
def test_clear_verdicts_near_the_threshold_are_seldom_wrong_and_most_are_clear(kind):
    chance = np.random.default_rng(0)
    is_right = []
    for share in (0.8, 0.85, 0.88, 0.92, 0.95, 0.98):
        verdicts = [verdict_on(draws(kind, share, chance)) for _ in range(200)]
        called = [each.passed == (share > 0.9) for each in verdicts if each.is_clear]
        assert called.count(False) <= 0.05 * len(verdicts), share
        is_right += called
    assert np.mean(is_right) > 0.95
    assert len(is_right) > 600


def test_the_interval_of_a_single_ue_reaches_wilsons_lower_end():
    people = people_with([[True]] * 45 + [[False]] * 3)
    wilsons = stats.binomtest(45, 48).proportion_ci(1 - 0.05 / len(LOOKS), "wilson")
    assert people.interval[0] == pytest.approx(wilsons.low)


def test_everybody_is_disproved_by_one_exception_and_proved_by_no_sample():
    assert people_with([[True] * 24] * 23 + [[False] + [True] * 23], wanted=1).is_clear
    always = people_with([[True] * 24] * LOOKS[-1], wanted=1)
    assert (always.passed, always.is_clear, always.is_final) == (True, False, True)


@pytest.mark.parametrize(
    ("served", "count", "words"),
    [
        (22, 24, "22 of 24 people get"),
        (15.2, 24, "15 of 24 people get"),
        (21.55, 24, "21.5 of 24 people get"),  # 22 would pass, and this fails
        (23.9, 24, "23.9 of 24 people get"),  # not everybody
        (0.2, 24, "0.2 of 24 people get"),
        (1, 3, "1 of 3 people gets"),
        (1, 1, "1 of 1 person gets"),
    ],
)
def test_rounding_never_turns_the_words_against_the_verdict(served, count, words):
    is_satisfied = np.arange(100 * count).reshape(100, count) < round(100 * served)
    assert people_served(people_with(is_satisfied)) == f"{words} 4 Mbit/s"
