"""Gains that need several changes at once, found by climbing from other starts."""

import math

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.schemes.search.effort import Effort, is_spent
from vlcgui.schemes.search.local_search import LEAST_GAIN, QUICKLY, Formed, Manner, go_on
from vlcgui.schemes.search.trial import BEST, Trials, new_trials
from vlcgui.schemes.search.utility import Objective

_FEWEST_APS = 6  # smaller components seldom have a second peak
_MOST_DEVICES = 256  # beyond that, one start costs more than it is likely to gain
_MOST_STARTS = 20
_CROWDED_APS_IN_VIEW = 2.6  # above this mean, a start with few UEs ends highest
_CROWDED_STARTS = 3
# Fixed, so that the scheme stays a pure function of the slot.
_DICE = np.random.Generator(np.random.PCG64(0)).random((_MOST_STARTS, _MOST_DEVICES))


def is_worth_restarts(ap_count: int, ue_count: int) -> bool:
    return ap_count >= _FEWEST_APS and ap_count + ue_count <= _MOST_DEVICES


def better_peak(part: Objective, peak: float, effort: Effort) -> Formed | None:
    """For one component, a formation whose utility is above `peak`."""
    on = np.empty(sum(part.los.shape), bool)
    utility = _restart(new_trials(part, effort), QUICKLY, peak, _DICE, on)
    return Formed(on, utility) if utility > peak else None


@kernel
def _restart(trials: Trials, manner: Manner, best: float, dice: Floats, best_on: Bools) -> float:
    """Local optima come from cycles in the link graph, so the effort goes by their number."""
    ue_count, ap_count = trials.los.shape
    devices, edges = len(best_on), 0
    for ap in range(ap_count):
        edges += trials.neighbours[ap, 0]
    cycles = edges - devices + 1
    is_crowded = edges > _CROWDED_APS_IN_VIEW * ue_count and ap_count > 20
    starts = _CROWDED_STARTS if is_crowded else min(_MOST_STARTS, 1 + cycles**2 // 10)
    log, utilities = np.empty((6 * devices, devices), np.bool_), np.empty(6 * devices)
    order, awake = np.empty(ue_count, np.int64), np.empty(devices, np.bool_)
    scores, peaks = np.empty(ue_count), np.empty(starts + 1)
    peaks[0], agreeing = best, 0
    for start in range(starts):
        is_full = start % 3 != 1 and not is_crowded
        for ue in range(ue_count):
            scores[ue] = dice[start, ue] if start > 1 - is_crowded else _hope(trials, ue)
            place = ue
            while place and scores[order[place - 1]] < scores[ue]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = ue
        if is_full:
            _bridges_first(trials, order)
        trials.on.fill(True)
        for n in range(ue_count if is_full else ap_count // (4 if is_crowded else 2), ue_count):
            trials.on[BEST, ap_count + order[n]] = False
        awake.fill(True)
        last = go_on(trials, order, manner, peaks[: start + 1], awake, log, utilities) - 1
        found = peaks[start + 1] = utilities[last]
        if found > best * (1 + LEAST_GAIN):
            best, agreeing = found, 0
            for device in range(devices):
                best_on[device] = log[last, device]
        elif found >= best * (1 - LEAST_GAIN):
            agreeing += 1
        # Enough, once the starts keep leading to the same peak.
        if 16 * agreeing > cycles**2 or is_spent(trials.effort):
            break
    return best


@kernel
def _bridges_first(trials: Trials, order: Ints) -> None:
    """Move to the front the UEs that join all APs into one cluster, as in Kruskal's algorithm.

    Such a cluster has no echoes from outside. Single moves seldom get there: they pay on the way.
    """
    group, ap_count, front = trials.labels, trials.los.shape[1], 0
    for ap in range(ap_count):
        group[ap] = ap
    for n in range(len(order)):
        aps, joins = trials.neighbours[ap_count + order[n]], False
        for m in range(2, aps[0] + 1):
            old, new = group[aps[m]], group[aps[1]]
            joins |= old != new
            for ap in range(ap_count):
                group[ap] = new if group[ap] == old else group[ap]
        if joins:
            order[front], order[n] = order[n], order[front]
            front += 1


@kernel
def _hope(trials: Trials, ue: int) -> float:
    """What the UE would earn if all its APs served it alone, with no echo."""
    signal = 0.0
    for ap in range(trials.los.shape[1]):
        signal += trials.los[ue, ap]
    return trials.weight[ue] * math.log1p(signal**2)
