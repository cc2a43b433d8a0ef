"""The climb of `refined`: it applies one improving move after another.

A device is awake while its moves may still improve the formation. A climb ends when none is.
"""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._by_reference import by_reference
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_of_short_loops
from vlcgui._lanes.rows import dot, in_blocks
from vlcgui.schemes.search.effort import is_spent
from vlcgui.schemes.search.moves import best_move
from vlcgui.schemes.search.switches import add_ue, drop_ue
from vlcgui.schemes.search.trial import (
    BASE,
    BEST,
    NOW,
    Trials,
    copy_version,
    devices_on,
    set_devices_on,
)
from vlcgui.schemes.search.valuation import ANY_UTILITY, value

LEAST_GAIN = 1e-9  # relative; less is rounding
_MOST_TRIES_PER_SCAN = 256
_WORK_PER_SCAN = 200_000  # entries of the channel matrix, so that checkpoints come often
_DROPS_PER_CHECK = 64
_PAST_THE_PEAK = 0.9  # thinning ends when the utility has fallen to this share of its best
_NO_PEAKS = np.empty(0)


class Formed(NamedTuple):
    on: Bools  # [device]: the APs, and then the UEs
    utility: float


class Manner(NamedTuple):
    is_thorough: bool  # or a move wakes only devices near it, and none aims to switch an AP off
    inverts_anew: bool  # after each move, so that rounding does not add up


CAREFULLY = Manner(is_thorough=True, inverts_anew=True)
QUICKLY = Manner(is_thorough=False, inverts_anew=True)
FRUGALLY = Manner(is_thorough=False, inverts_anew=False)


class Scan(NamedTuple):
    """What a scan over the devices is to do, and where it logs the formations that it reaches."""

    manner: Manner
    ue_order: Ints  # the start takes its UEs in this order, and skips those that would cost rank
    awake: Bools  # [device]
    log: Bools  # [try, device]: there is a row for the start, and one for each device to try
    utilities: Floats  # [try]


def new_scan(trials: Trials, manner: Manner, tries: int) -> Scan:
    """Return a scan that takes the UEs by their numbers, with every device awake."""
    device_count = len(trials.neighbours)
    return Scan(
        manner=manner,
        ue_order=np.arange(len(trials.los)),
        awake=np.ones(device_count, bool),
        log=np.empty((tries, device_count), bool),
        utilities=np.empty(tries),
    )


def climb(trials: Trials, on: Bools, manner: Manner) -> list[Formed]:
    """Return the start and the formation after each move, until a peak or the effort's end."""
    set_devices_on(trials, BEST, on)
    scan = new_scan(trials, manner, _tries_per_scan(trials, manner))
    path = _scanned(trials, scan)
    while np.count_nonzero(scan.awake) and not is_spent(trials.effort):
        path += _scanned(trials, scan)[1:]  # a scan starts where the last one ended
    return path


def _tries_per_scan(trials: Trials, manner: Manner) -> int:
    """Each scan starts at the first device, so this orders the moves: results depend on it."""
    if not manner.is_thorough:  # a scan starts with an inversion, which it must make up for
        return _MOST_TRIES_PER_SCAN
    entries = len(trials.los) * trials.ap_count
    return min(_MOST_TRIES_PER_SCAN, 2 + _WORK_PER_SCAN // (1 + entries))


def _scanned(trials: Trials, scan: Scan) -> list[Formed]:
    checkpoint()
    count = _scan_once(trials, scan, _NO_PEAKS)
    return list(map(Formed, scan.log[:count].copy(), scan.utilities[:count].tolist()))


@kernel_of_short_loops
def _scan_once(trials: Trials, scan: Scan, peaks: Floats) -> int:
    """This is the way into `run_scan` from Python, which cannot make a reference."""
    return run_scan(by_reference(trials), scan, peaks)


def thinned(trials: Trials, on: Bools) -> Formed:
    """Return the best formation met while dropping the costliest UE again and again.

    That UE is the one that takes most power for its weight. In a crowded cluster this gains at
    once what would take hundreds of moves.
    """
    set_devices_on(trials, BEST, on)
    (start,) = _scanned(trials, new_scan(trials, FRUGALLY, tries=1))
    set_devices_on(trials, BEST, on)  # the scan has switched idle APs off
    best = np.array([start.utility])
    while _thin(trials, best):
        checkpoint()
    return Formed(devices_on(trials, BEST), best.item())


@kernel_of_short_loops
def _thin(given: Trials, best: Floats) -> bool:
    """Drop some UEs from NOW, and keep BEST and its utility. Return whether to go on."""
    trials = by_reference(given)
    for _ in range(_DROPS_PER_CHECK):
        costliest = _costliest_ue(trials)
        if costliest == NONE:
            return False
        drop_ue(trials, NOW, NOW, costliest)
        trials.effort[0] -= trials.step_cost
        utility = value(trials, NOW, ANY_UTILITY)
        if utility > best[0]:
            best[0] = utility
            for device in range(trials.on.shape[1]):
                trials.on[BEST, device] = trials.on[NOW, device]
        if utility < _PAST_THE_PEAK * best[0] or is_spent(trials.effort):
            return False
    return True


@kernel_of_short_loops
def _costliest_ue(trials: Trials) -> int:
    inverse = in_blocks(trials.inverse)[NOW]
    costliest = NONE
    most = 0.0
    for ue in range(len(trials.los)):
        if trials.on[NOW, trials.ap_count + ue]:
            power = dot(inverse[ue], inverse[ue])
            if power > most * trials.weight[ue]:
                costliest = ue
                most = power / trials.weight[ue]
    return costliest


@kernel_of_short_loops
def run_scan(trials: Trials, scan: Scan, peaks: Floats) -> int:
    """Climb from BEST, trying the awake devices by turns. Return the number of formations logged.

    The last of them is left in NOW and BEST. Reaching one of the known `peaks` of utility ends
    the climb.
    """
    awake = scan.awake
    count = 0
    enough = ANY_UTILITY  # the utility that a move must beat
    device = len(awake) - 1
    for _ in range(len(scan.log)):
        is_start = count == 0
        if not is_start:
            device = _next_awake(awake, device)
            if device == NONE or is_spent(trials.effort):
                break
            awake[device] = False
            if not best_move(trials, device, enough, scan.manner.is_thorough) > enough:
                continue
        copy_version(trials, NOW, BASE)
        utility = _adopt_best(trials, scan.ue_order, scan.manner.inverts_anew or is_start)
        if not utility > enough:  # the gain was rounding
            copy_version(trials, BASE, NOW)
            continue
        for other in range(len(awake)):
            scan.log[count, other] = trials.on[NOW, other] > 0
            if is_start:
                continue
            if scan.manner.is_thorough:
                awake[other] = True
            elif trials.on[NOW, other] != trials.on[BASE, other]:
                _wake_around(trials.neighbours, other, awake)
        scan.utilities[count] = utility
        count += 1
        enough = utility * (1 + LEAST_GAIN)
        if _is_among(utility, peaks):
            break
    copy_version(trials, NOW, BEST)
    return count


@kernel_of_short_loops
def _next_awake(awake: Bools, last: int) -> int:
    device = last
    for _ in range(len(awake)):
        device = device + 1 if device + 1 < len(awake) else 0
        if awake[device]:
            return device
    return NONE


@kernel_of_short_loops
def _wake_around(neighbours: Ints, device: int, awake: Bools) -> None:
    """Wake the devices that are one or two links away."""
    for n in range(1, neighbours[device, 0] + 1):
        near = neighbours[device, n]
        awake[near] = True
        for m in range(1, neighbours[near, 0] + 1):
            awake[neighbours[near, m]] = True


@kernel_of_short_loops
def _is_among(utility: float, peaks: Floats) -> bool:
    for peak in peaks:  # noqa: SIM110 (kernels have no generators)
        if abs(peak - utility) <= LEAST_GAIN * utility:
            return True
    return False


@kernel_of_short_loops
def _adopt_best(trials: Trials, ue_order: Ints, inverts_anew: bool) -> float:
    """Make BEST the formation of NOW, without the APs that serve nobody. Return its utility."""
    on = trials.on
    if inverts_anew:
        for device in range(on.shape[1]):
            on[NOW, device] = on[BEST, device] if device < trials.ap_count else 0.0
        trials.served_count[NOW] = 0
        for ue in ue_order:
            if on[BEST, trials.ap_count + ue]:
                add_ue(trials, NOW, NOW, ue)
                trials.effort[0] -= trials.step_cost / 3
    else:
        copy_version(trials, BEST, NOW)
        trials.effort[0] -= trials.step_cost
    utility = value(trials, NOW, ANY_UTILITY)
    for ap in range(trials.ap_count):
        on[NOW, ap] = trials.labels[ap] != NONE
    return utility
