"""Power allocation under per-AP limits, which is water-filling with one price for each AP.

It maximises the utility Σ weight · ln(1 + p / inverse_gain) over the UEs' powers p, while loads @ p
≤ 1 and 0 ≤ p ≤ cap. The problem is convex.

The prices are the Lagrange multipliers of the APs' limits. Any prices give an upper bound, so the
search ends once the duality gap is within the tolerance. Scaling each price by its AP's load gets
there quickly at high SINR. Where it does not, a primal-dual interior-point method follows.

The numbers are floats, or lanes of subbands. A lane that has ended keeps its answer while the
others go on.
"""

import math
from typing import NamedTuple

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel, kernel_in_any_order, kernel_without_heap
from vlcgui._lanes import LaneArray, Lanes, any_lane, empty, where

_MOST_NEWTON_STEPS = 80  # if the gap is still open then, the best powers so far are used
_TINY = 1e-300  # keeps a divisor above 0
_TO_THE_BOUNDARY = 0.99  # a Newton step goes at most this share of the way, and so stays inside

# The entries of `status`.
_LOWER = 0  # the utility of the best powers so far
_UPPER = 1  # a utility that no powers can pass
_IS_OPEN = 2  # 1 until the gap between those two is within the tolerance, and then 0


class _Problem(NamedTuple):
    """An allocation problem, scaled so that each power runs from 0 to 1, and its progress."""

    loads: LaneArray  # [AP, UE]: the share of an AP's limit that a unit of a UE's power takes
    weight: Floats  # [UE]
    inverse_gain: LaneArray  # [UE]: the power that gives an SINR of 1
    cap: LaneArray  # [UE]: the power above which more is of no use
    best: LaneArray  # [UE]: the best powers so far
    cost: LaneArray  # [UE]: of a unit of power, at the latest prices
    load: LaneArray  # [AP], of the latest powers
    status: LaneArray
    zero: Lanes


@kernel
def allocate(
    loads: LaneArray, weight: Floats, inverse_gain: LaneArray, cap: LaneArray, tolerance: float
) -> LaneArray:
    """Return the powers [UE], which are never worse than p = 1 scaled to fit.

    `loads` is [AP, UE], and the other arrays are [UE]. All of them are overwritten.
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
        inverse_gain[k] *= scale[k]
        cap[k] = min(cap[k] * scale[k], 2.0)
        best[k] = 0.0
    status = empty((3,), zero)
    status[_LOWER] = -1.0
    status[_UPPER] = math.inf
    status[_IS_OPEN] = 1.0
    cost = empty((ue_count,), zero)
    load = empty((ap_count,), zero)
    problem = _Problem(
        loads=loads,
        weight=weight,
        inverse_gain=inverse_gain,
        cap=cap,
        best=best,
        cost=cost,
        load=load,
        status=status,
        zero=zero,
    )
    _keep_if_better(problem, scale)  # this is p = 1, in the new units
    _adjust_prices(problem, tolerance)
    if any_lane(status[_IS_OPEN]):
        _take_newton_steps(problem, tolerance)
    for k in range(ue_count):
        best[k] /= scale[k]
    return best


@kernel
def _adjust_prices(problem: _Problem, tolerance: float) -> None:
    """Close the gap by multiplicative updates of the prices, if a few rounds can.

    An overloaded AP's price rises and an underused one's falls, by its load to the power of 1.5.
    The factor is clipped, so that the prices do not swing.
    """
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
        _tighten_upper_bound(problem, prices, powers)
        _keep_if_better(problem, powers)
        status[_IS_OPEN] *= 1 - (status[_UPPER] <= (1 + tolerance) * status[_LOWER])
        if not any_lane(status[_IS_OPEN]):
            return
        for i in range(ap_count):
            prices[i] *= min(max(problem.load[i] * math.sqrt(problem.load[i]), 0.3), 3.0)


@kernel
def _take_newton_steps(problem: _Problem, tolerance: float) -> None:
    """Close the gap by a primal-dual interior-point method.

    There is a `slack` and a `dual` for each AP, each p ≥ 0, each cap, and each logarithm, in that
    order. Newton's method drives each slack · dual to its `target`. That is the UE's weight for a
    logarithm, and for a limit it is a barrier parameter that shrinks towards 0.
    """
    loads, _, inverse_gain, _, _, _, _, status, zero = problem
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
    _start_inside(problem, powers, slack, dual, target)
    shrink = zero + 0.2  # the centring parameter: the next barrier, over the mean slack · dual
    for _ in range(_MOST_NEWTON_STEPS):
        barrier = shrink * _dot(slack, dual, limits, zero) / limits
        for n in range(limits):
            target[n] = barrier
        _fill_system(loads, slack, dual, target, system, step)
        _solve_positive(system, step, zero)
        _slack_changes(loads, step, slack_move, zero)
        length = _step_inside(slack, dual, target, slack_move, dual_move, zero)
        shrink = max(0.03, (1 - length) * (1 - length))  # a long step allows a bolder next one
        _tighten_upper_bound(problem, dual, wanted)
        for k in range(ues):  # an interior point never reaches 0, so a power near it is cut off
            is_off = (wanted[k] <= 0) * (slack[aps + k] < 1e-3 * min(inverse_gain[k], 1.0))
            powers[k] = where(is_off, 0.0, slack[aps + k])
        _keep_if_better(problem, powers)
        status[_IS_OPEN] *= status[_UPPER] > (1 + tolerance) * status[_LOWER]
        if not any_lane(status[_IS_OPEN]):
            return


@kernel_without_heap
def _start_inside(
    problem: _Problem, powers: LaneArray, slack: LaneArray, dual: LaneArray, target: LaneArray
) -> None:
    """Write powers that are strictly within all limits, with their slacks and duals."""
    loads, weight, inverse_gain, cap, _, _, _, _, zero = problem
    aps, ues = loads.shape
    limits = aps + 2 * ues
    barrier = zero
    for k in range(ues):
        powers[k] = 0.5 * min(1 / ues, cap[k])
        barrier += weight[k] * powers[k] / (inverse_gain[k] + powers[k]) / ues
        target[limits + k] = weight[k]
    _slack_changes(loads, powers, slack, zero)
    for i in range(aps):
        slack[i] += 1
    for k in range(ues):
        slack[aps + ues + k] += cap[k]
        slack[limits + k] += inverse_gain[k]
    for n in range(len(slack)):
        dual[n] = (barrier if n < limits else target[n]) / slack[n]


@kernel_without_heap
def _step_inside(
    slack: LaneArray,
    dual: LaneArray,
    target: LaneArray,
    slack_move: LaneArray,
    dual_move: LaneArray,
    zero: Lanes,
) -> Lanes:
    """Move the slacks and duals along Newton's step, but keep all above 0. Return its length."""
    steepest = zero + _TO_THE_BOUNDARY  # so that no step is longer than a full one
    for n in range(len(slack)):
        dual_move[n] = (target[n] - dual[n] * (slack[n] + slack_move[n])) / slack[n]
        steepest = max(max(steepest, -slack_move[n] / slack[n]), -dual_move[n] / dual[n])
    length = 1 / steepest
    for n in range(len(slack)):
        slack[n] += _TO_THE_BOUNDARY * length * slack_move[n]
        dual[n] += _TO_THE_BOUNDARY * length * dual_move[n]
    return length


@kernel_without_heap
def _slack_changes(loads: LaneArray, step: LaneArray, change: LaneArray, zero: Lanes) -> None:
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
    """Solve a positive definite system by Cholesky's method, leaving the solution in `right`."""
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
def _tighten_upper_bound(problem: _Problem, prices: LaneArray, powers: LaneArray) -> None:
    """Write the water-filling powers at those prices, and keep their dual bound if it is lower."""
    loads, weight, inverse_gain, cap, _, cost, _, status, zero = problem
    for k in range(len(cost)):
        cost[k] = _TINY
    bound = zero
    for i in range(len(loads)):
        price = prices[i]
        bound += price
        for k in range(len(cost)):
            cost[k] += price * loads[i, k]
    for k in range(len(cost)):
        powers[k] = min(max(weight[k] / cost[k] - inverse_gain[k], 0.0), cap[k])
        bound += weight[k] * math.log1p(powers[k] / inverse_gain[k]) - cost[k] * powers[k]
    status[_UPPER] = min(status[_UPPER], bound)


@kernel_without_heap
def _keep_if_better(problem: _Problem, powers: LaneArray) -> None:
    """Scale the powers to fit, and keep them if they are the best so far."""
    loads, weight, inverse_gain, cap, best, _, load, status, zero = problem
    largest = zero + _TINY
    for i in range(len(loads)):
        load[i] = _dot(loads[i], powers, len(best), zero)
        largest = max(largest, load[i])
    utility = zero
    for k in range(len(best)):
        utility += weight[k] * math.log1p(min(powers[k] / largest, cap[k]) / inverse_gain[k])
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
