"""The room's outline and the obstacles' footprints, as shapes."""

import functools
import math
import threading
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import numpy as np
import shapely
import shapely.affinity
from numpy.typing import NDArray

from vlcgui._arrays import Floats
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Device, Room, corners_of

Function = TypeVar("Function", bound=Callable[..., Any])
_THREADS = 6  # the window's own, the run's, two maps', the verdict's and a task's
_PARALLEL_DEG = 0.5  # walls that differ by less run the same way
_LEAST_SHARE_OF_WALLS = 1 / 3  # a round room has no direction


def _kept_for_each_thread(count: int) -> Callable[[Function], Function]:
    """Return a decorator that caches about `count` results for each thread, and shares none.

    GEOS builds a shape's index on first use, and crashes if two threads do that at once.
    """

    def decorate(function: Function) -> Function:
        @functools.lru_cache(_THREADS * count)
        def kept(_thread: int, *given: Any) -> Any:
            return function(*given)

        @functools.wraps(function)
        def for_this_thread(*given: Any) -> Any:
            return kept(threading.get_ident(), *given)

        return cast(Function, for_this_thread)

    return decorate


@_kept_for_each_thread(8)
def outline_of(room: Room) -> shapely.Polygon:
    """Return the room's polygon. It runs anticlockwise, so the room is to the left of each wall."""
    return shapely.orient_polygons(
        shapely.remove_repeated_points(shapely.Polygon(corners_of(room)))
    )


@_kept_for_each_thread(1024)
def footprint_of(obstacle: Obstacle) -> shapely.Polygon:
    """Return the polygon of the floor that an obstacle stands on."""
    if obstacle.kind != "box":  # 32 sides just around the circle: 1 / cos(π / 32) is 1.0048
        return shapely.Point(obstacle.x_m, obstacle.y_m).buffer(
            1.005 * obstacle.radius_m, quad_segs=8
        )
    half_x = obstacle.width_m / 2
    half_y = obstacle.depth_m / 2
    turned = shapely.affinity.rotate(
        shapely.box(-half_x, -half_y, half_x, half_y), obstacle.rotation_deg
    )
    return shapely.affinity.translate(turned, obstacle.x_m, obstacle.y_m)


@_kept_for_each_thread(16)
def free_floor(room: Room, obstacles: Iterable[Obstacle], height_m: float) -> shapely.Geometry:
    """Return where a device at this height can be: the room without the taller obstacles."""
    blocked = [footprint_of(each) for each in obstacles if each.height_m > height_m]
    free = shapely.orient_polygons(outline_of(room).difference(shapely.union_all(blocked)))
    shapely.prepare(free)
    return free


def floor_to_judge(room: Room, obstacles: Iterable[Obstacle], height_m: float) -> shapely.Geometry:
    """Return the free floor without the obstacles that reach exactly this height, too."""
    return free_floor(room, obstacles, math.nextafter(height_m, -1))


def points_of(devices: Iterable[Device]) -> NDArray[np.object_]:
    """Return the devices' (x, y) as an array of shapely's points."""
    return shapely.points(np.array([(each.x_m, each.y_m) for each in devices]).reshape(-1, 2))


def direction_of_walls_deg(room: Room) -> float:
    """Return the angle, within ±45° of x, that most of the walls' length runs along or across."""
    walls_m = np.diff(shapely.get_coordinates(outline_of(room)), axis=0)
    lengths_m = np.hypot(*walls_m.T)
    angles_deg = _within_45(np.degrees(np.arctan2(walls_m[:, 1], walls_m[:, 0])))
    tried_deg = np.append(0, angles_deg)  # x comes first, and so wins a tie
    off_deg = _within_45(angles_deg - tried_deg[:, None])
    parallel_m = lengths_m * (abs(off_deg) < _PARALLEL_DEG)
    best = parallel_m.sum(axis=1).argmax()
    if parallel_m[best].sum() < _LEAST_SHARE_OF_WALLS * lengths_m.sum():
        return 0.0
    return round(float(tried_deg[best] + np.average(off_deg[best], weights=parallel_m[best])), 2)


def _within_45(angles_deg: Floats) -> Floats:
    """Return the angles turned by right angles until they are within ±45°."""
    return (angles_deg + 45) % 90 - 45
