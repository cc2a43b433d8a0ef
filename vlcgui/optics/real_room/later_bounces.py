"""Light that is reflected twice or more.

What leaves each patch is worked out once for a lamp, and kept. Rays are fixed, so results repeat.
"""

import functools
import threading
import zlib
from collections import OrderedDict
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui._checkpoint import doing, holding
from vlcgui._cores import in_rounds
from vlcgui.optics.interior import Interior, interior_of
from vlcgui.optics.lamps import Lamps
from vlcgui.optics.real_room.mesh import Mesh, mesh_of
from vlcgui.optics.real_room.photons import Landed, first_landing, with_peaks_counted
from vlcgui.optics.real_room.resolution import patch_size_m
from vlcgui.optics.real_room.spots import Spots, spots_on
from vlcgui.optics.real_room.transport import Sights, Singles, from_photons, from_rays, sights_of
from vlcgui.optics.real_room.views import Glow, glow_of, seen_by
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room

_ACTIVITY = "Computing later bounces"
_LAMPS_AT_A_TIME = 32
_SPARE_LAMPS = 32  # kept beyond those in use, so that undoing a move costs nothing


class _Effort(NamedTuple):
    patch_scale: float
    photons: int  # from each lamp
    rays: int  # from all patches together
    looks: int  # from all patches together, at one lamp's photons
    view_rays: int


_FINAL = _Effort(1, 2**16, 4_000_000, 600_000, 4096)
_DRAFT = _Effort(6, 2**10, 30_000, 0, 300)
_LEAST_RAYS = 1 / 16_000  # of those: what each patch gets in the largest rooms


@functools.lru_cache(maxsize=3)
def later_bounces(room: Room, obstacles: tuple[Obstacle, ...], is_draft: bool) -> "LaterBounces":
    return LaterBounces(room, interior_of(room, obstacles), _DRAFT if is_draft else _FINAL)


class LaterBounces:
    def __init__(self, room: Room, interior: Interior, effort: _Effort) -> None:
        self._room = room
        self._interior = interior
        self._effort = effort
        self._lock = threading.Lock()  # the map and the run ask at the same time
        self._by_lamp: OrderedDict[tuple[bytes, int], Singles] = OrderedDict()
        self._most_lamps = 0
        self._latest: tuple[object, Glow] | None = None

    def keep_lamps(self, count: int) -> None:
        """Keep the light of at least so many lamps, though they are asked for a few at a time."""
        self._most_lamps = max(self._most_lamps, count)

    def gain(self, lamps: Lamps, poses: Records, cos_half_fov: float, are_held: bool) -> Floats:
        """[receiver, lamp], per square metre of collecting area."""
        with holding(self._lock), doing("Computing reflected light"):
            glow = self._glow(lamps)
        rays = self._effort.view_rays
        return seen_by(poses, self._interior, self._mesh, glow, rays, cos_half_fov, are_held)

    @functools.cached_property
    def _mesh(self) -> Mesh:
        return mesh_of(self._interior, patch_size_m(self._room) * self._effort.patch_scale)

    @functools.cached_property
    def _sights(self) -> Sights:
        rays = int(self._effort.rays * max(_LEAST_RAYS, 1 / max(1, len(self._mesh.patches))))
        return sights_of(self._interior, self._mesh, min(max(rays, 32), 2048))

    @functools.cached_property
    def _spots(self) -> Spots:
        return spots_on(self._interior, self._mesh, np.arange(len(self._mesh.patches)))

    def _glow(self, lamps: Lamps) -> Glow:
        if self._latest and self._latest[0] is lamps:
            return self._latest[1]
        tables = zlib.crc32(lamps.patterns.data)
        keys = [(lamp.tobytes(), tables) for lamp in lamps.each]
        missing = [n for n, key in enumerate(keys) if key not in self._by_lamp]
        with doing(_ACTIVITY) as reached:
            for first in range(0, len(missing), _LAMPS_AT_A_TIME):
                some = missing[first : first + _LAMPS_AT_A_TIME]
                reached(first / len(missing))
                bounced = self._bounced(lamps, some)
                self._by_lamp.update(zip((keys[n] for n in some), bounced.T.copy(), strict=True))
        for key in keys:
            self._by_lamp.move_to_end(key)
        self.keep_lamps(len(keys))
        while len(self._by_lamp) > self._most_lamps + _SPARE_LAMPS:
            self._by_lamp.popitem(last=False)
        self._latest = (
            lamps,
            glow_of(self._interior, self._mesh, [self._by_lamp[key] for key in keys]),
        )
        return self._latest[1]

    def _bounced(self, lamps: Lamps, numbers: list[int]) -> Singles:
        interior = self._interior
        mesh = self._mesh
        sights = self._sights
        spots = self._spots
        rays = sights.g.shape[1]
        reflectance = interior.surfaces["reflectance"][mesh.patches["surface"]].astype(np.float32)
        first, irradiance, looks = np.empty((3, len(reflectance), len(numbers)), np.float32)

        def land(column: int) -> Landed:
            landed = first_landing(
                interior, mesh, spots, lamps, numbers[column], self._effort.photons
            )
            first[:, column] = landed.irradiance
            irradiance[:, column], looks[:, column] = from_photons(
                interior, mesh, rays, landed, self._effort.looks
            )
            return landed

        landings = in_rounds(_ACTIVITY, land, range(len(numbers)))
        irradiance += from_rays(sights, reflectance, first, looks)
        for column, landed in enumerate(landings):
            irradiance[:, column] = with_peaks_counted(
                interior, mesh, landed, irradiance[:, column].astype(float)
            )
        total = irradiance.copy()
        for _ in range(self._room.bounces - 2):
            irradiance = from_rays(sights, reflectance, irradiance, 0 * looks)
            total += irradiance
        return reflectance[:, None] * total
