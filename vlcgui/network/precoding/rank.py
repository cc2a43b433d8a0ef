"""Zero-forcing by the SVD, and which UEs leave a cluster whose matrix S lacks rank.

The rule drops the dependent UE of lowest priority, and looks again. Each look is an SVD, so as many
drops as can be foreseen are read off one.
"""

import functools

import numpy as np

from vlcgui._arrays import Amplitudes, Floats, Ints
from vlcgui._checkpoint import checkpoint

RANK_TOLERANCE = 1e-9  # S is rank-deficient where σ_min / σ_max is below this
_LEAST_INVOLVED = 1e-6  # the least weight of a UE in a dependency among the rows of S
_ROUNDING = 1e-14  # a smaller σ / σ_max is an exact dependency
_MOST_ENTRIES_CACHED = 1024  # a larger matrix's result is not kept, which bounds the cache's memory


def solve_by_svd(
    amplitudes_a: Amplitudes,
    priority: Floats,
    clusters: list[tuple[Ints, Ints]],
    weights: Amplitudes,
) -> list[int]:
    """Write the weights of one snapshot's clusters, each given by its APs and its UEs.

    Return the UEs that have to go, by the lowest subband in which any do. `amplitudes_a` and
    `weights` are [UE, AP, subband].
    """
    losers: list[int] = []
    for subband in range(amplitudes_a.shape[-1]):
        for aps, ues in clusters:
            checkpoint()
            matrix = amplitudes_a[ues[:, None], aps, subband]
            best = priority[ues[:, None], aps].max(axis=1)
            in_line = tuple(np.lexsort((-ues, best)).tolist())  # the lowest index wins a tie
            solve = _solved_before if matrix.size <= _MOST_ENTRIES_CACHED else _solved
            precoder, dropped = solve(matrix.tobytes(), matrix.dtype.char, in_line)
            if dropped:
                losers += ues[dropped].tolist()
            else:
                weights[ues[:, None], aps, subband] = precoder.T
        if losers:
            break
    return losers


def _solved(entries: bytes, kind: str, in_line: tuple[int, ...]) -> tuple[Amplitudes, list[int]]:
    """Return a cluster's precoder [AP, UE], or else the rows to drop.

    S comes as its bytes and its type's code, so that it can be a key of the cache. `in_line` has
    its rows, from the lowest priority up.
    """
    matrix = np.frombuffer(entries, kind).reshape(len(in_line), -1)
    is_tall = len(matrix) > matrix.shape[1]
    left, singular, right = np.linalg.svd(matrix / abs(matrix).max(), is_tall)
    if is_tall or singular[-1] < RANK_TOLERANCE * singular[0]:
        return np.empty((0, 0)), rows_to_drop(left, singular, np.array(in_line))
    inverse = (right.conj().T / singular) @ left.conj().T
    return inverse / np.linalg.norm(inverse, axis=1).max(), []


# While UEs stand still, the same few clusters come again and again.
_solved_before = functools.lru_cache(maxsize=1024)(_solved)


def rows_to_drop(left: Floats, singular: Floats, in_line: Ints) -> list[int]:
    """Return rows to drop from a rank-deficient S: as many as can be foreseen, and at least one.

    `left` has all the left singular vectors of S. Those without a singular value above the
    tolerance are the dependencies among its rows. `in_line` has the rows, from the lowest priority
    up.
    """
    relative = np.append(singular / singular[0], np.zeros(len(left) - len(singular)))
    is_null = relative < RANK_TOLERANCE
    # Near-dependencies shift as rows go, and may then draw in a row that was not involved.
    is_exact = (relative[is_null] < _ROUNDING).all() and relative[~is_null][-1] > _LEAST_INVOLVED
    dependencies = left[:, is_null]
    dropped: list[int] = []
    # A row takes at most one dependency with it. Those close to the tolerance may go unaided.
    for _ in range(max(1, int((relative < RANK_TOLERANCE / 2).sum()))):
        weights = np.linalg.norm(dependencies[in_line], axis=1)
        place = int((weights > _LEAST_INVOLVED).argmax())
        if dropped and not is_exact and weights[0] < 100 * _LEAST_INVOLVED:
            break
        dropped.append(int(in_line[place]))
        dependencies = _without(dependencies, dropped[-1])
        in_line = np.delete(in_line, place)
    return dropped


def _without(dependencies: Floats, row: int) -> Floats:
    """Return an orthonormal basis of the dependencies that do not involve this row.

    A Householder reflection gathers the row's entries in the first vector, which is then left out.
    """
    mirror = dependencies[row].conj().copy()
    mirror[0] += np.linalg.norm(mirror) * (np.sign(mirror[0]) or 1)
    back = 2 * mirror.conj() / (mirror.conj() @ mirror)
    return (dependencies - np.outer(dependencies @ mirror, back))[:, 1:]
