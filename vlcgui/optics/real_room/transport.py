"""Carries light from patch to patch.

E'(x) = ∫ ρ E(y) g dA over all that x sees, with g = cos θx cos θy / (π r²).

Each patch has fixed rays, which serve every lamp and every bounce. They would seldom hit the small,
bright spot of a lamp's first landing. So for the second bounce each patch also looks straight at
some of the lamp's photons, and the two are weighed by the balance heuristic of Veach and Guibas.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import NONE, Floats, Ints, Record, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import chunks_of, in_rounds
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, Lanes, any_lane, where
from vlcgui._lanes.packets import in_all_lanes, lane_total, load_packet, rounded_down
from vlcgui.optics.arithmetic import Vectors, dot, minus
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import locate, patch_of, point_on
from vlcgui.optics.real_room.photons import Landed
from vlcgui.optics.real_room.rays import (
    GOLDEN,
    IDLE,
    aim,
    aim_packet,
    cast,
    cast_packet,
    end_of,
    in_frame,
    in_neighbourly_order,
    packets_for,
    spread_over_cone,
)

Singles = NDArray[np.float32]

_RAYS_PER_CHECK = 400_000
_LANE_NUMBERS = np.arange(float(LANES))
_GLANCE = 8  # photons
_EVENLY = 0.3  # the share of the looks that goes to all patches alike
_PATCH_STEPS = (math.sqrt(2) % 1, math.sqrt(3) % 1)  # unrelated to the steps of rays and photons


class Sights(NamedTuple):
    """[patch, ray]."""

    patches: NDArray[np.int32]  # the one that it meets, or NONE
    g: Singles


class _Sources(NamedTuple):
    """A lamp's photons where they have landed, as rows [photon] from which lanes are read."""

    points_m: Floats  # [3, photon]
    normals: Floats  # [3, photon]; 0 for a photon that is lost, which so faces nobody
    surfaces: Floats
    reflectances: Floats
    irradiance: Floats  # of its patch


def sights_of(interior: Interior, mesh: Mesh, rays: int) -> Sights:
    shape = (len(mesh.patches), rays)
    directions = spread_over_cone(rays, 1)
    sights = Sights(np.empty(shape, np.int32), np.empty(shape, np.float32))
    order = in_neighbourly_order(directions)

    def work(part: slice) -> None:
        packets = packets_for(rays)
        _look_around(interior, mesh, directions, order, packets, part.start, part.stop, sights)

    in_rounds("Preparing later bounces", work, chunks_of(shape[0], _RAYS_PER_CHECK // rays))
    return sights


def from_photons(
    interior: Interior, mesh: Mesh, rays: int, landed: Landed, looks_in_all: int
) -> tuple[Floats, Ints]:
    """The photons' part of the second bounce's irradiance, and how many each patch looked at.

    A first glance, at other photons, tells which patches get most light and so should look most.
    """
    count = len(mesh.patches)
    if not looks_in_all:
        return np.zeros(count), np.zeros(count, np.int64)
    sources = _sources_of(interior, mesh, landed)
    glimpsed = _seen_of_photons(interior, mesh, rays, sources, np.full(count, _GLANCE), 0.5)
    worth = np.sqrt(glimpsed * mesh.patches["area_m2"])
    worth = _EVENLY / count + (1 - _EVENLY) * worth / (worth.sum() or 1)
    looks = np.ceil(looks_in_all * worth).astype(np.int64).clip(_GLANCE, len(landed.patches) // 4)
    return _seen_of_photons(interior, mesh, rays, sources, looks, 0.0), looks


def from_rays(sights: Sights, reflectance: Singles, irradiance: Singles, looks: Singles) -> Singles:
    """The rays' part of the next bounce's irradiance: all of it, where there are no `looks`."""
    found = np.zeros_like(irradiance)  # [patch, lamp], like the looks
    step = 64 * _RAYS_PER_CHECK // sights.g.shape[1] // (4 + found.shape[1])
    for start in range(0, len(found), step):
        checkpoint()
        _gather(sights, reflectance, irradiance, looks, start, min(len(found), start + step), found)
    return found


def _sources_of(interior: Interior, mesh: Mesh, landed: Landed) -> _Sources:
    # Lost photons follow the last, so that a packet can start at any.
    patches = np.append(landed.patches, np.full(LANES, NONE))
    points_m = np.zeros((3, len(patches)))
    points_m[:, :-LANES] = landed.points_m.T
    surfaces = np.append(mesh.patches["surface"], NONE)[patches]
    normals = np.column_stack([interior.surfaces["normal"].T, np.zeros(3)])
    return _Sources(
        points_m=points_m,
        normals=np.take(normals, surfaces, axis=1),
        surfaces=surfaces.astype(float),
        reflectances=np.take(interior.surfaces["reflectance"], surfaces),
        irradiance=np.append(landed.irradiance, 0.0)[patches],
    )


def _seen_of_photons(
    interior: Interior, mesh: Mesh, rays: int, sources: _Sources, looks: Ints, offset: float
) -> Floats:
    found = np.empty(len(looks))
    checkpoint()
    _look_at_photons(interior, mesh, rays, sources, looks, offset, packets_for(1)[0], found)
    return found


@kernel_without_heap
def _look_around(
    interior: Interior,
    mesh: Mesh,
    directions: Floats,
    order: Ints,
    rays: Records,
    first: int,
    last: int,
    sights: Sights,
) -> None:
    for patch in range(first, last):
        surface = interior.surfaces[mesh.patches[patch].surface]
        turn = 2 * math.pi * GOLDEN * patch**2
        u = in_frame(surface.u, surface.v, surface.normal, (math.cos(turn), math.sin(turn), 0.0))
        v = in_frame(surface.u, surface.v, surface.normal, (-math.sin(turn), math.cos(turn), 0.0))
        for place in range(len(order)):
            n = order[place]
            start_m = nth_point(interior, mesh, patch, patch * len(order) + n)
            aim(rays, place, start_m, in_frame(u, v, surface.normal, directions[n]), math.inf)
        cast(interior, rays, len(order))
        locate(interior, mesh, rays, len(order))
        for place in range(len(order)):
            n = order[place]
            hit, reach_m, step, _ = end_of(rays, place)
            sights.patches[patch, n] = patch_of(rays, place)
            cosines = directions[n, 2] * -dot(step, interior.surfaces[hit].normal)
            g = max(cosines / (math.pi * reach_m**2), 1e-20)
            sights.g[patch, n] = g if hit != NONE else 0.0


@kernel_without_heap
def _look_at_photons(
    interior: Interior,
    mesh: Mesh,
    rays: int,
    sources: _Sources,
    all_looks: Ints,
    offset: float,
    packet: Record,
    found: Floats,
) -> None:
    photon_count = len(sources.surfaces) - LANES
    for patch in range(len(found)):
        own = mesh.patches[patch].surface
        looks = all_looks[patch]
        first_photon = int((patch * GOLDEN + offset) % 1 * (photon_count - looks))
        total = in_all_lanes(0.0)
        for first in range(first_photon, first_photon + looks, LANES):
            photons = first + load_packet(_LANE_NUMBERS)
            is_seen = abs(load_packet(sources.surfaces[first:]) - own) > 0
            is_seen = is_seen & (photons < first_photon + looks)
            if not any_lane(is_seen):
                continue
            at_m = nth_point(interior, mesh, patch, photons)
            step = minus(_vectors_from(sources.points_m, first), at_m)
            here = dot(step, interior.surfaces[own].normal)
            there = -dot(step, _vectors_from(sources.normals, first))
            is_seen = is_seen & (here > 0) & (there > 0)
            if not interior.is_bare and any_lane(is_seen):
                aim_packet(packet, at_m, step, where(is_seen, 1.0, IDLE))
                cast_packet(interior, packet)
                is_seen = load_packet(packet.reach) >= 1
            g = here * there / (math.pi * dot(step, step) * dot(step, step))
            irradiance = load_packet(sources.irradiance[first:])
            exitance = load_packet(sources.reflectances[first:]) * irradiance
            total += where(is_seen, exitance * g / (rays * g + looks * irradiance), 0.0)
        found[patch] = lane_total(total)


@kernel_inlined
def _vectors_from(rows: Floats, first: int) -> Vectors:
    return load_packet(rows[0, first:]), load_packet(rows[1, first:]), load_packet(rows[2, first:])


@kernel_without_heap
def _gather(
    sights: Sights,
    reflectance: Singles,
    irradiance: Singles,
    looks: Singles,
    first: int,
    last: int,
    found: Singles,
) -> None:
    rays = np.float32(sights.g.shape[1])
    for patch in range(first, last):
        for n in range(sights.g.shape[1]):
            seen = sights.patches[patch, n]
            g = sights.g[patch, n]
            if seen == NONE:
                continue
            share = reflectance[seen] * g
            for lamp in range(found.shape[1]):
                there = irradiance[seen, lamp]
                found[patch, lamp] += share * there / (rays * g + looks[patch, lamp] * there)


@kernel_inlined
def nth_point(interior: Interior, mesh: Mesh, patch: int, n: Lanes) -> Vectors:
    """Return the point of that number on a patch, or eight. Any run of them is spread evenly."""
    a = n * _PATCH_STEPS[0] + 0.5
    b = n * _PATCH_STEPS[1] + 0.5
    return point_on(interior, mesh, patch, a - rounded_down(a), b - rounded_down(b))
