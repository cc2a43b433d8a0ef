"""A lamp's light as it first lands on the patches."""

import functools
import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Record, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_without_heap
from vlcgui._lanes import any_lane, where
from vlcgui._lanes.packets import in_all_lanes, load_packet, store_packet
from vlcgui.optics.arithmetic import along, dot, load_vectors, minus, vector
from vlcgui.optics.interior import Interior
from vlcgui.optics.lamps import Lamps, quick_intensity
from vlcgui.optics.real_room.clearance import FLUSH_M
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import OFF_SURFACE_M, locate, patch_of
from vlcgui.optics.real_room.rays import (
    IDLE,
    aim,
    aim_packet,
    cast,
    cast_packet,
    diffuse_directions,
    end_of,
    in_frame,
    packets_for,
)
from vlcgui.optics.real_room.spots import SPOTS_A_PATCH, Spots

# Steps of two irrational sizes fill a square evenly, in any run of them (Roberts' R2 sequence).
SQUARE_STEPS = (0.7548776662466927, 0.5698402909980532)
_COUNTS_TO_TRUST = (50, 200)  # photons on a patch: not at all, and wholly
_ONWARD_STEPS = (math.sqrt(2) % 1, math.sqrt(3) % 1)  # unrelated to those of the square


class Landed(NamedTuple):
    """Each photon carries an equal part of one watt."""

    points_m: Floats  # [photon, 3]
    patches: Ints  # [photon], or NONE
    irradiance: Floats  # [patch]: the mean, per watt


def first_landing(
    interior: Interior, mesh: Mesh, spots: Spots, lamps: Lamps, number: int, photons: int
) -> Landed:
    """Points on a patch tell its irradiance best, but can miss a bright spot: photons cannot."""
    checkpoint()
    lamp = lamps.each[number]
    rays = packets_for(photons)
    at_spots = np.empty(spots.areas_m2.shape)
    _light_spots(interior, spots, lamp, lamps.patterns, rays[0], at_spots)
    landed = Landed(
        points_m=np.zeros((photons, 3)),
        patches=np.empty(photons, np.int64),
        irradiance=at_spots.ravel()[: len(mesh.patches)],
    )
    _land(interior, mesh, lamp, photon_directions(lamps, number, photons), rays, landed)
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
    photons = len(landed.patches)
    _land_again(interior, mesh, landed, _onward_directions(photons), packets_for(photons), counts)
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
        cosine = outwards ** (1 / (order + 1))
        turn = around
    sine = np.sqrt(1 - cosine**2)
    return np.column_stack(
        [sine * np.cos(2 * np.pi * turn), sine * np.sin(2 * np.pi * turn), cosine]
    )


@functools.lru_cache(maxsize=2)
def _onward_directions(count: int) -> Floats:
    """Return where each photon flies on to [photon, 3], in the frame of its surface."""
    numbers = np.arange(count)
    return diffuse_directions(
        (numbers + 0.5) * _ONWARD_STEPS[0] % 1, 2 * math.pi * numbers * _ONWARD_STEPS[1]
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
    interior: Interior, mesh: Mesh, lamp: Record, directions: Floats, rays: Records, landed: Landed
) -> None:
    for n in range(len(directions)):
        step = in_frame(lamp.ahead, lamp.side, lamp.axis, directions[n])
        aim(rays, n, vector(lamp.position_m), step, math.inf)
    cast(interior, rays, len(directions))
    locate(interior, mesh, rays, len(directions))
    for n in range(len(directions)):
        hit, reach_m, step, end_m = end_of(rays, n)
        landed.patches[n] = NONE
        if hit != NONE and -reach_m * dot(step, interior.surfaces[hit].normal) >= FLUSH_M:
            at_m = along(end_m, OFF_SURFACE_M, interior.surfaces[hit].normal)
            landed.patches[n] = patch_of(rays, n)
            for axis in range(3):
                landed.points_m[n, axis] = at_m[axis]


@kernel_without_heap
def _light_spots(
    interior: Interior,
    spots: Spots,
    lamp: Record,
    patterns: Floats,
    packet: Record,
    irradiance: Floats,
) -> None:
    """Write the mean irradiance [packet, lane] at the spots of each patch."""
    for number in range(len(irradiance)):
        normal = load_vectors(spots.normals[number])
        total = in_all_lanes(0.0)
        for spot in range(SPOTS_A_PATCH):
            at_m = load_vectors(spots.points_m[number, spot])
            ray = minus(at_m, lamp.position_m)
            length_m = math.sqrt(dot(ray, ray))
            out_m = -dot(ray, normal)
            ahead_m = dot(ray, lamp.ahead)
            side_m = dot(ray, lamp.side)
            down_m = dot(ray, lamp.axis)
            intensity = quick_intensity(lamp, patterns, ahead_m, side_m, down_m, length_m)
            is_lit = (out_m >= FLUSH_M) & (intensity > 0)
            if not interior.is_bare and any_lane(is_lit):
                aim_packet(packet, at_m, (-ray[0], -ray[1], -ray[2]), where(is_lit, 1.0, IDLE))
                cast_packet(interior, packet)
                is_lit = load_packet(packet.reach) >= 1
            total += where(is_lit, intensity * out_m / (length_m * length_m * length_m), 0.0)
        store_packet(irradiance[number], total / SPOTS_A_PATCH)


@kernel_without_heap
def _land_again(
    interior: Interior,
    mesh: Mesh,
    landed: Landed,
    directions: Floats,
    rays: Records,
    counts: Floats,
) -> None:
    for n in range(len(directions)):
        surface = interior.surfaces[mesh.patches[landed.patches[n]].surface]
        step = in_frame(surface.u, surface.v, surface.normal, directions[n])
        aim(
            rays,
            n,
            vector(landed.points_m[n]),
            step,
            IDLE if landed.patches[n] == NONE else math.inf,
        )
    cast(interior, rays, len(directions))
    locate(interior, mesh, rays, len(directions))
    for n in range(len(directions)):
        patch = patch_of(rays, n)
        if patch != NONE:
            counts[patch] += interior.surfaces[mesh.patches[landed.patches[n]].surface].reflectance
