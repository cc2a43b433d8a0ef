"""The illuminance at the verdict's own measuring points, as numbers on the plan."""

import functools
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.path import Path

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._wording import rounded_down
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.shapes import Area, Drawing, Label, Shape, shortened
from vlcgui.export.plotting.page import MM_PER_INCH
from vlcgui.export.plotting.shapes import Place, closed_path, draw, lay_out
from vlcgui.export.report.blocks import Picture
from vlcgui.export.report.rooms import ReportedRoom
from vlcgui.export.report.sections.pictures import picture_of_a_room
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.light.meter import measuring_points_m
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import nearest_on

# Pale, so that numbers can be read on them, and ever darker, so that they differ in grey too.
_TINTS = {
    "At or above the zone's target": "#EEF6F1",
    "Below it": "#FCE9C0",
    "Too dark for its uniformity": "#F1B9B2",
}
_ZONE_EDGE = "#A9C9EA"  # pale, since a number may lie across it
_HEIGHTS_MM = (96, 165)  # the least and the most
_AROUND_M = 1.5  # of the room is shown beyond the zones, to tell where they are
_NUMBER_PT = 6.5  # the smallest that is easily read in print
_DIGIT_MM = 1.5  # the width of a digit of that size
_AIR_MM = 2.2  # between two numbers of a row
_ROW_MM = 5.5  # the least distance between two rows
_LINE_MM = 2.8  # the height of a number
_LONGEST_NAME = 28  # letters of a zone's name; the table has it whole


class _Grid(NamedTuple):
    """One area's measuring points, with their places in the even grid that they come from."""

    points_m: Floats  # [point, 2]
    cells: Ints  # [point, 2]: the column and the row
    cell_m: Floats  # the width and the depth of a cell

    @classmethod
    def over(cls, area: shapely.Geometry) -> "_Grid":
        points_m = measuring_points_m(area)
        size_m = np.subtract(area.bounds[2:], area.bounds[:2])
        gaps_m = [np.diff(np.unique(each_m)) for each_m in points_m.T]
        cell_m = np.array([gaps_m[axis].min(initial=size_m[axis]) for axis in (0, 1)])
        cells = np.round((points_m - points_m.min(axis=0)) / cell_m).astype(int)
        return cls(points_m=points_m, cells=cells, cell_m=cell_m)


def lux_grid_picture(room: ReportedRoom) -> Picture:
    """Return the picture of all judged areas, with as many of their values as can be read."""
    left_m, bottom_m, right_m, top_m = _view_m(room.scenario)
    count = sum(map(len, room.lux.values()))
    return picture_of_a_room(
        plot=functools.partial(_plot, room),
        shape=(top_m - bottom_m) / (right_m - left_m),
        caption=f"Illuminance in lx, at a height of {room.scenario.receiver.height_m:g} m. The "
        f"verdict and the tints come from all {count:,} measuring points. As many of "
        "them are written out as can be read, with each zone's darkest in bold. Only a zone's "
        "mean needs to reach its target.",
        margins_mm=(2, 10, 2, 3),
        heights_mm=_HEIGHTS_MM,
    )


def _view_m(scenario: Scenario) -> tuple[float, float, float, float]:
    """Return the left, bottom, right and top of the judged areas with a little around them.

    If that is most of the room, it is the whole room, since a wall that is cut off looks wrong.
    """
    areas = shapely.GeometryCollection(list(judged_areas(scenario).values()))
    around = areas.envelope.buffer(_AROUND_M, join_style="mitre")
    whole = outline_of(scenario.room).envelope
    view = around & whole
    return (whole if view.area > whole.area / 2 else view).bounds


def _plot(room: ReportedRoom, figure: Any, place: Place) -> None:
    scenario = room.scenario
    areas = judged_areas(scenario)
    grids = {name: _Grid.over(area) for name, area in areas.items()}
    axes = figure.add_axes(place)
    axes.set_axis_off()
    for name, area in areas.items():
        _show_tints(axes, area, grids[name], _tints_of(room, name))
    left_m, bottom_m, right_m, top_m = _view_m(scenario)
    edge_m = 0.004 * max(right_m - left_m, top_m - bottom_m)  # keeps the walls' lines whole
    axes.set(xlim=(left_m - edge_m, right_m + edge_m), ylim=(bottom_m - edge_m, top_m + edge_m))
    axes.set_aspect("equal")
    lay_out(axes)
    m_per_mm = (right_m - left_m) / (axes.bbox.width / figure.dpi * MM_PER_INCH)
    labels = _labels(room, areas, grids, m_per_mm)
    shapes = [*_outlines(scenario, areas), *labels]
    draw(axes, Drawing(right_m, top_m, shapes), pt_per_px=1, is_clipped=True)
    axes.legend(
        [Patch(fc=tint, ec=LIGHT.rule, lw=0.5) for tint in _TINTS.values()],
        _TINTS,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=len(_TINTS),
        frameon=False,
    )


def _tints_of(room: ReportedRoom, name: str) -> Ints:
    """Return the index into `_TINTS` of each of an area's measuring points."""
    lux = room.lux[name]
    target = room.judgement.light_targets[name]
    least_lx = target.target_uniformity * room.judgement.lights[name].mean_lx
    return np.select([lux < least_lx, lux < target.target_lx], [2, 1], 0)


def _show_tints(axes: Any, area: shapely.Geometry, grid: _Grid, tints: Ints) -> None:
    """Paint each cell in its point's tint, within the area's outline."""
    columns, rows = grid.cells.T
    values = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    values[rows, columns] = tints
    left_m, bottom_m = grid.points_m.min(axis=0) - grid.cell_m / 2
    right_m, top_m = grid.points_m.max(axis=0) + grid.cell_m / 2
    image = axes.imshow(
        values[*nearest_on(~np.isnan(values))],  # so that a slanting edge has no gaps
        ListedColormap(list(_TINTS.values())),
        vmin=0,
        vmax=len(_TINTS) - 1,
        origin="lower",
        extent=(left_m, right_m, bottom_m, top_m),
        interpolation="nearest",
    )
    outline = Path.make_compound_path(*map(closed_path, rings_of(area)))
    image.set_clip_path(outline, axes.transData)


def _outlines(scenario: Scenario, areas: dict[str, shapely.Geometry]) -> list[Shape]:
    """Return the furniture, faintly, and the outlines of the judged areas and of the room."""
    shapes: list[Shape] = []
    for each in scenario.obstacles:
        fill = LIGHT.rule if each.height_m > scenario.receiver.height_m else None
        shapes.append(Area(rings_of(footprint_of(each)), fill=fill, edge=LIGHT.rule, width=0.3))
    shapes += [Area(rings_of(area), edge=_ZONE_EDGE, width=0.5) for area in areas.values()]
    shapes.append(Area(rings_of(outline_of(scenario.room)), edge=LIGHT.ink, width=1.2))
    return shapes


def _labels(
    room: ReportedRoom, areas: dict[str, shapely.Geometry], grids: dict[str, _Grid], m_per_mm: float
) -> list[Label]:
    """Return each zone's darkest value, its name, and its other values, in that order of rank.

    One that would touch an earlier one is left out.
    """
    darkest = []
    others = []
    for name, grid in grids.items():
        checkpoint()
        lux = room.lux[name]
        least = rounded_down(room.judgement.lights[name].min_lx, 0)
        label = _number(grid.points_m[lux.argmin()], least)
        darkest.append(label._replace(is_bold=True, halo=LIGHT.paper))
        shown = _thinned(grid, lux, m_per_mm)
        others += [_number(grid.points_m[n], rounded_down(lux[n], 0)) for n in shown]
    has_zones = any(zone.kind == "work" for zone in room.scenario.zones)
    names = [_name(name, area, m_per_mm) for name, area in areas.items() if has_zones]
    kept: list[Label] = []
    taken: list[shapely.Geometry] = []
    for label in (*darkest, *names, *others):
        box = _box_of(label, m_per_mm)
        if not shapely.intersects(box, taken).any():
            kept.append(label)
            taken.append(box)
    return kept


def _thinned(grid: _Grid, lux: Floats, m_per_mm: float) -> Ints:
    """Return the points of every so many columns and rows, centred on the area."""
    digits = len(rounded_down(lux.max(), 0))
    least_gaps_m = m_per_mm * np.array([digits * _DIGIT_MM + _AIR_MM, _ROW_MM])
    strides = np.ceil(least_gaps_m / grid.cell_m).astype(int)
    sizes = grid.cells.max(axis=0) + 1
    spans = (np.maximum(sizes // strides, 1) - 1) * strides  # from the first shown to the last
    offsets = grid.cells - (sizes - 1 - spans) // 2
    return np.flatnonzero(
        ((offsets % strides == 0) & (offsets >= 0) & (offsets <= spans)).all(axis=1)
    )


def _number(point_m: Floats, text: str) -> Label:
    return Label((point_m[0], point_m[1]), text, colour=LIGHT.ink, size=_NUMBER_PT)


def _name(name: str, area: shapely.Geometry, m_per_mm: float) -> Label:
    """Return a zone's name, just above the middle of its highest edge or corner."""
    corners_m = shapely.get_coordinates(area)
    highest_m = corners_m[np.isclose(corners_m[:, 1], area.bounds[3]), 0]
    at_m = ((highest_m.min() + highest_m.max()) / 2, area.bounds[3] + 0.7 * _LINE_MM * m_per_mm)
    text = shortened(name, _LONGEST_NAME)
    return Label(at_m, text, colour=LIGHT.accent, size=_NUMBER_PT, is_bold=True, halo=LIGHT.paper)


def _box_of(label: Label, m_per_mm: float) -> shapely.Geometry:
    half_width_m = m_per_mm * (len(label.text) * _DIGIT_MM + _AIR_MM / 2) / 2
    half_height_m = m_per_mm * _LINE_MM / 2
    x_m, y_m = label.at
    return shapely.box(
        x_m - half_width_m, y_m - half_height_m, x_m + half_width_m, y_m + half_height_m
    )
