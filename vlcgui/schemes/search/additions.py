"""Who is served together: UEs are added, dropped and swapped while Σ worth · ln(1 + SINR) rises.

For rows h of the channel over the noise, regularised zero-forcing gives 1 + SINR = 1 / (A⁻¹)_kk,
with A = I + H Hᵀ over the served UEs. A `table` starts as that A over all UEs. Sweeping it on a UE
(Beaton's operator) serves that UE or stops doing so, and then shows the gain of any next move.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._kernel import kernel_without_heap

_NOTHING = 1e-9
_SMALL, _RIVALRY = 0.01, 0.3  # squared correlations: a series will do; a swap may pay
_MOVES_A_UE = 4


class Search(NamedTuple):
    table: Floats  # [UE, UE]
    worth: Floats  # [UE]
    on: Bools
    per_pivot: Floats  # [UE]: 1 over its diagonal entry if it is served, and else 0
    moves: Ints  # [move, 2]: who was added and who was dropped, or NONE
    gains: Floats  # [move]

    @property
    def inverse(self) -> Floats:
        """A⁻¹ over those who are served."""
        return -self.table[self.on][:, self.on]


def searched(rows: Floats, worth: Floats) -> Search:
    """From nobody."""
    search = _new_search(np.eye(len(rows)) + rows @ rows.T, worth, np.zeros(len(rows), bool))
    return _done(search, _swap(search, _climb(search, rows.shape[1])))


def pruned(rows: Floats, worth: Floats) -> Search:
    """From everybody."""
    lower, _ = lapack.dpotrf(
        blas.dsyrk(1, rows.T, 1, np.eye(len(rows)).T, trans=1, lower=1), lower=1
    )
    inverse, _ = lapack.dpotri(lower, lower=1)
    table = np.ascontiguousarray(np.diag(inverse.diagonal()) - inverse - inverse.T)
    search = _new_search(table, worth, np.ones(len(rows), bool))
    return _done(search, _climb(search, 0))


def _new_search(table: Floats, worth: Floats, on: Bools) -> Search:
    most = _MOVES_A_UE * len(on)
    return Search(table, worth, on, on / table.diagonal(), np.full((most, 2), NONE), np.zeros(most))


def _done(search: Search, moves: int) -> Search:
    return search._replace(moves=search.moves[:moves], gains=search.gains[:moves])


@kernel_without_heap
def _climb(search: Search, most_served: int) -> int:
    """By the best addition or else the best drop, again and again. Returns the number of moves."""
    table, worth, on = search.table, search.worth, search.on
    served = 0
    for each in on:
        served += each
    for count in range(len(search.gains) - len(on)):
        best, most = NONE, _NOTHING
        for is_drop in (False, True):
            for ue in range(len(on) if best == NONE or not is_drop else 0):
                may_join = served < most_served and worth[ue] * math.log(abs(table[ue, ue])) > most
                if on[ue] == is_drop and (is_drop or may_join):
                    gain = _gain(table[ue], worth, search.per_pivot, ue)
                    if gain > most:
                        best, most = ue, gain
        if best == NONE:
            return count
        search.moves[count, int(on[best])], search.gains[count] = best, most
        served += -1 if on[best] else 1
        _sweep(table, on, search.per_pivot, best)
    return len(search.gains) - len(on)


@kernel_without_heap
def _swap(search: Search, count: int) -> int:
    """Each waiting UE takes the place of whoever is then least missed, if that pays."""
    table, worth, on, per_pivot = search[:4]
    for ue in range(len(on)):
        if on[ue]:
            continue
        joining = _gain(table[ue], worth, per_pivot, ue)
        _sweep(table, on, per_pivot, ue)
        best, most = ue, _NOTHING
        for other in range(len(on)):
            if other != ue and table[ue, other] ** 2 * per_pivot[ue] * per_pivot[other] > _RIVALRY:
                gain = joining + _gain(table[other], worth, per_pivot, other)
                if gain > most:
                    best, most = other, gain
        _sweep(table, on, per_pivot, best)
        if best != ue:
            search.moves[count, 0], search.moves[count, 1], search.gains[count] = ue, best, most
            count += 1
    return count


@kernel_without_heap
def _gain(row: Floats, worth: Floats, per_pivot: Floats, ue: int) -> float:
    """Of serving that UE, or of ending that: its own rate, and what it does to the others'."""
    scale, gain = 1 / row[ue], worth[ue] * math.log(abs(row[ue]))
    for other in range(len(row)):
        share = row[other] * row[other] * per_pivot[other] * scale
        if abs(share) < _SMALL:
            gain += worth[other] * share * (1 + share / 2)
        elif other != ue:
            gain -= worth[other] * math.log(max(1 - share, 1e-300))
    return gain


@kernel_without_heap
def _sweep(table: Floats, on: Bools, per_pivot: Floats, ue: int) -> None:
    pivot, row = table[ue, ue], table[ue]
    for other in range(len(on)):
        if other != ue and row[other]:
            share, changed = row[other] / pivot, table[other]
            for k in range(len(on)):
                changed[k] -= share * row[k]
    for other in range(len(on)):
        table[other, ue] = table[ue, other] = row[other] / (-pivot if on[ue] else pivot)
    table[ue, ue], on[ue] = -1 / pivot, not on[ue]
    for other in range(len(on)):
        per_pivot[other] = 1 / table[other, other] if on[other] else 0.0
