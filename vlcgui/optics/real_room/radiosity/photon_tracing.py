"""Monte Carlo photon tracing, from a lamp to the patches that it lights directly.

Photons leave the lamp as densely as its light does, by inverse transform sampling of a fixed
low-discrepancy sequence (quasi-Monte Carlo). They find the bright spots of narrow beams, which the
patches' own sample points and rays could miss.
"""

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
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patch_samples import SAMPLES_PER_PATCH, PatchSamples
from vlcgui.optics.real_room.radiosity.patches import OFF_SURFACE_M, locate, patch_of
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

# Steps of two irrational sizes fill a square evenly, in any run of them (Roberts' R2 sequence).
_R2_STEPS = (0.7548776662466927, 0.5698402909980532)
_ONWARD_STEPS = (math.sqrt(2) % 1, math.sqrt(3) % 1)  # irrational, and unrelated to those
# Photons on a patch, for their count to be trusted not at all, and wholly. Poisson noise would be
# 14% and 7% there.
_COUNTS_TO_TRUST = (50, 200)
_SLACK_PHOTONS = 3  # a count may be off by its square root, and by these too, for low counts


class PhotonMap(NamedTuple):
    """Where a lamp's photons first land. Each carries an equal share of one watt."""

    points_m: Floats  # [photon, 3]
    patches: Ints  # [photon]; NONE if it is lost, as on a black surface
    irradiance: Floats  # [patch]: the mean direct irradiance, per watt of the lamp


def trace_photons(
    interior: Interior, mesh: Mesh, samples: PatchSamples, lamps: Lamps, number: int, count: int
) -> PhotonMap:
    """Return where `count` photons of the lamp `number` land, and the direct irradiance."""
    checkpoint()
    lamp = lamps.each[number]
    rays = packets_for(count)
    sampled = np.empty(samples.areas_m2.shape)
    _sample_irradiance(interior, samples, lamp, lamps.patterns, rays[0], sampled)
    photons = PhotonMap(
        points_m=np.zeros((count, 3)),
        patches=np.empty(count, np.int64),
        irradiance=sampled.ravel()[: len(mesh.patches)],
    )
    _shoot(interior, mesh, lamp, photon_directions(lamps, number, count), rays, photons)
    _mend_missed_spots(mesh, photons)
    return photons


def _mend_missed_spots(mesh: Mesh, photons: PhotonMap) -> None:
    """Take a patch's irradiance from its count of photons, where its sample points disagree.

    Sample points have no noise, but they can miss a bright spot. Photons cannot.
    """
    counts = np.bincount(photons.patches[photons.patches != NONE], minlength=len(mesh.patches))
    per_photon = 1 / (len(photons.patches) * mesh.patches["area_m2"])
    is_missed = abs(photons.irradiance / per_photon - counts) > np.sqrt(counts) + _SLACK_PHOTONS
    is_missed |= photons.irradiance == 0
    photons.irradiance[is_missed] = (counts * per_photon)[is_missed]


def blend_with_photon_counts(
    interior: Interior, mesh: Mesh, photons: PhotonMap, gathered: Floats
) -> Floats:
    """Return the second bounce's irradiance [patch], with the brightest patches found by counting.

    Close to a corner it matters where on its patch a bright spot lies, which the `gathered`
    irradiance does not know. But there, enough photons land a second time to be counted.
    """
    photon_count = len(photons.patches)
    per_photon = 1 / (photon_count * mesh.patches["area_m2"])
    trust = np.interp(gathered / per_photon, _COUNTS_TO_TRUST, (0, 1))
    if not trust.any():
        return gathered
    counts = np.zeros(len(gathered))
    directions = _onward_directions(photon_count)
    _count_second_landings(interior, mesh, photons, directions, packets_for(photon_count), counts)
    return gathered + trust * (counts * per_photon - gathered)


def photon_directions(lamps: Lamps, number: int, count: int) -> Floats:
    """Return unit vectors [photon, 3] in the lamp's own frame, as dense as its light."""
    lamp = lamps.each[number]
    table = lamps.patterns[lamp["first_entry"] :][: lamp["rows"] * lamp["columns"]]
    order = 0 if table.size else float(lamp["order"])
    return _emission_directions(table.tobytes(), int(lamp["rows"]), order, count)


@functools.lru_cache(maxsize=4)
def _emission_directions(table: bytes, rows: int, order: float, count: int) -> Floats:
    """Return the directions for a measured table of so many rows, or else a Lambertian order.

    The table comes as bytes, so that lamps with the same pattern share a cached result.
    """
    outwards, around = ((0.5 + step * np.arange(count)) % 1 for step in _R2_STEPS)
    if rows:
        cosine, turn = _sample_measured_pattern(
            np.frombuffer(table).reshape(rows, -1), outwards, around
        )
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


def _sample_measured_pattern(
    table: Floats, outwards: Floats, around: Floats
) -> tuple[Floats, Floats]:
    """Return cos γ, and C in turns, for two arrays that are uniform from 0 to 1.

    `outwards` picks a ring of equal γ in the table [C, γ], by its share of the flux. `around` then
    picks the place on that ring.
    """
    cosines = np.cos(np.linspace(0, np.pi, table.shape[1]))
    corner_sums = table[1:, 1:] + table[1:, :-1] + table[:-1, 1:] + table[:-1, :-1]
    cells = corner_sums.T + 1e-12 * table.max()  # [ring, cell]; none is quite dark, for dividing
    flux_so_far = np.append(0, np.cumsum(cells.sum(axis=1) * -np.diff(cosines)))
    flux = outwards * flux_so_far[-1]
    ring = np.searchsorted(flux_so_far, flux, "right").clip(1, len(cells)) - 1
    # All rings in a row: each takes up one unit, shared out among its cells.
    shares = np.append(0, np.cumsum(cells / cells.sum(axis=1, keepdims=True)))
    place = np.interp(ring + around, shares, np.arange(len(shares)))
    return np.interp(flux, flux_so_far, cosines), place / cells.shape[1]


@kernel_without_heap
def _shoot(
    interior: Interior,
    mesh: Mesh,
    lamp: Record,
    directions: Floats,
    rays: Records,
    photons: PhotonMap,
) -> None:
    """Write where each photon lands. It is lost on a surface that the lamp is set into."""
    for n in range(len(directions)):
        step = in_frame(lamp.ahead, lamp.side, lamp.axis, directions[n])
        aim(rays, n, vector(lamp.position_m), step, math.inf)
    cast(interior, rays, len(directions))
    locate(interior, mesh, rays, len(directions))
    for n in range(len(directions)):
        hit, reach_m, step, end_m = end_of(rays, n)
        photons.patches[n] = NONE
        if hit != NONE and -reach_m * dot(step, interior.surfaces[hit].normal) >= FLUSH_M:
            at_m = along(end_m, OFF_SURFACE_M, interior.surfaces[hit].normal)
            photons.patches[n] = patch_of(rays, n)
            for axis in range(3):
                photons.points_m[n, axis] = at_m[axis]


@kernel_without_heap
def _sample_irradiance(
    interior: Interior,
    samples: PatchSamples,
    lamp: Record,
    patterns: Floats,
    packet: Record,
    irradiance: Floats,
) -> None:
    """Write the mean direct irradiance [packet, lane] at the sample points of each patch."""
    for number in range(len(irradiance)):
        normal = load_vectors(samples.normals[number])
        total = in_all_lanes(0.0)
        for sample in range(SAMPLES_PER_PATCH):
            at_m = load_vectors(samples.points_m[number, sample])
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
        store_packet(irradiance[number], total / SAMPLES_PER_PATCH)


@kernel_without_heap
def _count_second_landings(
    interior: Interior,
    mesh: Mesh,
    photons: PhotonMap,
    directions: Floats,
    rays: Records,
    counts: Floats,
) -> None:
    """Reflect each photon once, and add what is left of it to `counts` [patch] where it lands."""
    for n in range(len(directions)):
        surface = interior.surfaces[mesh.patches[photons.patches[n]].surface]
        step = in_frame(surface.u, surface.v, surface.normal, directions[n])
        reach = IDLE if photons.patches[n] == NONE else math.inf
        aim(rays, n, vector(photons.points_m[n]), step, reach)
    cast(interior, rays, len(directions))
    locate(interior, mesh, rays, len(directions))
    for n in range(len(directions)):
        patch = patch_of(rays, n)
        if patch != NONE:
            source = mesh.patches[photons.patches[n]]
            counts[patch] += interior.surfaces[source.surface].reflectance
