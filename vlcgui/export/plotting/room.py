"""The room, with its map and colour bar, on a matplotlib figure."""

from typing import Any

from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch

from vlcgui._arrays import Floats
from vlcgui.drawing.colours import (
    CROSS_COLOUR,
    DIFFERENCE_COLOURS,
    LIGHT,
    MAP_COLOURS,
    cluster_style,
)
from vlcgui.drawing.maps.shortfall import shortfall_shapes
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.room.underlay import extent_m, ink_of
from vlcgui.drawing.scene import Scene
from vlcgui.export.plotting.curves import add_note
from vlcgui.export.plotting.shapes import (
    Place,
    closed_path,
    draw,
    lay_out,
    new_axes,
    points_per_pixel,
)
from vlcgui.scenario.floor import outline_of
from vlcgui.simulation.maps.floor_map import FloorMap, nearest_on
from vlcgui.simulation.maps.layers import DIFFERENCE

_DIVERGING = LinearSegmentedColormap.from_list("difference", DIFFERENCE_COLOURS)


def plot_room(
    scene: Scene,
    floor: FloorMap | None,
    note: str,
    figure: Any,
    place: Place | None = None,
    with_schedule: bool = True,
) -> None:
    axes = new_axes(figure, place)
    show_floor(axes, scene, floor)
    if note:
        add_note(figure, note)
    if scene.frame and place is None:
        _add_legend(figure, with_schedule)
    draw_room(axes, scene, floor, with_schedule)


def show_floor(axes: Any, scene: Scene, floor: FloorMap | None) -> None:
    """All that the layout of the figure depends on."""
    room = scene.scenario.room
    if plan := scene.scenario.floor_plan:
        x_m, y_m, width_m, depth_m = extent_m(plan)
        extent = (x_m, x_m + width_m, y_m, y_m + depth_m)
        axes.imshow(ink_of(plan), origin="lower", extent=extent, zorder=1)
    if floor is not None:  # shows where there is no signal
        axes.add_artist(
            PathPatch(closed_path(outline_of(room).exterior.coords), fc=LIGHT.rule, lw=0, zorder=-1)
        )
    if floor is not None:
        low, high = floor.limits
        image = axes.imshow(
            _up_to_the_walls(floor),
            _DIVERGING if floor.layer is DIFFERENCE else MAP_COLOURS,
            vmin=low,
            vmax=high,
            origin="lower",
            extent=(0, room.width_m, 0, room.depth_m),
            interpolation="bilinear",
        )
        image.set_clip_path(closed_path(outline_of(room).exterior.coords), axes.transData)
        bar_axes = axes.inset_axes((1.03, 0, 0.04, 1))
        axes.figure.colorbar(image, cax=bar_axes, label=floor.layer.axis_label)
        if floor.requirement and low < floor.requirement < high:
            bar_axes.axhline(floor.requirement, color=LIGHT.paper, lw=2.4)
            bar_axes.axhline(floor.requirement, color=CROSS_COLOUR, lw=1.2)
    axes.set(xlim=(0, room.width_m), ylim=(0, room.depth_m), aspect="equal")
    axes.set(xlabel="x (m)", ylabel="y (m)")


def draw_room(axes: Any, scene: Scene, floor: FloorMap | None, with_schedule: bool) -> None:
    lay_out(axes)
    pt_per_px, (left_m, right_m) = points_per_pixel(axes), axes.get_xlim()
    px_per_m = axes.bbox.width * 72 / axes.figure.dpi / pt_per_px / (right_m - left_m)
    drawing = room_drawing(scene, LIGHT, px_per_m, with_schedule)
    drawing.shapes[:0] = shortfall_shapes(floor) if floor else []
    draw(axes, drawing, pt_per_px, is_clipped=True)


def _up_to_the_walls(floor: FloorMap) -> Floats:
    return floor.values[*nearest_on(floor.is_floor)]


def _add_legend(figure: Any, with_schedule: bool) -> None:
    served = cluster_style(0)[0] if with_schedule else LIGHT.paper
    entries = {"AP": ("o", served), "UE": ("^", served)}
    if with_schedule:
        entries["Not scheduled"] = ("^", LIGHT.paper)
    handles = [
        Line2D([], [], ls="", marker=m, mfc=c, mec=LIGHT.ink, mew=0.7) for m, c in entries.values()
    ]
    figure.legend(
        handles, entries, loc="outside lower center", ncols=3, frameon=False, handletextpad=0
    )
