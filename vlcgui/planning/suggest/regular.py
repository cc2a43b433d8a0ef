"""The layouts of lamps in even rows and columns that fit a ceiling."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.scenario.editing.ceiling import LAMP_RADIUS_M
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid

_MOST_UNEVEN = 3.0  # the largest ratio of the two pitches; a single row has no such limit
_MOST_SKIPPED = 0.6  # the share of the crossings that may lie outside the room or in a no-lamp zone


class RegularLayout(NamedTuple):
    """Lamps at the crossings of rows and columns."""

    points_m: Floats  # [lamp, 2]
    is_on_the_grid: bool  # the pitches are whole tiles of the ceiling


def regular_layouts(
    grid: CeilingGrid, judged: shapely.Geometry, counts: range
) -> dict[int, list[RegularLayout]]:
    """Return layouts by their number of lamps, spread over the room or over what is judged.

    Each comes as it is, and with its pitches rounded to whole tiles of the ceiling.
    """
    found: dict[bytes, RegularLayout] = {}
    for spans_m, shape in itertools.product((grid.spans_m, grid.spans_of(judged)), _shapes(counts)):
        checkpoint()
        for lines_m, is_on_the_grid in _columns_and_rows(grid, spans_m, shape):
            would_touch = any((np.diff(each) < 2 * LAMP_RADIUS_M - 1e-9).any() for each in lines_m)
            if would_touch:
                continue
            points_m = grid.crossings_m(*lines_m)
            is_wanted = len(points_m) in counts and (len(points_m) or not counts.start)
            if is_wanted and not len(grid.ceiling.overlaps(points_m)):
                found.setdefault(points_m.tobytes(), RegularLayout(points_m, is_on_the_grid))
    by_count: dict[int, list[RegularLayout]] = {}
    for rows in sorted(found.values(), key=lambda each: len(each.points_m)):
        by_count.setdefault(len(rows.points_m), []).append(rows)
    return by_count


def _columns_and_rows(
    grid: CeilingGrid, spans_m: Iterable[Iterable[float]], shape: tuple[int, int]
) -> Iterator[tuple[Sequence[Floats], bool]]:
    """Yield the coordinates of so many columns and rows, and whether they lie on the tiles.

    `spans_m` holds the lowest and the highest coordinate along each axis of the grid.
    """
    spans = [(low, high, count) for (low, high), count in zip(spans_m, shape, strict=True)]
    short_pitch_m, long_pitch_m = sorted((high - low) / count for low, high, count in spans)
    if min(shape) > 1 and long_pitch_m > _MOST_UNEVEN * short_pitch_m:
        return
    snapped = (
        _on_tiles(tiles_m, grid.pitch_m, *span)
        for tiles_m, span in zip(grid.lines_m, spans, strict=True)
    )
    for lines_m in itertools.product(*snapped):
        yield lines_m, True
    even = [low + (np.arange(count) + 0.5) * (high - low) / count for low, high, count in spans]
    yield even, False


def _shapes(counts: range) -> Iterator[tuple[int, int]]:
    """Yield each number of columns and of rows that could give one of those counts of lamps."""
    most = math.ceil(counts[-1] / (1 - _MOST_SKIPPED))
    for columns in range(1, most + 1):
        fewest_rows = max(1, math.ceil(counts.start / columns))
        yield from ((columns, rows) for rows in range(fewest_rows, most // columns + 1))


def _on_tiles(
    tiles_m: Floats, grid_m: float, low_m: float, high_m: float, count: int
) -> Iterator[Floats]:
    """Yield `count` lines on the tiles' centres, with the even pitch rounded down and then up.

    They are centred between `low_m` and `high_m`. Lines that would leave the grid are not yielded.
    """
    pitch = (high_m - low_m) / count / grid_m
    middle = ((low_m + high_m) / 2 - tiles_m[0]) / grid_m
    for step in sorted({max(1, math.floor(pitch)), math.ceil(pitch)}):
        first = math.floor(middle - step * (count - 1) / 2 + 0.5 + 1e-9)
        if first >= 0 and first + step * (count - 1) < len(tiles_m):
            yield tiles_m[first::step][:count]
