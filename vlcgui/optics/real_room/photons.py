"""A lamp's light as it first lands on the patches."""

import functools
import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.arithmetic import along, dot, minus, vector
from vlcgui.optics.interior import Interior
from vlcgui.optics.lamps import Lamps, quick_intensity
from vlcgui.optics.real_room.clearance import FLUSH_M
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import OFF_SURFACE_M, patch_at, point_on
from vlcgui.optics.real_room.rays import cast, in_frame, is_clear

# Steps of two irrational sizes fill a square evenly, in any run of them (Roberts' R2 sequence).
SQUARE_STEPS = (0.7548776662466927, 0.5698402909980532)
SPOTS = ((0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875))  # on a patch
_COUNTS_TO_TRUST = (50, 200)  # photons on a patch: not at all, and wholly
_ONWARD_STEPS = (math.sqrt(2) % 1, math.sqrt(3) % 1)  # unrelated to those of the square


class Landed(NamedTuple):
    """Each photon carries an equal part of one watt."""

    points_m: Floats  # [photon, 3]
    patches: Ints  # [photon], or NONE
    irradiance: Floats  # [patch]: the mean, per watt


def first_landing(
    interior: Interior, mesh: Mesh, lamps: Lamps, number: int, photons: int
) -> Landed:
    """Points on a patch tell its irradiance best, but can miss a bright spot: photons cannot."""
    landed = Landed(
        np.empty((photons, 3)), np.empty(photons, np.int64), np.empty(len(mesh.patches))
    )
    checkpoint()
    _land(interior, mesh, lamps, number, photon_directions(lamps, number, photons), landed)
    counts = np.bincount(landed.patches[landed.patches != NONE], minlength=len(mesh.patches))
    per_photon = 1 / (photons * mesh.patches["area_m2"])
    is_missed = abs(landed.irradiance / per_photon - counts) > np.sqrt(counts) + 3
    is_missed |= landed.irradiance == 0
    landed.irradiance[is_missed] = (counts * per_photon)[is_missed]
    return landed


def with_peaks_counted(interior: Interior, mesh: Mesh, landed: Landed, second: Floats) -> Floats:
    """The second bounce's irradiance [patch], mended where a spot lies close to a corner.

    There it matters where on its patch the spot is, and enough photons land again to be counted.
    """
    per_photon = 1 / (len(landed.patches) * mesh.patches["area_m2"])
    trust = np.interp(second / per_photon, _COUNTS_TO_TRUST, (0, 1))
    if not trust.any():
        return second
    counts = np.zeros(len(second))
    _land_again(interior, mesh, landed, counts)
    return second + trust * (counts * per_photon - second)


def photon_directions(lamps: Lamps, number: int, count: int) -> Floats:
    """[photon, 3] in the lamp's own frame, as dense as its light."""
    lamp = lamps.each[number]
    table = lamps.patterns[lamp["first_entry"] :][: lamp["rows"] * lamp["columns"]]
    return _spread(
        table.tobytes(), int(lamp["rows"]), 0 if table.size else float(lamp["order"]), count
    )


@functools.lru_cache(maxsize=4)
def _spread(table: bytes, rows: int, order: float, count: int) -> Floats:
    outwards, around = ((0.5 + step * np.arange(count)) % 1 for step in SQUARE_STEPS)
    if rows:
        cosine, turn = _by_the_table(np.frombuffer(table).reshape(rows, -1), outwards, around)
    else:
        cosine, turn = outwards ** (1 / (order + 1)), around
    sine = np.sqrt(1 - cosine**2)
    return np.column_stack(
        [sine * np.cos(2 * np.pi * turn), sine * np.sin(2 * np.pi * turn), cosine]
    )


def _by_the_table(table: Floats, outwards: Floats, around: Floats) -> tuple[Floats, Floats]:
    """First the ring, by its share of the light, and then the place on it."""
    cosines = np.cos(np.linspace(0, np.pi, table.shape[1]))
    cells = (
        table[1:, 1:] + table[1:, :-1] + table[:-1, 1:] + table[:-1, :-1]
    ).T + 1e-12 * table.max()
    light = np.append(0, np.cumsum(cells.sum(axis=1) * -np.diff(cosines)))
    ring = np.searchsorted(light, outwards * light[-1], "right").clip(1, len(cells)) - 1
    # All rings in a row: each takes up one unit, shared out among its cells.
    shares = np.append(0, np.cumsum(cells / cells.sum(axis=1, keepdims=True)))
    place = np.interp(ring + around, shares, np.arange(len(shares)))
    return np.interp(outwards * light[-1], light, cosines), place / cells.shape[1]


@kernel_without_heap
def _land(
    interior: Interior, mesh: Mesh, lamps: Lamps, number: int, directions: Floats, landed: Landed
) -> None:
    lamp = lamps.each[number]
    start_m = vector(lamp.position_m)
    for n in range(len(directions)):
        ray = in_frame(lamp.ahead, lamp.side, lamp.axis, directions[n])
        hit, reach_m = cast(interior, start_m, ray, math.inf)
        landed.patches[n] = NONE
        if hit != NONE and -reach_m * dot(ray, interior.surfaces[hit].normal) >= FLUSH_M:
            at_m = along(along(start_m, reach_m, ray), OFF_SURFACE_M, interior.surfaces[hit].normal)
            landed.patches[n] = patch_at(interior, mesh, hit, at_m)
            landed.points_m[n, 0], landed.points_m[n, 1], landed.points_m[n, 2] = at_m
    for patch in range(len(mesh.patches)):
        normal, total = interior.surfaces[mesh.patches[patch].surface].normal, 0.0
        for a, b in SPOTS:
            at_m = point_on(interior, mesh, patch, a, b)
            ray = minus(at_m, start_m)
            length_m, out_m = math.sqrt(dot(ray, ray)), -dot(ray, normal)
            if out_m >= FLUSH_M:
                local = dot(ray, lamp.ahead), dot(ray, lamp.side), dot(ray, lamp.axis)
                intensity = quick_intensity(
                    lamp, lamps.patterns, local[0], local[1], local[2], length_m
                )
                if intensity and is_clear(interior, at_m, start_m):
                    total += intensity * out_m / length_m**3
        landed.irradiance[patch] = total / len(SPOTS)


@kernel_without_heap
def _land_again(interior: Interior, mesh: Mesh, landed: Landed, counts: Floats) -> None:
    for n in range(len(landed.patches)):
        if landed.patches[n] == NONE:
            continue
        surface, start_m = (
            interior.surfaces[mesh.patches[landed.patches[n]].surface],
            vector(landed.points_m[n]),
        )
        sine, turn = math.sqrt((n + 0.5) * _ONWARD_STEPS[0] % 1), 2 * math.pi * n * _ONWARD_STEPS[1]
        local = sine * math.cos(turn), sine * math.sin(turn), math.sqrt(1 - sine**2)
        ray = in_frame(surface.u, surface.v, surface.normal, local)
        hit, reach_m = cast(interior, start_m, ray, math.inf)
        patch = patch_at(interior, mesh, hit, along(start_m, reach_m, ray))
        if patch != NONE:
            counts[patch] += surface.reflectance
