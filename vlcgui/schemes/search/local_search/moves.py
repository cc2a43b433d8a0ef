"""The moves of the local search: those that one device can make from the version CURRENT.

- An AP that a served UE sees is switched on or off.
- A served UE is dropped, alone or with one of its APs.
- A waiting UE is added or swapped for a served one, with or without one more AP.

A function that tries moves is given the utility `to_beat`. If a move beats it, the function leaves
that move's formation in BEST, and returns what a further move must beat. If none does, it returns
what it was given.
"""

from vlcgui._arrays import NONE, Floats
from vlcgui._kernel import kernel_of_short_loops, kernel_of_short_loops_inlined
from vlcgui.schemes.search.effort import is_spent
from vlcgui.schemes.search.local_search.evaluation import evaluate
from vlcgui.schemes.search.local_search.rank_one_updates import add_ue, drop_ue, switch_ap
from vlcgui.schemes.search.local_search.state import (
    BASE,
    BEST,
    CANDIDATE,
    CURRENT,
    JOINED,
    FormationSearch,
    copy_version,
)

_TIE = 1e-12  # relative; of two moves that differ by less, the first is taken
_LEAST_COEFFICIENT = 1e-9  # a smaller one is rounding
_WELL_CONDITIONED = 1e-4  # the squared share of a row that is new, above which few digits are lost


@kernel_of_short_loops_inlined
def best_move(search: FormationSearch, device: int, to_beat: float, is_thorough: bool) -> float:
    """Try all moves of a device. Only a thorough search tries to switch APs off."""
    is_on = search.on[CURRENT, device] > 0
    if device >= search.ap_count:
        if is_on:
            return _best_drop(search, device, to_beat, is_thorough)
        return _best_addition(search, device, to_beat)
    if (is_thorough or not is_on) and _served_in_view(search, device) > 0:
        return _try_ap(search, CURRENT, device, to_beat)
    return to_beat


@kernel_of_short_loops_inlined
def _best_drop(search: FormationSearch, device: int, to_beat: float, is_thorough: bool) -> float:
    """Try to drop a UE alone and, if thorough, with each AP that another served UE sees too."""
    drop_ue(search, CURRENT, BASE, device - search.ap_count)
    to_beat = _consider(search, BASE, to_beat)
    if is_thorough:
        for n in range(1, search.neighbours[device, 0] + 1):
            ap = search.neighbours[device, n]
            if search.on[CURRENT, ap] and _served_in_view(search, ap) > 1:
                to_beat = _try_ap(search, BASE, ap, to_beat)
    return to_beat


@kernel_of_short_loops
def _try_ap(search: FormationSearch, base: int, ap: int, to_beat: float) -> float:
    """Try to switch an AP on or off in the version `base`."""
    if not switch_ap(search, base, CANDIDATE, ap):
        _charge_failed_move(search)
        return to_beat
    return _consider(search, CANDIDATE, to_beat)


@kernel_of_short_loops_inlined
def _best_addition(search: FormationSearch, device: int, to_beat: float) -> float:
    """Try to serve a UE with the APs as they are, and then with each inactive AP that it sees."""
    base = CURRENT
    # Round 0 adds no AP. One loop does both, so that the inlined body is compiled only once.
    for n in range(search.neighbours[device, 0] + 1):
        if n > 0:
            ap = search.neighbours[device, n]
            if search.on[CURRENT, ap]:
                continue
            switch_ap(search, CURRENT, BASE, ap)
            base = BASE
        to_beat = _best_addition_or_swap(search, base, device - search.ap_count, to_beat)
    return to_beat


@kernel_of_short_loops_inlined
def _best_addition_or_swap(search: FormationSearch, base: int, ue: int, to_beat: float) -> float:
    """Try a UE in the version `base`: beside the others, and then in place of each rival."""
    new_share = add_ue(search, base, JOINED, ue)
    rivals = _rivals(search, base)
    if new_share > 0:
        to_beat = _consider(search, JOINED, to_beat)
    else:
        _charge_failed_move(search)
    # Dropping a rival from JOINED saves adding the UE again, but needs an accurate inverse.
    is_well_conditioned = new_share > _WELL_CONDITIONED
    for rival in rivals:
        if rival == NONE:
            continue
        drop_ue(search, JOINED if is_well_conditioned else base, CANDIDATE, rival)
        has_rank = is_well_conditioned or add_ue(search, CANDIDATE, CANDIDATE, ue) > 0
        if has_rank:
            to_beat = _consider(search, CANDIDATE, to_beat)
        else:
            _charge_failed_move(search)
    return to_beat


@kernel_of_short_loops_inlined
def _rivals(search: FormationSearch, version: int) -> tuple[int, int, int]:
    """Return up to three served UEs that a new one might replace, with NONE for any missing.

    `add_ue` has just written the new row of S as a combination of the rows of the UEs that are
    served in that `version` of the formation, with the coefficients in `search.amounts`. The two
    that contribute most leave the best conditioned matrix behind. The third has the least PF weight
    of all that contribute, however far away it is.
    """
    first = NONE
    second = NONE
    lightest = NONE
    first_contribution = 0.0
    second_contribution = 0.0
    for n in range(search.served_count[version]):
        ue = search.served[version, n]
        coefficient = abs(search.amounts[n])
        if coefficient < _LEAST_COEFFICIENT:
            continue
        contribution = coefficient * search.total_los[ue]
        if contribution > first_contribution:
            second = first
            second_contribution = first_contribution
            first = ue
            first_contribution = contribution
        elif contribution > second_contribution:
            second = ue
            second_contribution = contribution
        if lightest == NONE or _is_lighter(search.weight, ue, lightest):
            lightest = ue
    if lightest == first or lightest == second:  # noqa: SIM109 (`in` takes long to compile)
        lightest = NONE
    return first, second, lightest


@kernel_of_short_loops_inlined
def _is_lighter(weight: Floats, ue: int, other: int) -> bool:
    """Return whether a UE has less PF weight than another. In a tie, the lower number has."""
    return weight[ue] < weight[other] or (weight[ue] == weight[other] and ue < other)


@kernel_of_short_loops_inlined
def _served_in_view(search: FormationSearch, ap: int) -> int:
    """Return how many of the UEs that CURRENT serves have a link to this AP."""
    count = 0
    for n in range(search.served_count[CURRENT]):
        count += search.los[search.served[CURRENT, n], ap] > 0
    return count


@kernel_of_short_loops_inlined
def _consider(search: FormationSearch, version: int, to_beat: float) -> float:
    """Charge the effort of a move, and copy its version to BEST if it beats `to_beat`."""
    if is_spent(search.effort):
        return to_beat
    search.effort[0] -= search.step_cost
    utility = evaluate(search, version, to_beat)
    if not utility > to_beat:
        return to_beat
    copy_version(search, version, BEST)
    return utility * (1 + _TIE)


@kernel_of_short_loops_inlined
def _charge_failed_move(search: FormationSearch) -> None:
    """Charge the effort of a move that would cost rank."""
    if not is_spent(search.effort):
        search.effort[0] -= search.step_cost
