"""Depth-first branch and bound, for the formation of highest utility in one component.

Clusters are grown one at a time from their first AP. A node branches on a device next to the open
cluster, which either joins it or is left out, so every formation is met once. When no such device
is left, the cluster is closed and its utility is banked.

A node is pruned if its upper bound cannot beat the incumbent, which is the best formation so far.
It is also pruned if it is dominated: the same devices were left over before, with no less banked.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel, kernel_in_any_order, kernel_inlined, kernel_without_heap
from vlcgui.network.precoding.rank import RANK_TOLERANCE
from vlcgui.network.precoding.zero_forcing import invert
from vlcgui.schemes.search.effort import PER_NODE
from vlcgui.schemes.search.neighbours import neighbours_of
from vlcgui.schemes.search.utility import ROUNDING_SHARE, Objective

# The state of a device at a node.
_FREE = 0  # undecided
_OUT = 1  # left out
_OPEN = 2  # in the cluster that is being grown
_CLOSED = 3  # in a finished cluster

# The numbers of a node.
_BANKED = 0  # the utility of its closed clusters
_PHI = 1  # the open cluster's signal amplitude φ: 0 until it is worked out, and ∞ without UEs
_PHI_LIMIT = 2  # an upper bound on the φ of any cluster that grows from the open one

# The entries of `counts`.
_DEPTH = 0  # the nodes on the stack; the search is complete at 0
_NODES = 1  # the nodes charged so far

# The rows of `lists`. Zero-forcing and the upper bound use the first two in turn.
_OPEN_APS = 0  # the open cluster's APs
_OPEN_UES = 1  # and its UEs
_ORDER = 0  # the UEs in the order in which they are matched
_PARTNER = 1  # each device's partner in the matching, or NONE
_SEEN_BY = 2  # the last UE whose augmenting path has reached an AP
_CAME_FROM = 3  # the UE from which that path reached it
_QUEUE = 4  # the UEs that the breadth-first search has found

_MEMO_ROWS = 2**13  # more rows take longer to clear, and forget fewer nodes
_KEY_BITS = 63  # those of an int64 without its sign
_MOST_DEVICES_IN_MEMO = 2 * _KEY_BITS  # a key is two words
_NODES_PER_CHECK = 2000  # the kernel goes back to Python for a checkpoint after so many
_MOST_ENTRIES_AT_ONE_NODE = 2048  # UEs × APs; in a larger component, a node counts as several


class _Tree(NamedTuple):
    """The state of a branch and bound. Devices are numbered with the APs first, then the UEs."""

    los: Floats  # [UE, AP]: these four are the `Objective`
    nlos: Floats  # [UE, AP]
    background: Floats  # [UE]
    weight: Floats  # [UE]
    neighbours: Ints  # [device, n]: the count, and then the devices linked to it
    states: Ints  # [depth, device]: the stack of nodes
    numbers: Floats  # [depth, 3]: the numbers of those nodes
    counts: Ints  # [2]
    best_on: Bools  # [device]: the incumbent
    best: Floats  # [1]: its utility
    memo_keys: Ints  # [row, 2]: a hash table of the sets of devices that were left over
    memo_banked: Floats  # [row]: the utility that was banked then

    # The rest is scratch space.
    lists: Ints  # [5, device]
    gains: Floats  # [device]: the most that each UE could add to the utility
    basis: Floats  # [UE, AP], for `invert`
    inverse: Floats  # [UE, AP]: a multiple of the open cluster's Gᵀ


class Incumbent(NamedTuple):
    """The best formation that a search knows, and what it took to find it."""

    on: Bools  # [device]
    nodes: int  # those that have been charged
    is_proven: bool  # whether the search was complete, so that this is the optimum


def branch_and_bound(objective: Objective, known: Bools, utility: float, budget: int) -> Incumbent:
    """Return the best formation found in at most `budget` nodes.

    The first incumbent is the formation `known` [device], which has that utility.
    """
    tree = _new_tree(objective, known, utility)
    counts = tree.counts
    while counts[_DEPTH] and counts[_NODES] < budget:
        checkpoint()
        _explore(tree, min(budget, counts[_NODES] + _NODES_PER_CHECK))
    nodes = min(budget, int(counts[_NODES]))
    return Incumbent(tree.best_on, nodes, is_proven=not counts[_DEPTH])


def _new_tree(objective: Objective, known: Bools, utility: float) -> _Tree:
    """Return a tree whose stack holds the root, at which every device is free."""
    devices = len(known)
    largest_cluster = (min(objective.los.shape), objective.los.shape[1])
    memo_rows = min(_MEMO_ROWS, 2**devices)
    neighbours, _ = neighbours_of(objective.los)
    return _Tree(
        los=objective.los,
        nlos=objective.nlos,
        background=objective.background,
        weight=objective.weight,
        neighbours=neighbours,
        states=np.zeros((devices + 2, devices), np.int64),
        numbers=np.zeros((devices + 2, 3)),
        counts=np.array([1, 0]),
        best_on=known.copy(),
        best=np.array([utility]),
        memo_keys=np.zeros((memo_rows, 2), np.int64),
        memo_banked=np.zeros(memo_rows),
        lists=np.zeros((5, devices), np.int64),
        gains=np.zeros(devices),
        basis=np.zeros(largest_cluster),
        inverse=np.zeros(largest_cluster),
    )


@kernel
def _explore(tree: _Tree, last_node: int) -> None:
    """Branch on or prune the top node, until the stack is empty or `last_node` is charged.

    The APs next to the open cluster are decided first, which makes its UEs' rows of S final.
    """
    ap_count = tree.los.shape[1]
    while tree.counts[_DEPTH] and tree.counts[_NODES] < last_node:
        tree.counts[_NODES] += 1
        _charge(tree, 8 * len(tree.best_on))
        top = tree.counts[_DEPTH] - 1
        state = tree.states[top]
        device = _free_device_next_to(tree.neighbours, state, _OPEN, 0, ap_count)
        if device == NONE:
            device = _branch_ue_or_close(tree, state, tree.numbers[top])
        if device == NONE:
            tree.counts[_DEPTH] = top
        else:
            _branch(tree, top, device)


@kernel_inlined
def _branch(tree: _Tree, top: int, device: int) -> None:
    """Replace the top node by its two children: the device joins the open cluster, or stays out."""
    for other in range(len(tree.best_on)):
        tree.states[top + 1, other] = tree.states[top, other]
    for n in range(3):
        tree.numbers[top + 1, n] = tree.numbers[top, n]
    # The child that agrees with the incumbent goes on top, and so is explored first.
    joins = top + 1 if tree.best_on[device] else top
    stays_out = top if tree.best_on[device] else top + 1
    tree.states[joins, device] = _OPEN
    tree.states[stays_out, device] = _OUT
    tree.numbers[joins, _PHI] = 0.0
    tree.counts[_DEPTH] = top + 2


@kernel
def _charge(tree: _Tree, effort: int) -> None:
    """Count an effort as further nodes in a large component, so that the budget bounds time."""
    if tree.los.size > _MOST_ENTRIES_AT_ONE_NODE:
        tree.counts[_NODES] += effort // PER_NODE


@kernel
def _free_device_next_to(neighbours: Ints, state: Ints, wanted: int, first: int, last: int) -> int:
    """Return the first free device in that range with a neighbour in the wanted state, or NONE."""
    for device in range(first, last):
        if state[device] == _FREE:
            for n in range(1, neighbours[device, 0] + 1):
                if state[neighbours[device, n]] == wanted:
                    return device
    return NONE


@kernel
def _branch_ue_or_close(tree: _Tree, state: Ints, numbers: Floats) -> int:
    """Return the device to branch on once the open UEs' APs are decided, or NONE to prune.

    That is the most promising UE next to the open cluster. If there is none, the cluster is closed,
    and a free AP begins the next one.
    """
    ap_count = tree.los.shape[1]
    if numbers[_PHI] == 0 and not _zero_force_open_cluster(tree, state, numbers):
        return NONE
    is_complete = _free_device_next_to(tree.neighbours, state, _OPEN, ap_count, len(state)) == NONE
    if is_complete and not _close_cluster(tree, state, numbers):
        return NONE
    if is_complete and _is_dominated(tree, state, numbers[_BANKED]):
        return NONE
    most_to_gain, device = _upper_bound(tree, state, numbers[_PHI_LIMIT])
    if numbers[_BANKED] + most_to_gain <= tree.best[0] * (1 + ROUNDING_SHARE):
        return NONE
    if device != NONE:
        return device
    return _free_device_next_to(tree.neighbours, state, _FREE, 0, ap_count)


@kernel
def _zero_force_open_cluster(tree: _Tree, state: Ints, numbers: Floats) -> bool:
    """Write the node's φ and its limit. Return False if the cluster cannot be zero-forced."""
    aps = tree.lists[_OPEN_APS]
    ues = tree.lists[_OPEN_UES]
    ap_count, ue_count = _list_open_cluster(state, tree.los.shape[1], aps, ues)
    numbers[_PHI] = math.inf
    numbers[_PHI_LIMIT] = math.inf
    if ue_count == 0:
        return True
    if ue_count > ap_count:
        return False
    _charge(tree, 6 * ue_count**2 * ap_count)
    for k in range(ue_count):
        for c in range(ap_count):
            tree.inverse[k, c] = tree.los[ues[k], aps[c]]
    phi, condition, row_norm = invert(ue_count, ap_count, tree.basis, tree.inverse, 0.0)
    if not (phi > 0 and condition * RANK_TOLERANCE <= 1):
        return False
    numbers[_PHI] = phi
    # `inverse` is Gᵀ times φ · row_norm, so its limit is G's over that factor.
    numbers[_PHI_LIMIT] = phi * row_norm * _phi_limit(tree.inverse, ue_count, ap_count)
    return True


@kernel_inlined
def _list_open_cluster(state: Ints, first_ue: int, aps: Ints, ues: Ints) -> tuple[int, int]:
    """Write the open cluster's APs and UEs into those lists, and return how many each has."""
    ap_count = 0
    ue_count = 0
    for device in range(len(state)):
        if state[device] == _OPEN and device < first_ue:
            aps[ap_count] = device
            ap_count += 1
        elif state[device] == _OPEN:
            ues[ue_count] = device - first_ue
            ue_count += 1
    return ap_count, ue_count


@kernel_without_heap
def _phi_limit(inverse: Floats, ue_count: int, ap_count: int) -> float:
    """Return an upper bound on the φ of any cluster that holds these UEs, from Gᵀ [UE, AP].

    Take any precoder W with S W = φ I whose rows have a norm of at most 1. For each UE's column g
    of G, φ ‖g‖² = g·w ≤ ‖g‖₁. For all of G, φ ‖G‖² = ⟨G, W⟩ ≤ Σ_i ‖G(i,:)‖.
    """
    limit_by_ues = math.inf
    for k in range(ue_count):
        absolute = 0.0
        square = 0.0
        for c in range(ap_count):
            absolute += abs(inverse[k, c])
            square += inverse[k, c] ** 2
        limit_by_ues = min(limit_by_ues, absolute / square)
    norms = 0.0
    squares = 0.0
    for c in range(ap_count):
        load = 0.0
        for k in range(ue_count):
            load += inverse[k, c] ** 2
        norms += math.sqrt(load)
        squares += load
    return min(limit_by_ues, norms / squares)


@kernel
def _close_cluster(tree: _Tree, state: Ints, numbers: Floats) -> bool:
    """Bank the open cluster's utility, and make the node the incumbent if it is better.

    Return False for an AP that serves nobody: the branch in which it is off is as good.
    """
    ue_count, ap_count = tree.los.shape
    for ue in range(ue_count):
        if state[ap_count + ue] == _OPEN:
            unwanted = tree.background[ue]
            for ap in range(ap_count):
                unwanted += tree.nlos[ue, ap] * (state[ap] != _OPEN)
            numbers[_BANKED] += tree.weight[ue] * math.log1p(numbers[_PHI] ** 2 / unwanted)
    for device in range(len(state)):
        if state[device] == _OPEN:
            if numbers[_PHI] == math.inf:
                return False
            state[device] = _CLOSED
    numbers[_PHI] = math.inf
    numbers[_PHI_LIMIT] = math.inf
    if numbers[_BANKED] > tree.best[0] * (1 + ROUNDING_SHARE):
        tree.best[0] = numbers[_BANKED]
        for device in range(len(state)):
            tree.best_on[device] = state[device] == _CLOSED
    return True


@kernel
def _is_dominated(tree: _Tree, state: Ints, banked: float) -> bool:
    """Return whether the same devices were left free before, with at least as much banked.

    If not, the node is written into the memo. Free devices without a free neighbour are left out
    first, since they can be in no cluster.
    """
    low = 0  # the set of free devices, as the bits of two words
    high = 0
    for device in range(len(state)):
        if state[device] != _FREE:
            continue
        if _free_device_next_to(tree.neighbours, state, _FREE, device, device + 1) == NONE:
            state[device] = _OUT  # it has nobody left to link with
        elif device < _KEY_BITS:
            low |= 1 << device
        elif device < _MOST_DEVICES_IN_MEMO:
            high |= 1 << (device - _KEY_BITS)
    if len(state) > _MOST_DEVICES_IN_MEMO:
        return False
    # The hash takes remainders by large primes, so that every bit counts.
    row = (low % 1_000_003 * 31 + low % 999_983 + high % 1_000_033) % len(tree.memo_banked)
    is_same_set = tree.memo_keys[row, 0] == low and tree.memo_keys[row, 1] == high
    if is_same_set and tree.memo_banked[row] >= banked:
        return True
    tree.memo_keys[row, 0] = low
    tree.memo_keys[row, 1] = high
    tree.memo_banked[row] = banked
    return False


@kernel_in_any_order
def _upper_bound(tree: _Tree, state: Ints, phi_limit: float) -> tuple[float, int]:
    """Return the most utility that the open and free UEs can add, and the UE to branch on.

    Each UE is valued as if every AP still available served it alone. Only UEs that can be matched
    to distinct APs count together, and the best such set is found greedily (they form a transversal
    matroid). The UE to branch on is the best free one next to the open cluster, or NONE.
    """
    ue_count, ap_count = tree.los.shape
    order = tree.lists[_ORDER]
    count = 0
    branch = NONE
    _charge(tree, 8 * tree.los.size)
    for ue in range(ue_count):
        device = ap_count + ue
        if state[device] != _FREE and state[device] != _OPEN:
            continue
        signal = 0.0
        unwanted = tree.background[ue]
        from_open = 0.0  # the LOS from the open cluster's APs
        for ap in range(ap_count):
            is_available = (state[ap] == _FREE) | (state[ap] == _OPEN)
            signal += tree.los[ue, ap] * is_available
            from_open += tree.los[ue, ap] * (state[ap] == _OPEN)
            unwanted += tree.nlos[ue, ap] * (not is_available)
        if from_open > 0:
            signal = min(signal, phi_limit)
        tree.gains[device] = tree.weight[ue] * math.log1p(signal**2 / unwanted)
        could_join = from_open > 0 and state[device] == _FREE
        if could_join and (branch == NONE or tree.gains[device] > tree.gains[branch]):
            branch = device
        _insert_by_gain(order, count, device, state, tree.gains)
        count += 1
    for device in range(len(state)):
        tree.lists[_PARTNER, device] = NONE
        tree.lists[_SEEN_BY, device] = NONE
    total = 0.0
    for n in range(count):
        if _augment(tree.neighbours, state, tree.lists, order[n]):
            total += tree.gains[order[n]]
    return total, branch


@kernel_inlined
def _insert_by_gain(order: Ints, count: int, device: int, state: Ints, gains: Floats) -> None:
    """Insert a UE among the `count` in `order`: open UEs come first, then free ones by gain."""
    place = count
    while place and state[order[place - 1]] == _FREE:
        if state[device] == _FREE and gains[order[place - 1]] >= gains[device]:
            break
        order[place] = order[place - 1]
        place -= 1
    order[place] = device


@kernel
def _augment(neighbours: Ints, state: Ints, lists: Ints, ue: int) -> bool:
    """Add a UE to the matching with the available APs, and return whether that is possible.

    A breadth-first search looks for an augmenting path, which ends at an AP without a partner.
    """
    lists[_QUEUE, 0] = ue
    visited = 0
    found = 1
    while visited < found:
        current = lists[_QUEUE, visited]
        visited += 1
        for n in range(1, neighbours[current, 0] + 1):
            ap = neighbours[current, n]
            if lists[_SEEN_BY, ap] == ue or (state[ap] != _FREE and state[ap] != _OPEN):
                continue
            lists[_SEEN_BY, ap] = ue
            lists[_CAME_FROM, ap] = current
            if lists[_PARTNER, ap] == NONE:
                _flip_path(lists, ap)
                return True
            lists[_QUEUE, found] = lists[_PARTNER, ap]
            found += 1
    return False


@kernel_inlined
def _flip_path(lists: Ints, last_ap: int) -> None:
    """Walk an augmenting path back from its end, and give each UE the AP that it reached."""
    ap = last_ap
    while ap != NONE:
        ue = lists[_CAME_FROM, ap]
        freed = lists[_PARTNER, ue]
        lists[_PARTNER, ap] = ue
        lists[_PARTNER, ue] = ap
        ap = freed
