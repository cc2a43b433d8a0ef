"""Monte Carlo photon tracing of later bounces, which keeps the length of each path.

Photons bounce on from surface to surface, which finds the bright places. Each patch is also
connected straight to a few of them, which finds the faint ones. The two kinds of sample are weighed
by the balance heuristic of Veach and Guibas (multiple importance sampling).
"""

import functools
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Record, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import along, dot, minus, vector
from vlcgui.optics.interior import Interior, interior_of
from vlcgui.optics.real_room.clearance import FLUSH_M
from vlcgui.optics.real_room.radiosity.mesh import Mesh, mesh_of
from vlcgui.optics.real_room.radiosity.patches import OFF_SURFACE_M, locate, nth_point, patch_of
from vlcgui.optics.real_room.radiosity.photon_tracing import photon_directions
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
from vlcgui.optics.reflected import lifted_lamps
from vlcgui.optics.setting import Optics
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room

_CONNECTIONS_PER_PHOTON = 3  # from all patches together, in a room whose shadows make faint places
_CONNECTIONS_PER_PHOTON_IF_BARE = 1  # without shadows, photons find nearly all the light
_FEWEST_CONNECTIONS = 4  # from one patch
_FULL_BOUNCES = 4  # later ones are faint and smooth, and get a quarter of the photons
# Under "all", each bounce gets half the photons of the one before, so that all cost about as much
# as two. The halving ends here.
_MOST_HALVINGS = 5
_FADED = 3e-4  # of the light; so little, but so late, still adds about 1% to the delay spread
_LAST_BOUNCE = 200  # under "all"; a reflectance of 0.95 has faded by then
# Their square roots are unrelated to each other, and to those of 2 and 3.
_PRIMES = [n for n in range(5, 2800) if all(n % d for d in range(2, math.isqrt(n) + 1))]
_STEPS = np.sqrt(_PRIMES) % 1  # two for each bounce, unrelated to all others
# A photon's share is what the reflectances have left of it; its length is of its path so far.
_PHOTON = np.dtype(
    [("at_m", float, 3), ("surface", np.int64), ("share", float), ("length_m", float)]
)


class Effort(NamedTuple):
    """How finely the delays are sampled, which trades noise against time."""

    photons: int
    patch_scale: float  # each leg of a path keeps its true length, so patches can be wide
    view_rays: int


FINE = Effort(photons=2**17, patch_scale=1.5, view_rays=8192)  # for single links
USUAL = Effort(photons=2**15, patch_scale=2.5, view_rays=2048)  # for the many of a run or a map
ROUGH = Effort(photons=2**12, patch_scale=2.5, view_rays=2048)  # for drafts, and light left out


class Arrivals(NamedTuple):
    """Samples of the light that leaves the patches at one bounce. Each array is [sample]."""

    patches: Ints
    exitance: Floats  # per watt
    lengths_m: Floats  # of the path from the lamp to the patch


def coarse_mesh(optics: Optics, effort: Effort) -> Mesh:
    """Return the mesh for timing the light, whose patches are wider than those for its gain."""
    return _mesh(optics.room, optics.obstacles, effort.patch_scale)


@functools.lru_cache(maxsize=4)
def _mesh(room: Room, obstacles: tuple[Obstacle, ...], scale: float) -> Mesh:
    return mesh_of(interior_of(room, obstacles), scale * patch_size_m(room))


def arrivals_of(
    optics: Optics, number: int, effort: Effort, bounces: int | Literal["all"]
) -> Iterator[Arrivals]:
    """Yield the arrivals from the lamp `number`, for each bounce from the second to `bounces`.

    Under "all", they go on until the light has faded.
    """
    interior = optics.interior
    mesh = coarse_mesh(optics, effort)
    lamps = lifted_lamps(optics)
    count = effort.photons
    photons = np.zeros(count, _PHOTON)
    rays = packets_for(count)
    _shoot(interior, lamps.each[number], photon_directions(lamps, number, count), rays, photons)
    per_photon = _CONNECTIONS_PER_PHOTON_IF_BARE if interior.is_bare else _CONNECTIONS_PER_PHOTON
    rounds = _until_faded(photons) if bounces == "all" else _up_to(bounces, photons)
    for bounce, (some, fewest) in enumerate(rounds, start=2):
        checkpoint()
        connections = max(fewest, per_photon * len(some) // max(1, len(mesh.patches)))
        most = len(some) + connections * len(mesh.patches)
        found = Arrivals(np.empty(most, np.int64), np.empty(most), np.empty(most))
        filled = _connect_patches(
            interior, mesh, some, connections, packets_for(connections), found
        )
        directions = _onward_directions(bounce, len(some))
        filled = _bounce(interior, mesh, some, connections, directions, rays, found, filled)
        yield Arrivals(found.patches[:filled], found.exitance[:filled], found.lengths_m[:filled])


def _up_to(bounces: int, photons: Records) -> Iterator[tuple[Records, int]]:
    """Yield the photons that fly on at each later bounce, and a patch's fewest connections."""
    for bounce in range(2, bounces + 1):
        count = len(photons) if bounce <= _FULL_BOUNCES else len(photons) // 4
        yield photons[:count], _FEWEST_CONNECTIONS


def _until_faded(photons: Records) -> Iterator[tuple[Records, int]]:
    """Yield the same as `_up_to`, for as long as the photons that the caller moves carry light."""
    faded_share = _FADED * photons["share"].mean()
    for later in range(_LAST_BOUNCE - 1):
        parts = 2 ** min(later, _MOST_HALVINGS)
        some = photons[: len(photons) // parts]
        if some["share"].mean() <= faded_share:
            return
        yield some, max(1, _FEWEST_CONNECTIONS // parts)


@functools.lru_cache(maxsize=32)
def _onward_directions(bounce: int, count: int) -> Floats:
    """Return where each photon flies on to [photon, 3], in the frame of its surface."""
    outwards, around = _STEPS[2 * bounce - 4 :][:2]
    numbers = np.arange(count)
    return diffuse_directions((numbers + 0.5) * outwards % 1, 2 * math.pi * (numbers * around % 1))


@kernel_without_heap
def _shoot(
    interior: Interior, lamp: Record, directions: Floats, rays: Records, photons: Records
) -> None:
    """Send the photons from the lamp. They are lost on a surface that the lamp is set into."""
    for n in range(len(photons)):
        step = in_frame(lamp.ahead, lamp.side, lamp.axis, directions[n])
        aim(rays, n, vector(lamp.position_m), step, math.inf)
    cast(interior, rays, len(photons))
    for n in range(len(photons)):
        photons[n].share = 1.0
        if _arrive(interior, rays, n, photons[n]) * photons[n].length_m < FLUSH_M:
            photons[n].share = 0.0


@kernel_without_heap
def _connect_patches(
    interior: Interior,
    mesh: Mesh,
    photons: Records,
    connections: int,
    rays: Records,
    found: Arrivals,
) -> int:
    """Write a sample for each photon that a patch is connected to and sees; return their number."""
    filled = 0
    for patch in range(len(mesh.patches)):
        own_surface = mesh.patches[patch].surface
        first = filled
        count = 0
        for n in range(patch * connections, (patch + 1) * connections):
            photon = photons[n % len(photons)]
            if photon.share == 0 or photon.surface == own_surface:
                continue
            at_m = nth_point(interior, mesh, patch, n)
            step = minus(photon.at_m, at_m)
            r_cos_here = dot(step, interior.surfaces[own_surface].normal)
            r_cos_there = -dot(step, interior.surfaces[photon.surface].normal)
            if r_cos_here > 0 and r_cos_there > 0:
                g = r_cos_here * r_cos_there / (math.pi * dot(step, step) ** 2)
                share = photon.share * interior.surfaces[own_surface].reflectance
                found.exitance[first + count] = share * _balance_weight(
                    mesh, patch, g, len(photons), connections
                )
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
    connections: int,
    directions: Floats,
    rays: Records,
    found: Arrivals,
    filled: int,
) -> int:
    """Fly the photons on, write their samples from `filled` on, and return the new number."""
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
            found.exitance[filled] = photon.share * _balance_weight(
                mesh, patch, g, len(photons), connections
            )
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
def _balance_weight(mesh: Mesh, patch: int, g: float, photons: int, connections: int) -> float:
    """Return a sample's weight by the balance heuristic, for g = cos θ cos θ' / (π r²)."""
    return g / (photons * g * mesh.patches[patch].area_m2 + connections)
