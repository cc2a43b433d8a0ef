"""A room's outline, with the pillars and the loose walls that stand in it."""

from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.readers.plans.rooms.flooding import flooded
from vlcgui.readers.plans.rooms.pillars import islands
from vlcgui.readers.plans.segments import Lines, lines_of, tidied_m

ON_A_FACE_M = 0.05  # a line this near to the outline or to a pillar belongs to it
_SMALLEST_PILLAR_M = 0.08  # across; a smaller one is a mark of the drawing
_LEAK = 1.25  # a room that grows more than this without the pillars had one as part of a wall
_SHORTEST_WALL_M = 0.3  # shorter loose lines in a room are not worth an obstacle
_PIER_THINNESS = 20  # perimeter² / area: a square has 16, and a box of 2.6 by 1 has 20


class FoundRoom(NamedTuple):
    """A room in a drawing, in metres from the drawing's origin."""

    outline: shapely.Polygon
    pillars: list[shapely.Polygon]
    walls_m: Floats  # [wall, 2, 2]: single lines that stand in it


def room_among(
    walls_m: Floats, closers_m: Floats, view: shapely.Polygon, point: shapely.Point | None
) -> FoundRoom | None:
    """Return the room with its pillars. They count as walls if the room leaks without them.

    The closers, such as glass and closed gaps, bound a room but never stand in it.
    """
    lines = lines_of(np.concatenate([walls_m, tidied_m(closers_m)]))
    is_a_wall = np.arange(len(lines)) < len(walls_m)
    pillars, is_pillar = islands(lines)
    whole = flooded(lines[~is_pillar], view, point)
    if is_pillar.any() and (whole is None or _has_a_pier(whole, pillars)):
        tight = flooded(lines, view, point)
        if tight and (whole is None or whole.area > _LEAK * tight.area):
            return _furnished(tight, [], lines[is_a_wall])
    return whole and _furnished(whole, pillars, lines[is_a_wall & ~is_pillar])


def traced_room(outline: shapely.Polygon, walls_m: Floats) -> FoundRoom:
    """Return the room of an outline that the user traced, with the pillars and walls in it."""
    lines = lines_of(tidied_m(walls_m))
    lines = lines[shapely.intersects(lines, outline)]
    pillars, is_pillar = islands(lines)
    return _furnished(outline, pillars, lines[~is_pillar])


def _furnished(whole: shapely.Polygon, pillars: list[shapely.Polygon], lines: Lines) -> FoundRoom:
    """Return the room with what stands in it: pillars, its own holes, and loose lines as walls."""
    outline = shapely.Polygon(whole.exterior)
    inside = [
        each
        for each in pillars
        if outline.contains(each.centroid) and each.area > _SMALLEST_PILLAR_M**2
    ]
    solids = [*inside, *(shapely.Polygon(ring) for ring in whole.interiors)]
    clear = whole.buffer(-ON_A_FACE_M) - shapely.union_all(solids).buffer(ON_A_FACE_M)
    loose = shapely.get_parts(
        shapely.intersection(lines[shapely.intersects(lines, clear)], outline)
    )
    ends_m = [
        (each.coords[0], each.coords[-1]) for each in loose if each.length >= _SHORTEST_WALL_M
    ]
    return FoundRoom(outline, solids, np.reshape(ends_m, (-1, 2, 2)))


def _has_a_pier(room: shapely.Polygon, pillars: list[shapely.Polygon]) -> bool:
    """Return whether one of the room's pillars is long and thin, like a wall between doorways."""
    boxes = (each.minimum_rotated_rectangle for each in pillars if room.intersects(each))
    return any(box.length**2 > _PIER_THINNESS * box.area for box in boxes)
