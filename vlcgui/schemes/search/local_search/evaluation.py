"""The utility of a version of a formation, from its pseudo-inverse G.

An AP's load is the power that G asks of it, ‖G(i,:)‖². Each cluster's precoder is scaled until its
largest load is 1 (Li et al., eq. 7). So a UE's SINR is 1 / (that load · (the UE's background + the
NLOS power of the APs outside its cluster)).
"""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from vlcgui._arrays import NONE
from vlcgui._kernel import kernel_of_short_loops, kernel_of_short_loops_inlined
from vlcgui._lanes import LANES, Lanes
from vlcgui._lanes.packets import lane_total
from vlcgui._lanes.rows import bits_of_lanes, first_lanes, in_blocks, log_rounded_up
from vlcgui.schemes.search.local_search.state import FormationSearch
from vlcgui.schemes.search.neighbours import WORD_BITS

ANY_UTILITY = -1.0  # every formation beats it
_CLEAR_SHARE = 1e-10  # of an AP's load: more than rounding leaves to a UE of another cluster


@kernel_of_short_loops
def evaluate(search: FormationSearch, version: int, to_beat: float) -> float:
    """Return the version's utility, or 0 if a quick bound shows that it is below `to_beat`.

    Unless it returns so early, it also fills the version's `ue_utilities`, and the `labels`.
    """
    _find_loads(search, version)
    if to_beat > 0:
        _bound_inverse_sinrs(search, version)
        if _bound_utility(search, version) < to_beat:
            return 0.0
    _find_inverse_sinrs(search, version)
    return _sum_utilities(search, version)


@kernel_of_short_loops_inlined
def _find_loads(search: FormationSearch, version: int) -> None:
    """Fill `loads` with each AP's sum of squares in G."""
    inverse = in_blocks(search.inverse)[version]
    served = search.served[version]
    for block in range(inverse.shape[1]):
        loads: Lanes = 0.0
        for n in range(search.served_count[version]):
            entries = inverse[served[n], block]
            loads += entries * entries
        in_blocks(search.loads)[block] = loads


@kernel_of_short_loops_inlined
def _bound_inverse_sinrs(search: FormationSearch, version: int) -> None:
    """Fill `inverse_sinrs` with lower bounds, without finding the clusters.

    The bounds leave the NLOS power out. A UE to which the busiest AP of all sends is in that AP's
    cluster. Any other is at least in one with the APs that it sees.
    """
    loads = search.loads
    busiest = 0
    largest_load = 0.0
    for ap in range(search.ap_count):
        if loads[ap] > largest_load:
            busiest = ap
            largest_load = loads[ap]
    for n in range(search.served_count[version]):
        ue = search.served[version, n]
        load = largest_load
        if not search.inverse[version, ue, busiest] ** 2 > _CLEAR_SHARE * largest_load:
            aps = search.neighbours[search.ap_count + ue]
            load = 0.0
            for m in range(1, aps[0] + 1):
                load = max(load, loads[aps[m]])
        search.inverse_sinrs[n] = load * search.background[ue]
        search.served_weights[n] = search.weight[ue]


@kernel_of_short_loops_inlined
def _find_inverse_sinrs(search: FormationSearch, version: int) -> None:
    """Fill `inverse_sinrs` and `served_weights`, and label each cluster on the way."""
    _start_labelling(search, version)
    for n in range(search.served_count[version]):
        ue = search.served[version, n]
        device = search.ap_count + ue
        if search.labels[device] == NONE:
            search.largest_loads[device] = _label_cluster(search, device)
        largest_load = search.largest_loads[int(search.labels[device])]
        unwanted = search.background[ue] + _nlos_from_outside(search, ue)
        search.inverse_sinrs[n] = largest_load * unwanted
        search.served_weights[n] = search.weight[ue]


@kernel_of_short_loops_inlined
def _bound_utility(search: FormationSearch, version: int) -> float:
    """Return a little more than `_sum_utilities` would, by a quick logarithm that rounds up."""
    count = search.served_count[version]
    weights = in_blocks(search.served_weights)
    inverse_sinrs = in_blocks(search.inverse_sinrs)
    total: Lanes = 0.0
    for block in range((count + LANES - 1) // LANES):
        ue_utilities = weights[block] * log_rounded_up(1 + 1 / inverse_sinrs[block])
        total += first_lanes(ue_utilities, count - block * LANES)
    return lane_total(total)


@kernel_of_short_loops_inlined
def _sum_utilities(search: FormationSearch, version: int) -> float:
    """Return Σ weight · ln(1 + SINR) over the served UEs, and keep its terms in `ue_utilities`."""
    count = search.served_count[version]
    weights = in_blocks(search.served_weights)
    inverse_sinrs = in_blocks(search.inverse_sinrs)
    total: Lanes = 0.0
    for block in range((count + LANES - 1) // LANES):
        # An SINR too small to change this sum earns nothing, so that no climb pursues it.
        one_plus_sinr = 1 + 1 / inverse_sinrs[block]
        ue_utilities = weights[block] * math.log1p(one_plus_sinr - 1)
        ue_utilities = first_lanes(ue_utilities, count - block * LANES)
        in_blocks(search.ue_utilities)[version, block] = ue_utilities
        total += ue_utilities
    return lane_total(total)


@kernel_of_short_loops_inlined
def _start_labelling(search: FormationSearch, version: int) -> None:
    """Clear the labels, and put the devices that are on into the set `unlabelled`."""
    on = in_blocks(search.on)
    bits = 0
    for block in range(on.shape[1]):
        in_blocks(search.labels)[block] = NONE
        place = block * LANES % WORD_BITS
        if place == 0:
            bits = 0
        bits |= bits_of_lanes(on[version, block]) << place
        search.unlabelled[block * LANES // WORD_BITS] = bits


@kernel_of_short_loops_inlined
def _label_cluster(search: FormationSearch, seed: int) -> float:
    """Label a device's cluster with its number, breadth first. Return the largest load in it."""
    unlabelled = search.unlabelled
    queue = search.queue
    unlabelled[seed // WORD_BITS] ^= 1 << (seed % WORD_BITS)
    queue[0] = seed
    visited = 0
    found = 1
    largest_load = 0.0
    while visited < found:
        device = queue[visited]
        visited += 1
        search.labels[device] = seed
        largest_load = max(largest_load, search.loads[device])
        for word in range(len(unlabelled)):
            reached = search.neighbour_bits[device, word] & unlabelled[word]
            unlabelled[word] ^= reached
            while reached:
                queue[found] = word * WORD_BITS + trailing_zeros(reached)
                found += 1
                reached &= reached - 1  # clears the lowest bit
    return largest_load


@kernel_of_short_loops_inlined
def _nlos_from_outside(search: FormationSearch, ue: int) -> float:
    """Return the NLOS power that a UE gets from all APs outside its cluster, active or not."""
    nlos = in_blocks(search.nlos)
    labels = in_blocks(search.labels)
    own_label = search.labels[search.ap_count + ue]
    total: Lanes = 0.0
    for block in range(nlos.shape[1]):
        total += nlos[ue, block] * (labels[block] != own_label)
    return lane_total(total)
