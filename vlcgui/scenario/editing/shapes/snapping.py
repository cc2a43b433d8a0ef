"""Snaps a point to the lines of a drawing."""

import functools

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.scenario.drawing import CadDrawing, segments_m
from vlcgui.scenario.layouts import Point


class Magnet:
    def __init__(self, segments: Floats) -> None:
        self._segments = segments
        self._tree = shapely.STRtree(shapely.linestrings(segments) if len(segments) else [])

    def corner_near(self, point: Point, reach: float) -> Point | None:
        ends = self._segments[self._tree.query(shapely.Point(point), "dwithin", reach)].reshape(
            -1, 2
        )
        away = np.hypot(*(ends - point).T)
        return tuple(ends[away.argmin()].tolist()) if away.min(initial=np.inf) <= reach else None

    def near(self, point: Point, reach: float) -> Point | None:
        """The nearest end within reach, or else the nearest point of a line."""
        if corner := self.corner_near(point, reach):
            return corner
        for number in self._tree.query_nearest(shapely.Point(point), reach)[:1]:
            x, y = shapely.shortest_line(
                self._tree.geometries[number], shapely.Point(point)
            ).coords[0]
            return round(x, 4), round(y, 4)
        return None


@functools.lru_cache(maxsize=1)
def magnet_of(drawing: CadDrawing) -> Magnet:
    return Magnet(np.concatenate([segments_m(drawing.walls_mm), segments_m(drawing.lines_mm)]))
