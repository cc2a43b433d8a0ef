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

from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Device, Room, corners_of

Function = TypeVar("Function", bound=Callable[..., Any])
_THREADS = 6  # the window's own, the run's, two maps', the verdict's and a task's


def _kept_for_each_thread(count: int) -> Callable[[Function], Function]:
    """GEOS builds a shape's index on first use, and crashes if two threads do that at once."""

    def decorate(function: Function) -> Function:
        kept = functools.lru_cache(_THREADS * count)(lambda _, *given: function(*given))
        return cast(
            Function, functools.wraps(function)(lambda *given: kept(threading.get_ident(), *given))
        )

    return decorate


@_kept_for_each_thread(8)
def outline_of(room: Room) -> shapely.Polygon:
    """Anticlockwise, so that the room lies to the left of each wall."""
    return shapely.orient_polygons(
        shapely.remove_repeated_points(shapely.Polygon(corners_of(room)))
    )


@_kept_for_each_thread(1024)
def footprint_of(obstacle: Obstacle) -> shapely.Polygon:
    if obstacle.kind != "box":  # a polygon just around the circle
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
    """Where a UE at this height can be. It can be above a low desk."""
    blocked = [footprint_of(each) for each in obstacles if each.height_m > height_m]
    free = shapely.orient_polygons(outline_of(room).difference(shapely.union_all(blocked)))
    shapely.prepare(free)
    return free


def floor_to_judge(room: Room, obstacles: Iterable[Obstacle], height_m: float) -> shapely.Geometry:
    """Without the obstacles that just reach this height, too."""
    return free_floor(room, obstacles, math.nextafter(height_m, -1))


def points_of(devices: Iterable[Device]) -> NDArray[np.object_]:
    return shapely.points(np.array([(each.x_m, each.y_m) for each in devices]).reshape(-1, 2))
