"""A lamp's light as it leaves the patches after two bounces or more, with the way it has come.

Photons bounce on, which finds the bright places. Each patch also looks back at a few of them, which
finds the faint ones. The two are weighed by the balance heuristic of Veach and Guibas.
"""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Record, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import along, dot, minus, vector
from vlcgui.optics.interior import Interior, interior_of
from vlcgui.optics.real_room.clearance import FLUSH_M
from vlcgui.optics.real_room.mesh import Mesh, mesh_of
from vlcgui.optics.real_room.patches import OFF_SURFACE_M, locate, patch_of
from vlcgui.optics.real_room.photons import photon_directions
from vlcgui.optics.real_room.rays import (
    IDLE,
    aim,
    cast,
    diffuse_directions,
    end_of,
    in_frame,
    packets_for,
    reach_of,
)
from vlcgui.optics.real_room.resolution import patch_size_m
from vlcgui.optics.real_room.transport import nth_point
from vlcgui.optics.reflected import lifted_lamps
from vlcgui.optics.setting import Optics
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room

_LOOKS_A_PHOTON = {True: 1, False: 3}  # by whether the room is bare: shadows make faint places
_FEWEST_LOOKS = 4  # from one patch
_FULL_BOUNCES = 4  # later ones are faint and smooth, and get a quarter of the photons
_PRIMES = [n for n in range(5, 300) if all(n % d for d in range(2, n))]
_STEPS = np.sqrt(_PRIMES) % 1  # two for each bounce, unrelated to all others
_PHOTON = np.dtype(
    [("at_m", float, 3), ("surface", np.int64), ("share", float), ("length_m", float)]
)


class Effort(NamedTuple):
    photons: int
    patch_scale: float  # each leg of a path keeps its true length, so patches can be wide
    view_rays: int


# For single links; for the many of a run or a map; and for drafts and what is left out.
FINE = Effort(2**17, 1.5, 8192)
USUAL = Effort(2**15, 2.5, 2048)
ROUGH = Effort(2**12, 2.5, 2048)


class Arrivals(NamedTuple):
    """Of one bounce, [sample]."""

    patches: Ints
    exitance: Floats  # per watt
    lengths_m: Floats


def coarse_mesh(optics: Optics, effort: Effort) -> Mesh:
    return _mesh(optics.room, optics.obstacles, effort.patch_scale)


@functools.lru_cache(maxsize=4)
def _mesh(room: Room, obstacles: tuple[Obstacle, ...], scale: float) -> Mesh:
    return mesh_of(interior_of(room, obstacles), scale * patch_size_m(room))


def arrivals_of(optics: Optics, number: int, effort: Effort, bounces: int) -> Iterator[Arrivals]:
    """Of that lamp, from the second bounce on."""
    interior = optics.interior
    mesh = coarse_mesh(optics, effort)
    lamps = lifted_lamps(optics)
    count = effort.photons
    photons = np.zeros(count, _PHOTON)
    rays = packets_for(count)
    _send(interior, lamps.each[number], photon_directions(lamps, number, count), rays, photons)
    for bounce in range(2, bounces + 1):
        checkpoint()
        some = photons[: count if bounce <= _FULL_BOUNCES else count // 4]
        looks = max(
            _FEWEST_LOOKS,
            _LOOKS_A_PHOTON[interior.is_bare] * len(some) // max(1, len(mesh.patches)),
        )
        most = len(some) + looks * len(mesh.patches)
        found = Arrivals(np.empty(most, np.int64), np.empty(most), np.empty(most))
        filled = _look_back(interior, mesh, some, looks, packets_for(looks), found)
        directions = _onward_directions(bounce, len(some))
        filled = _bounce(interior, mesh, some, looks, directions, rays, found, filled)
        yield Arrivals(found.patches[:filled], found.exitance[:filled], found.lengths_m[:filled])


@functools.lru_cache(maxsize=8)
def _onward_directions(bounce: int, count: int) -> Floats:
    """Return where each photon flies on to [photon, 3], in the frame of its surface."""
    outwards, around = _STEPS[2 * bounce - 4 :][:2]
    numbers = np.arange(count)
    return diffuse_directions((numbers + 0.5) * outwards % 1, 2 * math.pi * (numbers * around % 1))


@kernel_without_heap
def _send(
    interior: Interior, lamp: Record, directions: Floats, rays: Records, photons: Records
) -> None:
    for n in range(len(photons)):
        step = in_frame(lamp.ahead, lamp.side, lamp.axis, directions[n])
        aim(rays, n, vector(lamp.position_m), step, math.inf)
    cast(interior, rays, len(photons))
    for n in range(len(photons)):
        photons[n].share = 1.0
        if _arrive(interior, rays, n, photons[n]) * photons[n].length_m < FLUSH_M:
            photons[n].share = 0.0


@kernel_without_heap
def _look_back(
    interior: Interior, mesh: Mesh, photons: Records, looks: int, rays: Records, found: Arrivals
) -> int:
    filled = 0
    for patch in range(len(mesh.patches)):
        own = mesh.patches[patch].surface
        first = filled
        count = 0
        for n in range(patch * looks, (patch + 1) * looks):
            photon = photons[n % len(photons)]
            if photon.share == 0 or photon.surface == own:
                continue
            at_m = nth_point(interior, mesh, patch, n)
            step = minus(photon.at_m, at_m)
            here = dot(step, interior.surfaces[own].normal)
            there = -dot(step, interior.surfaces[photon.surface].normal)
            if here > 0 and there > 0:
                g = here * there / (math.pi * dot(step, step) ** 2)
                share = photon.share * interior.surfaces[own].reflectance
                found.exitance[first + count] = share * _weight(mesh, patch, g, len(photons), looks)
                found.lengths_m[first + count] = photon.length_m + math.sqrt(dot(step, step))
                aim(rays, count, at_m, step, 1.0)
                count += 1
        if not interior.is_bare:
            cast(interior, rays, count)
        for n in range(count):  # those that nothing hides close up
            found.patches[filled] = patch
            found.exitance[filled] = found.exitance[first + n]
            found.lengths_m[filled] = found.lengths_m[first + n]
            filled += reach_of(rays, n) == 1
    return filled


@kernel_without_heap
def _bounce(
    interior: Interior,
    mesh: Mesh,
    photons: Records,
    looks: int,
    directions: Floats,
    rays: Records,
    found: Arrivals,
    filled: int,
) -> int:
    for n in range(len(photons)):
        surface = interior.surfaces[photons[n].surface]
        step = in_frame(surface.u, surface.v, surface.normal, directions[n])
        aim(rays, n, vector(photons[n].at_m), step, math.inf if photons[n].share else IDLE)
    cast(interior, rays, len(photons))
    locate(interior, mesh, rays, len(photons))
    for n in range(len(photons)):
        photon = photons[n]
        before_m = photon.length_m
        cosines = directions[n, 2] * _arrive(interior, rays, n, photon)
        patch = patch_of(rays, n)
        if patch != NONE and cosines > 0:
            g = cosines / (math.pi * (photon.length_m - before_m) ** 2 + 1e-30)
            found.patches[filled] = patch
            found.lengths_m[filled] = photon.length_m
            found.exitance[filled] = photon.share * _weight(mesh, patch, g, len(photons), looks)
            filled += 1
    return filled


@kernel_inlined
def _arrive(interior: Interior, rays: Records, n: int, photon: Record) -> float:
    """Move a photon to the end of its ray, and return the cosine at which it meets the surface."""
    photon.surface, reach_m, step, end_m = end_of(rays, n)
    if photon.surface == NONE:
        photon.share = 0.0
        return 0.0
    surface = interior.surfaces[photon.surface]
    at_m = along(end_m, OFF_SURFACE_M, surface.normal)
    for axis in range(3):
        photon.at_m[axis] = at_m[axis]
    photon.share *= surface.reflectance
    photon.length_m += reach_m
    return -dot(step, surface.normal)


@kernel_inlined
def _weight(mesh: Mesh, patch: int, g: float, photons: int, looks: int) -> float:
    return g / (photons * g * mesh.patches[patch].area_m2 + looks)
