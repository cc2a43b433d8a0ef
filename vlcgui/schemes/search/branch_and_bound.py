"""The best formation of one component, without walking all choices.

Clusters are grown one at a time from their first AP. Each device next to the open cluster either
joins it or is left out, so every formation is met once, however many choices lead to it. A branch
ends when its bound cannot beat the best formation so far, or when the same devices were left
over before with no less utility in hand.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel, kernel_in_any_order
from vlcgui.network.precoding.rank import RANK_TOLERANCE
from vlcgui.network.precoding.zero_forcing import invert
from vlcgui.schemes.search.effort import PER_NODE
from vlcgui.schemes.search.trial import neighbour_table
from vlcgui.schemes.search.utility import NOISE_SHARE, Objective

_FREE, _OUT, _OPEN, _CLOSED = range(4)  # what has been decided of a device
_EARNED, _PHI, _PHI_LIMIT = range(3)  # a node's numbers; a φ of 0 is yet to be worked out
_DEPTH, _NODES = range(2)
_MEMO_ROWS = 2**13
_MOST_DEVICES_IN_MEMO = 126  # two words of 63 bits
_NODES_PER_CHECK = 2000
_LARGEST_PLAIN = 2048  # UEs × APs; in a larger component, a node counts as several


class _Search(NamedTuple):
    """Devices are numbered with the APs first, and then the UEs."""

    los: Floats
    nlos: Floats
    floor: Floats
    weight: Floats
    neighbours: Ints
    states: Ints  # [depth, device]: the stack of nodes
    numbers: Floats  # [depth, 3]
    counts: Ints
    best_on: Bools
    best: Floats  # [1]
    memo_keys: Ints
    memo_earned: Floats
    lists: Ints  # the rest is scratch space
    gains: Floats
    basis: Floats
    inverse: Floats


class Outcome(NamedTuple):
    on: Bools
    nodes: int
    is_proven: bool


def search(objective: Objective, known: Bools, utility: float, budget: int) -> Outcome:
    """Improve on the formation `known`, of that utility, in at most `budget` nodes."""
    devices = len(known)
    cluster_size = (min(objective.los.shape), objective.los.shape[1])
    memo_rows = min(_MEMO_ROWS, 2**devices)
    state = _Search(
        *objective,
        neighbour_table(objective.los),
        np.zeros((devices + 2, devices), np.int64),
        np.zeros((devices + 2, 3)),
        np.array([1, 0]),
        known.copy(),
        np.array([utility]),
        np.zeros((memo_rows, 2), np.int64),
        np.zeros(memo_rows),
        np.zeros((5, devices), np.int64),
        np.zeros(devices),
        np.zeros(cluster_size),
        np.zeros(cluster_size),
    )
    while state.counts[_DEPTH] and state.counts[_NODES] < budget:
        checkpoint()
        _explore(state, min(budget, state.counts[_NODES] + _NODES_PER_CHECK))
    return Outcome(state.best_on, min(budget, int(state.counts[_NODES])), not state.counts[_DEPTH])


@kernel
def _explore(s: _Search, last_node: int) -> None:
    ap_count = s.los.shape[1]
    devices = len(s.best_on)
    while s.counts[_DEPTH] and s.counts[_NODES] < last_node:
        s.counts[_NODES] += 1
        _charge(s, 8 * devices)
        top = s.counts[_DEPTH] - 1
        state = s.states[top]
        numbers = s.numbers[top]
        device = _next_to(s.neighbours, state, _OPEN, 0, ap_count)
        if device == NONE:
            device = _branch_ue_or_close(s, state, numbers)
        if device == NONE:
            s.counts[_DEPTH] = top
            continue
        for other in range(devices):
            s.states[top + 1, other] = state[other]
        for n in range(3):
            s.numbers[top + 1, n] = numbers[n]
        # The branch that agrees with the best formation so far goes first.
        joins, stays_out = (top + 1, top) if s.best_on[device] else (top, top + 1)
        s.states[joins, device], s.states[stays_out, device] = _OPEN, _OUT
        s.numbers[joins, _PHI] = 0.0
        s.counts[_DEPTH] = top + 2


@kernel
def _charge(s: _Search, effort: int) -> None:
    if s.los.size > _LARGEST_PLAIN:
        s.counts[_NODES] += effort // PER_NODE


@kernel
def _next_to(neighbours: Ints, state: Ints, wanted: int, first: int, last: int) -> int:
    """The first free device in that range with a neighbour in the wanted state."""
    for device in range(first, last):
        if state[device] == _FREE:
            for n in range(1, neighbours[device, 0] + 1):
                if state[neighbours[device, n]] == wanted:
                    return device
    return NONE


@kernel
def _branch_ue_or_close(s: _Search, state: Ints, numbers: Floats) -> int:
    """Once the open UEs' APs are decided: the device to branch on next, or NONE at a dead end."""
    ap_count = s.los.shape[1]
    if numbers[_PHI] == 0 and not _zero_force_open_cluster(s, state, numbers):
        return NONE
    is_complete = _next_to(s.neighbours, state, _OPEN, ap_count, len(state)) == NONE
    if is_complete and not _close_cluster(s, state, numbers):
        return NONE
    if is_complete and _was_here_before(s, state, numbers[_EARNED]):
        return NONE
    hope, device = _bound(s, state, numbers[_PHI_LIMIT])
    if numbers[_EARNED] + hope <= s.best[0] * (1 + NOISE_SHARE):
        return NONE
    return device if device != NONE else _next_to(s.neighbours, state, _FREE, 0, ap_count)


@kernel
def _zero_force_open_cluster(s: _Search, state: Ints, numbers: Floats) -> bool:
    """Find φ, and a limit on the φ of any cluster that grows from this one. False if singular.

    The rows of the open UEs are final. For any precoder W with rows of norm 1 at most and
    S W = φ I, φ ‖g_j‖² = g_j·w_j ≤ ‖g_j‖₁ for each UE, and φ ‖G‖² = ⟨G, W⟩ ≤ Σ_i ‖G(i,:)‖.
    """
    aps = s.lists[0]
    ues = s.lists[1]
    ap_count = 0
    ue_count = 0
    for device in range(len(state)):
        if state[device] == _OPEN and device < s.los.shape[1]:
            aps[ap_count] = device
            ap_count += 1
        elif state[device] == _OPEN:
            ues[ue_count] = device - s.los.shape[1]
            ue_count += 1
    numbers[_PHI] = numbers[_PHI_LIMIT] = math.inf
    if ue_count == 0 or ue_count > ap_count:
        return ue_count == 0
    _charge(s, 6 * ue_count**2 * ap_count)
    for k in range(ue_count):
        for c in range(ap_count):
            s.inverse[k, c] = s.los[ues[k], aps[c]]
    phi, condition, row_norm = invert(ue_count, ap_count, s.basis, s.inverse, 0.0)
    if not (phi > 0 and condition * RANK_TOLERANCE <= 1):
        return False
    limit = math.inf
    norms = 0.0
    squares = 0.0
    for k in range(ue_count):
        absolute = square = 0.0
        for c in range(ap_count):
            absolute += abs(s.inverse[k, c])
            square += s.inverse[k, c] ** 2
        limit = min(limit, absolute / square)
    for c in range(ap_count):
        load = 0.0
        for k in range(ue_count):
            load += s.inverse[k, c] ** 2
        norms = norms + math.sqrt(load)
        squares = squares + load
    numbers[_PHI], numbers[_PHI_LIMIT] = phi, phi * row_norm * min(limit, norms / squares)
    return True


@kernel
def _close_cluster(s: _Search, state: Ints, numbers: Floats) -> bool:
    """Bank the open cluster's utility. False for an AP that serves nobody: it is as good as off."""
    ue_count, ap_count = s.los.shape
    for ue in range(ue_count):
        if state[ap_count + ue] == _OPEN:
            unwanted = s.floor[ue]
            for ap in range(ap_count):
                unwanted += s.nlos[ue, ap] * (state[ap] != _OPEN)
            numbers[_EARNED] += s.weight[ue] * math.log1p(numbers[_PHI] ** 2 / unwanted)
    for device in range(len(state)):
        if state[device] == _OPEN:
            if numbers[_PHI] == math.inf:
                return False
            state[device] = _CLOSED
    numbers[_PHI] = numbers[_PHI_LIMIT] = math.inf
    if numbers[_EARNED] > s.best[0] * (1 + NOISE_SHARE):
        s.best[0] = numbers[_EARNED]
        for device in range(len(state)):
            s.best_on[device] = state[device] == _CLOSED
    return True


@kernel
def _was_here_before(s: _Search, state: Ints, earned: float) -> bool:
    low = high = 0
    for device in range(len(state)):
        if state[device] != _FREE:
            continue
        if _next_to(s.neighbours, state, _FREE, device, device + 1) == NONE:
            state[device] = _OUT  # it has nobody left to link with
        elif device < 63:
            low |= 1 << device
        elif device < _MOST_DEVICES_IN_MEMO:
            high |= 1 << (device - 63)
    if len(state) > _MOST_DEVICES_IN_MEMO:
        return False
    row = (low % 1_000_003 * 31 + low % 999_983 + high % 1_000_033) % len(s.memo_earned)
    if s.memo_keys[row, 0] == low and s.memo_keys[row, 1] == high and s.memo_earned[row] >= earned:
        return True
    s.memo_keys[row, 0], s.memo_keys[row, 1], s.memo_earned[row] = low, high, earned
    return False


@kernel_in_any_order
def _bound(s: _Search, state: Ints, phi_limit: float) -> tuple[float, int]:
    """The most that the open and free UEs can earn, and the best free UE beside the open cluster.

    Each is valued as if every AP still available served it alone. Only UEs that can be matched
    to distinct APs count together, and the best such set is found greedily (it is a matroid).
    """
    ue_count, ap_count = s.los.shape
    order = s.lists[0]
    owner = s.lists[1]
    count = 0
    branch = NONE
    _charge(s, 8 * s.los.size)
    for ue in range(ue_count):
        device = ap_count + ue
        if state[device] != _FREE and state[device] != _OPEN:
            continue
        signal = 0.0
        unwanted = s.floor[ue]
        beside = 0.0
        for ap in range(ap_count):
            is_available = (state[ap] == _FREE) | (state[ap] == _OPEN)
            signal += s.los[ue, ap] * is_available
            beside += s.los[ue, ap] * (state[ap] == _OPEN)
            unwanted += s.nlos[ue, ap] * (not is_available)
        if beside > 0:
            signal = min(signal, phi_limit)
        s.gains[device] = s.weight[ue] * math.log1p(signal**2 / unwanted)
        could_join = beside > 0 and state[device] == _FREE
        if could_join and (branch == NONE or s.gains[device] > s.gains[branch]):
            branch = device
        place = count  # open UEs first, and then by falling gain
        while place and state[order[place - 1]] == _FREE:
            if state[device] == _FREE and s.gains[order[place - 1]] >= s.gains[device]:
                break
            order[place] = order[place - 1]
            place -= 1
        order[place] = device
        count += 1
    for device in range(len(state)):
        owner[device] = s.lists[2, device] = NONE
    total = 0.0
    for n in range(count):
        if _match(s.neighbours, state, s.lists, order[n]):
            total += s.gains[order[n]]
    return total, branch


@kernel
def _match(neighbours: Ints, state: Ints, lists: Ints, ue: int) -> bool:
    """Find the UE an AP along an augmenting path, by breadth-first search."""
    partner, seen_by, came_from, queue = 1, 2, 3, 4  # rows of `lists`
    lists[queue, 0], visited, found = ue, 0, 1
    while visited < found:
        current = lists[queue, visited]
        visited += 1
        for n in range(1, neighbours[current, 0] + 1):
            ap = neighbours[current, n]
            if lists[seen_by, ap] == ue or (state[ap] != _FREE and state[ap] != _OPEN):
                continue
            lists[seen_by, ap], lists[came_from, ap] = ue, current
            if lists[partner, ap] == NONE:
                while ap != NONE:
                    current = lists[came_from, ap]
                    freed = lists[partner, current]
                    lists[partner, ap], lists[partner, current] = current, ap
                    ap = freed
                return True
            lists[queue, found] = lists[partner, ap]
            found += 1
    return False
