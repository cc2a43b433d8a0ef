"""The snapping of a point to the lines of a CAD drawing."""

import functools

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.scenario.drawing import CadDrawing, segments_m
from vlcgui.scenario.layouts import Point


class Magnet:
    """An index of segments [segment, 2, 2] to snap to. Points and reaches are in their unit."""

    def __init__(self, segments: Floats) -> None:
        self._segments = segments
        self._tree = shapely.STRtree(shapely.linestrings(segments) if len(segments) else [])

    def corner_near(self, point: Point, reach: float) -> Point | None:
        """Return the nearest end of a segment, or None if it is out of reach."""
        near = self._tree.query(shapely.Point(point), "dwithin", reach)
        ends = self._segments[near].reshape(-1, 2)
        away = np.hypot(*(ends - point).T)
        return tuple(ends[away.argmin()].tolist()) if away.min(initial=np.inf) <= reach else None

    def near(self, point: Point, reach: float) -> Point | None:
        """Return the nearest end within reach, or else the nearest point of a line, or None."""
        if corner := self.corner_near(point, reach):
            return corner
        nearest = self._tree.query_nearest(shapely.Point(point), reach)
        if not len(nearest):
            return None
        line = self._tree.geometries[nearest[0]]
        x, y = shapely.shortest_line(line, shapely.Point(point)).coords[0]
        return round(x, 4), round(y, 4)


@functools.lru_cache(maxsize=1)
def magnet_of(drawing: CadDrawing) -> Magnet:
    """Return the magnet of all a drawing's lines, in metres from the room's origin."""
    return Magnet(np.concatenate([segments_m(drawing.walls_mm), segments_m(drawing.lines_mm)]))
