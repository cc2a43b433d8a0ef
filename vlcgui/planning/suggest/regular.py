"""Lamps in even rows and columns."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.scenario.editing.ceiling import LAMP_RADIUS_M
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid

_MOST_UNEVEN = 3.0  # the pitch one way over that the other way, except in a single row
_MOST_SKIPPED = 0.6  # of the crossings, which may lie outside the room or in a no-lamp zone


class Rows(NamedTuple):
    points_m: Floats
    is_on_the_grid: bool


def regular_layouts(
    grid: CeilingGrid, judged: shapely.Geometry, counts: range
) -> dict[int, list[Rows]]:
    """Return layouts by their number of lamps, spread over the room or over what is judged.

    Each comes as it is, and with its pitches rounded to whole tiles of the ceiling.
    """
    found: dict[bytes, Rows] = {}
    for spans_m, shape in itertools.product((grid.spans_m, grid.spans_of(judged)), _shapes(counts)):
        checkpoint()
        spans = [(*span_m, count) for span_m, count in zip(spans_m, shape, strict=True)]
        across, along = sorted((high - low) / count for low, high, count in spans)
        if min(shape) > 1 and along > _MOST_UNEVEN * across:
            continue
        snapped = (
            _on_tiles(tiles_m, grid.pitch_m, *span)
            for tiles_m, span in zip(grid.lines_m, spans, strict=True)
        )
        even = [low + (np.arange(count) + 0.5) * (high - low) / count for low, high, count in spans]
        for lines_m, is_on_the_grid in (
            *((each, True) for each in itertools.product(*snapped)),
            (even, False),
        ):
            if any((np.diff(each) < 2 * LAMP_RADIUS_M - 1e-9).any() for each in lines_m):
                continue
            points_m = grid.crossings_m(*lines_m)
            if len(points_m) in counts and (len(points_m) or not counts.start):
                found.setdefault(points_m.tobytes(), Rows(points_m, is_on_the_grid))
    by_count: dict[int, list[Rows]] = {}
    for rows in sorted(found.values(), key=lambda each: len(each.points_m)):
        by_count.setdefault(len(rows.points_m), []).append(rows)
    return by_count


def _shapes(counts: range) -> Iterator[tuple[int, int]]:
    most = math.ceil(counts[-1] / (1 - _MOST_SKIPPED))
    for columns in range(1, most + 1):
        fewest_rows = max(1, math.ceil(counts.start / columns))
        yield from ((columns, rows) for rows in range(fewest_rows, most // columns + 1))


def _on_tiles(
    tiles_m: Floats, grid_m: float, low_m: float, high_m: float, count: int
) -> Iterator[Floats]:
    pitch = (high_m - low_m) / count / grid_m
    middle = ((low_m + high_m) / 2 - tiles_m[0]) / grid_m
    for step in sorted({max(1, math.floor(pitch)), math.ceil(pitch)}):
        first = math.floor(middle - step * (count - 1) / 2 + 0.5 + 1e-9)
        if first >= 0 and first + step * (count - 1) < len(tiles_m):
            yield tiles_m[first::step][:count]
