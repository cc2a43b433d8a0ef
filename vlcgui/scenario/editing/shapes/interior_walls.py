"""Interior walls are thin boxes. Here they are made from two ends, and the ends are snapped."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import Room, corners_of

_THICKEST_M = 0.3  # a thicker box counts as furniture
_JOINT_M = 0.08  # a wall that fills a corner ends a little past it
_LEAST_LENGTH = 3  # in thicknesses; a shorter box is a pillar
_STEP_M = 0.05  # what ends snap to if there is no grid
_TURN = math.radians(45)  # a wall snaps to the axes and to their diagonals
_SEAL_M = 0.002  # more than rounding can take off a wall's length


class Aim(NamedTuple):
    """A point that has been snapped."""

    at_m: Point
    is_joined: bool  # to a wall or a corner


def ends_of(obstacle: Obstacle) -> tuple[Point, Point] | None:
    """Return the ends of a wall's middle line, or None if the obstacle is no wall."""
    thickness_m, length_m = sorted((obstacle.width_m, obstacle.depth_m))
    if obstacle.kind != "box" or thickness_m > min(_THICKEST_M, length_m / _LEAST_LENGTH):
        return None
    turn_deg = obstacle.rotation_deg + (90 if obstacle.depth_m > obstacle.width_m else 0)
    centre = complex(obstacle.x_m, obstacle.y_m)
    half = cmath.rect(length_m / 2, math.radians(turn_deg))
    return _point(centre - half), _point(centre + half)


def walls_ending_at(point_m: Point, obstacles: Sequence[Obstacle]) -> dict[Obstacle, Point]:
    """Return the walls that end at a point, each with its other end."""
    found = {}
    for each in obstacles:
        ends_m = sorted(ends_of(each) or (), key=lambda end_m: math.dist(end_m, point_m))
        if ends_m and math.dist(ends_m[0], point_m) <= _JOINT_M:
            found[each] = ends_m[1]
    return found


def wall_between(
    start_m: Point, end_m: Point, thickness_m: float, others: Sequence[Obstacle]
) -> dict[str, float]:
    """Return the fields of a wall's box.

    Where it meets the end of one of the `others`, it runs on to fill the corner.
    """
    ends = [complex(*start_m), complex(*end_m)]
    heading = cmath.rect(1, cmath.phase(ends[1] - ends[0]))
    for other in others:
        reach_m = min(other.width_m, other.depth_m) / 2
        for n, (at_m, outwards) in enumerate(((start_m, -1), (end_m, 1))):
            if any(math.dist(at_m, end) <= _SEAL_M for end in ends_of(other) or ()):
                ends[n] = complex(*at_m) + outwards * reach_m * heading
    centre = sum(ends) / 2
    exact = {
        "x_m": centre.real,
        "y_m": centre.imag,
        "width_m": abs(ends[1] - ends[0]),
        "rotation_deg": math.degrees(cmath.phase(heading)),
    }
    fields = {name: round(value, 4) for name, value in exact.items()}
    if any(abs(fields[name] - exact[name]) > 1e-7 for name in exact):
        fields["width_m"] = round(fields["width_m"] + _SEAL_M, 4)
    return fields | {"depth_m": thickness_m}


class Snapper:
    """The snapping of a wall's end to what is within reach.

    It prefers ends and corners, then a multiple of 45° from the start, then walls, then the grid.
    """

    def __init__(
        self, room: Room, obstacles: Sequence[Obstacle], reach_m: float, grid_m: float | None
    ) -> None:
        walls = [ends for each in obstacles if (ends := ends_of(each))]
        self._floor = outline_of(room)
        self._reach_m = reach_m
        self._grid_m = grid_m
        self._ends_m = [*corners_of(room), *(end for ends in walls for end in ends)]
        self._walls = shapely.MultiLineString([self._floor.exterior.coords, *walls])

    def aim(self, point_m: Point, start_m: Point | None) -> Aim:
        """Return where a point snaps to, for a wall that begins at `start_m` if that is given."""
        if not shapely.intersects_xy(self._floor, *point_m):
            point_m = _nearest(self._floor, point_m)
        end_m = min(self._ends_m, key=lambda end: math.dist(end, point_m))
        if math.dist(end_m, point_m) <= self._reach_m and shapely.dwithin(
            self._floor, shapely.Point(end_m), 1e-6
        ):
            return Aim(end_m, is_joined=True)
        if start_m and (straight := self._straight_on(point_m, start_m)):
            return straight
        step_m = self._grid_m or _STEP_M
        stepped_m = _point(complex(*(step_m * round(value / step_m) for value in point_m)))
        on_wall_m = _nearest(self._walls, point_m)
        if math.dist(on_wall_m, point_m) <= self._reach_m:
            within_a_step = self._walls.intersection(shapely.Point(on_wall_m).buffer(step_m))
            return Aim(_nearest(within_a_step, stepped_m), is_joined=True)
        return Aim(_nearest(self._floor, stepped_m), is_joined=False)

    def _straight_on(self, point_m: Point, start_m: Point) -> Aim | None:
        """Return the aim at a multiple of 45° from the start, or None if none is within reach."""
        start = complex(*start_m)
        away = complex(*point_m) - complex(*start_m)
        heading = cmath.rect(1, _TURN * round(cmath.phase(away) / _TURN))
        length_m = (away / heading).real
        aside_m = (away / heading).imag
        if abs(aside_m) > self._reach_m or length_m <= self._reach_m:
            return None
        stretch = [
            _point(start + (length_m + by_m) * heading) for by_m in (-self._reach_m, self._reach_m)
        ]
        crossings = shapely.intersection(self._walls, shapely.LineString(stretch))
        if not crossings.is_empty and not crossings.length:
            return Aim(_nearest(crossings, point_m), is_joined=True)
        # Steps along the axis, so that a diagonal from a point of the grid ends on one.
        step_m = (self._grid_m or _STEP_M) / max(abs(heading.real), abs(heading.imag))
        stepped_m = _point(start + step_m * round(length_m / step_m) * heading)
        return Aim(_nearest(self._floor, stepped_m), is_joined=False)


def _nearest(shape: shapely.Geometry, point_m: Point) -> Point:
    return _point(complex(*shapely.shortest_line(shape, shapely.Point(point_m)).coords[0]))


def _point(place: complex) -> Point:
    """Return x + y · j as a point, without the noise that turning leaves in its last digits."""
    return round(place.real, 9), round(place.imag, 9)
