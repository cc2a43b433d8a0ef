"""Adaptive grid refinement: a grid is filled from few exact values by linear interpolation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints

# A value below this share of the mean gets the tolerance of that share, so that faint light does
# not have to be exact everywhere.
_FAINT_SHARE = 0.1


class FloorMask(NamedTuple):
    """Where a grid lies on the free floor."""

    is_free: Bools  # [y, x], at the cells' centres
    is_open: Bools  # [y − 1, x − 1]: nothing stands in the square between four centres


def refined_grid(
    mask: FloorMask, exact: Callable[[Ints], Floats], stride: int, tolerance: float
) -> Floats:
    """Return some quantities at every cell, [y, x, quantity], from few calls of `exact`.

    `exact` takes the numbers of cells, counted row by row, and returns [cell, quantity]. The grid
    starts from every `stride`th row and column, and the gaps are halved until none is left. A new
    value is interpolated, unless a wall or an obstacle lies in its gap, or the curvature would put
    it off by more than the relative `tolerance`.
    """
    grid = _PartialGrid(mask, exact, stride, tolerance)
    while not grid.is_full:
        grid.halve_gaps(axis=0)
        grid.halve_gaps(axis=1)
    return grid.values


class _PartialGrid:
    """A grid whose values are known where the known rows and the known columns cross."""

    def __init__(
        self, mask: FloorMask, exact: Callable[[Ints], Floats], stride: int, tolerance: float
    ) -> None:
        shape: tuple[int, ...] = mask.is_free.shape
        self._is_free = mask.is_free
        self._exact = exact
        self._tolerance = tolerance
        self._closed_steps = _closed_steps_before(mask)
        self._numbers = np.arange(mask.is_free.size).reshape(shape)
        self._known = [np.unique([*range(0, count, stride), count - 1]) for count in shape]
        crossings = np.ix_(*self._known)
        first_cells = self._numbers[crossings][mask.is_free[crossings]]
        first_values = exact(first_cells)
        self.values = np.zeros((*shape, first_values.shape[1]))
        self.values.reshape(self._numbers.size, -1)[first_cells] = first_values
        self._faint = _FAINT_SHARE * first_values.sum(axis=0) / max(1, len(first_values))

    @property
    def is_full(self) -> bool:
        return tuple(map(len, self._known)) == self._numbers.shape

    def halve_gaps(self, axis: int) -> None:
        """Add a line in the middle of each gap between known rows (axis 0) or columns (axis 1)."""
        values = self.values.swapaxes(0, axis)
        lines = self._known[axis]
        across = self._known[1 - axis]
        gaps = np.flatnonzero(np.diff(lines) > 1)
        before = lines[gaps]
        after = lines[gaps + 1]
        middle = (before + after) // 2

        known = values[np.ix_(lines, across)]
        share = ((middle - before) / (after - before))[:, None, None]
        new = (1 - share) * known[gaps] + share * known[gaps + 1]

        needs_exact = np.diff(self._closed_steps[axis][np.ix_(lines, across)], axis=0)[gaps] > 0
        if np.isfinite(self._tolerance):
            allowed = self._tolerance * np.maximum(new, self._faint)
            needs_exact |= (_interpolation_error(known, lines)[gaps] > allowed).any(axis=2)
        cells = self._numbers.swapaxes(0, axis)[np.ix_(middle, across)]
        needs_exact &= self._is_free.ravel()[cells]
        if needs_exact.any():
            new[needs_exact] = self._exact(cells[needs_exact])

        values[np.ix_(middle, across)] = new
        self._known[axis] = np.union1d(lines, middle)


def _closed_steps_before(mask: FloorMask) -> list[Ints]:
    """Return the number of closed steps before each centre: along y [y, x], and along x [x, y].

    A step from one centre to the next is closed unless the squares on both sides of it are open.
    """
    is_closed = np.pad(~mask.is_open, 1)
    along_y = is_closed[1:-1, 1:] | is_closed[1:-1, :-1]
    along_x = (is_closed[1:, 1:-1] | is_closed[:-1, 1:-1]).T
    return [np.pad(steps.cumsum(axis=0), ((1, 0), (0, 0))) for steps in (along_y, along_x)]


def _interpolation_error(values: Floats, lines: Ints) -> Floats:
    """Return how far linear interpolation may be off in each gap, [gap, across, quantity].

    For a gap of width h that is |f″| h² / 8, with the larger second difference of its two ends.
    """
    widths = np.diff(lines)[:, None, None].astype(float)
    if len(widths) < 2:
        return np.full_like(values[1:], np.inf)
    slopes = np.diff(values, axis=0) / widths
    curvatures = abs(np.diff(slopes, axis=0)) * 2 / (widths[1:] + widths[:-1])
    curvatures = np.concatenate([curvatures[:1], curvatures, curvatures[-1:]])
    return np.maximum(curvatures[1:], curvatures[:-1]) * widths**2 / 8
