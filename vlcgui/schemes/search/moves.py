"""The moves that one device can make from the formation NOW, and the choice among them.

A function that tries moves is given the utility to beat. If a move beats it, the function leaves
that move's formation in BEST, and returns what a further move must beat. If none does, it returns
what it was given.
"""

from vlcgui._arrays import NONE, Floats
from vlcgui._kernel import kernel_of_short_loops, kernel_of_short_loops_inlined
from vlcgui.schemes.search.effort import is_spent
from vlcgui.schemes.search.switches import add_ue, drop_ue, switch_ap
from vlcgui.schemes.search.trial import BASE, BEST, JOINED, NOW, TRY, Trials, copy_version
from vlcgui.schemes.search.valuation import value

_TIE = 1e-12  # relative; of two moves that differ by less, the first is taken
_LEAST_COEFFICIENT = 1e-9  # a smaller one is rounding
_WELL_CONDITIONED = 1e-4  # the squared share of a row that is new, above which few digits are lost


@kernel_of_short_loops_inlined
def best_move(trials: Trials, device: int, best: float, is_thorough: bool) -> float:
    """Try all moves of a device. Only a thorough search tries to switch APs off."""
    is_on = trials.on[NOW, device] > 0
    if device >= trials.ap_count:
        if is_on:
            return _best_drop(trials, device, best, is_thorough)
        return _best_addition(trials, device, best)
    if (is_thorough or not is_on) and _served_in_view(trials, device) > 0:
        return _try_ap(trials, NOW, device, best)
    return best


@kernel_of_short_loops_inlined
def _best_drop(trials: Trials, device: int, best: float, is_thorough: bool) -> float:
    """Drop a UE, alone or with an AP that it shares."""
    drop_ue(trials, NOW, BASE, device - trials.ap_count)
    best = _judge(trials, BASE, best)
    if is_thorough:
        for n in range(1, trials.neighbours[device, 0] + 1):
            ap = trials.neighbours[device, n]
            if trials.on[NOW, ap] and _served_in_view(trials, ap) > 1:
                best = _try_ap(trials, BASE, ap, best)
    return best


@kernel_of_short_loops
def _try_ap(trials: Trials, base: int, ap: int, best: float) -> float:
    if not switch_ap(trials, base, TRY, ap):
        return _refuse(trials, best)
    return _judge(trials, TRY, best)


@kernel_of_short_loops_inlined
def _best_addition(trials: Trials, device: int, best: float) -> float:
    """Add a UE with the APs as they are, and then with each one more that it sees."""
    base = NOW
    for n in range(trials.neighbours[device, 0] + 1):
        if n > 0:
            ap = trials.neighbours[device, n]
            if trials.on[NOW, ap]:
                continue
            switch_ap(trials, NOW, BASE, ap)
            base = BASE
        best = _best_place(trials, base, device - trials.ap_count, best)
    return best


@kernel_of_short_loops_inlined
def _best_place(trials: Trials, base: int, ue: int, best: float) -> float:
    """Add a UE to the version `base`: beside the others, and then in place of each rival."""
    new_share = add_ue(trials, base, JOINED, ue)
    rivals = _rivals(trials, base)
    best = _judge(trials, JOINED, best) if new_share > 0 else _refuse(trials, best)
    # Dropping a rival from JOINED saves adding the UE again, but needs a sound inverse there.
    is_sound = new_share > _WELL_CONDITIONED
    for rival in rivals:
        if rival == NONE:
            continue
        drop_ue(trials, JOINED if is_sound else base, TRY, rival)
        has_rank = is_sound or add_ue(trials, TRY, TRY, ue) > 0
        best = _judge(trials, TRY, best) if has_rank else _refuse(trials, best)
    return best


@kernel_of_short_loops_inlined
def _rivals(trials: Trials, version: int) -> tuple[int, int, int]:
    """Return the served UEs that a new one might replace, however far away they are, or NONE.

    `add_ue` has just written its row of S in terms of theirs. The two with the largest share in it
    leave the best conditioned matrix behind; the third, of all with any, has the least weight.
    """
    first = NONE
    second = NONE
    lightest = NONE
    first_share = 0.0
    second_share = 0.0
    for n in range(trials.served_count[version]):
        ue = trials.served[version, n]
        coefficient = abs(trials.amounts[n])
        if coefficient < _LEAST_COEFFICIENT:
            continue
        share = coefficient * trials.total_los[ue]
        if share > first_share:
            second = first
            second_share = first_share
            first = ue
            first_share = share
        elif share > second_share:
            second = ue
            second_share = share
        if lightest == NONE or _is_lighter(trials.weight, ue, lightest):
            lightest = ue
    if lightest == first or lightest == second:  # noqa: SIM109 (`in` takes long to compile)
        lightest = NONE
    return first, second, lightest


@kernel_of_short_loops_inlined
def _is_lighter(weight: Floats, ue: int, other: int) -> bool:
    """Of two equal weights, that of the UE with the lower number counts as less."""
    return weight[ue] < weight[other] or (weight[ue] == weight[other] and ue < other)


@kernel_of_short_loops_inlined
def _served_in_view(trials: Trials, ap: int) -> int:
    count = 0
    for n in range(trials.served_count[NOW]):
        count += trials.los[trials.served[NOW, n], ap] > 0
    return count


@kernel_of_short_loops_inlined
def _judge(trials: Trials, version: int, best: float) -> float:
    """Charge the effort of a move, and keep its formation if that is the best so far."""
    if is_spent(trials.effort):
        return best
    trials.effort[0] -= trials.step_cost
    utility = value(trials, version, best)
    if not utility > best:
        return best
    copy_version(trials, version, BEST)
    return utility * (1 + _TIE)


@kernel_of_short_loops_inlined
def _refuse(trials: Trials, best: float) -> float:
    """Charge the effort of a move that would cost rank."""
    if not is_spent(trials.effort):
        trials.effort[0] -= trials.step_cost
    return best
