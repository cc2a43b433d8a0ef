"""The utility of a version of a formation, from its pseudo-inverse G.

An AP's load is the power that G asks of it. Each cluster is scaled until its largest load is 1,
so a UE's SINR is 1 / (that load · (its floor + the NLOS power of the APs outside its cluster)).
"""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from vlcgui._arrays import NONE
from vlcgui._kernel import kernel_of_short_loops, kernel_of_short_loops_inlined
from vlcgui._lanes import LANES, Lanes
from vlcgui._lanes.rows import bits_of_lanes, first_lanes, in_blocks, log_rounded_up, sum_of_lanes
from vlcgui.schemes.search.trial import WORD_BITS, Trials

ANY_UTILITY = -1.0  # every formation beats it
_CLEAR_SHARE = 1e-10  # of an AP's load: more than rounding leaves to a UE of another cluster


@kernel_of_short_loops
def value(trials: Trials, version: int, to_beat: float) -> float:
    """Return the version's utility, or 0 if a quick bound shows that it is below `to_beat`.

    Unless it returns so early, it also fills the version's `earned`, and the `labels`.
    """
    _find_loads(trials, version)
    if to_beat > 0:
        _bound_inverse_sinrs(trials, version)
        if _bound_earnings(trials, version) < to_beat:
            return 0.0
    _find_inverse_sinrs(trials, version)
    return _sum_earnings(trials, version)


@kernel_of_short_loops_inlined
def _find_loads(trials: Trials, version: int) -> None:
    inverse = in_blocks(trials.inverse)[version]
    served = trials.served[version]
    for block in range(inverse.shape[1]):
        loads: Lanes = 0.0
        for n in range(trials.served_count[version]):
            entries = inverse[served[n], block]
            loads += entries * entries
        in_blocks(trials.loads)[block] = loads


@kernel_of_short_loops_inlined
def _bound_inverse_sinrs(trials: Trials, version: int) -> None:
    """Fill `inverse_sinrs` with lower bounds, without finding the clusters.

    The bounds leave the NLOS power out. A UE to which the busiest AP of all sends is in that AP's
    cluster. Any other is at least in one with the APs that it sees.
    """
    loads = trials.loads
    busiest = 0
    largest_load = 0.0
    for ap in range(trials.ap_count):
        if loads[ap] > largest_load:
            busiest = ap
            largest_load = loads[ap]
    for n in range(trials.served_count[version]):
        ue = trials.served[version, n]
        load = largest_load
        if not trials.inverse[version, ue, busiest] ** 2 > _CLEAR_SHARE * largest_load:
            aps = trials.neighbours[trials.ap_count + ue]
            load = 0.0
            for m in range(1, aps[0] + 1):
                load = max(load, loads[aps[m]])
        trials.inverse_sinrs[n] = load * trials.floor[ue]
        trials.served_weights[n] = trials.weight[ue]


@kernel_of_short_loops_inlined
def _find_inverse_sinrs(trials: Trials, version: int) -> None:
    _start_labelling(trials, version)
    for n in range(trials.served_count[version]):
        ue = trials.served[version, n]
        device = trials.ap_count + ue
        if trials.labels[device] == NONE:
            trials.largest_loads[device] = _label_cluster(trials, device)
        largest_load = trials.largest_loads[int(trials.labels[device])]
        unwanted = trials.floor[ue] + _nlos_from_outside(trials, ue)
        trials.inverse_sinrs[n] = largest_load * unwanted
        trials.served_weights[n] = trials.weight[ue]


@kernel_of_short_loops_inlined
def _bound_earnings(trials: Trials, version: int) -> float:
    """Return a little more than `_sum_earnings` would, for a fraction of the work."""
    count = trials.served_count[version]
    weights = in_blocks(trials.served_weights)
    inverse_sinrs = in_blocks(trials.inverse_sinrs)
    total: Lanes = 0.0
    for block in range((count + LANES - 1) // LANES):
        earned = weights[block] * log_rounded_up(1 + 1 / inverse_sinrs[block])
        total += first_lanes(earned, count - block * LANES)
    return sum_of_lanes(total)


@kernel_of_short_loops_inlined
def _sum_earnings(trials: Trials, version: int) -> float:
    """Return Σ weight · ln(1 + SINR) over the served UEs, and keep its terms in `earned`."""
    count = trials.served_count[version]
    weights = in_blocks(trials.served_weights)
    inverse_sinrs = in_blocks(trials.inverse_sinrs)
    total: Lanes = 0.0
    for block in range((count + LANES - 1) // LANES):
        # An SINR too small to change this sum earns nothing, so that no climb pursues it.
        one_plus_sinr = 1 + 1 / inverse_sinrs[block]
        earned = weights[block] * math.log1p(one_plus_sinr - 1)
        earned = first_lanes(earned, count - block * LANES)
        in_blocks(trials.earned)[version, block] = earned
        total += earned
    return sum_of_lanes(total)


@kernel_of_short_loops_inlined
def _start_labelling(trials: Trials, version: int) -> None:
    """Clear the labels, and put the devices that are on into the set `unlabelled`."""
    on = in_blocks(trials.on)
    bits = 0
    for block in range(on.shape[1]):
        in_blocks(trials.labels)[block] = NONE
        place = block * LANES % WORD_BITS
        if place == 0:
            bits = 0
        bits |= bits_of_lanes(on[version, block]) << place
        trials.unlabelled[block * LANES // WORD_BITS] = bits


@kernel_of_short_loops_inlined
def _label_cluster(trials: Trials, seed: int) -> float:
    """Label a device's cluster with its number, breadth first. Return the largest load in it."""
    unlabelled = trials.unlabelled
    queue = trials.queue
    unlabelled[seed // WORD_BITS] ^= 1 << (seed % WORD_BITS)
    queue[0] = seed
    visited = 0
    found = 1
    largest_load = 0.0
    while visited < found:
        device = queue[visited]
        visited += 1
        trials.labels[device] = seed
        largest_load = max(largest_load, trials.loads[device])
        for word in range(len(unlabelled)):
            reached = trials.neighbour_bits[device, word] & unlabelled[word]
            unlabelled[word] ^= reached
            while reached:
                queue[found] = word * WORD_BITS + trailing_zeros(reached)
                found += 1
                reached &= reached - 1  # clears the lowest bit
    return largest_load


@kernel_of_short_loops_inlined
def _nlos_from_outside(trials: Trials, ue: int) -> float:
    nlos = in_blocks(trials.nlos)
    labels = in_blocks(trials.labels)
    own_label = trials.labels[trials.ap_count + ue]
    total: Lanes = 0.0
    for block in range(nlos.shape[1]):
        total += nlos[ue, block] * (labels[block] != own_label)
    return sum_of_lanes(total)
