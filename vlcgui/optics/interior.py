"""The room and what stands in it, as flat surfaces and as upright prisms."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Records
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
FLOOR, CEILING = 0, 1  # among the surfaces
ROUND_SIDES = 24
# Each prism is this much larger than it is, and a little more than the one before. So rounding
# opens no gap between two that touch, and of two faces in one plane only one shows.
SKIN_M = 2e-7
_MORE_SKIN_M = 1e-8
_UP = (0, 0, 1)


class Interior(NamedTuple):
    surfaces: Records
    prisms: Records  # the walls, and then the obstacles
    boxes: Records  # the prisms' bounding volume hierarchy
    height_m: float
    is_bare: bool  # nothing casts a shadow


@functools.lru_cache(maxsize=4)
def interior_of(room: Room, obstacles: tuple[Obstacle, ...]) -> Interior:
    walls = _anticlockwise(walls_of(room))
    corners_m = np.array([wall.start_m for wall in walls], float)
    low_m = corners_m.min(axis=0)
    high_m = corners_m.max(axis=0)
    surfaces = [
        (
            (*low_m, z_m),
            (1, 0, 0),
            (0, 1, 0),
            (0, 0, up),
            *(high_m - low_m),
            reflectance,
            NONE,
            False,
        )
        for z_m, up, reflectance in (
            (0, 1, room.floor_reflectance),
            (room.height_m, -1, room.ceiling_reflectance),
        )
    ]
    prisms: list[tuple[Any, ...]] = []
    for start, end, reflectance in walls:
        axis = 0 if start[0] == end[0] else 1
        is_outermost = start[axis] == end[axis] and start[axis] in (low_m[axis], high_m[axis])
        middle_m = np.add(start, end) / 2
        radius_m = math.dist(start, end) / 2 + SKIN_M
        prisms.append((*middle_m, radius_m, math.inf, len(surfaces), 1, not is_outermost))
        surfaces.append(_side(end, start, room.height_m, reflectance, len(prisms) - 1))
    for number, obstacle in enumerate(obstacles):
        skin_m = SKIN_M + number * _MORE_SKIN_M
        prism, faces = prism_of(obstacle, room.height_m, skin_m, len(prisms), len(surfaces))
        prisms.append(prism)
        surfaces += faces
    as_records = np.array(surfaces, SURFACE), np.array(prisms, PRISM)
    return Interior(
        *as_records,
        boxes_around(*as_records, room.height_m),
        room.height_m,
        not as_records[1]["casts_shadows"].any(),
    )


def prism_of(
    obstacle: Obstacle, ceiling_m: float, skin_m: float, number: int, first_side: int
) -> tuple[tuple[Any, ...], list[tuple[Any, ...]]]:
    """A prism and its surfaces. A cylinder becomes a polygon of the same perimeter."""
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
    surfaces = [
        _side(start, end, min(top_m, ceiling_m), obstacle.reflectance, number)
        for start, end in zip(points_m, points_m[1:] + points_m[:1], strict=True)
    ]
    if top_m < ceiling_m:
        corner = centre - half * turn
        frame = (
            (turn.real, turn.imag, 0),
            (-turn.imag, turn.real, 0),
            _UP,
            2 * half.real,
            2 * half.imag,
        )
        surfaces.append(
            ((corner.real, corner.imag, top_m), *frame, obstacle.reflectance, number, is_round)
        )
    height_m = top_m if top_m < ceiling_m else math.inf
    return (
        centre.real,
        centre.imag,
        abs(corners[0]),
        height_m,
        first_side,
        len(corners),
        True,
    ), surfaces


def ends_m(sides: Records) -> Floats:
    """[side, 2, 2]: where each upright surface starts and ends on the floor."""
    start_m = sides["corner_m"][:, :2]
    return np.stack([start_m, start_m + sides["u"][:, :2] * sides["u_length_m"][:, None]], axis=1)


def _anticlockwise(walls: Sequence[Wall]) -> list[Wall]:
    """From one corner, however the outline was listed: the rays that are cast depend on it."""
    walls = [wall for wall in walls if wall.start_m != wall.end_m]
    if sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1), _ in walls) < 0:
        walls = [Wall(end, start, reflectance) for start, end, reflectance in reversed(walls)]
    first = walls.index(min(walls))
    return walls[first:] + walls[:first]


def _side(
    start: Sequence[float], end: Sequence[float], top_m: float, reflectance: float, prism: int
) -> tuple[Any, ...]:
    """It faces to the right, seen from its start."""
    length_m = math.dist(start, end)
    dx = (end[0] - start[0]) / length_m
    dy = (end[1] - start[1]) / length_m
    return (*start, 0), (dx, dy, 0), _UP, (dy, -dx, 0), length_m, top_m, reflectance, prism, False


def boxes_around(surfaces: Records, prisms: Records, ceiling_m: float) -> Records:
    """Return the bounding volume hierarchy of the prisms."""
    all_ends_m = ends_m(surfaces)
    low_m = np.zeros((len(prisms), 3))
    high_m = np.zeros((len(prisms), 3))
    for number, (first, count) in enumerate(prisms[["first_side", "sides"]].tolist()):
        low_m[number, :2] = all_ends_m[first : first + count].min(axis=(0, 1))
        high_m[number, :2] = all_ends_m[first : first + count].max(axis=(0, 1))
    high_m[:, 2] = np.minimum(prisms["height_m"], ceiling_m)
    return box_hierarchy(low_m, high_m, is_wall=prisms["sides"] == 1)
