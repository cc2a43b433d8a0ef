"""Rank-one updates of the pseudo-inverse G = S⁺, for switching one device on or off.

A UE is a row of S and an AP is a column, so a switch needs no new inversion. Each is Gᵀ ← Gᵀ −
amounts ⊗ direction / divisor, with `amounts` over the served UEs and `direction` over the APs. It
reads the version `source` and writes the version `target`, which may be the same. If S would lose
rank, so that zero-forcing is impossible, it changes neither.
"""

from typing import cast

import numpy as np

from vlcgui._arrays import NONE
from vlcgui._kernel import kernel_of_short_loops_inlined
from vlcgui._lanes import LANES, Lanes
from vlcgui._lanes.packets import lane_total
from vlcgui._lanes.rows import dot, in_blocks
from vlcgui.schemes.search.local_search.state import FormationSearch

_DEPENDENT = 1e-14  # the squared share of a row that must be new for the rank to be full
_NOBODY = cast(int, np.int64(NONE))  # for a plain -1, numba would compile `_update` once more


@kernel_of_short_loops_inlined
def add_ue(search: FormationSearch, source: int, target: int, ue: int) -> float:
    """Serve one more UE, by Greville's method. Return the squared share of its row that is new.

    The UE's row of S is written as a combination of the served UEs' rows, whose coefficients are
    left in `amounts`, and a residual, which is the direction. The result is ‖residual‖² / ‖row‖²,
    or 0 if the rank would be lost.
    """
    los = in_blocks(search.los)
    on = in_blocks(search.on)[source]
    inverse = in_blocks(search.inverse)
    direction = in_blocks(search.direction)
    served = search.served[source]
    count = search.served_count[source]
    for block in range(len(direction)):
        direction[block] = los[ue, block] * on[block]
    whole_norm = dot(direction, direction)
    _project_on_direction(search, source, _blocks_in_view(search, ue))
    for block in range(len(direction)):
        residual = los[ue, block]
        for n in range(count):
            if search.amounts[n] != 0:  # it is 0 for the UEs of other clusters
                residual -= search.amounts[n] * los[served[n], block]
        direction[block] = residual * on[block]
    norm = dot(direction, direction)
    if not norm > _DEPENDENT * whole_norm:
        return 0.0
    _update(search, source, target, norm, _NOBODY)
    for block in range(len(direction)):
        inverse[target, ue, block] = direction[block] / norm
    search.on[target, search.ap_count + ue] = 1
    search.served[target, count] = ue
    search.served_count[target] = count + 1
    return norm / whole_norm


@kernel_of_short_loops_inlined
def drop_ue(search: FormationSearch, source: int, target: int, ue: int) -> None:
    """Stop serving a UE, by projecting the others' precoding vectors off its own."""
    inverse = in_blocks(search.inverse)
    direction = in_blocks(search.direction)
    for block in range(len(direction)):
        direction[block] = inverse[source, ue, block]
    norm = dot(direction, direction)
    _project_on_direction(search, source, range(len(direction)))
    _update(search, source, target, norm, ue)
    search.on[target, search.ap_count + ue] = 0


@kernel_of_short_loops_inlined
def switch_ap(search: FormationSearch, source: int, target: int, ap: int) -> bool:
    """Switch an AP on or off, by the Sherman-Morrison formula. Return whether the rank is kept.

    The direction is G s − e, for the AP's column s of S and its unit vector e.
    """
    inverse = in_blocks(search.inverse)[source]
    direction = in_blocks(search.direction)
    served = search.served[source]
    count = search.served_count[source]
    was_on = search.on[source, ap] > 0
    for block in range(len(direction)):
        total: Lanes = 0.0
        for n in range(count):
            total += search.los[served[n], ap] * inverse[served[n], block]
        direction[block] = total
    search.direction[ap] -= 1
    norm = dot(direction, direction)
    if was_on:
        divisor = search.direction[ap]
        # The two are equal in exact arithmetic, and both are 0 if the AP is indispensable.
        norm = min(norm, -divisor)
        for n in range(count):
            search.amounts[n] = search.inverse[source, served[n], ap]
    else:
        divisor = norm
        _project_on_direction(search, source, range(len(direction)))
    if not norm > _DEPENDENT:
        return False
    _update(search, source, target, divisor, _NOBODY)
    search.on[target, ap] = not was_on
    return True


@kernel_of_short_loops_inlined
def _blocks_in_view(search: FormationSearch, ue: int) -> range:
    """Return the blocks from that of the first AP that the UE sees to that of the last."""
    aps = search.neighbours[search.ap_count + ue]
    return range(aps[1] // LANES, aps[aps[0]] // LANES + 1)


@kernel_of_short_loops_inlined
def _project_on_direction(search: FormationSearch, version: int, blocks: range) -> None:
    """Set the amounts to Gᵀ · direction, for a direction that is 0 outside those blocks."""
    inverse = in_blocks(search.inverse)[version]
    direction = in_blocks(search.direction)
    served = search.served[version]
    amounts = search.amounts
    for n in range(search.served_count[version]):
        total: Lanes = 0.0
        for block in blocks:
            total += inverse[served[n], block] * direction[block]
        amounts[n] = lane_total(total)


@kernel_of_short_loops_inlined
def _update(
    search: FormationSearch, source: int, target: int, divisor: float, leaving: int
) -> None:
    """Make `target` the source with Gᵀ − amounts ⊗ direction / divisor, less the leaving UE."""
    on = in_blocks(search.on)
    inverse = in_blocks(search.inverse)
    direction = in_blocks(search.direction)
    for block in range(on.shape[1]):
        on[target, block] = on[source, block]
    served = search.served
    amounts = search.amounts
    kept = 0
    for n in range(search.served_count[source]):
        ue = served[source, n]
        amount = amounts[n] / divisor
        if source != target or amount != 0:  # other clusters stay as they are
            for block in range(len(direction)):
                inverse[target, ue, block] = inverse[source, ue, block] - amount * direction[block]
        served[target, kept] = ue
        kept += ue != leaving
    search.served_count[target] = kept
