"""Walls, obstacles and bodies as the solids that block a line of sight.

Every solid stands on the floor, so a line is blocked where it is over one and below its top.
"""

import functools
import math

import numpy as np

from vlcgui._arrays import Floats, Record, Records, Row, row_of
from vlcgui._kernel import kernel_inlined
from vlcgui.optics.arithmetic import Vector
from vlcgui.optics.interior import interior_of
from vlcgui.scenario.furnishing import BODY_HEIGHT_M, BODY_RADIUS_M, Obstacle
from vlcgui.scenario.parts import Room

# A turned box, or a true cylinder whose radius is the half width.
_SOLID = np.dtype(
    [
        (name, float)
        for name in ("x_m", "y_m", "half_width_m", "half_depth_m", "cos", "sin", "height_m")
    ]
    + [("is_round", bool)],
    align=True,
)
NOBODY = np.empty((0, 2))  # the bodies [holder, 2] if receivers are not held
_TOUCHING_M = 1e-6  # a line that passes this near to a solid is tested exactly
_GRAZING = 1e-9  # a line that only starts or ends on a solid is free
_WALL_HEIGHT_M = 1e6  # above any lamp, and yet finite


@functools.lru_cache(maxsize=4)
def solids_of(room: Room, obstacles: tuple[Obstacle, ...], are_for_faces: bool = False) -> Records:
    """Return the obstacles and the walls, the tallest first.

    A point lamp is in the room, so only the walls that can hide part of the room count. A lamp's
    face may reach through any wall, or above the ceiling and over what ends there.
    """
    interior = interior_of(room, obstacles)
    prisms = interior.prisms
    walls = prisms[(prisms["sides"] == 1) & (prisms["casts_shadows"] | are_for_faces)]
    rows = [_solid_of_obstacle(each) for each in obstacles]
    rows += [_solid_of_wall(wall, interior.surfaces[wall["first_side"]]) for wall in walls]
    solids = np.array(rows, _SOLID)
    if are_for_faces:
        solids["height_m"][solids["height_m"] >= room.height_m] = _WALL_HEIGHT_M
    return solids[np.argsort(-solids["height_m"], kind="stable")]


def _solid_of_obstacle(obstacle: Obstacle) -> Row:
    """Return an obstacle as a row of _SOLID."""
    turn = math.radians(obstacle.rotation_deg)
    is_round = obstacle.kind != "box"
    return row_of(
        _SOLID,
        x_m=obstacle.x_m,
        y_m=obstacle.y_m,
        half_width_m=obstacle.radius_m if is_round else obstacle.width_m / 2,
        half_depth_m=0 if is_round else obstacle.depth_m / 2,
        cos=math.cos(turn),
        sin=math.sin(turn),
        height_m=obstacle.height_m,
        is_round=is_round,
    )


def _solid_of_wall(wall: Record, side: Record) -> Row:
    """Return a wall, given by its prism and its surface, as a box without depth."""
    return row_of(
        _SOLID,
        x_m=wall["x_m"],
        y_m=wall["y_m"],
        half_width_m=side["u_length_m"] / 2,
        half_depth_m=0,
        cos=side["u"][0],
        sin=side["u"][1],
        height_m=_WALL_HEIGHT_M,
        is_round=False,
    )


@kernel_inlined
def is_blocked(solids: Records, bodies_m: Floats, start_m: Vector, ray: Vector) -> bool:
    """Return whether a solid or a body is in the way from `start_m` to `start_m + ray`."""
    lowest_m = start_m[2] + min(0.0, ray[2])
    flat_m2 = ray[0] ** 2 + ray[1] ** 2
    for solid in solids:
        if solid.height_m < lowest_m - _TOUCHING_M:
            break
        x_m = start_m[0] - solid.x_m
        y_m = start_m[1] - solid.y_m
        reach_m = solid.half_width_m + solid.half_depth_m + _TOUCHING_M
        if (x_m * ray[1] - y_m * ray[0]) ** 2 > reach_m**2 * flat_m2:  # the line passes beside it
            continue
        over = (
            _over_disc(solid.half_width_m, x_m, y_m, ray)
            if solid.is_round
            else _over_box(solid, x_m, y_m, ray)
        )
        if _dips_below(solid.height_m, over, start_m, ray):
            return True
    for n in range(len(bodies_m)):
        over = _over_disc(
            BODY_RADIUS_M, start_m[0] - bodies_m[n, 0], start_m[1] - bodies_m[n, 1], ray
        )
        if _dips_below(BODY_HEIGHT_M, over, start_m, ray):
            return True
    return False


@kernel_inlined
def _dips_below(height_m: float, over: tuple[float, float], start_m: Vector, ray: Vector) -> bool:
    """Return whether a ray is below that height anywhere in the interval of t that is `over`."""
    enters, leaves = over
    if not (enters <= leaves and leaves > _GRAZING and enters < 1 - _GRAZING):
        return False
    rise_m = height_m - start_m[2]
    # Looking up, the near edge hides most; looking down, the far one.
    return rise_m / (max(enters, 1e-12) if rise_m > 0 else min(leaves, 1.0)) > ray[2] + _GRAZING


@kernel_inlined
def _over_disc(radius_m: float, x_m: float, y_m: float, ray: Vector) -> tuple[float, float]:
    """Return from which t to which (x, y) + t · ray is over a disc, with (x, y) from its centre."""
    square = ray[0] ** 2 + ray[1] ** 2
    along = x_m * ray[0] + y_m * ray[1]
    outside = x_m**2 + y_m**2 - radius_m**2
    if square == 0:
        return (-math.inf, math.inf) if outside < 0 else (math.inf, -math.inf)
    discriminant = along**2 - square * outside
    if discriminant <= 0:
        return math.inf, -math.inf
    return (-along - math.sqrt(discriminant)) / square, (-along + math.sqrt(discriminant)) / square


@kernel_inlined
def _over_box(box: Record, x_m: float, y_m: float, ray: Vector) -> tuple[float, float]:
    """Return the same interval for a box, by the slab test in the box's own frame."""
    cos = box.cos
    sin = box.sin
    enters = -math.inf
    leaves = math.inf
    for start, step, half in (
        (x_m * cos + y_m * sin, ray[0] * cos + ray[1] * sin, box.half_width_m),
        (y_m * cos - x_m * sin, ray[1] * cos - ray[0] * sin, box.half_depth_m),
    ):
        if abs(step) > 1e-12:
            one = (-half - start) / step
            other = (half - start) / step
            enters = max(enters, min(one, other))
            leaves = min(leaves, max(one, other))
        elif abs(start) >= half:
            return math.inf, -math.inf
    return enters, leaves
