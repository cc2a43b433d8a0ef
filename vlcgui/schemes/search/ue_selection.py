"""Greedy user selection for `joint`: UEs are added, dropped and swapped while the utility rises.

The utility is Σ weight · ln(1 + SINR). For the channel H [UE, AP] of the served UEs, scaled by
their noise, the SINR under regularised zero-forcing is taken as 1 + SINR_k = 1 / (A⁻¹)_kk, with
A = I + H Hᵀ.

A `table` starts as that A over all candidates. Sweeping it on a UE (Beaton's sweep operator, as in
stepwise regression) serves that UE or stops doing so, by a rank-one update. Among the served UEs
the table then holds −A⁻¹. A waiting UE's diagonal entry is the 1 + SINR that it would get. So the
gain of any next move can be read from one row.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel, kernel_without_heap
from vlcgui.network.graph import list_members

_LEAST_GAIN = 1e-9  # a move that gains less utility is rounding
_SMALL_CORRELATION = 0.01  # squared; below it, two terms of a series stand in for a logarithm
_RIVAL_CORRELATION = 0.3  # squared; above it, two UEs are alike enough for a swap to be tried
_MOVES_PER_UE = 4  # the room in the log of moves: three for additions and drops, one for swaps
_TINY = 1e-300  # keeps a logarithm finite


class _Tableau(NamedTuple):
    """The state of the selection in one snapshot. Its UEs are the candidates, numbered from 0."""

    table: Floats  # [UE, UE]
    weight: Floats  # [UE]: the PF weight
    on: Bools  # [UE]: whether it is served
    inverse_pivots: Floats  # [UE]: 1 over its diagonal entry if it is served, and else 0
    moves: Ints  # [move, 2]: who was added and who was dropped, or NONE
    gains: Floats  # [move]; 0 after the last


class UeSelection(NamedTuple):
    """The UEs that are chosen, and the moves that led there."""

    on: Bools  # [snapshot, UE]
    moves: Ints  # [snapshot, move, 2]: who was added and who was dropped, or NONE
    gains: Floats  # [snapshot, move]: the utility that each gained; 0 after the last


def select_ues(rows: Floats, weight: Floats, is_candidate: Bools) -> UeSelection:
    """Return the candidates to serve, found from nobody by additions, drops and then swaps.

    `rows` is H [snapshot, UE, AP], and the others are [snapshot, UE]. No more UEs are chosen than
    there are APs.
    """
    selection = _empty_selection(is_candidate)
    _select_in_each(rows, weight, is_candidate, selection)
    return selection


def prune_ues(rows: Floats, weight: Floats, is_candidate: Bools) -> UeSelection:
    """Return the candidates to serve, found from all of them by drops alone.

    The arguments are those of `select_ues`.
    """
    selection = _empty_selection(is_candidate)
    for n in np.flatnonzero(is_candidate.any(axis=1)).tolist():
        checkpoint()
        ues = np.flatnonzero(is_candidate[n])
        table = _table_with_all_served(rows[n, ues])
        most_moves = _MOVES_PER_UE * len(ues)
        tableau = _Tableau(
            table=table,
            weight=weight[n, ues],
            on=np.ones(len(ues), bool),
            inverse_pivots=1 / table.diagonal(),
            moves=selection.moves[n, :most_moves],
            gains=selection.gains[n, :most_moves],
        )
        _add_and_drop(tableau, 0)
        selection.on[n, ues] = tableau.on
        tableau.moves[:] = np.append(ues, NONE)[tableau.moves]  # from candidates to UEs
    return selection


def _table_with_all_served(rows: Floats) -> Floats:
    """Return −(I + H Hᵀ)⁻¹ for the rows H [UE, AP], by a Cholesky factorisation."""
    gram = blas.dsyrk(1, rows.T, 1, np.eye(len(rows)).T, trans=1, lower=1)
    lower_half, _ = lapack.dpotri(lapack.dpotrf(gram, lower=1)[0], lower=1)
    return np.ascontiguousarray(np.diag(lower_half.diagonal()) - lower_half - lower_half.T)


def _empty_selection(is_candidate: Bools) -> UeSelection:
    shape = (len(is_candidate), _MOVES_PER_UE * is_candidate.sum(axis=1).max())
    return UeSelection(
        on=np.zeros(is_candidate.shape, bool),
        moves=np.full((*shape, 2), NONE),
        gains=np.zeros(shape),
    )


@kernel
def _select_in_each(
    rows: Floats, weight: Floats, is_candidate: Bools, selection: UeSelection
) -> None:
    """Fill the selection of each snapshot."""
    snapshot_count, ue_count, ap_count = rows.shape
    ues = np.empty(ue_count + 1, np.int64)
    for n in range(snapshot_count):
        count = list_members(is_candidate[n], True, ues)
        most_moves = _MOVES_PER_UE * count
        tableau = _Tableau(
            table=np.empty((count, count)),
            weight=np.empty(count),
            on=np.empty(count, np.bool_),
            inverse_pivots=np.empty(count),
            moves=selection.moves[n, :most_moves],
            gains=selection.gains[n, :most_moves],
        )
        _begin(tableau, rows[n], weight[n], ues)
        move_count = _add_and_drop(tableau, ap_count)
        move_count = _swap(tableau, move_count)
        for k in range(count):
            selection.on[n, ues[k]] = tableau.on[k]
        for move in range(move_count):  # from the candidates' numbers to the UEs'
            for side in range(2):
                if tableau.moves[move, side] != NONE:
                    tableau.moves[move, side] = ues[tableau.moves[move, side]]


@kernel_without_heap
def _begin(tableau: _Tableau, rows: Floats, weight: Floats, ues: Ints) -> None:
    """Write the table of those UEs, with nobody served."""
    for k in range(len(tableau.on)):
        tableau.weight[k] = weight[ues[k]]
        tableau.on[k] = False
        tableau.inverse_pivots[k] = 0.0
        for other in range(k + 1):
            product = 0.0
            for ap in range(rows.shape[1]):
                product += rows[ues[k], ap] * rows[ues[other], ap]
            tableau.table[k, other] = product
            tableau.table[other, k] = product
        tableau.table[k, k] += 1


@kernel_without_heap
def _add_and_drop(tableau: _Tableau, most_served: int) -> int:
    """Make the best addition, or else the best drop, while one pays. Return their number."""
    on = tableau.on
    served = 0
    for is_served in on:
        served += is_served
    most_moves = len(tableau.gains) - len(on)  # the rest of the log is for swaps
    for move in range(most_moves):
        ue = NONE
        gain = 0.0
        if served < most_served:
            ue, gain = _best_addition(tableau)
        if ue == NONE:
            ue, gain = _best_drop(tableau)
        if ue == NONE:
            return move
        tableau.moves[move, 1 if on[ue] else 0] = ue
        tableau.gains[move] = gain
        served += -1 if on[ue] else 1
        _sweep(tableau.table, on, tableau.inverse_pivots, ue)
    return most_moves


@kernel_without_heap
def _best_addition(tableau: _Tableau) -> tuple[int, float]:
    """Return the waiting UE whose addition gains most, or NONE if none pays, and that gain."""
    table = tableau.table
    weight = tableau.weight
    best = NONE
    best_gain = _LEAST_GAIN
    for ue in range(len(weight)):
        # A UE's own utility is an upper bound on its gain, since the others can only lose.
        if not tableau.on[ue] and weight[ue] * math.log(abs(table[ue, ue])) > best_gain:
            gain = _gain(table[ue], weight, tableau.inverse_pivots, ue)
            if gain > best_gain:
                best = ue
                best_gain = gain
    return best, best_gain


@kernel_without_heap
def _best_drop(tableau: _Tableau) -> tuple[int, float]:
    """Return the served UE whose drop gains most, or NONE if none pays, and that gain."""
    best = NONE
    best_gain = _LEAST_GAIN
    for ue in range(len(tableau.on)):
        if tableau.on[ue]:
            gain = _gain(tableau.table[ue], tableau.weight, tableau.inverse_pivots, ue)
            if gain > best_gain:
                best = ue
                best_gain = gain
    return best, best_gain


@kernel_without_heap
def _swap(tableau: _Tableau, move_count: int) -> int:
    """Let each waiting UE replace a served one, where that pays. Return the new count of moves.

    The UE is added on trial. Then the rival whose drop gains most leaves, or else the UE itself.
    """
    table = tableau.table
    weight = tableau.weight
    on = tableau.on
    inverse_pivots = tableau.inverse_pivots
    for ue in range(len(on)):
        if on[ue]:
            continue
        gain_of_adding = _gain(table[ue], weight, inverse_pivots, ue)
        _sweep(table, on, inverse_pivots, ue)
        leaving = ue
        best_gain = _LEAST_GAIN
        for other in range(len(on)):
            correlation = table[ue, other] ** 2 * inverse_pivots[ue] * inverse_pivots[other]
            if other != ue and correlation > _RIVAL_CORRELATION:
                gain = gain_of_adding + _gain(table[other], weight, inverse_pivots, other)
                if gain > best_gain:
                    leaving = other
                    best_gain = gain
        _sweep(table, on, inverse_pivots, leaving)
        if leaving != ue:
            tableau.moves[move_count, 0] = ue
            tableau.moves[move_count, 1] = leaving
            tableau.gains[move_count] = best_gain
            move_count += 1
    return move_count


@kernel_without_heap
def _gain(row: Floats, weight: Floats, inverse_pivots: Floats, ue: int) -> float:
    """Return the utility gained by adding a waiting UE, or by dropping a served one.

    `row` is the UE's row of the table. The gain is the change in its own utility, and that in each
    other served UE's, whose 1 + SINR is divided by 1 − share.
    """
    scale = 1 / row[ue]
    gain = weight[ue] * math.log(abs(row[ue]))
    for other in range(len(row)):
        share = row[other] * row[other] * inverse_pivots[other] * scale
        if abs(share) < _SMALL_CORRELATION:
            gain += weight[other] * share * (1 + share / 2)
        elif other != ue:
            gain -= weight[other] * math.log(max(1 - share, _TINY))
    return gain


@kernel_without_heap
def _sweep(table: Floats, on: Bools, inverse_pivots: Floats, ue: int) -> None:
    """Sweep the table on a UE, in place: serve it if it waits, and else stop serving it."""
    pivot = table[ue, ue]
    row = table[ue]
    for other in range(len(on)):
        if other != ue and row[other]:
            share = row[other] / pivot
            changed = table[other]
            for k in range(len(on)):
                changed[k] -= share * row[k]
    for other in range(len(on)):
        entry = row[other] / (-pivot if on[ue] else pivot)
        table[other, ue] = entry
        table[ue, other] = entry
    table[ue, ue] = -1 / pivot
    on[ue] = not on[ue]
    for other in range(len(on)):
        inverse_pivots[other] = 1 / table[other, other] if on[other] else 0.0
