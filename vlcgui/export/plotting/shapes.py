"""The panels' drawings, on matplotlib figures."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, TransformedBbox, offset_copy

from vlcgui._checkpoint import checkpoint
from vlcgui.drawing.colours import (
    CROSS_COLOUR,
    LIGHT,
    Theme,
)
from vlcgui.drawing.shapes import CORNERS, MARKER_DASHES, Area, Body, Drawing, Label, Line, Marker
from vlcgui.export.plotting.page import line_style

Place = tuple[float, float, float, float]  # left, bottom, width and height, as shares of a figure

_SHAPES_PER_CHECK = 100  # trades how soon drawing can be stopped against the cost of checking
_SCREEN_FONT_PX = 12  # a drawing's sizes suit text of this size


class _Checkpoint(Artist):
    """An artist that draws nothing, and lets a long rendering be stopped."""

    def draw(self, renderer: Any) -> None:
        checkpoint()


def plot_panel(
    make: Callable[[Theme, float, float], Drawing],
    note: str,
    figure: Any,
    place: Place | None = None,
    warning: str = "",
) -> None:
    """Draw a panel on a figure. `make` returns its drawing for a theme and a size in pixels.

    A drawing that needs more room than there is is scaled down, and still fills the page.
    """
    axes = new_axes(figure, place)
    axes.set_axis_off()
    figure.add_note(note, warning)
    lay_out(axes)
    width_pt, height_pt = axes.bbox.size * 72 / figure.dpi
    pt_per_px = points_per_pixel(axes)
    drawing = make(LIGHT, width_pt / pt_per_px, height_pt / pt_per_px)
    excess = max(drawing.width / width_pt, drawing.height / height_pt) * pt_per_px
    if excess > 1.01:
        drawing = make(LIGHT, excess * width_pt / pt_per_px, excess * height_pt / pt_per_px)
    pt_per_px = min(width_pt / drawing.width, height_pt / drawing.height)
    spare_pt = height_pt - pt_per_px * _bottom_of(drawing)
    if figure.may_grow and spare_pt > 0.1 * height_pt:
        figure.grow(-spare_pt / 72)
        lay_out(axes)
        height_pt = axes.bbox.height * 72 / figure.dpi
    axes.set(xlim=(0, width_pt / pt_per_px), ylim=(height_pt / pt_per_px, 0))
    draw(axes, drawing, pt_per_px)


def _bottom_of(drawing: Drawing) -> float:
    """Return the y down to which the drawing's areas and labels reach."""
    of_areas = (
        y
        for each in drawing.shapes
        if isinstance(each, Area)
        for ring in each.rings
        for _, y in ring
    )
    of_labels = (each.at[1] + each.size for each in drawing.shapes if isinstance(each, Label))
    return max([*of_areas, *of_labels], default=drawing.height)


def new_axes(figure: Any, place: Place | None) -> Any:
    return figure.add_axes(place) if place else figure.add_subplot()


def lay_out(axes: Any) -> None:
    """Give the axes their final size now, since a drawing is made for that size."""
    axes.figure.get_layout_engine().execute(axes.figure)
    axes.apply_aspect()


def points_per_pixel(axes: Any) -> float:
    """Return the scale at which a drawing's text suits the axes' labels."""
    return 0.85 * axes.xaxis.label.get_fontsize() / _SCREEN_FONT_PX


def draw(axes: Any, drawing: Drawing, pt_per_px: float, is_clipped: bool = False) -> None:
    """Add a drawing's shapes to the axes, from back to front. If clipped, they end at the axes."""
    # A little more than the axes, for marks at a wall.
    around = TransformedBbox(Bbox([[-0.02, -0.02], [1.02, 1.02]]), axes.transAxes)
    for depth, shape in enumerate(drawing.shapes, start=3):
        if depth % _SHAPES_PER_CHECK == 0:
            checkpoint()
            axes.add_artist(_Checkpoint()).set(zorder=depth, in_layout=False)
        # Marks stay whole, or go: cut in half, "21 dB" would read "1 dB".
        if (
            is_clipped
            and isinstance(shape, Marker | Label)
            and not around.contains(*axes.transData.transform(shape.at))
        ):
            continue
        match shape:
            case Area():
                artists = _area(axes, shape, pt_per_px)
            case Body():
                artists = _area(axes, shape.as_area(), pt_per_px)
            case Line():
                artists = [_line(axes, shape, pt_per_px)] if shape.alpha else []
            case Marker():
                artists = _marker(axes, shape, pt_per_px)
            case Label():
                artists = [_label(axes, shape, pt_per_px)]
        for artist in artists:
            artist.set(zorder=depth, clip_on=False, in_layout=False)
            if is_clipped and isinstance(shape, Area | Body | Line):
                artist.set(clip_on=True, clip_box=axes.bbox)


def _cased(colour: str | None, width_pt: float) -> list[Any]:
    """Return the path effects that put a wider, solid line of that colour beneath a line."""
    if colour is None:
        return []
    casing = patheffects.Stroke(
        linewidth=width_pt,
        foreground=colour,
        alpha=0.8,
        dashes={"dash_offset": 0, "dash_list": None},
    )
    return [casing, patheffects.Normal()]


def closed_path(ring: Any) -> Path:
    return Path([*ring, ring[0]], closed=True)


def _area(axes: Any, area: Area, pt_per_px: float) -> list[Any]:
    """Add an area's fill and its outline, and return both."""
    path = Path.make_compound_path(*map(closed_path, area.rings))
    inside = PathPatch(path, fc=to_rgba(area.fill, area.fill_alpha) if area.fill else "none", lw=0)
    outline = PathPatch(
        path,
        fill=False,
        ec=area.edge or "none",
        lw=area.width * pt_per_px,
        ls=line_style(area.dashes),
        path_effects=_cased(area.casing, (area.width + 1.6) * pt_per_px),
    )
    return [axes.add_artist(inside), axes.add_artist(outline)]


def _line(axes: Any, line: Line, pt_per_px: float) -> Any:
    return axes.plot(
        *np.transpose([line.start, line.end]),
        color=line.colour,
        lw=line.width * pt_per_px,
        ls=line_style(line.dashes),
        alpha=line.alpha,
        solid_capstyle="butt",
        path_effects=_cased(line.casing, (line.width + 1.6) * pt_per_px),
    )[0]


def _marker(axes: Any, marker: Marker, pt_per_px: float) -> list[Any]:
    """Add a marker, whose size is in points and so the same at any zoom, and return its patches."""
    inches = marker.radius * pt_per_px / 72
    place = Affine2D().scale(inches, -inches) + axes.figure.dpi_scale_trans
    place += ScaledTranslation(*marker.at, axes.transData)
    patches = [
        PathPatch(
            Path.unit_circle() if marker.form == "circle" else closed_path(CORNERS[marker.form]),
            fc=marker.fill,
            ec=marker.edge,
            lw=1.3 * pt_per_px,
            ls=line_style(MARKER_DASHES if marker.is_dashed else ()),
            path_effects=_cased(marker.fill if marker.is_dashed else None, 3.3 * pt_per_px),
            transform=place,
        )
    ]
    if marker.is_crossed:
        cross = Path([(-1, -1), (1, 1), (-1, 1), (1, -1)], [Path.MOVETO, Path.LINETO] * 2)
        patches.append(
            PathPatch(cross, fill=False, ec=CROSS_COLOUR, lw=2 * pt_per_px, transform=place)
        )
    return [axes.add_artist(patch) for patch in patches]


def _label(axes: Any, label: Label, pt_per_px: float) -> Any:
    right_pt = label.offset[0] * pt_per_px
    down_pt = label.offset[1] * pt_per_px
    plate = {"boxstyle": "round,pad=0.12", "fc": label.halo, "alpha": 0.85, "lw": 0}
    return axes.text(
        *label.at,
        label.text,
        color=label.colour,
        size=label.size * pt_per_px,
        weight="bold" if label.is_bold else "normal",
        ha={0: "left", 0.5: "center", 1: "right"}[label.align],
        va="center",
        rotation=0 if label.is_upright else 90,
        rotation_mode="anchor",
        transform=offset_copy(axes.transData, axes.figure, right_pt, -down_pt, "points"),
        bbox=plate if label.halo else None,
    )
