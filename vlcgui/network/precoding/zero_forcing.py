"""Zero-forcing within each AP's power limit (Li et al., eq. 6 and 7).

For a cluster's known amplitudes S [UE, AP]: G = S⁺, φ = min_i 1/‖G(i,:)‖, and the precoder is φG.
"""

import math

import numpy as np

from vlcgui._arrays import Amplitudes, Bools, Floats, Ints
from vlcgui._kernel import kernel, kernel_without_heap
from vlcgui._lanes import (
    LANES,
    LaneArray,
    Lanes,
    any_lane,
    conjugate,
    empty,
    load,
    power_of,
    store,
    zero_for,
)
from vlcgui.network.graph import sort_by_label
from vlcgui.network.precoding.csi import Csi, Precoded
from vlcgui.network.precoding.rank import solve_by_svd

_PLAINLY_FULL_RANK = 1e6  # above this bound on the condition number, an SVD decides
_MOST_UES_ONE_BY_ONE = 128  # for more, the SVD is quicker too
_LEAST_RESIDUAL = 1e-14  # a row that adds less to the others' span adds nothing


def zero_forcing(csi: Csi, of_ap: Ints, of_ue: Ints) -> Precoded:
    """Return the paper's precoder, which gives all UEs of a cluster one signal amplitude φ."""
    return zero_force(csi.amplitudes_a(), csi.priority, of_ap, of_ue)


def zero_force(amplitudes_a: Amplitudes, priority: Floats, of_ap: Ints, of_ue: Ints) -> Precoded:
    """Return weights that invert each cluster's block of amplitudes [snapshot, UE, AP, subband].

    A kernel does the small, well-conditioned clusters, and an SVD the rest. Where a cluster lacks
    rank, its dependent UEs of lowest priority are marked as inseparable.
    """
    weights = np.zeros(amplitudes_a.shape, amplitudes_a.dtype)
    is_doubtful = np.zeros(of_ue.shape, bool)
    is_inseparable = np.zeros(of_ue.shape, bool)
    if weights.size and _fill_weights(amplitudes_a, of_ap, of_ue, weights, is_doubtful):
        for n in np.flatnonzero(is_doubtful.any(axis=1)).tolist():
            clusters = [
                ((of_ap[n] == label).nonzero()[0], (of_ue[n] == label).nonzero()[0])
                for label in set(of_ue[n, is_doubtful[n]].tolist())
            ]
            losers = solve_by_svd(amplitudes_a[n], priority[n], clusters, weights[n])
            is_inseparable[n, losers] = True
            if losers:  # what the kernel left there need not be finite
                weights[n] = 0
    return Precoded(weights, is_inseparable)


@kernel
def _fill_weights(
    amplitudes_a: Amplitudes, of_ap: Ints, of_ue: Ints, weights: Amplitudes, is_doubtful: Bools
) -> bool:
    """Precode the small, well-conditioned clusters, and mark one UE of each other as doubtful.

    Return whether any is marked.
    """
    _, ue_count, ap_count, _ = amplitudes_a.shape
    number = load(amplitudes_a[0, 0, 0], 0, zero_for(amplitudes_a))
    matrices = empty((2, min(ue_count, ap_count, _MOST_UES_ONE_BY_ONE), ap_count), number)
    lists = empty((4, ap_count + ue_count + 2), 0)
    return _precode_clusters(amplitudes_a, of_ap, of_ue, weights, is_doubtful, matrices, lists)


@kernel_without_heap
def _precode_clusters(
    amplitudes_a: Amplitudes,
    of_ap: Ints,
    of_ue: Ints,
    weights: Amplitudes,
    is_doubtful: Bools,
    matrices: LaneArray,
    lists: Ints,
) -> bool:
    """Do the work of `_fill_weights`, with `matrices` and `lists` as scratch space."""
    zero = zero_for(amplitudes_a)
    basis = matrices[0]
    inverse = matrices[1]
    all_aps = lists[0]
    ap_starts = lists[1]
    all_ues = lists[2]
    ue_starts = lists[3]
    any_doubt = False
    for n in range(len(amplitudes_a)):
        sort_by_label(of_ap[n], all_aps, ap_starts)
        for cluster in range(sort_by_label(of_ue[n], all_ues, ue_starts)):
            aps = all_aps[ap_starts[cluster] : ap_starts[cluster + 1]]
            ues = all_ues[ue_starts[cluster] : ue_starts[cluster + 1]]
            is_settled = len(ues) <= min(len(aps), _MOST_UES_ONE_BY_ONE)
            for first in range(0, amplitudes_a.shape[3] if is_settled else 0, LANES):
                for k in range(len(ues)):
                    for c in range(len(aps)):
                        inverse[k, c] = load(amplitudes_a[n, ues[k], aps[c]], first, zero)
                phi_a, condition, row_norm = invert(len(ues), len(aps), basis, inverse, zero)
                # Lanes hold flags as 1 and 0, so a product is "and", and 1 − x is "not".
                has_full_rank = (phi_a > 0) * (condition < _PLAINLY_FULL_RANK)
                is_settled &= not any_lane(1 - has_full_rank)
                for k in range(len(ues)):
                    for c in range(len(aps)):
                        weight = conjugate(inverse[k, c]) / row_norm
                        store(weights[n, ues[k], aps[c]], first, weight)
            if len(ues) and not is_settled:
                is_doubtful[n, ues[0]] = True
                any_doubt = True
    return any_doubt


@kernel_without_heap
def invert(
    rows: int, columns: int, basis: LaneArray, inverse: LaneArray, zero: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Turn S, in the corner of `inverse`, into a multiple of Gᴴ, by Greville's recursion.

    S is [UE, AP], with so many rows and columns. Return φ, an upper bound on the condition number
    σ_max / σ_min, and the largest per-AP norm of `inverse`. φ is 0 where S is singular in any lane.
    `basis` is scratch space, for the Gram-Schmidt basis of the rows.
    """
    # S is scaled by its largest entry, so that the tolerances are relative.
    largest_a = zero
    for k in range(rows):
        for c in range(columns):
            largest_a = max(largest_a, abs(inverse[k, c].real) + abs(inverse[k, c].imag))
    # Each row in turn is made orthogonal to the earlier ones, whose precoders then avoid its UE.
    matrix_norm_squared = zero
    for k in range(rows):
        for c in range(columns):
            inverse[k, c] /= largest_a
            basis[k, c] = inverse[k, c]
        matrix_norm_squared += _norm_squared(basis[k], columns, zero)
        for _ in range(2):  # a second pass restores the orthogonality that rounding took
            for earlier in range(k):
                overlap = _dot(basis[earlier], basis[k], columns)
                _subtract(basis[k], overlap, basis[earlier], columns)
        residual = math.sqrt(_norm_squared(basis[k], columns, zero))
        if any_lane(1 - (residual > _LEAST_RESIDUAL)):
            return zero, zero + math.inf, zero
        for c in range(columns):
            basis[k, c] /= residual
        for earlier in range(k):  # inverse[k] still holds this UE's row of S
            leak = _dot(inverse[k], inverse[earlier], columns) / residual
            _subtract(inverse[earlier], leak, basis[k], columns)
        for c in range(columns):
            inverse[k, c] = basis[k, c] / residual
    # The busiest AP sets φ, and the two Frobenius norms bound the condition number.
    inverse_norm_squared = zero
    largest_load = zero
    for c in range(columns):
        ap_load = zero
        for k in range(rows):
            ap_load += power_of(inverse[k, c])
        inverse_norm_squared += ap_load
        largest_load = max(largest_load, ap_load)
    row_norm = math.sqrt(largest_load)
    return largest_a / row_norm, math.sqrt(matrix_norm_squared * inverse_norm_squared), row_norm


@kernel_without_heap
def _dot(left: LaneArray, right: LaneArray, length: int) -> Lanes:
    """Return the inner product leftᴴ right, summed strictly in order.

    A cluster's rates differ only in these last bits, which later break ties.
    """
    total = conjugate(left[0]) * right[0]
    for c in range(1, length):
        total += conjugate(left[c]) * right[c]
    return total


@kernel_without_heap
def _norm_squared(row: LaneArray, length: int, zero: Lanes) -> Lanes:
    total = zero
    for c in range(length):
        total += power_of(row[c])
    return total


@kernel_without_heap
def _subtract(row: LaneArray, amount: Lanes, other: LaneArray, length: int) -> None:
    for c in range(length):
        row[c] -= amount * other[c]
