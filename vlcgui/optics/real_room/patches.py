"""From a point to its patch, and from a patch to points on it."""

import math

from vlcgui._arrays import NONE, Floats, Record
from vlcgui._kernel import kernel_inlined
from vlcgui.optics.arithmetic import Vector, along, dot, minus
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.mesh import Mesh

OFF_SURFACE_M = 2e-5  # rays start this far off, past all skins
_OUTSIDE = -1e-3  # a point whose least barycentric weight is below this is not in the triangle


@kernel_inlined
def place_on(surface: Record, layout: Record, at_m: Vector) -> tuple[int, int, float, float]:
    """A point's column and row, and how far it is from that cell's middle, in cells."""
    from_corner_m = minus(at_m, surface.corner_m)
    u = dot(from_corner_m, surface.u) / surface.u_length_m * layout.columns
    v = dot(from_corner_m, surface.v) / surface.v_length_m * layout.rows
    column, row = min(max(int(u), 0), layout.columns - 1), min(max(int(v), 0), layout.rows - 1)
    return column, row, u - column - 0.5, v - row - 0.5


@kernel_inlined
def patch_at(interior: Interior, mesh: Mesh, number: int, at_m: Vector) -> int:
    """On the surface of that number. NONE where there is none, or where it is black."""
    if number == NONE or not mesh.layouts[number].columns:
        return NONE
    surface, layout = interior.surfaces[number], mesh.layouts[number]
    column, row, _, _ = place_on(surface, layout, at_m)
    cell, best = mesh.cells[layout.first_cell + column * layout.rows + row], _OUTSIDE
    found, from_corner_m = cell.patch, minus(at_m, surface.corner_m)
    for triangle in mesh.triangles[cell.first_triangle : cell.first_triangle + cell.triangles]:
        least = _least_weight(
            triangle, dot(from_corner_m, surface.u), dot(from_corner_m, surface.v)
        )
        if least > best:
            found, best = triangle.patch, least
    return found


@kernel_inlined
def point_on(interior: Interior, mesh: Mesh, number: int, a: float, b: float) -> Vector:
    """Just off the patch of that number. Even `a` and `b` from 0 to 1 give even points."""
    patch = mesh.patches[number]
    surface, layout = interior.surfaces[patch.surface], mesh.layouts[patch.surface]
    u_m = (patch.column + a) * surface.u_length_m / layout.columns
    v_m = (patch.row + b) * surface.v_length_m / layout.rows
    area_m2 = a * patch.area_m2
    for triangle in mesh.triangles[patch.first_triangle : patch.first_triangle + patch.triangles]:
        reach = math.sqrt(min(1.0, area_m2 / (triangle.area_m2 + 1e-300)))
        weights = 1 - reach, reach * (1 - b), reach * b
        u_m, v_m, area_m2 = (
            dot(weights, triangle.u_m),
            dot(weights, triangle.v_m),
            area_m2 - triangle.area_m2,
        )
        if area_m2 <= 0:
            break
    return along(
        along(along(surface.corner_m, u_m, surface.u), v_m, surface.v),
        OFF_SURFACE_M,
        surface.normal,
    )


@kernel_inlined
def add_weights_at(
    interior: Interior, mesh: Mesh, number: int, at_m: Vector, weights: Floats
) -> None:
    """Add what each patch counts for in the value at a point of that surface.

    Among whole cells, that is a parabola along each axis with the means of three neighbours.
    """
    own = patch_at(interior, mesh, number, at_m)
    if own == NONE:
        return
    weights[own] += 1
    if mesh.patches[own].triangles:
        return
    layout = mesh.layouts[number]
    column, row, along_u, along_v = place_on(interior.surfaces[number], layout, at_m)
    cell = layout.first_cell + column * layout.rows + row
    for place, count, stride, x in (
        (column, layout.columns, layout.rows, along_u),
        (row, layout.rows, 1, along_v),
    ):
        before = mesh.cells[cell - stride].patch if place > 0 else NONE
        after = mesh.cells[cell + stride].patch if place < count - 1 else NONE
        if before != NONE and after != NONE:
            bend = (x * x - 1 / 12) / 2
            weights[before] += bend - x / 2
            weights[after] += bend + x / 2
            weights[own] -= 2 * bend
        elif before != NONE or after != NONE:
            slope = x if before == NONE else -x
            weights[max(before, after)] += slope
            weights[own] -= slope


@kernel_inlined
def _least_weight(triangle: Record, u_m: float, v_m: float) -> float:
    us, vs = triangle.u_m, triangle.v_m
    area = (us[1] - us[0]) * (vs[2] - vs[0]) - (us[2] - us[0]) * (vs[1] - vs[0])
    second = ((u_m - us[0]) * (vs[2] - vs[0]) - (us[2] - us[0]) * (v_m - vs[0])) / area
    third = ((us[1] - us[0]) * (v_m - vs[0]) - (u_m - us[0]) * (vs[1] - vs[0])) / area
    return min(1 - second - third, second, third)
