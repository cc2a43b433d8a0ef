"""Where lamps with a size fit on a ceiling, which way they lie there, and which would overlap.

A lamp's outline is convex, and the same when it is turned by 180°. So it meets a shape just where
its centre lies in the Minkowski sum of the two, and every test here is one of points in an area.
"""

import itertools
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.lamps.misfits import lamp_core
from vlcgui.scenario.lamps.shapes import body_size_m
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap

_PLAY_M = 0.6  # a tile; with less room to spare at its ends, a lamp may find no place on the grid


class LampFit:
    """The fit of one make of lamp into the `space` that walls and no-lamp zones leave.

    A lamp lies as the model does. In a part that is too narrow for that, such as a corridor, a long
    one lies at a right angle to it. `allowed` is where a centre may be, clear of the `fixed` lamps.
    """

    def __init__(
        self, scenario: Scenario, model: Ap, space: shapely.Geometry, fixed: Sequence[Ap]
    ) -> None:
        self._azimuths_deg = np.array([model.azimuth_deg, round((model.azimuth_deg + 90) % 360, 2)])
        usual_m, turned_m = (_corners_m(scenario, model, each) for each in self._azimuths_deg)
        self._reach_m = 2 * np.hypot(*usual_m.T).max()
        # These are the offsets at which two lamps overlap, if none, one or both are turned.
        pairs = itertools.combinations_with_replacement((usual_m, turned_m), 2)
        self._too_close = np.array([_convex_sum(*pair) for pair in pairs], object)
        self._turned = _where_to_turn(scenario, model, space, turned_m)
        usual = _centres_within(space, usual_m) - _grown(self._turned, turned_m)
        taken = [shapely.get_coordinates(lamp_core(scenario, ap)) for ap in fixed]
        usual -= shapely.union_all([_convex_sum(each, usual_m) for each in taken])
        turned = self._turned - shapely.union_all([_convex_sum(each, turned_m) for each in taken])
        self.allowed = usual | turned
        shapely.prepare([self._turned, *self._too_close])

    def are_turned(self, points_m: Floats) -> Bools:
        """Return whether a lamp at each point [point, 2] lies at a right angle to the model."""
        return shapely.intersects_xy(self._turned, *points_m.T)

    def azimuths_deg(self, points_m: Floats) -> Floats:
        """Return the azimuth of a lamp at each point [point, 2]."""
        return self._azimuths_deg[self.are_turned(points_m).astype(int)]

    def overlaps(self, points_m: Floats) -> Ints:
        """Return the pairs [pair, 2] of those points at which two lamps would overlap."""
        pairs = KDTree(points_m).query_pairs(self._reach_m, output_type="ndarray")
        return pairs[self._do_overlap(points_m[pairs[:, 0]], points_m[pairs[:, 1]])]

    def packed(self, points_m: Floats) -> Ints:
        """Return the indices of the points that get a lamp, if each in turn does where it can."""
        tree = KDTree(points_m)
        is_free = np.ones(len(points_m), bool)
        taken = []
        for number, point_m in enumerate(points_m):
            if is_free[number]:
                taken.append(number)
                near = np.array(tree.query_ball_point(point_m, self._reach_m))
                is_free[near[self._do_overlap(point_m[None], points_m[near])]] = False
        return np.array(taken, int)

    def _do_overlap(self, ones_m: Floats, others_m: Floats) -> Bools:
        """Return whether the lamp at each of `ones_m` overlaps that at each of `others_m`."""
        turned_count = self.are_turned(ones_m).astype(int) + self.are_turned(others_m)
        return shapely.intersects_xy(self._too_close[turned_count], *(ones_m - others_m).T)


def _where_to_turn(
    scenario: Scenario, model: Ap, space: shapely.Geometry, turned_m: Floats
) -> shapely.Geometry:
    """Return the centres of the turned lamps that lie wholly where only such a lamp has room."""
    length_m, width_m = body_size_m(scenario, model) or (0, 0)
    if length_m == width_m or model.tilt_deg % 180:  # a tilted lamp is aimed by its azimuth
        return shapely.Polygon()
    longer_m = (
        (length_m + _PLAY_M, width_m) if length_m > width_m else (length_m, width_m + _PLAY_M)
    )
    narrow = []
    for lamp in (model, model.model_copy(update={"size_m": longer_m})):
        ways_m = (_corners_m(scenario, lamp, model.azimuth_deg + turn) for turn in (0, 90))
        as_usual, when_turned = (_grown(_centres_within(space, each), each) for each in ways_m)
        narrow.append(when_turned - as_usual)
    return _centres_within(shapely.union_all(narrow) & space, turned_m)


def _corners_m(scenario: Scenario, lamp: Ap, azimuth_deg: float) -> Floats:
    """Return the corners [corner, 2] of a lamp at the origin, with that azimuth."""
    placed = lamp.model_copy(update={"x_m": 0.0, "y_m": 0.0, "azimuth_deg": azimuth_deg})
    return shapely.get_coordinates(lamp_core(scenario, placed))


def _convex_sum(ones_m: Floats, others_m: Floats) -> shapely.Geometry:
    """Return the Minkowski sum of two convex outlines, each given as [corner, 2]."""
    return shapely.multipoints((ones_m[:, None] + others_m).reshape(-1, 2)).convex_hull


def _centres_within(area: shapely.Geometry, corners_m: Floats) -> shapely.Geometry:
    """Return where the centre of an outline may be, so that all of it lies within an area."""
    return _polygons_of(area) - _along_the_edges(area, corners_m)


def _grown(area: shapely.Geometry, corners_m: Floats) -> shapely.Geometry:
    """Return all that an outline covers while its centre roams an area."""
    return _polygons_of(area) | _along_the_edges(area, corners_m)


def _along_the_edges(area: shapely.Geometry, corners_m: Floats) -> shapely.Geometry:
    """Return all that an outline covers while its centre follows the edges of an area."""
    rings_m = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(area)))
    edges_m = (np.array(ends) for ring_m in rings_m for ends in itertools.pairwise(ring_m))
    return _polygons_of(shapely.union_all([_convex_sum(each, corners_m) for each in edges_m]))


def _polygons_of(shape: shapely.Geometry) -> shapely.Geometry:
    """Return a shape without the stray lines and points that cutting may leave."""
    return shapely.MultiPolygon([each for each in shapely.get_parts(shape) if each.area])
