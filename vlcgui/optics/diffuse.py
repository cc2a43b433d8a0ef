"""Light off the floor and the ceiling, and all light that is reflected more than once.

The surfaces are cut into patches. Rays carry the lamps' light to the patches, and from patch to
patch, which keeps the energy right however close two of them are. A receiver then looks along
rays spread evenly over its view. The rays are fixed, so results repeat.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.optics.geometry import SOLID, Optics
from vlcgui.optics.patterns import measured_intensity
from vlcgui.optics.shadows import crossing

_PATCHES = 5000
_RAYS_FROM_LAMP = 300_000
_RAYS_FROM_PATCH = 768
_RAYS_FROM_RECEIVER = 4096
_GOLDEN = (math.sqrt(5) - 1) / 2


class _Surfaces(NamedTuple):
    """Rectangles: the walls, then the floor and the ceiling of the box around the room."""

    frames: Floats  # [surface, 4, 3]: a corner, the two sides, and the inward normal
    cells: Ints  # [surface, 3]: the patches along each side, and the number of the first
    solids: Floats


def has_diffuse_light(optics: Optics) -> bool:
    is_reflecting = optics.floor_reflectance or optics.ceiling_reflectance
    return optics.bounces > 1 or (optics.bounces == 1 and bool(is_reflecting))


def diffuse_gain(optics: Optics, receiver_poses: Floats, bodies: Floats) -> Floats:
    """The gain [receiver, AP]. `bodies` has a solid for each receiver, or none."""
    if "exitance" not in optics.memo:
        optics.memo["exitance"] = _exitance(optics)
    surfaces, exitance = optics.memo["exitance"]
    surfaces = surfaces._replace(
        solids=np.vstack([surfaces.solids, np.zeros((min(1, len(bodies)), SOLID))])
    )
    mean = np.zeros((len(receiver_poses), exitance.shape[1]))
    sin_squared = 1 - optics.cos_half_fov**2
    _look(surfaces, receiver_poses, bodies, sin_squared, exitance, mean)
    return mean * (optics.collecting_area_m2 * sin_squared)


def _exitance(optics: Optics) -> tuple[_Surfaces, Floats]:
    """What leaves each patch per square metre and watt, bar the walls' first reflection."""
    assert optics.solids is not None
    surfaces, transport, area_m2 = _room(
        optics.walls_m.tobytes(), optics.wall_height_m, optics.solids.tobytes()
    )
    by_surface = [optics.wall_reflectance] * len(optics.walls_m) + [
        optics.floor_reflectance,
        optics.ceiling_reflectance,
    ]
    reflectance = np.repeat(by_surface, surfaces.cells[:, 0] * surfaces.cells[:, 1])[:, None]
    landed = np.zeros((len(optics.lamp_poses), len(area_m2)))
    for pose, order, pattern, row in zip(
        optics.lamp_poses, optics.lamp_orders, optics.lamp_patterns, landed, strict=True
    ):
        _shine(surfaces, pose, order, pattern, row)
    leaving = reflectance * landed.T / area_m2[:, None]
    total = leaving.copy()
    total[: surfaces.cells[-2, 2]] = 0  # the walls' first reflection is integrated exactly
    for _ in range(optics.bounces - 1):
        leaving = reflectance * (transport @ leaving)
        total += leaving
    return surfaces, np.ascontiguousarray(total)


@functools.lru_cache(maxsize=2)
def _room(walls: bytes, height_m: float, solids: bytes) -> tuple[_Surfaces, csr_array, Floats]:
    walls_m = np.frombuffer(walls).reshape(-1, 4)
    frames = [
        [(x0, y0, 0), (x1 - x0, y1 - y0, 0), (0, 0, height_m), (y0 - y1, x1 - x0, 0)]
        for x0, y0, x1, y1 in walls_m
    ]
    width_m, depth_m = walls_m[:, :2].max(axis=0)
    frames += [
        [(0, 0, z), (width_m, 0, 0), (0, depth_m, 0), (0, 0, up)]
        for z, up in ((0, 1), (height_m, -1))
    ]
    framed = np.array(frames, float)
    framed[:, 3] /= np.linalg.norm(framed[:, 3], axis=1, keepdims=True)
    sides_m = np.linalg.norm(framed[:, 1:3], axis=2)
    counts = np.ceil(sides_m / math.sqrt(sides_m.prod(axis=1).sum() / _PATCHES)).astype(np.int64)
    each = counts.prod(axis=1)
    cells = np.column_stack([counts, np.cumsum(each) - each])
    standing = np.frombuffer(solids).reshape(-1, SOLID)
    surfaces = _Surfaces(framed, cells, standing[standing[:, 3] != 0])  # walls are surfaces here
    seen = np.empty((each.sum(), _RAYS_FROM_PATCH), np.int64)
    _look_from_patches(surfaces, seen)
    area_m2, is_hit = np.repeat(sides_m.prod(axis=1) / each, each), seen != NONE
    hits = is_hit.sum(axis=1)
    shares = np.repeat(area_m2 / _RAYS_FROM_PATCH, hits)
    exchange = csr_array((shares, seen[is_hit], np.append(0, np.cumsum(hits))), (len(seen),) * 2)
    # What one patch sees of another the other sees of it, so each ray counts for both.
    return surfaces, diags_array(0.5 / area_m2) @ (exchange + exchange.T), area_m2


@kernel
def _cast(
    surfaces: _Surfaces, x: float, y: float, z: float, dx: float, dy: float, dz: float
) -> int:
    """The patch that a ray hits first, or NONE if it hits a solid or the back of a wall."""
    frames, cells, solids = surfaces
    nearest, patch = math.inf, NONE
    for n in range(len(frames)):
        ox, oy, oz = x - frames[n, 0, 0], y - frames[n, 0, 1], z - frames[n, 0, 2]
        closing = -(dx * frames[n, 3, 0] + dy * frames[n, 3, 1] + dz * frames[n, 3, 2])
        reach = (ox * frames[n, 3, 0] + oy * frames[n, 3, 1] + oz * frames[n, 3, 2]) / closing
        if not (-1e-9 if closing > 0 else 1e-6) <= reach < nearest:
            continue
        index = 0
        for side in (1, 2):
            sx, sy, sz = frames[n, side, 0], frames[n, side, 1], frames[n, side, 2]
            share = (ox + reach * dx) * sx + (oy + reach * dy) * sy + (oz + reach * dz) * sz
            share /= sx**2 + sy**2 + sz**2
            if not 0 <= share < 1:
                break
            index = index * cells[n, side - 1] + int(share * cells[n, side - 1])
        else:
            nearest, patch = reach, cells[n, 2] + index if closing > 0 else NONE
    for n in range(len(solids)):
        enters, leaves = crossing(solids, n, x, y, dx, dy)
        enters, leaves = max(enters, 0.0), min(leaves, nearest)
        if enters < leaves and z + dz * (enters if dz > 0 else leaves) < solids[n, 6]:
            return NONE
    return patch


@kernel
def _direction(
    x: float, y: float, z: float, cosine: float, turn: float
) -> tuple[float, float, float]:
    """At that angle from the unit vector (x, y, z), and that share of a turn around it."""
    sine = math.sqrt(max(0.0, 1 - cosine**2))
    a, b = sine * math.cos(2 * math.pi * turn), sine * math.sin(2 * math.pi * turn)
    level = math.hypot(x, y)
    ux, uy = (x / level, y / level) if level > 1e-9 else (1.0, 0.0)
    return (
        cosine * x + a * z * ux - b * uy,
        cosine * y + a * z * uy + b * ux,
        cosine * z - a * level,
    )


@kernel
def _shine(
    surfaces: _Surfaces, pose: Floats, order: float, pattern: Floats, landed: Floats
) -> None:
    for ray in range(_RAYS_FROM_LAMP):
        share = (ray + 0.5) / _RAYS_FROM_LAMP
        cosine = 1 - 2 * share if pattern.size else share ** (1 / (order + 1))
        dx, dy, dz = _direction(pose[3], pose[4], pose[5], cosine, ray * _GOLDEN % 1)
        watts = 1 / _RAYS_FROM_LAMP
        if pattern.size:
            watts *= (
                4
                * math.pi
                * measured_intensity(pattern, pose[3], pose[4], pose[5], pose[6], dx, dy, dz)
            )
        patch = _cast(surfaces, pose[0], pose[1], pose[2], dx, dy, dz) if watts else NONE
        if patch != NONE:
            landed[patch] += watts


@kernel
def _look_from_patches(surfaces: _Surfaces, seen: Ints) -> None:
    frames, cells, _ = surfaces
    for n in range(len(frames)):
        for index in range(cells[n, 0] * cells[n, 1]):
            patch = cells[n, 2] + index
            for ray in range(_RAYS_FROM_PATCH):
                # Irrational steps spread the rays over the patch, and differ from patch to patch.
                count = patch * _RAYS_FROM_PATCH + ray
                a = (index // cells[n, 1] + count * math.sqrt(2) % 1) / cells[n, 0]
                b = (index % cells[n, 1] + count * math.sqrt(3) % 1) / cells[n, 1]
                x = frames[n, 0, 0] + a * frames[n, 1, 0] + b * frames[n, 2, 0]
                y = frames[n, 0, 1] + a * frames[n, 1, 1] + b * frames[n, 2, 1]
                z = frames[n, 0, 2] + a * frames[n, 1, 2] + b * frames[n, 2, 2]
                cosine = math.sqrt((ray + (patch + 1) * math.sqrt(7) % 1) / _RAYS_FROM_PATCH)
                dx, dy, dz = _direction(
                    frames[n, 3, 0], frames[n, 3, 1], frames[n, 3, 2], cosine, count * _GOLDEN % 1
                )
                seen[patch, ray] = _cast(surfaces, x, y, z, dx, dy, dz)


@kernel
def _look(
    surfaces: _Surfaces,
    poses: Floats,
    bodies: Floats,
    sin_squared: float,
    exitance: Floats,
    mean: Floats,
) -> None:
    for j in range(len(poses)):
        for column in range(SOLID if len(bodies) else 0):
            surfaces.solids[-1, column] = bodies[j, column]
        for ray in range(_RAYS_FROM_RECEIVER):
            cosine = math.sqrt(1 - sin_squared * (ray + 0.5) / _RAYS_FROM_RECEIVER)
            dx, dy, dz = _direction(
                poses[j, 3], poses[j, 4], poses[j, 5], cosine, ray * _GOLDEN % 1
            )
            patch = _cast(surfaces, poses[j, 0], poses[j, 1], poses[j, 2], dx, dy, dz)
            for i in range(exitance.shape[1] if patch != NONE else 0):
                mean[j, i] += exitance[patch, i] / _RAYS_FROM_RECEIVER
