"""Multi-start local search, for gains that need several changes at once.

A start has all APs on, and takes UEs in an order that is greedy at first and random later. A quick
climb leads from each start to a local optimum, and the best of them is kept.
"""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._by_reference import by_reference
from vlcgui._kernel import kernel_of_short_loops
from vlcgui.schemes.search.effort import is_spent
from vlcgui.schemes.search.local_search.climbing import (
    LEAST_GAIN,
    QUICK,
    Scan,
    Solution,
    new_scan,
    run_scan,
)
from vlcgui.schemes.search.local_search.state import BEST, FormationSearch

_FEWEST_APS = 6  # smaller components seldom have a second local optimum
_MOST_DEVICES = 256  # beyond that, one start costs more than it is likely to gain
_MOST_STARTS = 20  # each start costs a climb, and makes it less likely that the optimum is missed
_TRIES_PER_DEVICE = 6  # a start's climb is one scan, which ends after so many tries for each device
# With more APs than these, in all and in view of the mean UE, a start with few UEs ends highest.
_CROWDED_APS = 20
_CROWDED_APS_IN_VIEW = 2.6  # an average over the UEs
_CROWDED_STARTS = 3  # few, since a climb in a crowded component is costly
# The seed is fixed, so that the scheme stays a pure function of the slot.
_RANDOM_SCORES = np.random.Generator(np.random.PCG64(0)).random((_MOST_STARTS, _MOST_DEVICES))


class _Starts(NamedTuple):
    """The plan of the starts in one component, and the utilities to which they have led."""

    scores: Floats  # [start, UE]: a start takes the UEs of the highest scores first
    is_crowded: bool
    most_agreeing: float  # the search ends when more starts than this have led to its best optimum
    optima: Floats  # [1 + start]: the utility to beat, and then that of each start's optimum
    groups: Ints  # [AP]: scratch space for `_bridges_first`


def is_worth_restarts(ap_count: int, ue_count: int) -> bool:
    return ap_count >= _FEWEST_APS and ap_count + ue_count <= _MOST_DEVICES


def better_optimum(search: FormationSearch, to_beat: float) -> Solution | None:
    """Return the best solution that restarts find, or None if it does not beat `to_beat`.

    The search must be over one connected component of the link graph.
    """
    device_count = len(search.neighbours)
    scan = new_scan(search, QUICK, _TRIES_PER_DEVICE * device_count)
    on = np.empty(device_count, bool)
    utility = _restart(search, _plan_starts(search, to_beat), scan, on)
    return Solution(on, utility) if utility > to_beat else None


def _plan_starts(search: FormationSearch, to_beat: float) -> _Starts:
    """Return how many starts to make, and each one's order of UEs.

    Local optima come from cycles in the link graph, so the number of starts grows with the number
    of independent cycles: edges − vertices + 1.
    """
    ap_count = search.ap_count
    ue_count = len(search.los)
    edges = int(np.count_nonzero(search.los))
    cycles = edges - (ap_count + ue_count) + 1
    is_crowded = edges > _CROWDED_APS_IN_VIEW * ue_count and ap_count > _CROWDED_APS
    count = _CROWDED_STARTS if is_crowded else min(_MOST_STARTS, 1 + cycles**2 // 10)
    scores = _RANDOM_SCORES[:count, :ue_count].copy()
    # The first starts go by what a UE would earn if all its APs served it alone, with no NLOS.
    greedy_starts = 1 if is_crowded else 2
    scores[:greedy_starts] = search.weight * np.log1p(search.total_los**2)
    return _Starts(
        scores=scores,
        is_crowded=is_crowded,
        most_agreeing=cycles**2 / 16,
        optima=np.full(1 + count, to_beat),
        groups=np.empty(ap_count, np.int64),
    )


@kernel_of_short_loops
def _restart(given: FormationSearch, starts: _Starts, scan: Scan, best_on: Bools) -> float:
    """Climb from each start. Return the best utility, whose formation is put in `best_on`."""
    search = by_reference(given)
    best = starts.optima[0]
    agreeing = 0
    for start in range(len(starts.scores)):
        _prepare_start(search, starts, scan, start)
        last = run_scan(search, scan, starts.optima[: start + 1]) - 1
        found = scan.utilities[last]
        starts.optima[start + 1] = found
        if found > best * (1 + LEAST_GAIN):
            best = found
            agreeing = 0
            for device in range(len(best_on)):
                best_on[device] = scan.log[last, device]
        elif found >= best * (1 - LEAST_GAIN):
            agreeing += 1
        if agreeing > starts.most_agreeing or is_spent(search.effort):
            break
    return best


@kernel_of_short_loops
def _prepare_start(search: FormationSearch, starts: _Starts, scan: Scan, start: int) -> None:
    """Put all APs and the first UEs of the start's order into BEST, and wake every device.

    In a crowded component, it takes one UE for every four APs. Elsewhere every third start takes
    one for every two APs, and the others take all the UEs that the rank allows.
    """
    ap_count = search.ap_count
    order = scan.ue_order
    _sort_by_falling_score(starts.scores[start], order)
    if starts.is_crowded:
        taken = ap_count // 4
    elif start % 3 == 1:
        taken = ap_count // 2
    else:
        taken = len(order)
        _bridges_first(search.neighbours, order, starts.groups)
    for device in range(len(scan.awake)):
        search.on[BEST, device] = 1
        scan.awake[device] = True
    for n in range(taken, len(order)):
        search.on[BEST, ap_count + order[n]] = 0


@kernel_of_short_loops
def _sort_by_falling_score(scores: Floats, order: Ints) -> None:
    """Write the UEs into `order`, best first, by an insertion sort that keeps ties in order."""
    for ue in range(len(order)):
        place = ue
        while place > 0 and scores[order[place - 1]] < scores[ue]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = ue


@kernel_of_short_loops
def _bridges_first(neighbours: Ints, order: Ints, groups: Ints) -> None:
    """Move to the front the UEs that join all APs into one cluster, as in Kruskal's algorithm.

    Such a cluster has no NLOS from outside. Single moves seldom get there: they pay on the way.
    """
    ap_count = len(groups)
    for ap in range(ap_count):
        groups[ap] = ap
    front = 0
    for n in range(len(order)):
        aps = neighbours[ap_count + order[n]]
        joins = False
        for m in range(2, aps[0] + 1):
            old = groups[aps[m]]
            new = groups[aps[1]]
            if old == new:
                continue
            joins = True
            for ap in range(ap_count):
                if groups[ap] == old:
                    groups[ap] = new
        if joins:
            order[front], order[n] = order[n], order[front]
            front += 1
