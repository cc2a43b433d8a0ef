"""Hill climbing: one improving move after another, up to a local optimum.

The devices take turns, and each makes its best move if that raises the utility. A device is awake
while its moves may still do so (the "don't-look bits" of local search), and a climb ends when none
is. A climb is cut into scans, each of which is one call of a kernel, so that it can be cancelled.
"""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._by_reference import by_reference
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_of_short_loops, kernel_of_short_loops_inlined
from vlcgui._lanes.rows import dot, in_blocks
from vlcgui.schemes.search.effort import is_spent
from vlcgui.schemes.search.local_search.evaluation import ANY_UTILITY, evaluate
from vlcgui.schemes.search.local_search.moves import best_move
from vlcgui.schemes.search.local_search.rank_one_updates import add_ue, drop_ue
from vlcgui.schemes.search.local_search.state import (
    BASE,
    BEST,
    CURRENT,
    FormationSearch,
    copy_version,
    devices_on,
    set_devices_on,
)

LEAST_GAIN = 1e-9  # relative; less is rounding
_MOST_TRIES_PER_SCAN = 256  # more would save inversions, but make the checkpoints rarer
_WORK_PER_SCAN = 200_000  # entries of the channel matrix, so that checkpoints come often
_DROPS_PER_CHECK = 64  # thinning goes back to Python for a checkpoint after so many
_END_OF_THINNING = 0.9  # thinning ends when the utility has fallen to this share of its best
_NO_OPTIMA = np.empty(0)  # for a climb that knows of no earlier one


class Solution(NamedTuple):
    """A formation that the search has reached, and its utility."""

    on: Bools  # [device]: the APs, and then the UEs
    utility: float


class ClimbMode(NamedTuple):
    """How much care a climb takes, at the price of effort."""

    # In a thorough climb a move wakes every device, and may aim to switch an AP off. In any other
    # it wakes only the devices near it.
    is_thorough: bool
    inverts_anew: bool  # G is built again after each move, so that rounding does not add up


THOROUGH = ClimbMode(is_thorough=True, inverts_anew=True)
QUICK = ClimbMode(is_thorough=False, inverts_anew=True)
CHEAPEST = ClimbMode(is_thorough=False, inverts_anew=False)


class Scan(NamedTuple):
    """The settings of a scan over the devices, and its log of the formations that it reaches."""

    mode: ClimbMode
    ue_order: Ints  # the start takes its UEs in this order, and skips those that would cost rank
    awake: Bools  # [device]
    log: Bools  # [try, device]: there is a row for the start, and one for each device to try
    utilities: Floats  # [try]


def new_scan(search: FormationSearch, mode: ClimbMode, tries: int) -> Scan:
    """Return a scan that takes the UEs by their numbers, with every device awake."""
    device_count = len(search.neighbours)
    return Scan(
        mode=mode,
        ue_order=np.arange(len(search.los)),
        awake=np.ones(device_count, bool),
        log=np.empty((tries, device_count), bool),
        utilities=np.empty(tries),
    )


def climb(search: FormationSearch, on: Bools, mode: ClimbMode) -> list[Solution]:
    """Return the start `on` [device] and the solution after each move.

    The climb ends at a local optimum, or when the effort is spent.
    """
    set_devices_on(search, BEST, on)
    scan = new_scan(search, mode, _tries_per_scan(search, mode))
    path = _solutions_of_scan(search, scan)
    while np.count_nonzero(scan.awake) and not is_spent(search.effort):
        path += _solutions_of_scan(search, scan)[1:]  # a scan starts where the last one ended
    return path


def _tries_per_scan(search: FormationSearch, mode: ClimbMode) -> int:
    """Return how many rows the log of a scan has.

    Each scan starts at the first device, so this number orders the moves: results depend on it.
    """
    if not mode.is_thorough:  # a scan starts with an inversion, which it must make up for
        return _MOST_TRIES_PER_SCAN
    entries = len(search.los) * search.ap_count
    return min(_MOST_TRIES_PER_SCAN, 2 + _WORK_PER_SCAN // (1 + entries))


def _solutions_of_scan(search: FormationSearch, scan: Scan) -> list[Solution]:
    """Run one scan from BEST, and return its start and the solution after each move."""
    checkpoint()
    count = _scan_once(search, scan, _NO_OPTIMA)
    return list(map(Solution, scan.log[:count].copy(), scan.utilities[:count].tolist()))


@kernel_of_short_loops
def _scan_once(search: FormationSearch, scan: Scan, optima: Floats) -> int:
    """Call `run_scan` for Python, which cannot make a reference."""
    return run_scan(by_reference(search), scan, optima)


def thinned(search: FormationSearch, on: Bools) -> Solution:
    """Return the best solution met while dropping the costliest UE again and again.

    This is backward elimination. In a crowded cluster it gains at once what would take hundreds of
    moves.
    """
    set_devices_on(search, BEST, on)
    (start,) = _solutions_of_scan(search, new_scan(search, CHEAPEST, tries=1))
    set_devices_on(search, BEST, on)  # the scan has switched idle APs off
    best = np.array([start.utility])
    while _thin(search, best):
        checkpoint()
    return Solution(devices_on(search, BEST), best.item())


@kernel_of_short_loops
def _thin(given: FormationSearch, best: Floats) -> bool:
    """Drop some UEs from CURRENT, and return whether thinning should go on.

    The devices of the best formation so far are kept in BEST, and its utility in `best` [1].
    """
    search = by_reference(given)
    for _ in range(_DROPS_PER_CHECK):
        costliest = _costliest_ue(search)
        if costliest == NONE:
            return False
        drop_ue(search, CURRENT, CURRENT, costliest)
        search.effort[0] -= search.step_cost
        utility = evaluate(search, CURRENT, ANY_UTILITY)
        if utility > best[0]:
            best[0] = utility
            for device in range(search.on.shape[1]):
                search.on[BEST, device] = search.on[CURRENT, device]
        if utility < _END_OF_THINNING * best[0] or is_spent(search.effort):
            return False
    return True


@kernel_of_short_loops
def _costliest_ue(search: FormationSearch) -> int:
    """Return the served UE whose precoding vector takes most power for its PF weight, or NONE."""
    inverse = in_blocks(search.inverse)[CURRENT]
    costliest = NONE
    most = 0.0
    for ue in range(len(search.los)):
        if search.on[CURRENT, search.ap_count + ue]:
            power = dot(inverse[ue], inverse[ue])
            if power > most * search.weight[ue]:
                costliest = ue
                most = power / search.weight[ue]
    return costliest


@kernel_of_short_loops
def run_scan(search: FormationSearch, scan: Scan, optima: Floats) -> int:
    """Climb from BEST, trying the awake devices by turns. Return the number of formations logged.

    The first of them is the start, and the last is left in CURRENT and BEST. The scan ends early at
    a utility that is among the known local `optima`, since it would only find that one again.
    """
    awake = scan.awake
    count = 0
    to_beat = ANY_UTILITY
    device = len(awake) - 1
    for _ in range(len(scan.log)):
        is_start = count == 0
        if not is_start:
            device = _next_awake(awake, device)
            if device == NONE or is_spent(search.effort):
                break
            awake[device] = False
            if not best_move(search, device, to_beat, scan.mode.is_thorough) > to_beat:
                continue
        copy_version(search, CURRENT, BASE)
        utility = _adopt_best(search, scan.ue_order, scan.mode.inverts_anew or is_start)
        if not utility > to_beat:  # the gain was rounding
            copy_version(search, BASE, CURRENT)
            continue
        _log_current(search, scan, count, utility)
        if not is_start:
            _wake_after_move(search, awake, scan.mode.is_thorough)
        count += 1
        to_beat = utility * (1 + LEAST_GAIN)
        if _is_among(utility, optima):
            break
    copy_version(search, CURRENT, BEST)
    return count


@kernel_of_short_loops_inlined
def _log_current(search: FormationSearch, scan: Scan, row: int, utility: float) -> None:
    for device in range(len(scan.awake)):
        scan.log[row, device] = search.on[CURRENT, device] > 0
    scan.utilities[row] = utility


@kernel_of_short_loops_inlined
def _wake_after_move(search: FormationSearch, awake: Bools, is_thorough: bool) -> None:
    """Wake every device if thorough, and else those near a change from BASE to CURRENT."""
    for device in range(len(awake)):
        if is_thorough:
            awake[device] = True
        elif search.on[CURRENT, device] != search.on[BASE, device]:
            _wake_around(search.neighbours, device, awake)


@kernel_of_short_loops
def _next_awake(awake: Bools, last: int) -> int:
    """Return the first awake device after `last`, going round in a circle, or NONE."""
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
def _is_among(utility: float, optima: Floats) -> bool:
    """Return whether a utility equals one of the optima, but for rounding."""
    for optimum in optima:  # noqa: SIM110 (kernels have no generators)
        if abs(optimum - utility) <= LEAST_GAIN * utility:
            return True
    return False


@kernel_of_short_loops
def _adopt_best(search: FormationSearch, ue_order: Ints, inverts_anew: bool) -> float:
    """Copy BEST to CURRENT, switch off the APs that serve nobody, and return the utility.

    To invert anew, it adds the UEs one by one in `ue_order`, and skips any that would cost rank.
    """
    on = search.on
    if inverts_anew:
        for device in range(on.shape[1]):
            on[CURRENT, device] = on[BEST, device] if device < search.ap_count else 0.0
        search.served_count[CURRENT] = 0
        for ue in ue_order:
            if on[BEST, search.ap_count + ue]:
                add_ue(search, CURRENT, CURRENT, ue)
                search.effort[0] -= search.step_cost / 3
    else:
        copy_version(search, BEST, CURRENT)
        search.effort[0] -= search.step_cost
    utility = evaluate(search, CURRENT, ANY_UTILITY)
    for ap in range(search.ap_count):
        on[CURRENT, ap] = search.labels[ap] != NONE
    return utility
