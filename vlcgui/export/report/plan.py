"""The plan with its dimensions."""

import itertools
from collections.abc import Sequence
from typing import Any

from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.scene import scene_of_lamps
from vlcgui.export.plotting.page import MM_PER_INCH
from vlcgui.export.plotting.room import draw_room, show_floor
from vlcgui.export.plotting.shapes import Place
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import corners_of

_GAP_MM = 8  # between dimension lines on the paper, which leaves room for their numbers
_TICK_MM = 1  # to each side of a dimension line, clear of its numbers
_NUMBER_WIDTH_MM = 7.5  # about what a length such as 1.25 takes on the paper


def plot_plan(scenario: Scenario, figure: Any, place: Place) -> None:
    """Draw the plan with its dimension lines.

    Below and to the left are the room's size and the lamps; on the other sides, its corners. A
    chain is left out if it would only repeat the size, or if its numbers would not fit.
    """
    axes = figure.add_axes(place)
    room = scenario.room
    scene = scene_of_lamps(scenario)
    show_floor(axes, scene, None)
    axes.set_axis_off()
    draw_room(axes, scene, None, with_schedule=False)
    m_per_mm = room.width_m / (axes.bbox.width / figure.dpi * MM_PER_INCH)
    sizes_m = (room.width_m, room.depth_m)
    gap_m = _GAP_MM * m_per_mm
    for axis, size_m in enumerate(sizes_m):
        lamps_m = [(ap.x_m, ap.y_m)[axis] for ap in scenario.aps]
        corners_m = [corner[axis] for corner in corners_of(room)]
        chains = (
            (-2 * gap_m, [size_m]),
            (-gap_m, lamps_m),
            (sizes_m[1 - axis] + 0.8 * gap_m, corners_m),
        )
        for number, (across_m, marks_m) in enumerate(chains):
            stops_m = sorted({round(each, 2) for each in (0, *marks_m, size_m)})
            if number == 0 or 2 < len(stops_m) < size_m / m_per_mm / _NUMBER_WIDTH_MM:
                _draw_chain(axes, axis, across_m, stops_m, m_per_mm)
    axes.annotate(
        "0, 0", (0, 0), (-3, -3), textcoords="offset points", ha="right", va="top", size="small"
    )


def _draw_chain(
    axes: Any, axis: int, across_m: float, stops_m: Sequence[float], m_per_mm: float
) -> None:
    """Draw a chain of dimensions along x (axis 0) or y (1), at `across_m` on the other axis."""

    def at(along_m: float, aside_mm: float = 0) -> Point:
        pair = along_m, across_m + aside_mm * m_per_mm
        return pair[axis], pair[1 - axis]

    strokes = [(at(stops_m[0]), at(stops_m[-1]))]
    strokes += [(at(stop_m, -_TICK_MM), at(stop_m, _TICK_MM)) for stop_m in stops_m]
    for ends in strokes:
        axes.plot(
            *zip(*ends, strict=True),
            color=LIGHT.faint,
            lw=0.6,
            clip_on=False,
            scalex=False,
            scaley=False,
        )
    unit = " m" if len(stops_m) == 2 else ""
    for number, (start_m, end_m) in enumerate(itertools.pairwise(stops_m)):
        is_tight = end_m - start_m < _NUMBER_WIDTH_MM * m_per_mm
        aside_mm = 2.2 if axis == 0 else -2.2
        if is_tight and number % 2:  # numbers that would touch take turns at the two sides
            aside_mm = -aside_mm
        axes.text(
            *at((start_m + end_m) / 2, aside_mm),
            f"{end_m - start_m:.2f}{unit}",
            ha="center",
            va="center",
            rotation=90 * axis,
            size="x-small" if is_tight else "small",
        )
