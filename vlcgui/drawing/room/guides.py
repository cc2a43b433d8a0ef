"""Aids to editing, which no export shows."""

import math
from collections.abc import Sequence

import shapely

from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.shapes import Area, Label, Line, Shape, text_width
from vlcgui.network.bands import footprint_radii_m
from vlcgui.scenario.editing.shapes.outline import own_reflectances
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room, corners_of, walls_of

_MOST_FOOTPRINTS = 40  # more would hide each other and the map
_LEAST_GRID_PX = 12  # between lines; a finer grid would tint the map
_MOST_GRID_LINES = 200  # in each direction; bounds the time to draw


def footprint(scenario: Scenario, aps: Sequence[int], theme: Theme) -> list[Shape]:
    """Return where an upright receiver has each of these APs in view, shadows aside."""
    if not 0 < len(aps) <= _MOST_FOOTPRINTS:
        return []
    floor = outline_of(scenario.room)
    radii_m = footprint_radii_m(scenario)
    discs = (
        shapely.Point(scenario.aps[n].x_m, scenario.aps[n].y_m).buffer(radii_m[n]) for n in aps
    )
    return [
        Area(
            rings_of(disc & floor),
            fill=theme.paper,
            fill_alpha=0.16,
            edge=theme.ink,
            width=1.2,
            dashes=DASHED,
            casing=theme.paper,
        )
        for disc in discs
        if not disc.is_empty
    ]


def snap_grid(
    scenario: Scenario, step_m: float | None, px_per_m: float, theme: Theme
) -> list[Shape]:
    """Return the lines of the grid. Its step is doubled until they are not too dense."""
    if not step_m:
        return []
    width_m = scenario.room.width_m
    depth_m = scenario.room.depth_m
    while step_m * px_per_m < _LEAST_GRID_PX or max(width_m, depth_m) / step_m > _MOST_GRID_LINES:
        step_m *= 2
    xs, ys = ([n * step_m for n in range(1, math.ceil(m / step_m))] for m in (width_m, depth_m))
    ends = [((x, 0.0), (x, depth_m)) for x in xs] + [((0.0, y), (width_m, y)) for y in ys]
    return [Line(start, end, colour=theme.ink, width=1, alpha=0.14) for start, end in ends]


def length_label(start_m: Point, end_m: Point, theme: Theme) -> Label:
    return _beside(start_m, end_m, f"{math.dist(start_m, end_m):.2f} m", theme, 13)


def refusal_label(room: Room, text: str, theme: Theme) -> Label:
    """Return a label at the top of the room that says why a drag or a click cannot be done."""
    top_m = (room.width_m / 2, room.depth_m)
    return Label(
        top_m, text, theme.warning, size=13, offset=(0, 18), is_bold=True, halo=theme.paper
    )


def wall_marks(room: Room, selected: int | None, theme: Theme) -> list[Shape]:
    """Return a stroke on the selected wall, and with it the reflectances that walls have."""
    shapes: list[Shape] = []
    inwards = 1 if shapely.LinearRing(corners_of(room)).is_ccw else -1
    for number, (wall, own) in enumerate(zip(walls_of(room), own_reflectances(room), strict=True)):
        if number == selected:
            shapes.append(
                Line(wall.start_m, wall.end_m, colour=theme.accent, width=5, casing=theme.paper)
            )
        if selected is not None and own is not None and wall.start_m != wall.end_m:
            start_m, end_m = (wall.start_m, wall.end_m)[::inwards]
            shapes.append(_beside(start_m, end_m, f"reflects {100 * own:g}%", theme, 11))
    return shapes


def _beside(start_m: Point, end_m: Point, text: str, theme: Theme, size: float) -> Label:
    """Return a label to the left of the line's middle."""
    x0, y0 = start_m
    x1, y1 = end_m
    heading = math.atan2(y1 - y0, x1 - x0)
    offset = -(8 + text_width(text, size) / 2) * math.sin(heading), -(4 + size) * math.cos(heading)
    return Label(
        ((x0 + x1) / 2, (y0 + y1) / 2),
        text,
        colour=theme.ink,
        size=size,
        offset=offset,
        is_bold=True,
        halo=theme.paper,
    )
