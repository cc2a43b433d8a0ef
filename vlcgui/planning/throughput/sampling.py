"""Adaptive sampling: the probes of the next trials go where the map is least sure."""

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui.planning.areas import where_random_ues_start
from vlcgui.planning.throughput.regression import Fitted
from vlcgui.planning.throughput.stopping import MOST_OFF, RELATIVE_ERROR, TINY, chance_to_be_off
from vlcgui.scenario.model import Scenario, seated_count

_MOST_ERROR_RATIO = 2  # so that a few cells with a mean near 0 do not draw all probes
_LEAST_NEED = 1e-12  # so that a cell can be drawn even if none needs it
_WORTH_DRAWING = 1.5  # useful samples a trial; a probe that is placed gives exactly one


class Sampler:
    """The chooser of probes' positions among the centres [spot, 2] of a map's cells.

    Its methods take the estimates so far, and `in_focus` [spot], the cells that have to settle.
    """

    def __init__(self, scenario: Scenario, centres_m: Floats) -> None:
        self._centres_m = centres_m
        self._has_random_ues = where_random_ues_start(scenario, centres_m)  # [spot]
        self._ues_on_foot = scenario.random_ues - seated_count(scenario)

    def untried_m(
        self, fitted: Fitted, in_focus: Bools, count: int, rng: np.random.Generator
    ) -> Floats:
        """Return up to `count` centres that have no exact value yet, in a random order."""
        return rng.permutation(self._centres_m[(fitted.error_mbps > 0) & in_focus])[:count]

    def by_need_m(
        self, fitted: Fitted, in_focus: Bools, count: int, rng: np.random.Generator
    ) -> Floats:
        """Return `count` centres, drawn in proportion to their need of more samples.

        A row of NaN leaves that probe to be drawn like the random UEs, where that teaches more.
        """
        need = _need_of_samples(fitted, in_focus)
        chosen = rng.choice(len(need), count, p=need / need.sum())
        probes_m = self._centres_m[chosen]
        if self._useful_samples_if_drawn(need) > _WORTH_DRAWING:
            probes_m[self._has_random_ues[chosen]] = np.nan
        return probes_m

    def _useful_samples_if_drawn(self, need: Floats) -> float:
        """Return what a trial is worth, in well-placed samples, if its probe is drawn at random.

        Then every random UE on foot is a sample too, but they fall without regard to the need.
        Each counts as mean(need)² / mean(need²), as in Kish's effective sample size.
        """
        need = need[self._has_random_ues]
        efficiency = need.mean() ** 2 / (need**2).mean() if need.max(initial=0) > TINY else 0
        return (self._ues_on_foot + 1) * efficiency


def _need_of_samples(fitted: Fitted, in_focus: Bools) -> Floats:
    """Return a weight for each spot, which is 0 outside the focus.

    It is the chance that the cell is beyond the tolerance. Once few enough are, the relative
    standard error counts too, for the other half of the stopping rule.
    """
    mean_mbps = fitted.throughput_mbps
    error_mbps = fitted.error_mbps
    need = chance_to_be_off(mean_mbps, error_mbps)
    if need[in_focus].mean() <= MOST_OFF:
        error_ratio = error_mbps / np.maximum(RELATIVE_ERROR * mean_mbps, TINY)
        need += np.minimum(error_ratio, _MOST_ERROR_RATIO) ** 2
    return np.where(in_focus, need + _LEAST_NEED, 0)
