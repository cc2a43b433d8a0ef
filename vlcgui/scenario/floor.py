"""The room's outline and the obstacles' footprints, as shapes."""

import functools
from collections.abc import Iterable

import numpy as np
import shapely
import shapely.affinity
from numpy.typing import NDArray

from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Device, Room, corners_of


@functools.lru_cache(maxsize=8)
def outline_of(room: Room) -> shapely.Polygon:
    """Anticlockwise, so that the room lies to the left of each wall."""
    return shapely.orient_polygons(
        shapely.remove_repeated_points(shapely.Polygon(corners_of(room)))
    )


@functools.lru_cache(maxsize=1024)
def footprint_of(obstacle: Obstacle) -> shapely.Polygon:
    if obstacle.kind != "box":  # a polygon just around the circle
        return shapely.Point(obstacle.x_m, obstacle.y_m).buffer(
            1.005 * obstacle.radius_m, quad_segs=8
        )
    half_x, half_y = obstacle.width_m / 2, obstacle.depth_m / 2
    turned = shapely.affinity.rotate(
        shapely.box(-half_x, -half_y, half_x, half_y), obstacle.rotation_deg
    )
    return shapely.affinity.translate(turned, obstacle.x_m, obstacle.y_m)


@functools.lru_cache(maxsize=16)
def free_floor(room: Room, obstacles: Iterable[Obstacle], height_m: float) -> shapely.Geometry:
    """Where a UE at this height can be. It can be above a low desk."""
    blocked = [footprint_of(each) for each in obstacles if each.height_m > height_m]
    free = shapely.orient_polygons(outline_of(room).difference(shapely.union_all(blocked)))
    shapely.prepare(free)
    return free


def points_of(devices: Iterable[Device]) -> NDArray[np.object_]:
    return shapely.points(np.array([(each.x_m, each.y_m) for each in devices]).reshape(-1, 2))
