"""The plan with its dimensions."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.scene import scene_of, scene_of_lamps
from vlcgui.export.plotting.page import MM_PER_INCH
from vlcgui.export.plotting.room import draw_room, show_floor
from vlcgui.export.plotting.shapes import Place
from vlcgui.export.report.blocks import Block, Heading
from vlcgui.export.report.sections.pictures import picture_of_a_room
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.lamps.shapes import body_size_m
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import corners_of

_HEIGHTS_MM = (104, 175)  # the least and the most, of the room itself
_GAP_MM = 8  # between dimension lines on the paper, which leaves room for their numbers
_NUMBER_ASIDE_MM = 2.2  # from a line to the middle of its number
_SLANT_M = 0.005  # a wall that strays less from an axis has the same length in its chain
_TICK_MM = 1  # to each side of a dimension line, clear of its numbers
_NUMBER_WIDTH_MM = 7.5  # about what a length such as 1.25 takes on the paper


def plan_section(scenario: Scenario) -> Iterator[Block]:
    """Yield the plan, with a caption that explains only what is in it."""
    kinds = {zone.kind for zone in scenario.zones}
    is_low = [each.height_m <= scenario.receiver.height_m for each in scenario.obstacles]
    sentences = {
        "Dimensions are in metres.": True,
        "Lamps that have a size are drawn to scale.": any(
            body_size_m(scenario, ap) for ap in scenario.aps
        ),
        "Work zones are dashed.": "work" in kinds,
        "Zones without lamps are dotted.": "no_lamps" in kinds,
        "A seat points at the place of its device.": bool(scenario.seats),
        "Furniture that is lower than the receivers is only outlined.": any(is_low),
        "A path runs from a ring to an arrow.": any(ue.path for ue in scenario.ues),
    }
    yield Heading("Plan")
    yield picture_of_a_room(
        plot=functools.partial(_plot_plan, scenario),
        shape=scenario.room.depth_m / scenario.room.width_m,
        caption=" ".join(sentence for sentence, applies in sentences.items() if applies),
        margins_mm=(21, 20, 11, 11 if scenario.room.outline_m else 4),
        heights_mm=_HEIGHTS_MM,
    )


def _plot_plan(scenario: Scenario, figure: Any, place: Place) -> None:
    """Draw the plan with its dimension lines.

    Below and to the left are the room's size and the lamps; on the other sides, its corners. A
    chain is left out if it would only repeat the size, or if its numbers would not fit.
    """
    axes = figure.add_axes(place)
    room = scenario.room
    scene = scene_of_lamps(scenario)
    if on_paths := tuple(ue for ue in scenario.ues if ue.path):
        scene = scene_of(scene.scenario.model_copy(update={"ues": on_paths}))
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
            stops_m = sorted({round(each, 2): each for each in (*marks_m, 0, size_m)}.values())
            if number == 0 or 2 < len(stops_m) < size_m / m_per_mm / _NUMBER_WIDTH_MM:
                _draw_chain(axes, axis, across_m, stops_m, m_per_mm)
    _label_slanting_walls(axes, scenario, m_per_mm)
    axes.annotate(
        "0, 0", (0, 0), (-3, -3), textcoords="offset points", ha="right", va="top", size="small"
    )


def _label_slanting_walls(axes: Any, scenario: Scenario, m_per_mm: float) -> None:
    """Write its length beside each wall that the chains along x and y do not measure."""
    outline = shapely.geometry.polygon.orient(outline_of(scenario.room))  # anticlockwise
    for start_m, end_m in itertools.pairwise(shapely.get_coordinates(outline)):
        along_m = end_m - start_m
        length_m = math.hypot(*along_m)
        if abs(along_m).min() < _SLANT_M or length_m < 1.5 * _NUMBER_WIDTH_MM * m_per_mm:
            continue
        outwards = along_m[::-1] * (1, -1) / length_m
        axes.text(
            *((start_m + end_m) / 2 + outwards * _NUMBER_ASIDE_MM * m_per_mm),
            f"{length_m:.2f}",
            ha="center",
            va="center",
            rotation=math.degrees(math.atan(along_m[1] / along_m[0])),
            rotation_mode="anchor",
            size="small",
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
        aside_mm = _NUMBER_ASIDE_MM if axis == 0 else -_NUMBER_ASIDE_MM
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
