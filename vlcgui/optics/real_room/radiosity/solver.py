"""The radiosity solver, which gives the gain of the second and later bounces.

The exitance (radiosity) of the patches is worked out once for each lamp, and kept. So moving one
lamp recomputes one lamp, and moving a receiver only repeats the final gather.
"""

import functools
import threading
import zlib
from collections import OrderedDict
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Records, Singles
from vlcgui._checkpoint import doing, holding
from vlcgui._cores import in_rounds
from vlcgui.optics.interior import Interior, interior_of
from vlcgui.optics.lamps import Lamps
from vlcgui.optics.real_room.radiosity.all_bounces import AllBounces
from vlcgui.optics.real_room.radiosity.final_gather import PatchLight, final_gather, patch_light_of
from vlcgui.optics.real_room.radiosity.form_factors import (
    FormFactorRays,
    cast_form_factor_rays,
    gather_next_bounce,
)
from vlcgui.optics.real_room.radiosity.mesh import Mesh, mesh_of
from vlcgui.optics.real_room.radiosity.patch_samples import PatchSamples, samples_on
from vlcgui.optics.real_room.radiosity.photon_tracing import (
    PhotonMap,
    blend_with_photon_counts,
    trace_photons,
)
from vlcgui.optics.real_room.radiosity.second_bounce import irradiance_from_photons
from vlcgui.optics.real_room.resolution import highest_reflectance, patch_size_m
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room

_ACTIVITY = "Computing later bounces"
_LAMPS_AT_A_TIME = 32  # they share each pass over the rays, but all their photons are in memory
_SPARE_LAMPS = 32  # kept beyond those in use, so that undoing a move costs nothing
_LEAST_SHARE_OF_RAYS = 1 / 16_000  # for one patch: a room with more patches gets more rays in all
_FEWEST_RAYS_PER_PATCH = 32  # bounds the noise of a draft
_MOST_RAYS_PER_PATCH = 2048  # bounds the time of a room with few patches


class _SampleCounts(NamedTuple):
    """How finely the solver samples, which trades accuracy against time."""

    patch_scale: float  # multiplies `patch_size_m`
    photons: int  # from each lamp
    form_factor_rays: int  # from all patches together
    connections: int  # from all patches together, to one lamp's photons
    view_rays: int  # from each receiver


# These give the accuracy that docs/real-rooms.md states.
_FINAL = _SampleCounts(
    patch_scale=1, photons=2**16, form_factor_rays=4_000_000, connections=600_000, view_rays=4096
)
# These are rough but quick, for a picture that is shown while the room is being edited.
_DRAFT = _SampleCounts(
    patch_scale=6, photons=2**10, form_factor_rays=30_000, connections=0, view_rays=300
)

_LampKey = tuple[bytes, int]  # a lamp's record, and a checksum of the measured patterns


def radiosity_of(room: Room, obstacles: tuple[Obstacle, ...], is_draft: bool) -> "Radiosity":
    """Return the solver for a room. Those of the last few rooms are kept, with their results."""
    return _draft_solver_of(room, obstacles) if is_draft else final_solver_of(room, obstacles)


@functools.lru_cache(maxsize=3)
def final_solver_of(room: Room, obstacles: tuple[Obstacle, ...]) -> "Radiosity":
    """Return the solver that has the full accuracy."""
    return Radiosity(room, interior_of(room, obstacles), _FINAL)


@functools.lru_cache(maxsize=4)
def _draft_solver_of(room: Room, obstacles: tuple[Obstacle, ...]) -> "Radiosity":
    """Return a draft's solver. These are kept apart, so that they push out no costly final one."""
    return Radiosity(room, interior_of(room, obstacles), _DRAFT)


class Radiosity:
    """One room's mesh and form factors, and the exitance that recent lamps give its patches."""

    def __init__(self, room: Room, interior: Interior, counts: _SampleCounts) -> None:
        self._room = room
        self._interior = interior
        self._counts = counts
        self._lock = threading.Lock()  # the map and the run ask at the same time
        self._exitances: OrderedDict[_LampKey, Singles] = OrderedDict()  # the latest used is last
        self._most_lamps = 0
        self._latest: tuple[Lamps, PatchLight] | None = None

    def keep_lamps(self, count: int) -> None:
        """Keep the light of at least so many lamps, though they are asked for a few at a time."""
        self._most_lamps = max(self._most_lamps, count)

    def gain(self, lamps: Lamps, poses: Records, cos_half_fov: float, are_held: bool) -> Floats:
        """Return the gain [receiver, lamp] of later bounces, per m² of collecting area."""
        with holding(self._lock), doing("Computing reflected light"):
            light = self._patch_light(lamps)
        ray_count = self._counts.view_rays
        return final_gather(
            poses, self._interior, self.mesh, light, ray_count, cos_half_fov, are_held
        )

    def later_exitance(self, lamps: Lamps) -> Singles:
        """Return the exitance [patch, lamp] per watt, summed from the second bounce to the last."""
        with holding(self._lock), doing("Computing reflected light"):
            packets = self._patch_light(lamps).exitance
        return np.hstack(tuple(packets))[:, : len(lamps.each)]

    @functools.cached_property
    def mesh(self) -> Mesh:
        return mesh_of(self._interior, patch_size_m(self._room) * self._counts.patch_scale)

    @functools.cached_property
    def _form_factors(self) -> FormFactorRays:
        share = max(_LEAST_SHARE_OF_RAYS, 1 / max(1, len(self.mesh.patches)))
        ray_count = int(self._counts.form_factor_rays * share)
        ray_count = min(max(ray_count, _FEWEST_RAYS_PER_PATCH), _MOST_RAYS_PER_PATCH)
        return cast_form_factor_rays(self._interior, self.mesh, ray_count)

    @functools.cached_property
    def _samples(self) -> PatchSamples:
        return samples_on(self._interior, self.mesh, np.arange(len(self.mesh.patches)))

    @functools.cached_property
    def _reflectance(self) -> Singles:
        """The reflectance of each patch."""
        surfaces = self.mesh.patches["surface"]
        return self._interior.surfaces["reflectance"][surfaces].astype(np.float32)

    @functools.cached_property
    def _all_bounces(self) -> AllBounces:
        reflectance = np.minimum(self._reflectance, np.float32(highest_reflectance(self._room)))
        return AllBounces(self._form_factors, reflectance, self.mesh.patches["area_m2"])

    def _patch_light(self, lamps: Lamps) -> PatchLight:
        """Return the light that leaves the patches, solving only for lamps that are not kept."""
        if self._latest and self._latest[0] is lamps:
            return self._latest[1]
        checksum = zlib.crc32(lamps.patterns.data)
        keys = [(lamp.tobytes(), checksum) for lamp in lamps.each]
        self._solve_missing(lamps, keys)
        self._forget_unused(keys)
        light = patch_light_of(self._interior, self.mesh, [self._exitances[key] for key in keys])
        self._latest = (lamps, light)
        return light

    def _solve_missing(self, lamps: Lamps, keys: list[_LampKey]) -> None:
        """Work out and keep the exitance of each lamp that has none yet."""
        missing = [n for n, key in enumerate(keys) if key not in self._exitances]
        with doing(_ACTIVITY) as reached:
            for first in range(0, len(missing), _LAMPS_AT_A_TIME):
                numbers = missing[first : first + _LAMPS_AT_A_TIME]
                reached(first / len(missing))
                by_lamp = self._exitance(lamps, numbers).T.copy()
                for number, exitance in zip(numbers, by_lamp, strict=True):
                    self._exitances[keys[number]] = exitance

    def _forget_unused(self, keys_in_use: list[_LampKey]) -> None:
        """Drop the lamps that were used longest ago, beyond a few spare ones."""
        for key in keys_in_use:
            self._exitances.move_to_end(key)
        self.keep_lamps(len(keys_in_use))
        while len(self._exitances) > self._most_lamps + _SPARE_LAMPS:
            self._exitances.popitem(last=False)

    def _exitance(self, lamps: Lamps, numbers: list[int]) -> Singles:
        """Return the exitance [patch, lamp] per watt, summed from the second bounce to the last.

        This is the Neumann series of the radiosity equation, without its first term.
        """
        irradiance = self._second_bounce(lamps, numbers)
        if self._room.bounces == "all":
            return self._reflectance[:, None] * (irradiance + self._all_bounces.after(irradiance))
        total = irradiance.copy()
        no_connections = np.zeros_like(irradiance)
        for _ in range(self._room.bounces - 2):
            irradiance = gather_next_bounce(
                self._form_factors, self._reflectance, irradiance, no_connections
            )
            total += irradiance
        return self._reflectance[:, None] * total

    def _second_bounce(self, lamps: Lamps, numbers: list[int]) -> Singles:
        """Return the irradiance [patch, lamp] per watt by light that has been reflected once."""
        # These are made here, before the threads below ask for them.
        interior = self._interior
        mesh = self.mesh
        form_factors = self._form_factors
        samples = self._samples
        shape = (len(mesh.patches), len(numbers))
        direct = np.empty(shape, np.float32)
        irradiance = np.empty(shape, np.float32)
        connections = np.empty(shape, np.float32)

        def trace_lamp(column: int) -> PhotonMap:
            photons = trace_photons(
                interior, mesh, samples, lamps, numbers[column], self._counts.photons
            )
            direct[:, column] = photons.irradiance
            irradiance[:, column], connections[:, column] = irradiance_from_photons(
                interior, mesh, form_factors.per_patch, photons, self._counts.connections
            )
            return photons

        photon_maps = in_rounds(_ACTIVITY, trace_lamp, range(len(numbers)))
        irradiance += gather_next_bounce(form_factors, self._reflectance, direct, connections)
        for column, photons in enumerate(photon_maps):
            gathered = irradiance[:, column].astype(float)
            irradiance[:, column] = blend_with_photon_counts(interior, mesh, photons, gathered)
        return irradiance
