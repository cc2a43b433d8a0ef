"""Aids to editing, which no export shows."""

import math
from collections.abc import Sequence

import shapely

from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.shapes import Area, Line, Shape
from vlcgui.network.bands import footprint_radii_m
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.model import Scenario

_MOST_FOOTPRINTS = 40
_LEAST_GRID_PX = 12
_MOST_GRID_LINES = 200


def footprint(scenario: Scenario, aps: Sequence[int], theme: Theme) -> list[Shape]:
    """Where an upright receiver has each of these APs in view, shadows aside."""
    if not 0 < len(aps) <= _MOST_FOOTPRINTS:
        return []
    floor = outline_of(scenario.room)
    radii_m = footprint_radii_m(scenario)
    discs = (
        shapely.Point(scenario.aps[n].x_m, scenario.aps[n].y_m).buffer(radii_m[n]) for n in aps
    )
    return [
        Area(rings_of(disc & floor), theme.paper, 0.16, theme.ink, 1.2, DASHED, theme.paper)
        for disc in discs
        if not disc.is_empty
    ]


def snap_grid(
    scenario: Scenario, step_m: float | None, px_per_m: float, theme: Theme
) -> list[Shape]:
    if not step_m:
        return []
    width_m, depth_m = scenario.room.width_m, scenario.room.depth_m
    while step_m * px_per_m < _LEAST_GRID_PX or max(width_m, depth_m) / step_m > _MOST_GRID_LINES:
        step_m *= 2
    xs, ys = ([n * step_m for n in range(1, math.ceil(m / step_m))] for m in (width_m, depth_m))
    ends = [((x, 0.0), (x, depth_m)) for x in xs] + [((0.0, y), (width_m, y)) for y in ys]
    return [Line(start, end, theme.ink, 1, alpha=0.14) for start, end in ends]
