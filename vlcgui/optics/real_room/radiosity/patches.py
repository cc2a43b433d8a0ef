"""The patch on which a ray ends, points on a patch, and interpolation between patches."""

import math

import numpy as np

from vlcgui._arrays import NONE, Floats, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, Lanes, any_lane, where
from vlcgui._lanes.packets import (
    entry_at,
    greatest_lane,
    in_all_lanes,
    in_lane,
    load_packet,
    rounded_down,
    store_packet,
)
from vlcgui.optics.arithmetic import Vectors, along, dot, load_vectors, minus
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.radiosity.mesh import Mesh

OFF_SURFACE_M = 2e-5  # rays start this far off, past all skins
_OUTSIDE = -1e-3  # a point whose least barycentric weight is below this is not in the triangle
# Steps of two irrational sizes fill a square evenly. These are unrelated to the steps of the
# form factors' rays, and to those with which photons leave a lamp.
_POINT_STEPS = (math.sqrt(2) % 1, math.sqrt(3) % 1)


@kernel_without_heap
def locate(interior: Interior, mesh: Mesh, rays: Records, count: int) -> None:
    """Find the patch on which each cast ray ends. There is none on a black surface."""
    for packet in rays[: (count + LANES - 1) // LANES]:
        end_m = along(
            load_vectors(packet.start_m), load_packet(packet.reach), load_vectors(packet.step)
        )
        waiting = load_packet(packet.surface)
        cell = in_all_lanes(NONE)
        u_m = in_all_lanes(0.0)
        v_m = in_all_lanes(0.0)
        along_u = in_all_lanes(0.0)
        along_v = in_all_lanes(0.0)
        while any_lane(waiting >= 0):  # mostly, all meet one surface
            number = int(greatest_lane(waiting))
            surface = interior.surfaces[number]
            layout = mesh.layouts[number]
            is_on_it = (waiting >= number) & (layout.columns > 0)
            waiting = where(waiting >= number, NONE, waiting)
            from_corner_m = minus(end_m, surface.corner_m)
            u_m = where(is_on_it, dot(from_corner_m, surface.u), u_m)
            v_m = where(is_on_it, dot(from_corner_m, surface.v), v_m)
            u = u_m / surface.u_length_m * layout.columns
            v = v_m / surface.v_length_m * layout.rows
            column = min(max(rounded_down(u), 0.0), layout.columns - 1.0)
            row = min(max(rounded_down(v), 0.0), layout.rows - 1.0)
            cell = where(is_on_it, layout.first_cell + column * layout.rows + row, cell)
            along_u = where(is_on_it, u - column - 0.5, along_u)
            along_v = where(is_on_it, v - row - 0.5, along_v)
        store_packet(packet.along_u, along_u)
        store_packet(packet.along_v, along_v)
        _store_patches(mesh, packet, cell, u_m, v_m)


@kernel_inlined
def _store_patches(mesh: Mesh, packet: Record, cell: Lanes, u_m: Lanes, v_m: Lanes) -> None:
    """Write the patches of rays that end in those cells, at (u, v) on their surfaces."""
    patch = entry_at(mesh.whole_patches, cell + 1)
    store_packet(packet.patch, patch)
    if any_lane((patch < 0) & (cell >= 0)):
        for lane in range(LANES):
            if in_lane(patch, lane) == NONE and in_lane(cell, lane) != NONE:
                cut = mesh.cells[int(in_lane(cell, lane))]
                packet.patch[lane] = _patch_in(mesh, cut, in_lane(u_m, lane), in_lane(v_m, lane))


@kernel_inlined
def patch_of(rays: Records, n: int) -> int:
    """Return the patch on which a located ray ends, or NONE."""
    return int(rays[n // LANES].patch[n % LANES])


@kernel_inlined
def point_on(interior: Interior, mesh: Mesh, number: int, a: Lanes, b: Lanes) -> Vectors:
    """Return a point, or eight, just off a patch.

    If `a` and `b` are uniform from 0 to 1, the points are uniform over the patch.
    """
    patch = mesh.patches[number]
    surface = interior.surfaces[patch.surface]
    layout = mesh.layouts[patch.surface]
    u_m = (patch.column + a) * surface.u_length_m / layout.columns
    v_m = (patch.row + b) * surface.v_length_m / layout.rows
    area_m2 = a * patch.area_m2
    is_waiting = (
        area_m2 >= 0
    )  # for the triangle that holds its share of the area; a whole cell has none
    for triangle in mesh.triangles[patch.first_triangle : patch.first_triangle + patch.triangles]:
        reach = math.sqrt(min(1.0, area_m2 / (triangle.area_m2 + 1e-300)))
        weights = 1 - reach, reach * (1 - b), reach * b
        u_m = where(is_waiting, dot(weights, triangle.u_m), u_m)
        v_m = where(is_waiting, dot(weights, triangle.v_m), v_m)
        area_m2 -= triangle.area_m2
        is_waiting = area_m2 > 0
        if not any_lane(is_waiting):
            break
    on_surface_m = along(along(surface.corner_m, u_m, surface.u), v_m, surface.v)
    return along(on_surface_m, OFF_SURFACE_M, surface.normal)


@kernel_inlined
def nth_point(interior: Interior, mesh: Mesh, patch: int, n: Lanes) -> Vectors:
    """Return the point of that number on a patch, or eight. Any run of them is spread evenly."""
    a = n * _POINT_STEPS[0] + 0.5
    b = n * _POINT_STEPS[1] + 0.5
    return point_on(interior, mesh, patch, a - rounded_down(a), b - rounded_down(b))


@kernel_inlined
def add_weights(mesh: Mesh, rays: Records, count: int, weights: Floats) -> None:
    """Add to `weights` [patch] what each patch counts for in the values at the ends of rays.

    The rays must have been located. Among whole cells, the value is interpolated along each axis by
    the parabola that has the means of three neighbours, or by a line if there are only two.
    """
    for n in range(count):
        packet = rays[n // LANES]
        own = int(packet.patch[n % LANES])
        if own == NONE:
            continue
        neighbours = mesh.neighbours[own]
        kept = 1.0
        for axis, x in enumerate((packet.along_u[n % LANES], packet.along_v[n % LANES])):
            before = neighbours[axis, 0]
            after = neighbours[axis, 1]
            if before != NONE and after != NONE:
                bend = (x * x - 1 / 12) / 2
                weights[np.uint32(before)] += bend - x / 2
                weights[np.uint32(after)] += bend + x / 2
                kept -= 2 * bend
            elif before != NONE or after != NONE:
                slope = x if before == NONE else -x
                weights[max(before, after)] += slope
                kept -= slope
        weights[own] += kept


@kernel_inlined
def _patch_in(mesh: Mesh, cell: Record, u_m: float, v_m: float) -> int:
    """Return the patch of the cut cell's triangle that holds the point best, or NONE."""
    found = NONE
    best = _OUTSIDE
    for triangle in mesh.triangles[cell.first_triangle : cell.first_triangle + cell.triangles]:
        us = triangle.u_m
        vs = triangle.v_m
        area = (us[1] - us[0]) * (vs[2] - vs[0]) - (us[2] - us[0]) * (vs[1] - vs[0])
        second = ((u_m - us[0]) * (vs[2] - vs[0]) - (us[2] - us[0]) * (v_m - vs[0])) / area
        third = ((us[1] - us[0]) * (v_m - vs[0]) - (u_m - us[0]) * (vs[1] - vs[0])) / area
        least = min(1 - second - third, second, third)
        if least > best:
            found = triangle.patch
            best = least
    return found
