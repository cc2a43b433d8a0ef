"""Pictures of a room, as high as its shape and the page allow."""

from collections.abc import Callable
from typing import Any

from vlcgui.drawing.scene import Scene, scene_of_lamps
from vlcgui.export.plotting.room import draw_room, plot_room, show_floor
from vlcgui.export.plotting.shapes import Place
from vlcgui.export.report.blocks import WIDTH_MM, Picture
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import FloorMap

_MAP_MARGINS_MM = (13, 11.5, 22, 4)  # hold the axes' labels, the colour bar and the key
_MAP_HEIGHTS_MM = (76, 135)  # the least that can be read, and the most that is in proportion
_MOST_LAMPS_ON_A_MAP = 120  # more would hide it; the plan has them all
_SMALL_ROOM_PT = 4.5  # the size of text that the marks of a small room would suit
_LOWEST_SHARE = 0.65  # of a square room's least height; it still holds a colour bar
_FLATTEST_MM = 30  # of a picture of a corridor: it holds a colour bar, and is the least `Page`


def picture_of_a_room(
    plot: Callable[[Any, Place], None],
    shape: float,
    caption: str,
    margins_mm: tuple[float, float, float, float],
    heights_mm: tuple[float, float],
) -> Picture:
    """Return a picture whose axes are `shape` times as high as they are wide.

    `heights_mm` are the least and the most for a square room. A wide room may be lower, and is no
    higher than it need be to fill the width.
    """
    left_mm, bottom_mm, right_mm, top_mm = margins_mm
    full_mm = max(shape * (WIDTH_MM - left_mm - right_mm), _FLATTEST_MM)
    most_mm = min(heights_mm[1], full_mm)
    least_mm = min(heights_mm[0] * max(min(shape, 1), _LOWEST_SHARE), most_mm)
    return Picture(
        plot=plot,
        height_mm=least_mm + bottom_mm + top_mm,
        caption=caption,
        margins_mm=margins_mm,
        stretch_mm=most_mm - least_mm,
    )


def picture_of_a_map(floor_map: FloorMap, caption: str) -> Picture:
    """Return a picture of the room's lamps on that map."""
    scene = _uncluttered_scene(floor_map.scenario)
    room = floor_map.scenario.room

    def plot(figure: Any, place: Place) -> None:
        plot_room(scene, floor_map, "", figure, place, with_schedule=False)

    shape = room.depth_m / room.width_m
    return picture_of_a_room(plot, shape, caption, _MAP_MARGINS_MM, _MAP_HEIGHTS_MM)


def draw_small_room(axes: Any, scenario: Scenario, floor_map: FloorMap | None) -> None:
    """Draw a room without its axes, its seats and any words, and with small marks."""
    scene = _uncluttered_scene(scenario)
    show_floor(axes, scene, floor_map)
    axes.set_axis_off()
    axes.xaxis.label.set_fontsize(_SMALL_ROOM_PT)  # marks take their size from it
    draw_room(axes, scene, floor_map, with_schedule=False, with_names=False, with_key=False)


def _uncluttered_scene(scenario: Scenario) -> Scene:
    """Return the room without its seats, and without its lamps if they are many."""
    aps = scenario.aps if len(scenario.aps) <= _MOST_LAMPS_ON_A_MAP else ()
    return scene_of_lamps(scenario.model_copy(update={"seats": (), "aps": aps}))


def part_of(place: Place, left: float, bottom: float, width: float, height: float) -> Place:
    """Return a place within another, from its position and size as shares of that one."""
    return (
        place[0] + left * place[2],
        place[1] + bottom * place[3],
        width * place[2],
        height * place[3],
    )
