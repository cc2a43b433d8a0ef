"""The moves of `refined`, and the climb that applies them."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel
from vlcgui.schemes.search.effort import is_spent
from vlcgui.schemes.search.trial import BASE, BEST, NOW, TRY, Trials, copy_version, switch, value

LEAST_GAIN = 1e-9  # relative; less is rounding
_MOST_TRIES_PER_SCAN, _WORK_PER_SCAN = 256, 200_000
_DROPS_PER_CHECK = 64
_PAST_THE_PEAK = 0.9


class Formed(NamedTuple):
    on: Bools  # [device]: the APs, and then the UEs
    utility: float


class Manner(NamedTuple):
    is_thorough: bool  # or a move wakes only devices near it, and none aims to switch an AP off
    inverts_anew: bool  # after each move, so that rounding does not add up


CAREFULLY, QUICKLY, FRUGALLY = Manner(True, True), Manner(False, True), Manner(False, False)


def climb(trials: Trials, on: Bools, manner: Manner) -> list[Formed]:
    """The start, and the formation after each move, until none improves or the effort is spent."""
    trials.on[BEST] = on
    path: list[Formed] = []
    ue_order, awake, no_peaks = np.arange(len(trials.los)), np.ones(len(on), bool), np.empty(0)
    tries = _tries_per_scan(trials, manner)
    while not path or (awake.any() and not is_spent(trials.effort)):
        checkpoint()
        log, utilities = np.empty((tries, len(on)), bool), np.empty(tries)
        count = go_on(trials, ue_order, manner, no_peaks, awake, log, utilities)
        skip = bool(path)  # the first entry repeats where the last call ended
        path += map(Formed, log[skip:count].copy(), utilities[skip:count].tolist())
    return path


def _tries_per_scan(trials: Trials, manner: Manner) -> int:
    """Each scan starts at the first device, so this orders the moves: results depend on it."""
    if not manner.is_thorough:  # a scan starts with an inversion, which it must make up for
        return _MOST_TRIES_PER_SCAN
    return min(_MOST_TRIES_PER_SCAN, 2 + _WORK_PER_SCAN // (1 + trials.los.size))


def thinned(trials: Trials, on: Bools) -> Formed:
    """The best formation on the way, as the UE that takes most power for its weight goes again
    and again. In a crowded cluster that gains at once what would take hundreds of moves."""
    trials.on[BEST] = on
    checkpoint()
    best = np.array([_adopt_best(trials, np.arange(len(trials.los)), True)])
    while _thin(trials, best):
        checkpoint()
    return Formed(trials.on[BEST].copy(), best.item())


@kernel
def _thin(trials: Trials, best: Floats) -> bool:
    """Drop some UEs from NOW, and keep BEST and its utility. Returns whether to go on."""
    on, inverse, (ue_count, ap_count) = trials.on, trials.inverse, trials.los.shape
    for _ in range(_DROPS_PER_CHECK):
        costliest, most = NONE, 0.0
        for ue in range(ue_count):
            load = 0.0
            for ap in range(ap_count if on[NOW, ap_count + ue] else 0):
                load += inverse[NOW, ue, ap] ** 2
            if load > most * trials.weight[ue]:
                costliest, most = ap_count + ue, load / trials.weight[ue]
        if costliest == NONE or not switch(trials.los, on, inverse, trials.work, NOW, costliest):
            return False
        trials.effort[0] -= trials.step_cost
        utility = value(trials, NOW)
        if utility > best[0]:
            best[0] = utility
            for device in range(on.shape[1]):
                on[BEST, device] = on[NOW, device]
        if utility < _PAST_THE_PEAK * best[0] or is_spent(trials.effort):
            return False
    return True


@kernel
def go_on(
    trials: Trials,
    ue_order: Ints,
    manner: Manner,
    peaks: Floats,
    awake: Bools,
    log: Bools,
    utilities: Floats,
) -> int:
    """From BEST, try as many awake devices as `log` has rows. Returns the formations logged.

    The start takes its UEs in `ue_order`, and passes over those that would cost rank. Reaching
    one of the known `peaks` of utility ends the climb.
    """
    on, inverse, devices = trials.on, trials.inverse, len(awake)
    count, enough, device = 0, -1.0, devices - 1
    for _ in range(len(log)):
        if count:
            device = _next_awake(awake, device)
            if device == NONE or is_spent(trials.effort):
                break
            awake[device] = False
            if not _best_move(trials, device, enough, manner.is_thorough) > enough:
                continue
        copy_version(on, inverse, NOW, BASE)
        utility = _adopt_best(trials, ue_order, manner.inverts_anew or not count)
        if not utility > enough:  # the gain was rounding
            copy_version(on, inverse, BASE, NOW)
            continue
        for other in range(devices):
            log[count, other] = on[NOW, other]
            if count and manner.is_thorough:
                awake[other] = True
            elif count and on[NOW, other] != on[BASE, other]:
                _wake_around(trials.neighbours, other, awake)
        utilities[count], enough = utility, utility * (1 + LEAST_GAIN)
        count += 1
        for peak in peaks:
            if abs(peak - utility) <= LEAST_GAIN * utility:
                awake.fill(False)
    copy_version(on, inverse, NOW, BEST)
    value(trials, NOW)  # leaves `earned` as it is at the end of the climb
    return count


@kernel
def _next_awake(awake: Bools, last: int) -> int:
    for step in range(1, len(awake) + 1):
        if awake[(last + step) % len(awake)]:
            return (last + step) % len(awake)
    return NONE


@kernel
def _wake_around(neighbours: Ints, device: int, awake: Bools) -> None:
    for n in range(1, neighbours[device, 0] + 1):
        near = neighbours[device, n]
        awake[near] = True
        for m in range(1, neighbours[near, 0] + 1):
            awake[neighbours[near, m]] = True


@kernel
def _adopt_best(trials: Trials, ue_order: Ints, inverts_anew: bool) -> float:
    """Make BEST the formation of NOW, and switch off the APs that serve nobody."""
    on, ap_count = trials.on, trials.los.shape[1]
    if inverts_anew:
        for device in range(on.shape[1]):
            on[NOW, device] = on[BEST, device] and device < ap_count
        for ue in ue_order:
            if on[BEST, ap_count + ue]:
                switch(trials.los, on, trials.inverse, trials.work, NOW, ap_count + ue)
                trials.effort[0] -= trials.step_cost / 3
    else:
        copy_version(on, trials.inverse, BEST, NOW)
        trials.effort[0] -= trials.step_cost
    utility = value(trials, NOW)
    for ap in range(ap_count):
        on[NOW, ap] = trials.labels[ap] != NONE
    return utility


@kernel
def _best_move(trials: Trials, device: int, best: float, is_thorough: bool) -> float:
    """Try a device's moves, and leave in BEST the one that beats `best` by most."""
    on, neighbours = trials.on, trials.neighbours
    near = neighbours[device, 1 : 1 + neighbours[device, 0]]
    if device < trials.los.shape[1]:  # switch an AP
        if _count_on(on, neighbours, device) and (is_thorough or not on[NOW, device]):
            best = _attempt(trials, NOW, device, NONE, best)
        return best
    if on[NOW, device]:  # drop a UE, alone or with an AP that it shares
        best = _attempt(trials, NOW, device, NONE, best)
        for ap in near:
            if is_thorough and on[NOW, ap] and _count_on(on, neighbours, ap) > 1:
                best = _attempt(trials, NOW, device, ap, best)
        return best
    # Add a UE, alone or in place of a rival: with the APs as they are, and with each one more.
    for extra in range(-1, len(near)):
        base = NOW if extra < 0 else BASE
        if extra >= 0:
            if on[NOW, near[extra]]:
                continue
            copy_version(on, trials.inverse, NOW, BASE)
            switch(trials.los, on, trials.inverse, trials.work, BASE, near[extra])
        best = _attempt(trials, base, device, NONE, best)
        for rival in _rivals(trials, base, device):
            if rival != NONE:
                best = _attempt(trials, base, rival, device, best)
    return best


@kernel
def _rivals(trials: Trials, version: int, device: int) -> tuple[int, int, int]:
    """The scheduled UEs that a new one might replace, however far away they are.

    Its row of S is written in terms of theirs. The two with the largest part in it leave the best
    conditioned matrix behind; the third, of all with any part, has the least weight.
    """
    los, neighbours = trials.los, trials.neighbours
    ue_count, ap_count = los.shape
    first = second = lightest = NONE
    first_part = second_part = 0.0
    for ue in range(ue_count):
        other = ap_count + ue
        if not trials.on[version, other]:
            continue
        part = size = 0.0
        for ap in neighbours[device, 1 : 1 + neighbours[device, 0]]:
            part += los[device - ap_count, ap] * trials.inverse[version, ue, ap]
        if abs(part) < 1e-9:
            continue
        for ap in neighbours[other, 1 : 1 + neighbours[other, 0]]:
            size += los[ue, ap]
        part = abs(part) * size
        if part > first_part:
            first, first_part, second, second_part = other, part, first, first_part
        elif part > second_part:
            second, second_part = other, part
        if lightest == NONE or trials.weight[ue] < trials.weight[lightest - ap_count]:
            lightest = other
    return first, second, NONE if lightest == first or lightest == second else lightest  # noqa: SIM109


@kernel
def _count_on(on: Bools, neighbours: Ints, device: int) -> int:
    count = 0
    for n in range(1, neighbours[device, 0] + 1):
        count += on[NOW, neighbours[device, n]]
    return count


@kernel
def _attempt(trials: Trials, base: int, first: int, second: int, best: float) -> float:
    if is_spent(trials.effort):
        return best
    trials.effort[0] -= trials.step_cost
    on, inverse = trials.on, trials.inverse
    copy_version(on, inverse, base, TRY)
    for device in (first, second):
        if device != NONE and not switch(trials.los, on, inverse, trials.work, TRY, device):
            return best
    utility = value(trials, TRY)
    if not utility > best:
        return best
    copy_version(on, inverse, TRY, BEST)
    return utility
