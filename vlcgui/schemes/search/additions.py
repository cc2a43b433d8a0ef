"""Who is served together: UEs are added, dropped and swapped while Σ weight · ln(1 + SINR) rises.

For rows h of the channel over the noise, regularised zero-forcing gives 1 + SINR = 1 / (A⁻¹)_kk,
with A = I + H Hᵀ over the served UEs. A `table` starts as that A over all UEs. Sweeping it on a UE
(Beaton's operator) serves that UE or stops doing so, and then shows the gain of any next move.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel, kernel_without_heap
from vlcgui.network.graph import list_members

_NOTHING = 1e-9
_SMALL, _RIVALRY = 0.01, 0.3  # squared correlations: a series will do; a swap may pay
_MOVES_A_UE = 4


class Search(NamedTuple):
    """The state of a search in one snapshot, among its candidates."""

    table: Floats  # [UE, UE]
    weight: Floats  # [UE]
    on: Bools
    per_pivot: Floats  # [UE]: 1 over its diagonal entry if it is served, and else 0
    moves: Ints  # [move, 2]: who was added and who was dropped, or NONE
    gains: Floats  # [move]; 0 after the last


class Found(NamedTuple):
    """The UEs that are chosen, and the moves that led there. Each has an axis of snapshots."""

    on: Bools
    moves: Ints
    gains: Floats


def searched(rows: Floats, weight: Floats, is_candidate: Bools) -> Found:
    """Search from nobody, in each snapshot of the rows [snapshot, UE, AP]."""
    found = _nothing_found(is_candidate)
    _search_each(rows, weight, is_candidate, found)
    return found


def pruned(rows: Floats, weight: Floats, is_candidate: Bools) -> Found:
    """Search from all candidates, by drops alone."""
    found = _nothing_found(is_candidate)
    for n in np.flatnonzero(is_candidate.any(axis=1)).tolist():
        checkpoint()
        ues = np.flatnonzero(is_candidate[n])
        gram = blas.dsyrk(1, rows[n, ues].T, 1, np.eye(len(ues)).T, trans=1, lower=1)
        inverse, _ = lapack.dpotri(lapack.dpotrf(gram, lower=1)[0], lower=1)
        table = np.ascontiguousarray(np.diag(inverse.diagonal()) - inverse - inverse.T)
        most = _MOVES_A_UE * len(ues)
        on = np.ones(len(ues), bool)
        moves = found.moves[n, :most]
        search = Search(
            table, weight[n, ues], on, 1 / table.diagonal(), moves, found.gains[n, :most]
        )
        _climb(search, 0)
        found.on[n, ues] = on
        moves[:] = np.append(ues, NONE)[moves]
    return found


def _nothing_found(is_candidate: Bools) -> Found:
    shape = (len(is_candidate), _MOVES_A_UE * is_candidate.sum(axis=1).max())
    return Found(np.zeros(is_candidate.shape, bool), np.full((*shape, 2), NONE), np.zeros(shape))


@kernel
def _search_each(rows: Floats, weight: Floats, is_candidate: Bools, found: Found) -> None:
    snapshot_count, ue_count, ap_count = rows.shape
    ues = np.empty(ue_count + 1, np.int64)
    for n in range(snapshot_count):
        count = list_members(is_candidate[n], True, ues)
        most = _MOVES_A_UE * count
        search = Search(
            np.empty((count, count)),
            np.empty(count),
            np.empty(count, np.bool_),
            np.empty(count),
            found.moves[n, :most],
            found.gains[n, :most],
        )
        _begin(search, rows[n], weight[n], ues)
        move_count = _swap(search, _climb(search, ap_count))
        for k in range(count):
            found.on[n, ues[k]] = search.on[k]
        for move in range(move_count):
            for side in range(2):
                if search.moves[move, side] != NONE:
                    search.moves[move, side] = ues[search.moves[move, side]]


@kernel_without_heap
def _begin(search: Search, rows: Floats, weight: Floats, ues: Ints) -> None:
    """Write the table of those UEs, with nobody served."""
    for k in range(len(search.on)):
        search.weight[k] = weight[ues[k]]
        search.on[k] = False
        search.per_pivot[k] = 0.0
        for other in range(k + 1):
            product = 0.0
            for ap in range(rows.shape[1]):
                product += rows[ues[k], ap] * rows[ues[other], ap]
            search.table[k, other] = product
            search.table[other, k] = product
        search.table[k, k] += 1


@kernel_without_heap
def _climb(search: Search, most_served: int) -> int:
    """By the best addition or else the best drop, again and again. Returns the number of moves."""
    table = search.table
    weight = search.weight
    on = search.on
    served = 0
    for each in on:
        served += each
    for count in range(len(search.gains) - len(on)):
        best = NONE
        most = _NOTHING
        for is_drop in (False, True):
            for ue in range(len(on) if best == NONE or not is_drop else 0):
                may_join = served < most_served and weight[ue] * math.log(abs(table[ue, ue])) > most
                if on[ue] == is_drop and (is_drop or may_join):
                    gain = _gain(table[ue], weight, search.per_pivot, ue)
                    if gain > most:
                        best = ue
                        most = gain
        if best == NONE:
            return count
        search.moves[count, int(on[best])], search.gains[count] = best, most
        served += -1 if on[best] else 1
        _sweep(table, on, search.per_pivot, best)
    return len(search.gains) - len(on)


@kernel_without_heap
def _swap(search: Search, count: int) -> int:
    """Each waiting UE takes the place of whoever is then least missed, if that pays."""
    table, weight, on, per_pivot = search[:4]
    for ue in range(len(on)):
        if on[ue]:
            continue
        joining = _gain(table[ue], weight, per_pivot, ue)
        _sweep(table, on, per_pivot, ue)
        best = ue
        most = _NOTHING
        for other in range(len(on)):
            if other != ue and table[ue, other] ** 2 * per_pivot[ue] * per_pivot[other] > _RIVALRY:
                gain = joining + _gain(table[other], weight, per_pivot, other)
                if gain > most:
                    best = other
                    most = gain
        _sweep(table, on, per_pivot, best)
        if best != ue:
            search.moves[count, 0], search.moves[count, 1], search.gains[count] = ue, best, most
            count += 1
    return count


@kernel_without_heap
def _gain(row: Floats, weight: Floats, per_pivot: Floats, ue: int) -> float:
    """Of serving that UE, or of ending that: its own rate, and what it does to the others'."""
    scale = 1 / row[ue]
    gain = weight[ue] * math.log(abs(row[ue]))
    for other in range(len(row)):
        share = row[other] * row[other] * per_pivot[other] * scale
        if abs(share) < _SMALL:
            gain += weight[other] * share * (1 + share / 2)
        elif other != ue:
            gain -= weight[other] * math.log(max(1 - share, 1e-300))
    return gain


@kernel_without_heap
def _sweep(table: Floats, on: Bools, per_pivot: Floats, ue: int) -> None:
    pivot = table[ue, ue]
    row = table[ue]
    for other in range(len(on)):
        if other != ue and row[other]:
            share = row[other] / pivot
            changed = table[other]
            for k in range(len(on)):
                changed[k] -= share * row[k]
    for other in range(len(on)):
        table[other, ue] = table[ue, other] = row[other] / (-pivot if on[ue] else pivot)
    table[ue, ue], on[ue] = -1 / pivot, not on[ue]
    for other in range(len(on)):
        per_pivot[other] = 1 / table[other, other] if on[other] else 0.0
