"""The Kuhn-Munkres algorithm, move by move (Li et al., Appendix A).

This is the form for rectangular matrices of Bourgeois and Lassalle, with no more rows than columns.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import Floats

Cell = tuple[int, int]


@dataclass(frozen=True)
class Move:
    """The state after a move. The last move's stars are a heaviest assignment."""

    name: str
    costs: Floats
    stars: frozenset[Cell]
    primes: frozenset[Cell]
    covered_rows: frozenset[int]
    covered_columns: frozenset[int]
    cells: tuple[Cell, ...]  # those that the move was about
    amount: float


def kuhn_munkres(weights: Floats) -> Iterator[Move]:
    star_in_row: dict[int, int] = {}
    prime_in_row: dict[int, int] = {}
    rows = np.zeros(weights.shape[0], bool)
    columns = np.zeros(weights.shape[1], bool)

    def move(name: str, *cells: Cell, amount: float = 0) -> Move:
        covered = (frozenset(np.flatnonzero(lines).tolist()) for lines in (rows, columns))
        marks = frozenset(star_in_row.items()), frozenset(prime_in_row.items())
        return Move(name, costs, *marks, next(covered), next(covered), cells, amount)

    costs = weights
    yield move("Weights")
    costs = weights.max(axis=1, keepdims=True) - weights
    yield move("Reduce")
    for row, column in np.argwhere(costs == 0).tolist():
        if row not in star_in_row and column not in star_in_row.values():
            star_in_row[row] = column
    yield move("Star", *star_in_row.items())
    while True:
        columns[list(star_in_row.values())] = True
        yield move("Cover")
        if len(star_in_row) == len(rows):
            return
        while True:
            is_open = ~rows[:, None] & ~columns
            if (least := costs[is_open].min()) > 0:
                costs = costs + least * (rows[:, None] & columns) - least * is_open
                yield move("Adjust", amount=least)
            row, column = np.argwhere(is_open & (costs == 0))[0].tolist()
            prime_in_row[row] = column
            if row in star_in_row:
                rows[row], columns[star_in_row[row]] = True, False
            yield move("Prime", (row, column))
            if row not in star_in_row:
                break
        path = [(row, column)]
        row_of_star = {column: row for row, column in star_in_row.items()}
        while (above := row_of_star.get(path[-1][1])) is not None:
            path.append((above, prime_in_row[above]))
        star_in_row.update(path)
        prime_in_row.clear()
        rows[:], columns[:] = False, False
        yield move("Augment", *path)
