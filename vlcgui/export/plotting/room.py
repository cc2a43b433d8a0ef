"""The room, with its map and colour bar, on a matplotlib figure."""

from typing import Any

from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch

from vlcgui.drawing.colours import LIGHT, MAP_COLOURS, cluster_style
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
from vlcgui.simulation.maps.floor_map import FloorMap


def plot_room(
    scene: Scene,
    floor: FloorMap | None,
    note: str,
    figure: Any,
    place: Place | None = None,
    with_schedule: bool = True,
) -> None:
    axes, room = new_axes(figure, place), scene.scenario.room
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
            floor.values,
            MAP_COLOURS,
            vmin=low,
            vmax=high,
            origin="lower",
            extent=(0, room.width_m, 0, room.depth_m),
            interpolation="bilinear",
        )
        bar_axes = axes.inset_axes((1.03, 0, 0.04, 1))
        figure.colorbar(image, cax=bar_axes, label=floor.layer.axis_label)
    axes.set(xlim=(0, room.width_m), ylim=(0, room.depth_m), aspect="equal")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    if note:
        add_note(figure, note)
    if scene.frame and place is None:
        _add_legend(figure, with_schedule)
    lay_out(axes)
    pt_per_px = points_per_pixel(axes)
    px_per_m = axes.bbox.width * 72 / figure.dpi / pt_per_px / room.width_m
    draw(axes, room_drawing(scene, LIGHT, px_per_m, with_schedule), pt_per_px, is_clipped=True)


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
