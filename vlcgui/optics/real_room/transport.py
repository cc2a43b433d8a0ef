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

from vlcgui._arrays import NONE, Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import in_rounds, parts_of
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import Vector, dot, minus
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import locate, patch_of, point_on
from vlcgui.optics.real_room.photons import Landed
from vlcgui.optics.real_room.rays import (
    GOLDEN,
    aim,
    cast,
    end_of,
    in_frame,
    in_neighbourly_order,
    packets_for,
    reach_of,
    spread_over_cone,
)

Singles = NDArray[np.float32]

_RAYS_PER_CHECK = 400_000
_GLANCE = 8  # photons
_EVENLY = 0.3  # the share of the looks that goes to all patches alike
_PATCH_STEPS = (math.sqrt(2) % 1, math.sqrt(3) % 1)  # unrelated to the steps of rays and photons


class Sights(NamedTuple):
    """[patch, ray]."""

    patches: NDArray[np.int32]  # the one that it meets, or NONE
    g: Singles


class _Looks(NamedTuple):
    """Those from one patch."""

    rays: Records
    light: Floats  # [ray]: what it brings, if nothing is in its way


def sights_of(interior: Interior, mesh: Mesh, rays: int) -> Sights:
    shape, directions = (len(mesh.patches), rays), spread_over_cone(rays, 1)
    sights = Sights(np.empty(shape, np.int32), np.empty(shape, np.float32))
    order = in_neighbourly_order(directions)

    def work(part: slice) -> None:
        packets = packets_for(rays)
        _look_around(interior, mesh, directions, order, packets, part.start, part.stop, sights)

    in_rounds("Preparing later bounces", work, parts_of(shape[0], _RAYS_PER_CHECK // rays))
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
    glimpsed = _seen_of_photons(interior, mesh, rays, landed, np.full(count, _GLANCE), 0.5)
    worth = np.sqrt(glimpsed * mesh.patches["area_m2"])
    worth = _EVENLY / count + (1 - _EVENLY) * worth / (worth.sum() or 1)
    looks = np.ceil(looks_in_all * worth).astype(np.int64).clip(_GLANCE, len(landed.patches) // 4)
    return _seen_of_photons(interior, mesh, rays, landed, looks, 0.0), looks


def from_rays(sights: Sights, reflectance: Singles, irradiance: Singles, looks: Singles) -> Singles:
    """The rays' part of the next bounce's irradiance: all of it, where there are no `looks`."""
    found = np.zeros_like(irradiance)  # [patch, lamp], like the looks
    step = 64 * _RAYS_PER_CHECK // sights.g.shape[1] // (4 + found.shape[1])
    for start in range(0, len(found), step):
        checkpoint()
        _gather(sights, reflectance, irradiance, looks, start, min(len(found), start + step), found)
    return found


def _seen_of_photons(
    interior: Interior, mesh: Mesh, rays: int, landed: Landed, looks: Ints, offset: float
) -> Floats:
    found = np.empty(len(looks))
    checkpoint()
    most = int(looks.max(initial=0))
    scratch = _Looks(packets_for(most), np.empty(most))
    _look_at_photons(interior, mesh, rays, landed, looks, offset, scratch, found)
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
    landed: Landed,
    all_looks: Ints,
    offset: float,
    scratch: _Looks,
    found: Floats,
) -> None:
    for patch in range(len(found)):
        own = mesh.patches[patch].surface
        looks = all_looks[patch]
        first_photon = int((patch * GOLDEN + offset) % 1 * (len(landed.patches) - looks))
        count = 0
        for photon in range(first_photon, first_photon + looks):
            lit = landed.patches[photon]
            if lit == NONE or mesh.patches[lit].surface == own:
                continue
            source = interior.surfaces[mesh.patches[lit].surface]
            at_m = nth_point(interior, mesh, patch, photon)
            step = minus(landed.points_m[photon], at_m)
            here = dot(step, interior.surfaces[own].normal)
            there = -dot(step, source.normal)
            if here > 0 and there > 0:
                g = here * there / (math.pi * dot(step, step) ** 2)
                irradiance = landed.irradiance[lit]
                weight = g / (rays * g + looks * irradiance)
                scratch.light[count] = source.reflectance * irradiance * weight
                aim(scratch.rays, count, at_m, step, 1.0)
                count += 1
        if not interior.is_bare:
            cast(interior, scratch.rays, count)
        total = 0.0
        for n in range(count):
            total += scratch.light[n] * (reach_of(scratch.rays, n) == 1)
        found[patch] = total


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
            seen, g = sights.patches[patch, n], sights.g[patch, n]
            if seen == NONE:
                continue
            share = reflectance[seen] * g
            for lamp in range(found.shape[1]):
                there = irradiance[seen, lamp]
                found[patch, lamp] += share * there / (rays * g + looks[patch, lamp] * there)


@kernel_inlined
def nth_point(interior: Interior, mesh: Mesh, patch: int, n: int) -> Vector:
    a, b = n * _PATCH_STEPS[0] + 0.5, n * _PATCH_STEPS[1] + 0.5
    return point_on(interior, mesh, patch, a - int(a), b - int(b))
