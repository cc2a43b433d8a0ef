"""Fills a grid from few exact values: between two of them only where that is safe."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints

_OF_THE_MEAN = 0.1  # where the light is fainter than this share of its mean, it is held to that


class Floor(NamedTuple):
    is_free: Bools  # [y, x], at the cells' centres
    is_open: Bools  # [y − 1, x − 1]: nothing stands in the square between four centres


def refined_grid(
    floor: Floor, exact: Callable[[Ints], Floats], stride: int, tolerance: float
) -> Floats:
    """[y, x, quantity]. `exact` takes the numbers of cells, row by row, and gives [cell, quantity].

    It starts from every `stride`th row and column, and halves the gaps. A value is exact where a
    wall or an obstacle is near, or where the curve would put a straight line off by `tolerance`.
    """
    numbers = np.arange(floor.is_free.size).reshape(floor.is_free.shape)
    shape: tuple[int, ...] = numbers.shape
    known = [np.unique([*range(0, count, stride), count - 1]) for count in shape]
    first = numbers[np.ix_(*known)][floor.is_free[np.ix_(*known)]]
    start = exact(first)
    values = np.zeros((*numbers.shape, start.shape[1]))
    values.reshape(numbers.size, -1)[first] = start
    faint = _OF_THE_MEAN * start.sum(axis=0) / max(1, len(start))
    # A step from one centre to the next is closed if a square on either side of it is.
    is_closed = np.pad(~floor.is_open, 1)
    closed = [
        (is_closed[1:-1, 1:] | is_closed[1:-1, :-1]),
        (is_closed[1:, 1:-1] | is_closed[:-1, 1:-1]).T,
    ]
    closed_before = [np.pad(steps.cumsum(axis=0), ((1, 0), (0, 0))) for steps in closed]
    while any(len(lines) < count for lines, count in zip(known, shape, strict=True)):
        for axis in (0, 1):
            grid = values.swapaxes(0, axis)
            cells = numbers.swapaxes(0, axis)
            lines = known[axis]
            across = known[1 - axis]
            gaps = np.flatnonzero(np.diff(lines) > 1)
            before = lines[gaps]
            after = lines[gaps + 1]
            middle = (before + after) // 2
            ends = grid[np.ix_(lines, across)]
            share = ((middle - before) / (after - before))[:, None, None]
            straight = (1 - share) * ends[gaps] + share * ends[gaps + 1]
            is_doubtful = np.diff(closed_before[axis][np.ix_(lines, across)], axis=0)[gaps] > 0
            if np.isfinite(tolerance):
                is_doubtful |= (
                    _sag(ends, lines)[gaps] > tolerance * np.maximum(straight, faint)
                ).any(axis=2)
            wanted = cells[np.ix_(middle, across)]
            is_doubtful &= floor.is_free.ravel()[wanted]
            if is_doubtful.any():
                straight[is_doubtful] = exact(wanted[is_doubtful])
            grid[np.ix_(middle, across)], known[axis] = straight, np.union1d(lines, middle)
    return values


def _sag(values: Floats, places: Ints) -> Floats:
    """How far each gap's middle may be off the straight line, by the bend at either end."""
    widths = np.diff(places)[:, None, None].astype(float)
    if len(widths) < 2:
        return np.full_like(values[1:], np.inf)
    bends = abs(np.diff(np.diff(values, axis=0) / widths, axis=0)) * 2 / (widths[1:] + widths[:-1])
    bends = np.concatenate([bends[:1], bends, bends[-1:]])
    return np.maximum(bends[1:], bends[:-1]) * widths**2 / 8
