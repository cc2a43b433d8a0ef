"""Where a ray ends, and directions that are spread evenly."""

import math

import numpy as np

from vlcgui._arrays import NONE, Floats, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import Vector, along, dot, minus
from vlcgui.optics.interior import CEILING, FLOOR, SKIN_M, Interior

GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fill a turn evenly, however many are taken


@kernel_without_heap
def cast(interior: Interior, start_m: Vector, ray: Vector, most: float) -> tuple[int, float]:
    """The first surface on start + t · ray before t = `most`, and its t; else NONE and `most`.

    From inside a solid it is NONE and 0.
    """
    grid, found, nearest = interior.grid, NONE, most
    to_plane = ((interior.height_m if ray[2] > 0 else 0.0) - start_m[2]) / ray[2]
    if 0 <= to_plane < nearest:
        found, nearest = CEILING if ray[2] > 0 else FLOOR, to_plane
    x, y = start_m[0] / grid.cell_m, start_m[1] / grid.cell_m
    column, row = min(max(int(x), 0), grid.columns - 1), min(max(int(y), 0), grid.rows - 1)
    per_column, per_row = grid.cell_m / (abs(ray[0]) + 1e-300), grid.cell_m / (abs(ray[1]) + 1e-300)
    next_column = per_column * (column + 1 - x if ray[0] >= 0 else x - column)
    next_row = per_row * (row + 1 - y if ray[1] >= 0 else y - row)
    while 0 <= column < grid.columns and 0 <= row < grid.rows:
        cell = column * grid.rows + row
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            surface, t = meet(interior.prisms[grid.prisms[place]], interior.surfaces, start_m, ray)
            if t < nearest:
                found, nearest = surface, t
        if nearest <= min(next_column, next_row):
            break
        if next_column < next_row:
            column, next_column = column + (1 if ray[0] >= 0 else -1), next_column + per_column
        else:
            row, next_row = row + (1 if ray[1] >= 0 else -1), next_row + per_row
    return found, nearest


@kernel_inlined
def is_clear(interior: Interior, start_m: Vector, end_m: Vector) -> bool:
    """Between two points that lie off all surfaces."""
    return interior.is_bare or cast(interior, start_m, minus(end_m, start_m), 1.0)[1] == 1.0


@kernel_inlined
def meet(prism: Record, surfaces: Records, start_m: Vector, ray: Vector) -> tuple[int, float]:
    """The face through which the ray enters, and its t, which is infinite if it does not."""
    if prism.sides == 1:
        wall = surfaces[prism.first_side]
        from_corner_m, closing = minus(start_m, wall.corner_m), -dot(ray, wall.normal)
        t = dot(from_corner_m, wall.normal) / closing
        is_met = (
            closing > 0
            and t >= 0
            and -SKIN_M <= dot(along(from_corner_m, t, ray), wall.u) <= wall.u_length_m + SKIN_M
        )
        return prism.first_side, t if is_met else math.inf
    across = (prism.x_m - start_m[0]) * ray[1] - (prism.y_m - start_m[1]) * ray[0]
    if across**2 > prism.radius_m**2 * (ray[0] ** 2 + ray[1] ** 2):
        return NONE, math.inf
    face, enters, leaves = NONE, 0.0, math.inf
    for n in range(prism.sides + math.isfinite(prism.height_m) - 1, -1, -1):  # the top first
        surface = surfaces[prism.first_side + n]
        out_m, closing = (
            dot(minus(start_m, surface.corner_m), surface.normal),
            -dot(ray, surface.normal),
        )
        if closing > 0:
            if out_m > enters * closing:
                face, enters = prism.first_side + n, out_m / closing
        elif out_m > 0:
            return NONE, math.inf
        elif closing < 0 and out_m > leaves * closing:
            leaves = out_m / closing
        if enters > leaves:
            return NONE, math.inf
    return face, enters


@kernel_inlined
def in_frame(u: Vector, v: Vector, axis: Vector, local: Vector) -> Vector:
    return along(along(along((0.0, 0.0, 0.0), local[0], u), local[1], v), local[2], axis)


def spread_over_cone(count: int, sin_squared: float) -> Floats:
    """Unit vectors [count, 3] around z, each for an equal part of ∫ cos ψ dω."""
    steps = np.arange(count)
    sine, turn = np.sqrt(sin_squared * (steps + 0.5) / count), 2 * np.pi * GOLDEN * steps
    return np.column_stack([sine * np.cos(turn), sine * np.sin(turn), np.sqrt(1 - sine**2)])
