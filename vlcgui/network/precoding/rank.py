"""Which UEs leave a cluster whose matrix S lacks rank.

The rule drops the dependent UE of lowest priority, and looks again. Each look is an SVD, so as many
drops as can be foreseen are read off one.
"""

import numpy as np

from vlcgui._arrays import Floats, Ints

RANK_TOLERANCE = 1e-9  # S is rank-deficient where σ_min / σ_max is below this
_TAKES_PART = 1e-6  # the least weight of a UE in a dependency among the rows of S
_ROUNDING = 1e-14  # a smaller σ / σ_max is an exact dependency


def rows_to_drop(left: Floats, singular: Floats, in_line: Ints) -> list[int]:
    """From the SVD of S, with all its left vectors, and its rows from the lowest priority up."""
    relative = np.append(singular / singular[0], np.zeros(len(left) - len(singular)))
    is_null = relative < RANK_TOLERANCE
    # Near-dependencies shift as rows go, and may then draw in a row that had no part in them.
    is_exact = (relative[is_null] < _ROUNDING).all() and relative[~is_null][-1] > _TAKES_PART
    dependencies = left[:, is_null]
    dropped: list[int] = []
    # A row takes at most one dependency with it. Those close to the tolerance may go unaided.
    for _ in range(max(1, int((relative < RANK_TOLERANCE / 2).sum()))):
        weights = np.linalg.norm(dependencies[in_line], axis=1)
        place = int((weights > _TAKES_PART).argmax())
        if dropped and not is_exact and weights[0] < 100 * _TAKES_PART:
            break
        dropped.append(int(in_line[place]))
        dependencies = _without(dependencies, dropped[-1])
        in_line = np.delete(in_line, place)
    return dropped


def _without(dependencies: Floats, row: int) -> Floats:
    """An orthonormal basis of those in which the row has no part, by a Householder reflection."""
    mirror = dependencies[row].conj().copy()
    mirror[0] += np.linalg.norm(mirror) * (np.sign(mirror[0]) or 1)
    back = 2 * mirror.conj() / (mirror.conj() @ mirror)
    return (dependencies - np.outer(dependencies @ mirror, back))[:, 1:]
