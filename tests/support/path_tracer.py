"""A Monte Carlo path tracer that shares no code with the engine. Its cylinders are true ones.

From the receiver it is good for wide beams, and from the lamp for narrow ones.
"""

import math

import numba
import numpy as np
from scipy import stats
from scipy.interpolate import RegularGridInterpolator


def traced_gain(scenario, ue, count=2**16, from_lamp=False, holder=None, seed=0):
    """The reflected gain from each AP. `holder` is an obstacle that only the receiver sees."""
    paths = traced_paths(scenario, ue, count, from_lamp, holder, seed)
    return np.array([gains.sum() for gains, _ in paths])


def traced_paths(scenario, ue, count=2**16, from_lamp=False, holder=None, seed=0):
    """For each AP, the gains and the lengths in metres of its reflected paths, [bounce, path]."""
    room, receiver = scenario.room, scenario.receiver
    fov = math.radians(receiver.half_fov_deg)
    area_m2 = receiver.area_cm2 * 1e-4
    area_m2 *= (receiver.refractive_index / math.sin(fov)) ** 2 if receiver.refractive_index else 1
    eye = np.array([ue.x_m, ue.y_m, receiver.height_m if ue.z_m is None else ue.z_m])
    world = _world(room, scenario.obstacles)
    with_holder = _world(room, [*scenario.obstacles, holder]) if holder else world
    dice = stats.qmc.Sobol(2 * room.bounces, rng=seed).random(count)
    if not from_lamp:
        rays = _around(_axis(ue, 1), np.sqrt(1 - math.sin(fov) ** 2 * dice[:, 0]), dice[:, 1])
        hits = list(_hits(world, with_holder, eye, rays, dice))
    for ap in scenario.aps:
        lamp, found = np.array([ap.x_m, ap.y_m, ap.z_m]), []
        if from_lamp:
            rays = _around(_axis(ap, -1), dice[:, 0] ** (1 / (_order(ap) + 1)), dice[:, 1])
            for points, normals, weights, gone_m in _hits(world, world, lamp, rays, dice):
                sight, falloff = _towards(with_holder, eye, points, normals)
                cos_psi = sight @ _axis(ue, 1)
                gain = weights * falloff * cos_psi * (cos_psi >= math.cos(fov)) / np.pi
                found.append((gain, gone_m + np.linalg.norm(points - eye, axis=1)))
        else:
            for points, normals, weights, gone_m in hits:
                light, falloff = _towards(world, lamp, points, normals)
                gain = weights * falloff * _intensity(scenario, ap, light) * math.sin(fov) ** 2
                found.append((gain, gone_m + np.linalg.norm(points - lamp, axis=1)))
        gains, lengths_m = np.swapaxes(found, 0, 1)
        yield gains * area_m2 / count, lengths_m


def _axis(device, up):
    tilt, turn = np.radians([device.tilt_deg or 0, device.azimuth_deg or 0])
    return np.array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), up * np.cos(tilt)])


def _order(ap):
    return -1 / math.log2(math.cos(math.radians(ap.semi_angle_deg)))


def _intensity(scenario, ap, rays):
    down = rays @ _axis(ap, -1)
    if not ap.photometry:
        return (_order(ap) + 1) / (2 * np.pi) * down.clip(0) ** _order(ap)
    table = next(each for each in scenario.luminaires if each.name == ap.photometry)
    tilt, turn = np.radians([ap.tilt_deg, ap.azimuth_deg])
    c0 = np.array([np.cos(tilt) * np.cos(turn), np.cos(tilt) * np.sin(turn), np.sin(tilt)])
    c_deg = np.degrees(np.arctan2(rays @ (-np.sin(turn), np.cos(turn), 0), rays @ c0)) % 360
    planes = np.concatenate([np.add(table.c_deg, turns) for turns in (-360, 0, 360)])
    candela = RegularGridInterpolator(
        (planes, table.gamma_deg), np.tile(table.candela, (3, 1)), "linear", False, 0
    )
    return candela((c_deg, np.degrees(np.arccos(down.clip(-1, 1))))) / table.flux_lm


def _around(axes, cosines, turns):
    side = np.cross(axes, (0.48, 0.6, 0.64))
    side /= np.linalg.norm(side, axis=-1, keepdims=True)
    angle, sines = 2 * np.pi * turns[:, None], np.sqrt(1 - cosines**2)[:, None]
    return cosines[:, None] * axes + sines * (
        np.cos(angle) * side + np.sin(angle) * np.cross(axes, side)
    )


def _hits(world, first_world, start, rays, dice):
    points, weights = np.tile(start, (len(rays), 1)), 1
    gone_m = 0
    for bounce in range(dice.shape[1] // 2):
        reach, normals, reflectance = _first_hits(*(world if bounce else first_world), points, rays)
        points, weights = points + reach[:, None] * rays + 1e-8 * normals, weights * reflectance
        yield points, normals, weights, (gone_m := gone_m + reach)
        if 2 * bounce + 2 < dice.shape[1]:
            rays = _around(normals, np.sqrt(dice[:, 2 * bounce + 2]), dice[:, 2 * bounce + 3])


def _towards(world, source, points, normals):
    """The directions from the source, and cos β / l² where nothing is in the way."""
    length = np.linalg.norm(points - source, axis=1)
    rays = (points - source) / length[:, None]
    is_free = _first_hits(*world, points, -rays)[0] > length - 1e-6
    return rays, is_free * (-(rays * normals).sum(axis=1)).clip(0) / length**2


def _world(room, obstacles):
    """Sheets (x0, y0, x1, y1, top, ρ), solids (x, y, a, b, turn, top, ρ), and the planes."""
    corners = room.outline_m or [
        (0, 0),
        (room.width_m, 0),
        (room.width_m, room.depth_m),
        (0, room.depth_m),
    ]
    own = room.wall_reflectances or [room.wall_reflectance] * len(corners)
    sheets = [
        (*corners[n], *corners[(n + 1) % len(corners)], 1e9, rho) for n, rho in enumerate(own)
    ]
    solids = []
    for each in obstacles:
        size = (each.width_m / 2, each.depth_m / 2) if each.kind == "box" else (each.radius_m, 0)
        turn = math.radians(each.rotation_deg)
        solids.append((each.x_m, each.y_m, *size, turn, each.height_m, each.reflectance))
        ring = [
            complex(each.x_m, each.y_m) + complex(a * size[0], b * size[1]) * np.exp(1j * turn)
            for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]
        for p, q in zip(ring, ring[1:] + ring[:1], strict=True) if each.kind == "box" else ():
            sheets.append((p.real, p.imag, q.real, q.imag, each.height_m, each.reflectance))
    planes = np.array([room.height_m, room.floor_reflectance, room.ceiling_reflectance], float)
    return np.array(sheets, float), np.array(solids, float).reshape(-1, 7), planes


@numba.njit(error_model="numpy")
def _first_hits(sheets, solids, planes, points, rays):
    reach, normals, reflectance = np.empty(len(rays)), np.empty((len(rays), 3)), np.empty(len(rays))
    for k in range(len(rays)):
        (x, y, z), (dx, dy, dz) = points[k], rays[k]
        best = (
            ((planes[0] - z) / dz, 0.0, 0.0, -1.0, planes[2])
            if dz > 0
            else (abs(z / dz), 0.0, 0.0, 1.0, planes[1])
        )
        for n in range(len(sheets)):
            ex, ey = sheets[n, 2] - sheets[n, 0], sheets[n, 3] - sheets[n, 1]
            px, py, cross = sheets[n, 0] - x, sheets[n, 1] - y, dx * ey - dy * ex
            t, share = (px * ey - py * ex) / cross, (px * dy - py * dx) / cross
            if 0 < t < best[0] and 0 <= share <= 1 and z + t * dz < sheets[n, 4]:
                scale = math.copysign(1 / math.hypot(ex, ey), cross)
                best = (t, -ey * scale, ex * scale, 0.0, sheets[n, 5])
        for n in range(len(solids)):
            px, py, a, b, top = (
                x - solids[n, 0],
                y - solids[n, 1],
                solids[n, 2],
                solids[n, 3],
                solids[n, 5],
            )
            t = (top - z) / dz
            if dz < 0 < t < best[0]:
                on = complex(px + t * dx, py + t * dy) * np.exp(-1j * solids[n, 4])
                if (abs(on.real) < a and abs(on.imag) < b) if b else abs(on) < a:
                    best = (t, 0.0, 0.0, 1.0, solids[n, 6])
            square, along = dx * dx + dy * dy, px * dx + py * dy
            spread = along**2 - square * (px * px + py * py - a * a)
            if b == 0 and spread > 0:
                t = (-along - math.sqrt(spread)) / square
                if 0 < t < best[0] and z + t * dz < top:
                    best = (t, (px + t * dx) / a, (py + t * dy) / a, 0.0, solids[n, 6])
        reach[k], normals[k, 0], normals[k, 1], normals[k, 2], reflectance[k] = best
    return reach, normals, reflectance


def allowed_error(scenario, traced, share):
    """That share of the gain, or 1e-5 of the gain straight below the lamp."""
    receiver, down = scenario.receiver, np.array([(0, 0, -1.0)])
    index, sine = receiver.refractive_index, math.sin(math.radians(receiver.half_fov_deg))
    area_m2 = receiver.area_cm2 * 1e-4 * ((index / sine) ** 2 if index else 1)
    below = [
        _intensity(scenario, ap.model_copy(update={"tilt_deg": 0}), down).item()
        / (ap.z_m - receiver.height_m) ** 2
        for ap in scenario.aps
    ]
    return np.maximum(share * traced, 1e-5 * area_m2 * np.array(below))
