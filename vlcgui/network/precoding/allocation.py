"""Power allocation: maximises Σ weight · ln(1 + p / floor), while loads @ p ≤ 1 and 0 ≤ p ≤ cap.

Any prices of the APs give an upper bound, so the search ends only once it is proven close. Raising
each price by its AP's load gets there quickly at high SINR. Where it does not, a primal-dual
interior-point method does. The numbers are floats, or lanes of subbands; a lane that has ended
keeps its answer while the others go on.
"""

import math
from typing import NamedTuple

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel, kernel_in_any_order, kernel_without_heap
from vlcgui._lanes import LaneArray, Lanes, any_lane, empty, where

_MOST_NEWTON_STEPS = 80
_TINY = 1e-300
# The entries of `status`: what the best powers earn, what none can pass, and 1 until that is close.
_LOWER, _UPPER, _IS_OPEN = range(3)


class _Problem(NamedTuple):
    loads: LaneArray  # [AP, UE]
    weight: Floats  # [UE]
    floor: LaneArray
    cap: LaneArray
    best: LaneArray  # the best powers so far
    cost: LaneArray  # [UE], at the latest prices
    load: LaneArray  # [AP], of the latest powers
    status: LaneArray
    zero: Lanes


@kernel
def allocate(
    loads: LaneArray, weight: Floats, floor: LaneArray, cap: LaneArray, tolerance: float
) -> LaneArray:
    """Return the powers [UE], which are never worse than p = 1 scaled to fit.

    The arrays that it is given are overwritten.
    """
    ap_count, ue_count = loads.shape
    zero = 0.0 * loads[0, 0]
    scale = empty((ue_count,), zero)
    best = empty((ue_count,), zero)
    heaviest = 0.0
    for k in range(ue_count):
        heaviest = max(heaviest, weight[k])
    for k in range(ue_count):  # so that each power runs from 0 to 1
        scale[k] = _TINY
        for i in range(ap_count):
            scale[k] = max(scale[k], loads[i, k])
        for i in range(ap_count):
            loads[i, k] /= scale[k]
        weight[k] /= heaviest
        floor[k] *= scale[k]
        cap[k] = min(cap[k] * scale[k], 2.0)
        best[k] = 0.0
    status = empty((3,), zero)
    status[_LOWER] = -1.0
    status[_UPPER] = math.inf
    status[_IS_OPEN] = 1.0
    cost = empty((ue_count,), zero)
    load = empty((ap_count,), zero)
    problem = _Problem(loads, weight, floor, cap, best, cost, load, status, zero)
    _offer(problem, scale)
    _raise_prices(problem, tolerance)
    if any_lane(status[_IS_OPEN]):
        _take_newton_steps(problem, tolerance)
    for k in range(ue_count):
        best[k] /= scale[k]
    return best


@kernel
def _raise_prices(problem: _Problem, tolerance: float) -> None:
    ap_count, ue_count = problem.loads.shape
    status = problem.status
    zero = problem.zero
    prices = empty((ap_count,), zero)
    powers = empty((ue_count,), zero)
    total_weight = 0.0
    for k in range(ue_count):
        total_weight += problem.weight[k]
    for i in range(ap_count):
        prices[i] = total_weight / ap_count
    for _ in range(20 + 2 * ue_count):
        _bound(problem, prices, powers)
        _offer(problem, powers)
        status[_IS_OPEN] *= 1 - (status[_UPPER] <= (1 + tolerance) * status[_LOWER])
        if not any_lane(status[_IS_OPEN]):
            return
        for i in range(ap_count):
            prices[i] *= min(max(problem.load[i] * math.sqrt(problem.load[i]), 0.3), 3.0)


@kernel
def _take_newton_steps(problem: _Problem, tolerance: float) -> None:
    """There is a `slack` and a `dual` for each AP, each p ≥ 0, each cap, and each logarithm."""
    loads, weight, floor, cap, _, _, _, status, zero = problem
    aps, ues = loads.shape
    limits = aps + 2 * ues
    by_ue = empty((3, ues), zero)
    powers = by_ue[0]
    step = by_ue[1]
    wanted = by_ue[2]
    by_slack = empty((5, limits + ues), zero)
    slack = by_slack[0]
    dual = by_slack[1]
    target = by_slack[2]
    slack_move = by_slack[3]
    dual_move = by_slack[4]
    system = empty((ues, ues), zero)
    scale = zero
    for k in range(ues):
        powers[k] = 0.5 * min(1 / ues, cap[k])
        scale += weight[k] * powers[k] / (floor[k] + powers[k]) / ues
        target[limits + k] = weight[k]
    _spread(loads, powers, slack, zero)
    for i in range(aps):
        slack[i] += 1
    for k in range(ues):
        slack[aps + ues + k] += cap[k]
        slack[limits + k] += floor[k]
    for n in range(len(slack)):
        dual[n] = (scale if n < limits else target[n]) / slack[n]
    shrink = zero + 0.2
    for _ in range(_MOST_NEWTON_STEPS):
        gap = shrink * _dot(slack, dual, limits, zero) / limits
        for n in range(limits):
            target[n] = gap
        _fill_system(loads, slack, dual, target, system, step)
        _solve_positive(system, step, zero)
        _spread(loads, step, slack_move, zero)
        steepest = zero + 0.99
        for n in range(len(slack)):
            dual_move[n] = (target[n] - dual[n] * (slack[n] + slack_move[n])) / slack[n]
            steepest = max(max(steepest, -slack_move[n] / slack[n]), -dual_move[n] / dual[n])
        length = 1 / steepest
        for n in range(len(slack)):
            slack[n] += 0.99 * length * slack_move[n]
            dual[n] += 0.99 * length * dual_move[n]
        shrink = max(0.03, (1 - length) * (1 - length))
        _bound(problem, dual, wanted)
        for k in range(ues):
            is_off = (wanted[k] <= 0) * (slack[aps + k] < 1e-3 * min(floor[k], 1.0))
            powers[k] = where(is_off, 0.0, slack[aps + k])
        _offer(problem, powers)
        status[_IS_OPEN] *= status[_UPPER] > (1 + tolerance) * status[_LOWER]
        if not any_lane(status[_IS_OPEN]):
            return


@kernel_without_heap
def _spread(loads: LaneArray, step: LaneArray, change: LaneArray, zero: Lanes) -> None:
    """Write what a step of the powers does to each slack."""
    aps, ues = loads.shape
    for i in range(aps):
        change[i] = -_dot(loads[i], step, ues, zero)
    for k in range(ues):
        change[aps + k] = step[k]
        change[aps + ues + k] = -step[k]
        change[aps + 2 * ues + k] = step[k]


@kernel_without_heap
def _fill_system(
    loads: LaneArray,
    slack: LaneArray,
    dual: LaneArray,
    target: LaneArray,
    system: LaneArray,
    right: LaneArray,
) -> None:
    """Write the lower half of Newton's equations for the step of the powers."""
    aps, ues = loads.shape
    for k in range(ues):
        right[k] = 0.0
        for other in range(k + 1):
            system[k, other] = 0.0
        for block in range(3):
            n = aps + block * ues + k
            system[k, k] += dual[n] / slack[n]
            right[k] += (-1 if block == 1 else 1) * target[n] / slack[n]
    for i in range(aps):
        pull = target[i] / slack[i]
        stiffness = dual[i] / slack[i]
        for k in range(ues):
            right[k] -= loads[i, k] * pull
            amount = loads[i, k] * stiffness
            for other in range(k + 1):
                system[k, other] += amount * loads[i, other]


@kernel_without_heap
def _solve_positive(system: LaneArray, right: LaneArray, zero: Lanes) -> None:
    """Solve in place, by Cholesky's method on the lower half."""
    for k in range(len(right)):
        for other in range(k):
            system[k, other] -= _dot(system[k], system[other], other, zero)
            system[k, other] /= system[other, other]
        rest = system[k, k] - _dot(system[k], system[k], k, zero)
        system[k, k] = math.sqrt(max(rest, 1e-14 * system[k, k]))
        right[k] = (right[k] - _dot(system[k], right, k, zero)) / system[k, k]
    for k in range(len(right) - 1, -1, -1):
        right[k] /= system[k, k]
        for other in range(k):
            right[other] -= system[k, other] * right[k]


@kernel_without_heap
def _bound(problem: _Problem, prices: LaneArray, powers: LaneArray) -> None:
    """Write the powers that each UE would buy at those prices, and lower the upper bound."""
    loads, weight, floor, cap, _, cost, _, status, zero = problem
    for k in range(len(cost)):
        cost[k] = _TINY
    bound = zero
    for i in range(len(loads)):
        price = prices[i]
        bound += price
        for k in range(len(cost)):
            cost[k] += price * loads[i, k]
    for k in range(len(cost)):
        powers[k] = min(max(weight[k] / cost[k] - floor[k], 0.0), cap[k])
        bound += weight[k] * math.log1p(powers[k] / floor[k]) - cost[k] * powers[k]
    status[_UPPER] = min(status[_UPPER], bound)


@kernel_without_heap
def _offer(problem: _Problem, powers: LaneArray) -> None:
    """Scale the powers to fit, and keep them if they are the best so far."""
    loads, weight, floor, cap, best, _, load, status, zero = problem
    largest = zero + _TINY
    for i in range(len(loads)):
        load[i] = _dot(loads[i], powers, len(best), zero)
        largest = max(largest, load[i])
    utility = zero
    for k in range(len(best)):
        utility += weight[k] * math.log1p(min(powers[k] / largest, cap[k]) / floor[k])
    is_better = status[_IS_OPEN] * (utility > status[_LOWER])
    if any_lane(is_better):
        status[_LOWER] = where(is_better, utility, status[_LOWER])
        for k in range(len(best)):
            best[k] = where(is_better, min(powers[k] / largest, cap[k]), best[k])


@kernel_in_any_order
def _dot(left: LaneArray, right: LaneArray, length: int, zero: Lanes) -> Lanes:
    total = zero
    for n in range(length):
        total += left[n] * right[n]
    return total
