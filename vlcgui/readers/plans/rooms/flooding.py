"""The free space around a point, among lines that have doorways in them.

It is a morphological opening. The lines are thickened by a reach, until the doorways close. What
is left of the room, its core, is then grown back by as much, with square corners, and so ends
flush with the walls' inner faces.
"""

from collections.abc import Iterable

import numpy as np
import shapely

from vlcgui._checkpoint import checkpoint
from vlcgui.readers.plans.segments import NO_SEGMENTS, Lines, lines_of, tidied_m

WIDEST_DOORWAY_M = 1.5  # a door of one and a half leaves; a wider opening is a gap
# The first closes the widest doorway; the rest suit narrow rooms.
REACHES_M = (0.76, 0.55, 0.4, 0.25)
_NEIGHBOURS_M = 80  # a corridor's rooms are within so much of any point in it
_LINES_PER_CHUNK = 2000  # between two checkpoints


def flooded(
    lines: Lines, view: shapely.Polygon, point: shapely.Point | None
) -> shapely.Polygon | None:
    """Return the free space around the point, or the largest. None if it reaches the view's edge.

    Each reach is tried in turn, from the widest, until one leaves a core.
    """
    if not len(lines):
        return None
    for reach_m in REACHES_M:
        cores = cores_of(lines, view, reach_m)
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
                if each.dwithin(point, _NEIGHBOURS_M)
            )
            lines = np.append(lines, _sides_of(neighbours))
    return None


def cores_of(lines: Lines, view: shapely.Polygon, reach_m: float) -> list[shapely.Polygon]:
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
    sides_m = (np.stack([each[:-1], each[1:]], axis=1) for each in rings_m)
    return lines_of(tidied_m(np.concatenate([NO_SEGMENTS, *sides_m])))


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
