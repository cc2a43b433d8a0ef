"""Maximises Σ worth · ln(1 + p / floor), while loads @ p ≤ 1 and 0 ≤ p ≤ cap.

Any prices of the APs give an upper bound, so the search ends only once it is proven close. Raising
each price by its AP's load gets there quickly at high SINR. Where it does not, a primal-dual
interior-point method does.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel, kernel_in_any_order

_MOST_NEWTON_STEPS = 80


class _Problem(NamedTuple):
    loads: Floats  # [AP, UE]
    worth: Floats
    floor: Floats
    cap: Floats
    best: Floats  # the powers found so far
    bounds: Floats  # what they are worth, and what none can pass
    cost: Floats  # [UE], at the latest prices
    load: Floats  # [AP], of the latest powers


def allocate(loads: Floats, worth: Floats, floor: Floats, cap: Floats, tolerance: float) -> Floats:
    """Never worse than p = 1, scaled to fit."""
    scale = np.maximum(loads.max(axis=0), 1e-300)  # so that each power runs from 0 to 1
    cap, scratch = np.minimum(cap * scale, 2.0), (np.empty(len(worth)), np.empty(len(loads)))
    bounds = np.array([-1.0, math.inf])
    problem = _Problem(
        loads / scale,
        worth / worth.max(),
        floor * scale,
        cap,
        np.zeros(len(worth)),
        bounds,
        *scratch,
    )
    if not _by_raising_prices(problem, scale, tolerance):
        _by_newton_steps(problem, tolerance)
    return problem.best / scale


@kernel
def _by_raising_prices(problem: _Problem, start: Floats, tolerance: float) -> bool:
    _offer(problem, start)
    prices, powers = np.empty(len(problem.loads)), np.empty(len(start))
    prices.fill(problem.worth.sum() / len(prices))
    for _ in range(20 + 2 * len(powers)):
        _bound(problem, prices, powers)
        _offer(problem, powers)
        if problem.bounds[1] <= (1 + tolerance) * problem.bounds[0]:
            return True
        for i in range(len(prices)):
            prices[i] *= min(max(problem.load[i] ** 1.5, 0.3), 3.0)
    return False


@kernel
def _by_newton_steps(problem: _Problem, tolerance: float) -> None:
    """A `slack` and a `dual` for each AP, each p ≥ 0, each cap, and each logarithm."""
    loads, worth, floor, cap = problem[:4]
    aps, ues = loads.shape
    limits = aps + 2 * ues
    powers, step, wanted = np.empty(ues), np.empty(ues), np.empty(ues)
    slack, dual, moves = np.empty(limits + ues), np.empty(limits + ues), np.empty((2, limits + ues))
    system, target, scale = np.empty((ues, ues)), np.empty(limits + ues), 0.0
    for k in range(ues):
        powers[k] = 0.5 * min(1 / ues, cap[k])
        scale += worth[k] * powers[k] / (floor[k] + powers[k]) / ues
        target[limits + k] = worth[k]
    _spread(loads, powers, slack)
    for i in range(aps):
        slack[i] += 1
    for k in range(ues):
        slack[aps + ues + k] += cap[k]
        slack[limits + k] += floor[k]
    for n in range(len(slack)):
        dual[n] = (scale if n < limits else target[n]) / slack[n]
    shrink = 0.2
    for _ in range(_MOST_NEWTON_STEPS):
        target[:limits].fill(shrink * _dot(slack[:limits], dual[:limits]) / limits)
        _fill_system(loads, slack, dual, target, system, step)
        _solve_positive(system, step)
        _spread(loads, step, moves[0])
        length = 1 / 0.99
        for n in range(len(slack)):
            moves[1, n] = (target[n] - dual[n] * (slack[n] + moves[0, n])) / slack[n]
            length = 1 / max(1 / length, -moves[0, n] / slack[n], -moves[1, n] / dual[n])
        for n in range(len(slack)):
            slack[n] += 0.99 * length * moves[0, n]
            dual[n] += 0.99 * length * moves[1, n]
        shrink = max(0.03, (1 - length) ** 2)
        _bound(problem, dual[:aps], wanted)
        for k in range(ues):
            is_off = wanted[k] == 0 and slack[aps + k] < 1e-3 * min(floor[k], 1.0)
            powers[k] = 0.0 if is_off else slack[aps + k]
        _offer(problem, powers)
        if not problem.bounds[1] > (1 + tolerance) * problem.bounds[0]:
            return


@kernel
def _spread(loads: Floats, step: Floats, change: Floats) -> None:
    """What a step of the powers does to each slack."""
    aps, ues = loads.shape
    for i in range(aps):
        change[i] = -_dot(loads[i], step)
    for k in range(ues):
        change[aps + k], change[aps + ues + k], change[aps + 2 * ues + k] = (
            step[k],
            -step[k],
            step[k],
        )


@kernel_in_any_order
def _fill_system(
    loads: Floats, slack: Floats, dual: Floats, target: Floats, system: Floats, right: Floats
) -> None:
    aps, ues = loads.shape
    system.fill(0.0)
    for k in range(ues):
        right[k] = 0.0
        for block in range(3):
            n = aps + block * ues + k
            system[k, k] += dual[n] / slack[n]
            right[k] += (-1 if block == 1 else 1) * target[n] / slack[n]
    for i in range(aps):
        for k in range(ues):
            right[k] -= loads[i, k] * target[i] / slack[i]
            amount = loads[i, k] * dual[i] / slack[i]
            for other in range(k + 1):
                system[k, other] += amount * loads[i, other]


@kernel
def _solve_positive(system: Floats, right: Floats) -> None:
    """In place, by Cholesky's method on the lower half."""
    for k in range(len(right)):
        for other in range(k):
            system[k, other] -= _dot(system[k, :other], system[other, :other])
            system[k, other] /= system[other, other]
        rest = system[k, k] - _dot(system[k, :k], system[k, :k])
        system[k, k] = math.sqrt(max(rest, 1e-14 * system[k, k]))
        right[k] = (right[k] - _dot(system[k, :k], right[:k])) / system[k, k]
    for k in range(len(right) - 1, -1, -1):
        right[k] /= system[k, k]
        for other in range(k):
            right[other] -= system[k, other] * right[k]


@kernel_in_any_order
def _bound(problem: _Problem, prices: Floats, powers: Floats) -> None:
    """Writes the powers that each UE would buy at those prices."""
    loads, worth, floor, cap, _, bounds, cost, _ = problem
    cost.fill(1e-300)
    bound = 0.0
    for i in range(len(loads)):
        bound += prices[i]
        for k in range(len(cost)):
            cost[k] += prices[i] * loads[i, k]
    for k in range(len(cost)):
        powers[k] = min(max(worth[k] / cost[k] - floor[k], 0.0), cap[k])
        bound += worth[k] * math.log1p(powers[k] / floor[k]) - cost[k] * powers[k]
    bounds[1] = min(bounds[1], bound)


@kernel
def _offer(problem: _Problem, powers: Floats) -> None:
    """Scaled to fit, they are kept if they are the best so far."""
    loads, worth, floor, cap, best, bounds, _, load = problem
    largest, value = 1e-300, 0.0
    for i in range(len(loads)):
        load[i] = _dot(loads[i], powers)
        largest = max(largest, load[i])
    for k in range(len(best)):
        value += worth[k] * math.log1p(min(powers[k] / largest, cap[k]) / floor[k])
    if value > bounds[0]:
        bounds[0] = value
        for k in range(len(best)):
            best[k] = min(powers[k] / largest, cap[k])


@kernel_in_any_order
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for n in range(len(left)):
        total += left[n] * right[n]
    return total
