"""The search for the room around a point, among the lines of walls.

It is a morphological opening of the free space. The walls are thickened by a reach, until the
doorways close. What is left of the room, its core, is then grown back by as much, with square
corners, and so ends flush with the walls' inner faces. Segments are arrays [segment, 2, 2].
"""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import checkpoint, doing
from vlcgui.readers.plans.rooms.gaps import window_bridges

WIDEST_DOORWAY_M = 1.5  # about a double door; a wider opening joins two rooms into one
# The first closes the widest doorway; the rest suit narrow rooms.
_REACHES_M = (0.76, 0.55, 0.4, 0.25)
_VIEWS_M = (20, 80, 1100)  # so that a small room in a large drawing is quickly found
_TOUCHING_M = 0.01  # lines that are nearer than this were meant to meet
_LARGEST_PILLAR_M = 1.5  # across; a larger closed shape is treated as walls
_SMALLEST_PILLAR_M = 0.08  # across; a smaller one is a mark of the drawing
_LEAK = 1.25  # a room that grows more than this without the pillars had one as part of a wall
_SHORTEST_WALL_M = 0.3  # shorter loose lines in a room are not worth an obstacle
_ON_A_FACE_M = 0.05  # a line this near to the outline or to a pillar belongs to it
_CLOSED_SHARE = 0.95  # of its hull's perimeter, that the lines of a closed shape add up to
_PIER_THINNESS = 20  # perimeter² / area: a square has 16, and a box of 2.6 by 1 has 20
_LINES_PER_CHUNK = 2000  # between two checkpoints

Lines = NDArray[Any]  # of shapely.LineString


class FoundRoom(NamedTuple):
    """A room in a drawing, in metres from the drawing's origin."""

    outline: shapely.Polygon
    pillars: list[shapely.Polygon]
    walls_m: Floats  # [wall, 2, 2]: single lines that stand in it
    widest_window_m: float = 0  # of the gaps that were closed although they are no doorways


def room_at(walls_m: Floats, others_m: Floats, point_m: Floats | None) -> FoundRoom | None:
    """Return the room around the point, or without a point the largest. None if it is not closed.

    The lines of the other layers, `others_m`, tell which gaps in the walls are windows.
    """
    if not len(walls_m):
        return None
    point = None if point_m is None else shapely.Point(point_m)
    middle_m = np.median(walls_m[:, 0], axis=0) if point_m is None else point_m
    # Around a point, bare gaps are closed only if the room would be open without that.
    tries = [(True, _VIEWS_M[-1])] if point is None else itertools.product((False, True), _VIEWS_M)
    with doing("Looking for the room"):
        bridges_m: dict[float, tuple[Floats, Floats]] = {}
        for closes_bare_gaps, view_m in tries:
            near_m = _within(walls_m, middle_m, view_m)
            if view_m not in bridges_m:
                bridges_m[view_m] = window_bridges(near_m, _within(others_m, middle_m, view_m))
            glazed_m, bare_m = bridges_m[view_m]
            closing_m = np.concatenate([glazed_m, bare_m]) if closes_bare_gaps else glazed_m
            view = shapely.box(*(middle_m - view_m), *(middle_m + view_m))
            if room := _room_among(_lines_of(np.concatenate([near_m, closing_m])), view, point):
                return room._replace(widest_window_m=_widest_on(room.outline, closing_m))
    return None


def _within(segments_m: Floats, middle_m: Floats, reach_m: float) -> Floats:
    """Return the segments whose boxes meet the square of that reach around the middle."""
    is_near = (segments_m.min(axis=1) <= middle_m + reach_m) & (
        segments_m.max(axis=1) >= middle_m - reach_m
    )
    return segments_m[is_near.all(axis=1)]


def _widest_on(outline: shapely.Polygon, bridges_m: Floats) -> float:
    """Return the width of the widest bridge on the outline that is no doorway, or 0."""
    used_m = bridges_m[
        shapely.dwithin(shapely.points(bridges_m.mean(axis=1)), outline.exterior, _ON_A_FACE_M)
    ]
    widths_m = np.hypot(*(used_m[:, 1] - used_m[:, 0]).T)
    return float(widths_m[widths_m > WIDEST_DOORWAY_M].max(initial=0))


def _room_among(
    lines: Lines, view: shapely.Polygon, point: shapely.Point | None
) -> FoundRoom | None:
    """Return the room with its pillars. They count as walls if the room leaks without them."""
    pillars, is_pillar = _islands(lines)
    whole = _flooded(lines[~is_pillar], view, point)
    tight = _flooded(lines, view, point) if is_pillar.any() else None
    if tight and (
        whole is None or (whole.area > _LEAK * tight.area and _has_a_pier(whole, pillars))
    ):
        return _furnished(tight, [], lines)
    if whole is None:
        return None
    return _furnished(whole, pillars, lines[~is_pillar])


def traced_room(outline: shapely.Polygon, walls_m: Floats) -> FoundRoom:
    """Return the room of an outline that the user traced, with the pillars and walls in it."""
    lines = _lines_of(walls_m)
    lines = lines[shapely.intersects(lines, outline)]
    pillars, is_pillar = _islands(lines)
    return _furnished(outline, pillars, lines[~is_pillar])


def _lines_of(segments_m: Floats) -> Lines:
    """Return the segments as shapely's lines, without repeats and without those of no length."""
    segments_m = np.unique(segments_m.round(4), axis=0)
    segments_m = segments_m[(segments_m[:, 0] != segments_m[:, 1]).any(axis=1)]
    return shapely.linestrings(segments_m) if len(segments_m) else np.empty(0, object)


def _furnished(whole: shapely.Polygon, pillars: list[shapely.Polygon], lines: Lines) -> FoundRoom:
    """Return the room with what stands in it: pillars, its own holes, and loose lines as walls."""
    outline = shapely.Polygon(whole.exterior)
    inside = [
        each
        for each in pillars
        if outline.contains(each.centroid) and each.area > _SMALLEST_PILLAR_M**2
    ]
    solids = [*inside, *(shapely.Polygon(ring) for ring in whole.interiors)]
    clear = whole.buffer(-_ON_A_FACE_M) - shapely.union_all(solids).buffer(_ON_A_FACE_M)
    loose = shapely.get_parts(
        shapely.intersection(lines[shapely.intersects(lines, clear)], outline)
    )
    ends_m = [
        (each.coords[0], each.coords[-1]) for each in loose if each.length >= _SHORTEST_WALL_M
    ]
    return FoundRoom(outline, solids, np.reshape(ends_m, (-1, 2, 2)))


def _islands(lines: Lines) -> tuple[list[shapely.Polygon], Bools]:
    """Return the small closed shapes that touch nothing else, and which lines are theirs."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    checkpoint()
    one, other = shapely.STRtree(lines).query(lines, "dwithin", _TOUCHING_M)
    count, labels = connected_components(
        coo_array((np.ones(len(one)), (one, other)), (len(lines),) * 2)
    )
    order = np.argsort(labels, kind="stable")
    groups = shapely.multilinestrings(lines[order], indices=labels[order]) if count else lines
    bounds_m = shapely.bounds(groups).reshape(-1, 4)
    hulls = shapely.convex_hull(groups)
    is_small = ((bounds_m[:, 2:] - bounds_m[:, :2]).max(axis=1) <= _LARGEST_PILLAR_M) & (
        shapely.area(hulls) > 0
    )
    is_small &= shapely.length(groups) >= _CLOSED_SHARE * shapely.length(hulls)
    return list(hulls[is_small]), is_small[labels]


def _has_a_pier(room: shapely.Polygon, pillars: list[shapely.Polygon]) -> bool:
    """Return whether one of the room's pillars is long and thin, like a wall between doorways."""
    boxes = (each.minimum_rotated_rectangle for each in pillars if room.intersects(each))
    return any(box.length**2 > _PIER_THINNESS * box.area for box in boxes)


def _flooded(
    lines: Lines, view: shapely.Polygon, point: shapely.Point | None
) -> shapely.Polygon | None:
    """Return the free space around the point, or the largest. None if it reaches the view's edge.

    Each reach is tried in turn, from the widest, until one leaves a core.
    """
    if not len(lines):
        return None
    for reach_m in _REACHES_M:
        cores = _cores(lines, view, reach_m)
        if point is None:
            closed = (each for each in cores if not each.intersects(view.exterior))
            core = max(closed, key=lambda each: each.area, default=None)
        else:  # the click may be nearer to a wall than the reach
            seen = (each for each in cores if _is_in_sight(each, point, 1.5 * reach_m, lines))
            core = min(seen, key=point.distance, default=None)
        if core is not None:
            return None if core.intersects(view.exterior) else _grown(core, reach_m, lines)
        if point is not None:  # a narrow room ends where its wider neighbours begin
            neighbours = (
                each.simplify(0.002).buffer(reach_m, join_style="mitre", mitre_limit=1.5)
                for each in cores
                if each.dwithin(point, _VIEWS_M[1])
            )
            lines = np.append(lines, _sides_of(neighbours))
    return None


def _cores(lines: Lines, view: shapely.Polygon, reach_m: float) -> list[shapely.Polygon]:
    """Return the pieces of the view that stay free when the lines are thickened by the reach."""
    strokes = shapely.buffer(lines, reach_m, cap_style="square")
    thick = []
    for start in range(0, len(strokes), _LINES_PER_CHUNK):
        checkpoint()
        thick.append(shapely.union_all(strokes[start : start + _LINES_PER_CHUNK]))
    pieces = shapely.get_parts(view - shapely.union_all(thick))
    return [each for each in pieces if each.area > 1e-4]  # less than 1 cm² is a sliver


def _sides_of(rooms: Iterable[shapely.Polygon]) -> Lines:
    """Return the sides of the polygons, and of their holes, as single lines."""
    rings_m = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(list(rooms))))
    return _lines_of(
        np.concatenate(
            [np.empty((0, 2, 2)), *(np.stack([each[:-1], each[1:]], axis=1) for each in rings_m)]
        )
    )


def _is_in_sight(core: shapely.Polygon, point: shapely.Point, reach_m: float, lines: Lines) -> bool:
    """Return whether a core is within reach of the point, with no line between them."""
    return (
        core.dwithin(point, reach_m)
        and not shapely.crosses(lines, shapely.shortest_line(core, point)).any()
    )


def _grown(core: shapely.Polygon, reach_m: float, lines: Lines) -> shapely.Polygon:
    """Return a core grown back to the walls.

    A corner that grows through a wall is cut off there.
    """
    grown = core.simplify(0.002).buffer(reach_m, join_style="mitre", mitre_limit=3)
    through = lines[shapely.intersects(lines, grown.buffer(-0.02))]
    cuts = shapely.union_all(shapely.buffer(through, 0.001, cap_style="square"))
    piece = max(shapely.get_parts(grown - cuts), key=lambda each: (each & core).area)
    # Growing and shrinking by 4 mm closes the slits of those cuts that cut nothing off.
    return piece.buffer(0.004, join_style="mitre").buffer(-0.004, join_style="mitre").simplify(0.01)
