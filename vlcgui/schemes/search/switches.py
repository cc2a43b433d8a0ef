"""Switching one device on or off, which changes the pseudo-inverse G by rank one.

Each switch is Gᵀ ← Gᵀ − amounts ⊗ direction, for a vector over the served UEs and one over the
APs. It reads the version `source` and writes the version `target`, which may be the same. If
zero-forcing would lose rank, it changes neither.
"""

from typing import cast

import numpy as np

from vlcgui._arrays import NONE
from vlcgui._kernel import kernel_of_short_loops_inlined
from vlcgui._lanes import LANES, Lanes
from vlcgui._lanes.rows import dot, in_blocks, sum_of_lanes
from vlcgui.schemes.search.trial import Trials

_DEPENDENT = 1e-14  # the squared share of a row that must be new for the rank to be full
_NOBODY = cast(int, np.int64(NONE))  # for a plain -1, numba would compile `_update` once more


@kernel_of_short_loops_inlined
def add_ue(trials: Trials, source: int, target: int, ue: int) -> float:
    """Serve one more UE, by Greville's method.

    The UE's row of S is written in terms of the served UEs' rows, with the coefficients left in
    `amounts`. The direction is the rest. Return its squared share, or 0 if the rank would be lost.
    """
    los = in_blocks(trials.los)
    on = in_blocks(trials.on)[source]
    inverse = in_blocks(trials.inverse)
    direction = in_blocks(trials.direction)
    served = trials.served[source]
    count = trials.served_count[source]
    for block in range(len(direction)):
        direction[block] = los[ue, block] * on[block]
    whole_norm = dot(direction, direction)
    _project_on_direction(trials, source, _blocks_in_view(trials, ue))
    for block in range(len(direction)):
        rest = los[ue, block]
        for n in range(count):
            if trials.amounts[n] != 0:  # it is 0 for the UEs of other clusters
                rest -= trials.amounts[n] * los[served[n], block]
        direction[block] = rest * on[block]
    norm = dot(direction, direction)
    if not norm > _DEPENDENT * whole_norm:
        return 0.0
    _update(trials, source, target, norm, _NOBODY)
    for block in range(len(direction)):
        inverse[target, ue, block] = direction[block] / norm
    trials.on[target, trials.ap_count + ue] = 1
    trials.served[target, count] = ue
    trials.served_count[target] = count + 1
    return norm / whole_norm


@kernel_of_short_loops_inlined
def drop_ue(trials: Trials, source: int, target: int, ue: int) -> None:
    """Stop serving a UE, by projecting the others' precoding vectors off its own."""
    inverse = in_blocks(trials.inverse)
    direction = in_blocks(trials.direction)
    for block in range(len(direction)):
        direction[block] = inverse[source, ue, block]
    norm = dot(direction, direction)
    _project_on_direction(trials, source, range(len(direction)))
    _update(trials, source, target, norm, ue)
    trials.on[target, trials.ap_count + ue] = 0


@kernel_of_short_loops_inlined
def switch_ap(trials: Trials, source: int, target: int, ap: int) -> bool:
    """Switch an AP on or off, by the Sherman-Morrison formula. Return whether the rank is kept.

    The direction is G s − e, for the AP's column s of S and its unit vector e.
    """
    inverse = in_blocks(trials.inverse)[source]
    direction = in_blocks(trials.direction)
    served = trials.served[source]
    count = trials.served_count[source]
    was_on = trials.on[source, ap] > 0
    for block in range(len(direction)):
        total: Lanes = 0.0
        for n in range(count):
            total += trials.los[served[n], ap] * inverse[served[n], block]
        direction[block] = total
    trials.direction[ap] -= 1
    norm = dot(direction, direction)
    if was_on:
        divisor = trials.direction[ap]
        # The two are equal in exact arithmetic, and both are 0 if the AP is indispensable.
        norm = min(norm, -divisor)
        for n in range(count):
            trials.amounts[n] = trials.inverse[source, served[n], ap]
    else:
        divisor = norm
        _project_on_direction(trials, source, range(len(direction)))
    if not norm > _DEPENDENT:
        return False
    _update(trials, source, target, divisor, _NOBODY)
    trials.on[target, ap] = not was_on
    return True


@kernel_of_short_loops_inlined
def _blocks_in_view(trials: Trials, ue: int) -> range:
    """Return the blocks from that of the first AP that the UE sees to that of the last."""
    aps = trials.neighbours[trials.ap_count + ue]
    return range(aps[1] // LANES, aps[aps[0]] // LANES + 1)


@kernel_of_short_loops_inlined
def _project_on_direction(trials: Trials, version: int, blocks: range) -> None:
    """Set the amounts to Gᵀ · direction, for a direction that is 0 outside those blocks."""
    inverse = in_blocks(trials.inverse)[version]
    direction = in_blocks(trials.direction)
    served = trials.served[version]
    amounts = trials.amounts
    for n in range(trials.served_count[version]):
        total: Lanes = 0.0
        for block in blocks:
            total += inverse[served[n], block] * direction[block]
        amounts[n] = sum_of_lanes(total)


@kernel_of_short_loops_inlined
def _update(trials: Trials, source: int, target: int, divisor: float, leaving: int) -> None:
    """Make `target` the source with Gᵀ − amounts ⊗ direction / divisor, less the leaving UE."""
    on = in_blocks(trials.on)
    inverse = in_blocks(trials.inverse)
    direction = in_blocks(trials.direction)
    for block in range(on.shape[1]):
        on[target, block] = on[source, block]
    served = trials.served
    amounts = trials.amounts
    kept = 0
    for n in range(trials.served_count[source]):
        ue = served[source, n]
        amount = amounts[n] / divisor
        if source != target or amount != 0:  # other clusters stay as they are
            for block in range(len(direction)):
                inverse[target, ue, block] = inverse[source, ue, block] - amount * direction[block]
        served[target, kept] = ue
        kept += ue != leaving
    trials.served_count[target] = kept
