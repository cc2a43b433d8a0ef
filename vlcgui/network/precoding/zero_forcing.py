"""Zero-forcing within each AP's power limit (Li et al., eq. 6 and 7).

For a cluster's known amplitudes S [UE, AP]: G = S⁺, φ = min_i 1/‖G(i,:)‖, and the precoder is φG.
"""

import functools
import math
from typing import Any

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel
from vlcgui.network.precoding.protocol import Knowledge, Precoded, part_by_part
from vlcgui.network.precoding.rank import RANK_TOLERANCE, rows_to_drop
from vlcgui.optics.arithmetic import power_of

_PLAINLY_FULL_RANK = 1e6  # above this bound on the condition number, an SVD decides
_MOST_UES_ONE_BY_ONE = 128  # for more, the SVD is quicker too
_MOST_ENTRIES_KEPT = 1024


def zero_forcing(known: Knowledge, of_ap: Ints, of_ue: Ints) -> Precoded:
    return part_by_part(
        lambda each: zero_force(each, known.priority, of_ap, of_ue), known.amplitudes_a()
    )


def zero_force(los_a: Amplitudes, priority: Floats, of_ap: Ints, of_ue: Ints) -> Precoded:
    """Where a cluster lacks rank, its dependent UEs of lowest priority have to go."""
    precoder = np.zeros(los_a.shape[::-1], los_a.dtype)
    doubtful = np.empty_like(of_ap)
    losers = []
    for n in range(_fill_precoder(los_a, of_ap, of_ue, precoder, doubtful)):
        checkpoint()
        (aps,), (ues,) = (of_ap == doubtful[n]).nonzero(), (of_ue == doubtful[n]).nonzero()
        matrix, best = los_a[ues][:, aps], priority[ues][:, aps].max(axis=1)
        in_line = tuple(np.lexsort((-ues, best)).tolist())  # the lowest index wins a tie, and stays
        solve = _solved_before if matrix.size <= _MOST_ENTRIES_KEPT else _solved
        weights, dropped = solve(matrix.tobytes(), matrix.dtype.char, in_line)
        if dropped:
            losers += ues[dropped].tolist()
        else:
            precoder[np.ix_(aps, ues)] = weights
    return Precoded(precoder, losers)


def _solved(entries: bytes, kind: str, in_line: tuple[int, ...]) -> Precoded:
    """One cluster, by its SVD. `in_line` has its rows, from the lowest priority up."""
    matrix = np.frombuffer(entries, kind).reshape(len(in_line), -1)
    is_tall = len(matrix) > matrix.shape[1]
    left, singular, right = np.linalg.svd(matrix / abs(matrix).max(), is_tall)
    if is_tall or singular[-1] < RANK_TOLERANCE * singular[0]:
        return Precoded(np.empty((0, 0)), rows_to_drop(left, singular, np.array(in_line)))
    inverse = (right.conj().T / singular) @ left.conj().T
    return Precoded(inverse / np.linalg.norm(inverse, axis=1).max(), [])


# While UEs stand still, the same few clusters come again and again.
_solved_before = functools.lru_cache(maxsize=1024)(_solved)


@kernel
def _fill_precoder(
    los_a: Amplitudes, of_ap: Ints, of_ue: Ints, precoder: Amplitudes, doubtful: Ints
) -> int:
    """Precode the small, well-conditioned clusters. List the others in `doubtful`; count them."""
    aps, ues = np.empty(len(of_ap), np.int64), np.empty(len(of_ue), np.int64)
    last_cluster, doubtful_count = NONE, 0
    for cluster in of_ue:
        last_cluster = max(last_cluster, cluster)
    for cluster in range(last_cluster + 1):
        ap_count, ue_count = list_members(of_ap, cluster, aps), list_members(of_ue, cluster, ues)
        basis = np.empty((ue_count, ap_count), los_a.dtype)
        inverse = np.empty((ue_count, ap_count), los_a.dtype)
        phi_a = condition = row_norm = 0.0
        if ue_count <= _MOST_UES_ONE_BY_ONE:
            phi_a, condition, row_norm = invert(los_a, aps, ap_count, ues, ue_count, basis, inverse)
        if phi_a > 0 and condition < _PLAINLY_FULL_RANK:
            for k in range(ue_count):
                for c in range(ap_count):
                    precoder[aps[c], ues[k]] = inverse[k, c].conjugate() / row_norm
        elif ue_count:
            doubtful[doubtful_count] = cluster
            doubtful_count += 1
    return doubtful_count


@kernel
def list_members(labels: Ints, label: int, members: Ints) -> int:
    count = 0
    for index in range(len(labels)):
        if labels[index] == label:
            members[count] = index
            count += 1
    return count


@kernel
def invert(
    los_a: Amplitudes,
    aps: Ints,
    ap_count: int,
    ues: Ints,
    ue_count: int,
    basis: Amplitudes,
    inverse: Amplitudes,
) -> tuple[float, float, float]:
    """Write a multiple of Gᴴ into `inverse`, adding one UE at a time (Greville's recursion).

    Returns φ, an upper bound on σ_max / σ_min, and the largest per-AP norm of `inverse`.
    φ is 0 where S is singular. `basis` is scratch space.
    """
    largest_a = 0.0
    for k in range(ue_count):
        for c in range(ap_count):
            largest_a = max(largest_a, _size(los_a[ues[k], aps[c]]))
    matrix_norm_squared = 0.0
    for k in range(ue_count):
        for c in range(ap_count):
            basis[k, c] = inverse[k, c] = los_a[ues[k], aps[c]] / largest_a
        matrix_norm_squared += _dot(basis, k, basis, k, ap_count).real
        for _ in range(2):  # a second pass restores the orthogonality that rounding took
            for earlier in range(k):
                overlap = _dot(basis, earlier, basis, k, ap_count)
                for c in range(ap_count):
                    basis[k, c] -= overlap * basis[earlier, c]
        residual = math.sqrt(_dot(basis, k, basis, k, ap_count).real)
        if not residual > 1e-14:
            return 0.0, math.inf, 0.0
        for c in range(ap_count):
            basis[k, c] /= residual
        for earlier in range(k):  # inverse[k] still holds this UE's row of S
            leak = _dot(inverse, k, inverse, earlier, ap_count) / residual
            for c in range(ap_count):
                inverse[earlier, c] -= leak * basis[k, c]
        for c in range(ap_count):
            inverse[k, c] = basis[k, c] / residual
    inverse_norm_squared = largest_load = 0.0
    for c in range(ap_count):
        load = 0.0
        for k in range(ue_count):
            load += power_of(inverse[k, c])
        inverse_norm_squared += load
        largest_load = max(largest_load, load)
    row_norm = math.sqrt(largest_load)
    return largest_a / row_norm, math.sqrt(matrix_norm_squared * inverse_norm_squared), row_norm


@kernel
def _size(value: complex) -> float:
    return abs(value.real) + abs(value.imag)


@kernel
def _dot(left: Amplitudes, left_row: int, right: Amplitudes, right_row: int, length: int) -> Any:
    total = 0.0
    for c in range(length):
        total += left[left_row, c].conjugate() * right[right_row, c]
    return total
