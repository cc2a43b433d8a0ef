"""The photons' share of the second bounce, by multiple importance sampling.

The rays of `form_factors.py` would seldom hit the small, bright spot that a narrow beam makes. So
each patch is also connected straight to some of the lamp's photons, which act as virtual point
lights. The two kinds of sample are weighed by the balance heuristic (Veach and Guibas, "Optimally
combining sampling techniques for Monte Carlo rendering", 1995). Each adds

    ρ E g / (rays · g + connections · E),

where g is the geometry term, and ρ and E are the reflectance and the direct irradiance per watt at
the far end. Per square metre there, rays have the density g and photons the density E.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Record
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, any_lane, where
from vlcgui._lanes.packets import in_all_lanes, lane_total, load_packet
from vlcgui.optics.arithmetic import Vectors, dot, minus
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patches import nth_point
from vlcgui.optics.real_room.radiosity.photon_tracing import PhotonMap
from vlcgui.optics.real_room.rays import GOLDEN, IDLE, aim_packet, cast_packet, packets_for

_LANE_NUMBERS = np.arange(float(LANES))
_PILOT_CONNECTIONS = 8  # one packet for each patch, which is also the fewest that it gets later
_PILOT_OFFSET = 0.5  # of the list of photons, so that the pilot sample meets other ones
_EVEN_SHARE = 0.3  # of the connections goes to all patches alike, in case the pilot missed light


class _PointLights(NamedTuple):
    """A lamp's photons where they have landed, as rows [photon] from which lanes are read."""

    points_m: Floats  # [3, photon]
    normals: Floats  # [3, photon]; 0 for a photon that is lost, which so faces nobody
    surfaces: Floats
    reflectances: Floats
    irradiance: Floats  # of its patch


def irradiance_from_photons(
    interior: Interior, mesh: Mesh, rays_per_patch: int, photons: PhotonMap, budget: int
) -> tuple[Floats, Ints]:
    """Return the photons' share of the second bounce's irradiance, and the connections made.

    Both are [patch]. All patches together make about `budget` connections.
    """
    patch_count = len(mesh.patches)
    if not budget:
        return np.zeros(patch_count), np.zeros(patch_count, np.int64)
    lights = _point_lights_of(interior, mesh, photons)

    def sample(connections: Ints, offset: float) -> Floats:
        found = np.empty(patch_count)
        packet = packets_for(1)[0]
        checkpoint()
        _connect(interior, mesh, rays_per_patch, lights, connections, offset, packet, found)
        return found

    pilot = sample(np.full(patch_count, _PILOT_CONNECTIONS), _PILOT_OFFSET)
    connections = _share_out(budget, pilot * mesh.patches["area_m2"], len(photons.patches))
    return sample(connections, 0.0), connections


def _share_out(budget: int, pilot_flux: Floats, photon_count: int) -> Ints:
    """Return how many connections each patch makes: more where the pilot found more light."""
    importance = np.sqrt(pilot_flux)
    shares = _EVEN_SHARE / len(importance) + (1 - _EVEN_SHARE) * importance / (
        importance.sum() or 1
    )
    return np.ceil(budget * shares).astype(np.int64).clip(_PILOT_CONNECTIONS, photon_count // 4)


def _point_lights_of(interior: Interior, mesh: Mesh, photons: PhotonMap) -> _PointLights:
    """Return the photons as lights.

    Lost photons pad the end, so that a packet of eight can start at any photon.
    """
    patches = np.append(photons.patches, np.full(LANES, NONE))
    points_m = np.zeros((3, len(patches)))
    points_m[:, :-LANES] = photons.points_m.T
    # As an index, NONE picks the last entry. So each table ends with the value for a lost photon.
    surfaces = np.append(mesh.patches["surface"], NONE)[patches]
    normals = np.column_stack([interior.surfaces["normal"].T, np.zeros(3)])
    return _PointLights(
        points_m=points_m,
        normals=np.take(normals, surfaces, axis=1),
        surfaces=surfaces.astype(float),
        reflectances=np.take(interior.surfaces["reflectance"], surfaces),
        irradiance=np.append(photons.irradiance, 0.0)[patches],
    )


@kernel_without_heap
def _connect(
    interior: Interior,
    mesh: Mesh,
    ray_count: int,
    lights: _PointLights,
    connections: Ints,
    offset: float,
    packet: Record,
    found: Floats,
) -> None:
    """Write into `found` [patch] the sum of each patch's connections to a run of photons."""
    photon_count = len(lights.surfaces) - LANES
    for patch in range(len(found)):
        own_surface = mesh.patches[patch].surface
        count = connections[patch]
        first_photon = int((patch * GOLDEN + offset) % 1 * (photon_count - count))
        total = in_all_lanes(0.0)
        for first in range(first_photon, first_photon + count, LANES):
            photons = first + load_packet(_LANE_NUMBERS)
            is_seen = abs(load_packet(lights.surfaces[first:]) - own_surface) > 0
            is_seen = is_seen & (photons < first_photon + count)
            if not any_lane(is_seen):
                continue
            at_m = nth_point(interior, mesh, patch, photons)
            step = minus(_vectors_from(lights.points_m, first), at_m)
            r_cos_here = dot(step, interior.surfaces[own_surface].normal)
            r_cos_there = -dot(step, _vectors_from(lights.normals, first))
            is_seen = is_seen & (r_cos_here > 0) & (r_cos_there > 0)
            if not interior.is_bare and any_lane(is_seen):  # shadow rays
                aim_packet(packet, at_m, step, where(is_seen, 1.0, IDLE))
                cast_packet(interior, packet)
                is_seen = load_packet(packet.reach) >= 1
            g = r_cos_here * r_cos_there / (math.pi * dot(step, step) * dot(step, step))
            irradiance = load_packet(lights.irradiance[first:])
            exitance = load_packet(lights.reflectances[first:]) * irradiance
            total += where(is_seen, exitance * g / (ray_count * g + count * irradiance), 0.0)
        found[patch] = lane_total(total)


@kernel_inlined
def _vectors_from(rows: Floats, first: int) -> Vectors:
    """Return eight vectors of an array [3, photon], from the photon `first` on."""
    return load_packet(rows[0, first:]), load_packet(rows[1, first:]), load_packet(rows[2, first:])
