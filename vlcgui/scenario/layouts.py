"""Arrangements of points in a room, as (x, y) in metres."""

import math

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.scenario.parts import Room

Point = tuple[float, float]


def grid(room: Room, columns: int, rows: int) -> list[Point]:
    """Return the centres of equal cells that fill the room, row by row."""
    return [
        _tidy((column + 0.5) * room.width_m / columns, (row + 0.5) * room.depth_m / rows)
        for row in range(rows)
        for column in range(columns)
    ]


def circle(room: Room, count: int, radius_m: float) -> list[Point]:
    """Return points evenly spaced around the room's centre, anticlockwise from +x."""
    angles = (2 * math.pi * step / count for step in range(count))
    return [
        _tidy(
            room.width_m / 2 + radius_m * math.cos(angle),
            room.depth_m / 2 + radius_m * math.sin(angle),
        )
        for angle in angles
    ]


def corners(room: Room, inset_m: float) -> list[Point]:
    """Return four points, each that far from both walls of a corner."""
    return [
        _tidy(x_m, y_m)
        for y_m in (inset_m, room.depth_m - inset_m)
        for x_m in (inset_m, room.width_m - inset_m)
    ]


def _tidy(x_m: float, y_m: float) -> Point:
    """Return the point rounded to a tenth of a millimetre, which keeps files readable."""
    return round(x_m, 4), round(y_m, 4)


def hexagonal(room: Room, pitch_m: float) -> list[Point]:
    """Return a triangular lattice, centred in the room, with long and short rows in turn."""
    row_pitch_m = pitch_m * math.sqrt(3) / 2
    rows = max(1, round(room.depth_m / row_pitch_m))
    columns = max(1, round(room.width_m / pitch_m))
    points = []
    for row in range(rows):
        count = max(1, columns - row % 2)
        y_m = room.depth_m / 2 + (row - (rows - 1) / 2) * row_pitch_m
        points += [
            _tidy(room.width_m / 2 + (column - (count - 1) / 2) * pitch_m, y_m)
            for column in range(count)
        ]
    return points


def folded(points_m: Floats, size_m: Floats) -> Floats:
    """Return the points [..., 2], mirrored at the walls of a box until they are inside it."""
    within_two_rooms_m = points_m % (2 * size_m)
    return np.minimum(within_two_rooms_m, 2 * size_m - within_two_rooms_m)
