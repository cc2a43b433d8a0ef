"""A lamp's light as it leaves the patches after two bounces or more, with the way it has come.

Photons bounce on, which finds the bright places. Each patch also looks back at a few of them, which
finds the faint ones. The two are weighed by the balance heuristic of Veach and Guibas.
"""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import Vector, along, dot, minus, vector
from vlcgui.optics.interior import Interior, interior_of
from vlcgui.optics.real_room.clearance import FLUSH_M
from vlcgui.optics.real_room.mesh import Mesh, mesh_of
from vlcgui.optics.real_room.patches import OFF_SURFACE_M, patch_at
from vlcgui.optics.real_room.photons import photon_directions
from vlcgui.optics.real_room.rays import cast, in_frame, is_clear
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
FINE, USUAL, ROUGH = Effort(2**17, 1.5, 8192), Effort(2**15, 2.5, 2048), Effort(2**12, 2.5, 2048)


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
    interior, mesh, lamps = optics.interior, coarse_mesh(optics, effort), lifted_lamps(optics)
    count = effort.photons
    photons = np.zeros(count, _PHOTON)
    _send(
        interior, lamps.each[number : number + 1], photon_directions(lamps, number, count), photons
    )
    for bounce in range(2, bounces + 1):
        checkpoint()
        some = photons[: count if bounce <= _FULL_BOUNCES else count // 4]
        looks = max(
            _FEWEST_LOOKS,
            _LOOKS_A_PHOTON[interior.is_bare] * len(some) // max(1, len(mesh.patches)),
        )
        most = len(some) + looks * len(mesh.patches)
        found = Arrivals(np.empty(most, np.int64), np.empty(most), np.empty(most))
        filled = _look_back(interior, mesh, some, looks, found)
        steps = _STEPS[2 * bounce - 4 :][:2]
        filled = _bounce(interior, mesh, some, looks, steps, found, filled)
        yield Arrivals(found.patches[:filled], found.exitance[:filled], found.lengths_m[:filled])


@kernel_without_heap
def _send(interior: Interior, lamps: Records, directions: Floats, photons: Records) -> None:
    lamp = lamps[0]
    for n in range(len(photons)):
        ray = in_frame(lamp.ahead, lamp.side, lamp.axis, directions[n])
        photons[n].share = 1.0
        if _fly(interior, photons, n, vector(lamp.position_m), ray) * photons[n].length_m < FLUSH_M:
            photons[n].share = 0.0


@kernel_without_heap
def _look_back(
    interior: Interior, mesh: Mesh, photons: Records, looks: int, found: Arrivals
) -> int:
    filled = 0
    for patch in range(len(mesh.patches)):
        own = mesh.patches[patch].surface
        for n in range(patch * looks, (patch + 1) * looks):
            photon = photons[n % len(photons)]
            if photon.share == 0 or photon.surface == own:
                continue
            at_m = nth_point(interior, mesh, patch, n)
            ray = minus(photon.at_m, at_m)
            here = dot(ray, interior.surfaces[own].normal)
            there = -dot(ray, interior.surfaces[photon.surface].normal)
            if here > 0 and there > 0 and is_clear(interior, at_m, vector(photon.at_m)):
                g = here * there / (math.pi * dot(ray, ray) ** 2)
                share = photon.share * interior.surfaces[own].reflectance
                found.patches[filled] = patch
                found.exitance[filled] = share * _weight(mesh, patch, g, len(photons), looks)
                found.lengths_m[filled] = photon.length_m + math.sqrt(dot(ray, ray))
                filled += 1
    return filled


@kernel_without_heap
def _bounce(
    interior: Interior,
    mesh: Mesh,
    photons: Records,
    looks: int,
    steps: Floats,
    found: Arrivals,
    filled: int,
) -> int:
    for n in range(len(photons)):
        photon = photons[n]
        if photon.share == 0:
            continue
        surface, before_m = interior.surfaces[photon.surface], photon.length_m
        sine, turn = math.sqrt((n + 0.5) * steps[0] % 1), 2 * math.pi * (n * steps[1] % 1)
        local = sine * math.cos(turn), sine * math.sin(turn), math.sqrt(1 - sine**2)
        ray = in_frame(surface.u, surface.v, surface.normal, local)
        cosines = local[2] * _fly(interior, photons, n, vector(photon.at_m), ray)
        patch = patch_at(interior, mesh, photon.surface, vector(photon.at_m))
        if patch != NONE and cosines > 0:
            g = cosines / (math.pi * (photon.length_m - before_m) ** 2 + 1e-30)
            found.patches[filled], found.lengths_m[filled] = patch, photon.length_m
            found.exitance[filled] = photon.share * _weight(mesh, patch, g, len(photons), looks)
            filled += 1
    return filled


@kernel_inlined
def _fly(interior: Interior, photons: Records, n: int, start_m: Vector, ray: Vector) -> float:
    """To the next surface. Returns the cosine at which it meets it."""
    photon = photons[n]
    photon.surface, reach_m = cast(interior, start_m, ray, math.inf)
    if photon.surface == NONE:
        photon.share = 0.0
        return 0.0
    surface = interior.surfaces[photon.surface]
    at_m = along(along(start_m, reach_m, ray), OFF_SURFACE_M, surface.normal)
    photon.at_m[0], photon.at_m[1], photon.at_m[2] = at_m
    photon.share *= surface.reflectance
    photon.length_m += reach_m
    return -dot(ray, surface.normal)


@kernel_inlined
def _weight(mesh: Mesh, patch: int, g: float, photons: int, looks: int) -> float:
    return g / (photons * g * mesh.patches[patch].area_m2 + looks)
