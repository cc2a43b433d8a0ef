"""The room, with its map and colour bar, on a matplotlib figure."""

from collections.abc import Sequence
from typing import Any

from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.ticker import MaxNLocator, MultipleLocator

from vlcgui._arrays import Floats
from vlcgui.drawing.colours import (
    CROSS_COLOUR,
    DIFFERENCE_COLOURS,
    DRAWING_COLOUR,
    LIGHT,
    MAP_COLOURS,
    MAP_LEVELS,
    cluster_style,
    map_colour,
)
from vlcgui.drawing.maps.shortfall import shortfall_shapes
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.room.underlay import extent_m, ink_of
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Label
from vlcgui.export.plotting.lamp_key import add_role_key, radio_entries, role_entries
from vlcgui.export.plotting.shapes import (
    Place,
    closed_path,
    draw,
    lay_out,
    new_axes,
    points_per_pixel,
)
from vlcgui.scenario.drawing import segments_m
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room
from vlcgui.simulation.maps.floor_map import FloorMap, nearest_on
from vlcgui.simulation.maps.layers import DIFFERENCE, SINR, THROUGHPUT

_ASPECTS = 0.25, 1.4  # the least and the most height of a room's plot, for its width
_SHORTEST_BAR = 0.2  # of the room's width, so that a corridor's colour bar can be read
_DIVERGING = LinearSegmentedColormap.from_list("difference", DIFFERENCE_COLOURS)


def plot_room(
    scene: Scene,
    floor_map: FloorMap | None,
    note: str,
    figure: Any,
    place: Place | None = None,
    with_schedule: bool = True,
    warning: str = "",
) -> None:
    """Draw the room on its map: in that place of the figure, or filling it, with a legend."""
    axes = new_axes(figure, place)
    figure.add_note(note, warning)
    show_floor(axes, scene, floor_map)
    if place is None:
        figure.keep_to_ranges(axes)
        _add_legend(axes, scene, floor_map, with_schedule)
        _fill_the_width(axes)
    draw_room(axes, scene, floor_map, with_schedule, with_key=place is not None)


def plot_rooms(
    scenes: Sequence[Scene],
    floor_maps: Sequence[FloorMap | None],
    titles: Sequence[str],
    note: str,
    figure: Any,
) -> None:
    """Draw rooms side by side, with one colour bar and one legend."""
    figure.add_note(note)
    grid = figure.subplots(1, len(scenes), sharey=True)
    for axes, scene, floor_map, title in zip(grid, scenes, floor_maps, titles, strict=True):
        show_floor(axes, scene, floor_map)
        figure.keep_to_ranges(axes)
        axes.set_title(title, size="medium")
        axes.label_outer()
        if axes is not grid[-1] and floor_map:
            axes.child_axes[0].remove()
    _add_legend(grid[-1], scenes[0], floor_maps[0], True)
    for axes in grid:
        axes.set_aspect("auto")
    _fill_the_width(grid[0])
    for axes in grid:
        axes.set_aspect("equal")
    for axes, scene, floor_map in zip(grid, scenes, floor_maps, strict=True):
        draw_room(axes, scene, floor_map, True, with_key=False)


def _fill_the_width(axes: Any) -> None:
    """Make the page as high as the room needs to fill its width, if its height is free."""
    figure = axes.figure
    left, right = axes.get_xlim()
    low, high = axes.get_ylim()
    axes.set_aspect("auto")
    if figure.may_grow:
        for _ in range(2):  # the margins change with the height, so once is not enough
            lay_out(axes)
            width_in, height_in = axes.bbox.size / figure.dpi
            aspect = min(max((high - low) / (right - left), _ASPECTS[0]), _ASPECTS[1])
            figure.grow(width_in * aspect - height_in)
    axes.set_aspect("equal")


def show_floor(axes: Any, scene: Scene, floor_map: FloorMap | None) -> None:
    """Draw all that the figure's layout depends on: the plans, the map, its bar and the axes."""
    room = scene.scenario.room
    _show_plans(axes, scene.scenario, is_over_a_map=floor_map is not None)
    if floor_map is not None:
        _show_map(axes, room, floor_map)
    axes.set(xlim=(0, room.width_m), ylim=(0, room.depth_m), aspect="equal")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    ticks_m = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, max(room.width_m, room.depth_m))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MultipleLocator(ticks_m[1] - ticks_m[0]))
        axis.set_major_formatter("{x:g}")


def _show_plans(axes: Any, scenario: Scenario, is_over_a_map: bool) -> None:
    """Draw the picture and the CAD drawing that the room was traced from, if it has them."""
    room = scenario.room
    if plan := scenario.floor_plan:
        x_m, y_m, width_m, depth_m = extent_m(plan)
        extent = (x_m, x_m + width_m, y_m, y_m + depth_m)
        axes.imshow(ink_of(plan, is_light=is_over_a_map), origin="lower", extent=extent, zorder=1)
    if drawing := scenario.drawing:
        for text, colour in ((drawing.lines_mm, DRAWING_COLOUR), (drawing.walls_mm, LIGHT.ink)):
            segments = segments_m(text)
            is_near = (segments.max(axis=1) >= 0).all(axis=1) & (
                segments.min(axis=1) <= (room.width_m, room.depth_m)
            ).all(axis=1)
            axes.add_collection(
                LineCollection(list(segments[is_near]), colors=colour, lw=0.4, zorder=1),
                autolim=False,
            )


def _show_map(axes: Any, room: Room, floor_map: FloorMap) -> None:
    """Draw a map inside the walls, and a colour bar on which the requirement is marked."""
    # A grey floor beneath the map shows where there is no signal.
    axes.add_artist(
        PathPatch(closed_path(outline_of(room).exterior.coords), fc=LIGHT.rule, lw=0, zorder=-1)
    )
    low, high = floor_map.limits
    image = axes.imshow(
        _up_to_the_walls(floor_map),
        _DIVERGING if floor_map.layer is DIFFERENCE else MAP_COLOURS,
        vmin=low,
        vmax=high,
        origin="lower",
        extent=(0, room.width_m, 0, room.depth_m),
        interpolation="bilinear",
    )
    image.set_clip_path(closed_path(outline_of(room).exterior.coords), axes.transData)
    bar_height = max(1, _SHORTEST_BAR * room.width_m / room.depth_m)
    bar_axes = axes.inset_axes((1.03, (1 - bar_height) / 2, 0.04, bar_height))
    axes.figure.colorbar(image, cax=bar_axes, label=floor_map.layer.axis_label)
    if floor_map.requirement and low < floor_map.requirement < high:
        bar_axes.axhline(floor_map.requirement, color=LIGHT.paper, lw=2.4)
        bar_axes.axhline(floor_map.requirement, color=CROSS_COLOUR, lw=1.2)


def draw_room(
    axes: Any,
    scene: Scene,
    floor_map: FloorMap | None,
    with_schedule: bool,
    with_names: bool = True,
    with_key: bool = True,
) -> None:
    """Draw the room's shapes over `show_floor`. This fixes the layout, so it comes last.

    The key to the lamps' marks is for a room whose figure has no legend.
    """
    lay_out(axes)
    pt_per_px = points_per_pixel(axes)
    left_m, right_m = axes.get_xlim()
    px_per_m = axes.bbox.width * 72 / axes.figure.dpi / pt_per_px / (right_m - left_m)
    drawing = room_drawing(scene, LIGHT, px_per_m, with_schedule, floor_map)
    if not with_names:
        drawing.shapes = [shape for shape in drawing.shapes if not isinstance(shape, Label)]
    drawing.shapes[:0] = shortfall_shapes(floor_map) if floor_map else []
    draw(axes, drawing, pt_per_px, is_clipped=True)
    if with_key:
        add_role_key(axes, scene.scenario)


def _up_to_the_walls(floor_map: FloorMap) -> Floats:
    """Return the map's values, with each cell off the floor set to the nearest on it."""
    return floor_map.values[*nearest_on(floor_map.is_floor)]


def _add_legend(axes: Any, scene: Scene, floor_map: FloorMap | None, with_schedule: bool) -> None:
    """Add a legend of the marks that this picture has, unless those are lamps of the usual kind."""

    def mark(form: str, fill: str, size_pt: float = 5, edge: str = LIGHT.ink) -> Any:
        return Line2D([], [], ls="", marker=form, ms=size_pt, mfc=fill, mec=edge, mew=0.7)

    has_slot = bool(scene.frame and with_schedule)
    served = cluster_style(0)[0] if has_slot else LIGHT.paper
    roles = role_entries(scene.scenario)
    radios = radio_entries(scene.scenario)
    entries = (roles or {"AP": mark("o", served)}) | radios
    entries |= {"UE": mark("^", served)} if scene.ue_keys else {}
    if has_slot:
        entries["Waiting"] = mark("^", LIGHT.paper)
    if has_slot and scene.rates_mbps is not None:
        is_sinr = floor_map is not None and floor_map.layer is SINR
        fill = (
            map_colour(3 * MAP_LEVELS // 4) if floor_map and floor_map.layer.needs_slot else served
        )
        entries["Own SINR" if is_sinr else "Own Mbit/s"] = mark("o", fill, 9, LIGHT.paper)
    if floor_map and floor_map.layer is THROUGHPUT:
        entries[f"Below {floor_map.requirement:g} Mbit/s"] = mark("s", LIGHT.paper, 7, CROSS_COLOUR)
    axes.figure.add_legend(
        axes,
        entries if scene.ue_keys or floor_map or roles or radios else {},
        "below",
        handlelength=1,
        handletextpad=0.3,
    )
