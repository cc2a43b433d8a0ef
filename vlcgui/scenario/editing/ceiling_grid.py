"""The tiles of a ceiling, which follow the room's own walls."""

import math

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.scenario.editing.ceiling import LAMP_RADIUS_M, Ceiling
from vlcgui.scenario.floor import direction_of_walls_deg, outline_of

_ROUNDING_M = 0.002  # a drawing's corners are rounded, which must not cost a row of tiles


def axes_at(turn_deg: float) -> Floats:
    """Return the unit vectors [axis, 2] of x and y, turned anticlockwise by that angle."""
    turn = math.radians(turn_deg)
    return np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])


class CeilingGrid:
    """A grid of square tiles, centred in the room, with axes along and across the main walls."""

    def __init__(self, ceiling: Ceiling, pitch_m: float) -> None:
        scenario = ceiling.scenario
        self.ceiling = ceiling
        self.pitch_m = pitch_m
        self._axes = axes_at(direction_of_walls_deg(scenario.room))
        barred = [shapely.Polygon(z.outline_m) for z in scenario.zones if z.kind == "no_lamps"]
        near_the_barred = shapely.union_all(barred).buffer(LAMP_RADIUS_M, join_style="mitre")
        self.allowed = ceiling.allowed - near_the_barred
        self.spans_m = self.spans_of(outline_of(scenario.room))
        self.lines_m = [self._centres_m(*span_m) for span_m in self.spans_m]

    def spans_of(self, area: shapely.Geometry) -> Floats:
        """Return where an area begins and ends on the grid's axes, [axis, 2]."""
        corners_m = shapely.get_coordinates(area) @ self._axes.T
        return np.column_stack([corners_m.min(axis=0), corners_m.max(axis=0)])

    def places_m(self, stride: int = 1) -> Floats:
        """Return the centres [place, 2] of the whole tiles that can take a lamp, row by row."""
        thinned = (each[(len(each) - 1) % stride // 2 :: stride] for each in self.lines_m)
        return self.crossings_m(*thinned)

    def crossings_m(self, along_m: Floats, across_m: Floats) -> Floats:
        """Return where lines on the grid's axes cross and a lamp fits, as x and y [point, 2]."""
        on_the_axes_m = np.stack(np.meshgrid(along_m, across_m), axis=-1).reshape(-1, 2)
        points_m = (on_the_axes_m @ self._axes).round(4)
        return points_m[shapely.contains_xy(self.allowed, *points_m.T)]

    def _centres_m(self, low_m: float, high_m: float) -> Floats:
        count = max(1, math.floor((high_m - low_m + _ROUNDING_M) / self.pitch_m))
        return (low_m + high_m) / 2 + self.pitch_m * (np.arange(count) - (count - 1) / 2)
