"""The room and what stands in it, as flat surfaces and as upright prisms."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Records, Row, row_of
from vlcgui.optics.bounding_boxes import box_hierarchy
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room, Wall, walls_of

SURFACE = np.dtype(
    [
        ("corner_m", float, 3),
        ("u", float, 3),  # unit vectors along its two sides
        ("v", float, 3),
        ("normal", float, 3),  # into the room
        ("u_length_m", float),
        ("v_length_m", float),
        ("reflectance", float),
        ("prism", np.int64),  # that it belongs to, or NONE
        ("is_round", bool),  # it is the disc within its square
    ],
    align=True,
)
PRISM = np.dtype(
    [
        ("x_m", float),
        ("y_m", float),
        ("radius_m", float),  # of a circle that holds it
        ("height_m", float),  # infinite if it reaches the ceiling
        ("first_side", np.int64),  # among the surfaces: its sides, anticlockwise, and then its top
        ("sides", np.int64),  # a wall has one, and no top
        ("casts_shadows", bool),  # a wall of a rectangular room does not
    ],
    align=True,
)
FLOOR = 0  # its number among the surfaces
CEILING = 1  # the walls follow it
ROUND_SIDES = 24  # of the prism that stands for a cylinder; each is a surface to integrate over
# Each prism is this much larger than it is, and a little more than the one before. So rounding
# opens no gap between two that touch, and of two faces in one plane only one shows.
SKIN_M = 2e-7
_MORE_SKIN_M = 1e-8  # from one obstacle to the next
_UP = (0, 0, 1)  # the v of every upright surface


class Interior(NamedTuple):
    """A room's geometry, as the kernels read it."""

    surfaces: Records  # the floor, the ceiling, and then those of each prism
    prisms: Records  # the walls, and then the obstacles
    boxes: Records  # the prisms' bounding volume hierarchy
    height_m: float
    is_bare: bool  # nothing casts a shadow


@functools.lru_cache(maxsize=4)
def interior_of(room: Room, obstacles: tuple[Obstacle, ...]) -> Interior:
    """Return the surfaces and the prisms of a room with those obstacles."""
    walls = _anticlockwise(walls_of(room))
    corners_m = np.array([wall.start_m for wall in walls], float)
    low_m = corners_m.min(axis=0)
    high_m = corners_m.max(axis=0)
    surface_rows = [
        _level_surface(low_m, high_m, z_m=0, up=1, reflectance=room.floor_reflectance),
        _level_surface(
            low_m, high_m, z_m=room.height_m, up=-1, reflectance=room.ceiling_reflectance
        ),
    ]
    prism_rows: list[Row] = []
    for wall in walls:
        number = len(prism_rows)
        prism_rows.append(_prism_of_wall(wall, low_m, high_m, first_side=len(surface_rows)))
        surface_rows.append(
            _side(wall.end_m, wall.start_m, room.height_m, wall.reflectance, number)
        )
    for n, obstacle in enumerate(obstacles):
        skin_m = SKIN_M + n * _MORE_SKIN_M
        prism, faces = prism_of(obstacle, room.height_m, skin_m, len(prism_rows), len(surface_rows))
        prism_rows.append(prism)
        surface_rows += faces
    surfaces = np.array(surface_rows, SURFACE)
    prisms = np.array(prism_rows, PRISM)
    return Interior(
        surfaces=surfaces,
        prisms=prisms,
        boxes=_boxes_around(surfaces, prisms, room.height_m),
        height_m=room.height_m,
        is_bare=not prisms["casts_shadows"].any(),
    )


def _level_surface(low_m: Floats, high_m: Floats, z_m: float, up: int, reflectance: float) -> Row:
    """Return the floor or the ceiling, as the rectangle between two corners of the plan."""
    return row_of(
        SURFACE,
        corner_m=(*low_m, z_m),
        u=(1, 0, 0),
        v=(0, 1, 0),
        normal=(0, 0, up),
        u_length_m=high_m[0] - low_m[0],
        v_length_m=high_m[1] - low_m[1],
        reflectance=reflectance,
        prism=NONE,
        is_round=False,
    )


def _prism_of_wall(wall: Wall, low_m: Floats, high_m: Floats, first_side: int) -> Row:
    """Return a wall as a prism. It casts no shadow if it lies on the rectangle around the room."""
    start, end, _ = wall
    axis = 0 if start[0] == end[0] else 1
    is_outermost = start[axis] == end[axis] and start[axis] in (low_m[axis], high_m[axis])
    return row_of(
        PRISM,
        x_m=(start[0] + end[0]) / 2,
        y_m=(start[1] + end[1]) / 2,
        radius_m=math.dist(start, end) / 2 + SKIN_M,
        height_m=math.inf,
        first_side=first_side,
        sides=1,
        casts_shadows=not is_outermost,
    )


def prism_of(
    obstacle: Obstacle, ceiling_m: float, skin_m: float, number: int, first_side: int
) -> tuple[Row, list[Row]]:
    """Return an obstacle's prism, which gets that `number`, and its surfaces.

    A cylinder becomes a polygon of the same perimeter. Points of the plan are complex numbers.
    """
    centre = complex(obstacle.x_m, obstacle.y_m)
    is_round = obstacle.kind != "box"
    if is_round:
        half = complex(1, 1) * (obstacle.radius_m + skin_m)
        turn = 1 + 0j
        reach_m = half.real / np.sinc(1 / ROUND_SIDES)
        corners = reach_m * np.exp(2j * np.pi * np.arange(ROUND_SIDES) / ROUND_SIDES)
    else:
        half = complex(obstacle.width_m / 2 + skin_m, obstacle.depth_m / 2 + skin_m)
        turn = np.exp(1j * math.radians(obstacle.rotation_deg))
        corners = np.array([-half, half.conjugate(), half, -half.conjugate()]) * turn
    points_m = [(at.real, at.imag) for at in (centre + corners).tolist()]
    top_m = obstacle.height_m + skin_m
    has_top = top_m < ceiling_m
    surfaces = [
        _side(start, end, min(top_m, ceiling_m), obstacle.reflectance, number)
        for start, end in zip(points_m, points_m[1:] + points_m[:1], strict=True)
    ]
    if has_top:
        surfaces.append(_top(obstacle, half, turn, top_m, number))
    prism = row_of(
        PRISM,
        x_m=centre.real,
        y_m=centre.imag,
        radius_m=abs(corners[0]),
        height_m=top_m if has_top else math.inf,
        first_side=first_side,
        sides=len(corners),
        casts_shadows=True,
    )
    return prism, surfaces


def _top(obstacle: Obstacle, half: complex, turn: complex, top_m: float, prism: int) -> Row:
    """Return an obstacle's top. `half` is its half diagonal, before it is multiplied by `turn`."""
    corner = complex(obstacle.x_m, obstacle.y_m) - half * turn
    return row_of(
        SURFACE,
        corner_m=(corner.real, corner.imag, top_m),
        u=(turn.real, turn.imag, 0),
        v=(-turn.imag, turn.real, 0),
        normal=_UP,
        u_length_m=2 * half.real,
        v_length_m=2 * half.imag,
        reflectance=obstacle.reflectance,
        prism=prism,
        is_round=obstacle.kind != "box",
    )


def ends_m(sides: Records) -> Floats:
    """Return where each upright surface starts and ends on the floor, [side, start or end, 2]."""
    start_m = sides["corner_m"][:, :2]
    return np.stack([start_m, start_m + sides["u"][:, :2] * sides["u_length_m"][:, None]], axis=1)


def _anticlockwise(walls: Sequence[Wall]) -> list[Wall]:
    """Return the walls anticlockwise, always from the same corner.

    The rays that are cast depend on their order, and must not depend on how they were listed.
    """
    walls = [wall for wall in walls if wall.start_m != wall.end_m]
    if sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1), _ in walls) < 0:
        walls = [Wall(end, start, reflectance) for start, end, reflectance in reversed(walls)]
    first = walls.index(min(walls))
    return walls[first:] + walls[:first]


def _side(
    start: Sequence[float], end: Sequence[float], top_m: float, reflectance: float, prism: int
) -> Row:
    """Return the upright surface between two points. It faces to the right, seen from its start."""
    length_m = math.dist(start, end)
    dx = (end[0] - start[0]) / length_m
    dy = (end[1] - start[1]) / length_m
    return row_of(
        SURFACE,
        corner_m=(*start, 0),
        u=(dx, dy, 0),
        v=_UP,
        normal=(dy, -dx, 0),
        u_length_m=length_m,
        v_length_m=top_m,
        reflectance=reflectance,
        prism=prism,
        is_round=False,
    )


def _boxes_around(surfaces: Records, prisms: Records, ceiling_m: float) -> Records:
    """Return the bounding volume hierarchy of the prisms."""
    all_ends_m = ends_m(surfaces)
    low_m = np.zeros((len(prisms), 3))
    high_m = np.zeros((len(prisms), 3))
    for number, (first, count) in enumerate(prisms[["first_side", "sides"]].tolist()):
        low_m[number, :2] = all_ends_m[first : first + count].min(axis=(0, 1))
        high_m[number, :2] = all_ends_m[first : first + count].max(axis=(0, 1))
    high_m[:, 2] = np.minimum(prisms["height_m"], ceiling_m)
    return box_hierarchy(low_m, high_m, is_wall=prisms["sides"] == 1)
