"""The Kuhn-Munkres (Hungarian) algorithm, move by move (Li et al., Appendix A).

This is the form for rectangular matrices of Bourgeois and Lassalle, with no more rows than columns.
It serves the story alone: `search/matching.py` finds the matching that is used.
"""

from collections.abc import Generator, Iterator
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
    amount: float  # by which an "Adjust" changed the costs


def kuhn_munkres(weights: Floats) -> Iterator[Move]:
    """Yield the state after each move towards a heaviest assignment of columns to the rows."""
    costs = _MarkedCosts(weights)
    yield costs.move("Weights")
    costs.values = weights.max(axis=1, keepdims=True) - weights
    yield costs.move("Reduce")
    costs.star_independent_zeros()
    yield costs.move("Star", *costs.star_in_row.items())
    while True:
        costs.is_column_covered[list(costs.star_in_row.values())] = True
        yield costs.move("Cover")
        if len(costs.star_in_row) == len(weights):
            return
        start = yield from costs.prime_zeros()
        path = costs.augment(start)
        yield costs.move("Augment", *path)


class _MarkedCosts:
    """The matrix of costs, with its starred and primed zeros and its covered lines."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self.star_in_row: dict[int, int] = {}  # the column of each row's star
        self.prime_in_row: dict[int, int] = {}
        self.is_row_covered = np.zeros(values.shape[0], bool)
        self.is_column_covered = np.zeros(values.shape[1], bool)

    def move(self, name: str, *cells: Cell, amount: float = 0) -> Move:
        """Return a record of the matrix and its marks as they are now."""
        return Move(
            name=name,
            costs=self.values,
            stars=frozenset(self.star_in_row.items()),
            primes=frozenset(self.prime_in_row.items()),
            covered_rows=frozenset(np.flatnonzero(self.is_row_covered).tolist()),
            covered_columns=frozenset(np.flatnonzero(self.is_column_covered).tolist()),
            cells=cells,
            amount=amount,
        )

    def star_independent_zeros(self) -> None:
        """Star each zero whose row and column have no star yet."""
        for row, column in np.argwhere(self.values == 0).tolist():
            if row not in self.star_in_row and column not in self.star_in_row.values():
                self.star_in_row[row] = column

    def prime_zeros(self) -> Generator[Move, None, Cell]:
        """Prime uncovered zeros until one is in a row without a star, and return that one.

        Whenever no zero is uncovered, the costs are adjusted to make one.
        """
        while True:
            is_uncovered = ~self.is_row_covered[:, None] & ~self.is_column_covered
            least = self.values[is_uncovered].min()
            if least > 0:
                is_covered_twice = self.is_row_covered[:, None] & self.is_column_covered
                self.values = self.values + least * is_covered_twice - least * is_uncovered
                yield self.move("Adjust", amount=least)
            row, column = np.argwhere(is_uncovered & (self.values == 0))[0].tolist()
            self.prime_in_row[row] = column
            if row in self.star_in_row:
                self.is_row_covered[row] = True
                self.is_column_covered[self.star_in_row[row]] = False
            yield self.move("Prime", (row, column))
            if row not in self.star_in_row:
                return row, column

    def augment(self, start: Cell) -> list[Cell]:
        """Star the primes on the alternating path from `start`, and return them.

        They replace their rows' stars, which makes one star more. All primes and covers then go.
        """
        path = [start]
        row_of_star = {column: row for row, column in self.star_in_row.items()}
        while (row := row_of_star.get(path[-1][1])) is not None:
            path.append((row, self.prime_in_row[row]))
        self.star_in_row.update(path)
        self.prime_in_row.clear()
        self.is_row_covered[:] = False
        self.is_column_covered[:] = False
        return path
