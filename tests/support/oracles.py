"""Slow, plain implementations of the model that share no code with the engine."""

import numpy as np


def _composite_gauss(edges, order=6):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def reflection_over_cone(size_m, lamp, order, receiver, half_fov_rad, rings=120, sectors=720):
    """∫ radiance · cos ψ dω for ρ = 1 and unit area, by casting rays over the receiver's cone.

    `lamp` and `receiver` are poses. Rays resolve a lamp that is well away from the walls.
    """
    psi, psi_weights = _composite_gauss(np.linspace(0, half_fov_rad, rings + 1), 3)
    turn = (np.arange(sectors) + 0.5) * 2 * np.pi / sectors
    axis = receiver[3:]
    side = np.cross(axis, [0.6, 0.8, 0])
    side /= np.linalg.norm(side)
    ring = np.outer(np.cos(turn), side) + np.outer(np.sin(turn), np.cross(axis, side))
    rays = np.cos(psi)[:, None, None] * axis + np.sin(psi)[:, None, None] * ring
    reach = (np.where(rays > 0, size_m, 0) - receiver[:3]) / np.where(rays == 0, -1e-300, rays)
    face = reach.argmin(axis=2)
    light = receiver[:3] + reach.min(axis=2)[..., None] * rays - lamp[:3]
    length = np.linalg.norm(light, axis=2)
    cos_phi = np.maximum(light @ lamp[3:] / length, 0)
    cos_beta = abs(np.take_along_axis(light, face[..., None], axis=2)[..., 0]) / length
    irradiance = (order + 1) / (2 * np.pi) * cos_phi**order * cos_beta / length**2
    radiance = np.where(face < 2, irradiance / np.pi, 0)
    return radiance.mean(axis=1) @ (2 * np.pi * np.sin(psi) * np.cos(psi) * psi_weights)


def reflection_over_walls(size_m, lamp_m, order, receiver_m, half_fov_rad):
    """The same for upright devices, by a very fine rule over the walls. Good near a wall too."""
    drop = lamp_m[2] - receiver_m[2]
    steps = np.geomspace(1e-3, 50, 40)
    ends = np.geomspace(1e-5, 0.5, 24)
    share, share_weights = _composite_gauss(np.unique([0, *ends, *(1 - ends), 1]), 4)
    total = 0.0
    for normal, wall in [(0, 0), (0, size_m[0]), (1, 0), (1, size_m[1])]:
        out, lamp_out = abs(receiver_m[normal] - wall), abs(lamp_m[normal] - wall)
        at, lamp_at = receiver_m[1 - normal], lamp_m[1 - normal]
        if drop * np.tan(half_fov_rad) <= out:
            continue
        reach = np.sqrt((drop * np.tan(half_fov_rad)) ** 2 - out**2)
        start, end = max(0, at - reach), min(size_m[1 - normal], at + reach)
        peaks = [peak + sign * steps for peak in (at, lamp_at) for sign in (-1, 1)]
        edges = np.concatenate([*peaks, np.linspace(start, end, 20)])
        along, along_weights = _composite_gauss(np.unique(edges.clip(start, end)), 3)
        low = np.hypot(along - at, out)[:, None] / np.tan(half_fov_rad)
        rise = low + (drop - low) * share
        l1 = np.sqrt((along[:, None] - lamp_at) ** 2 + lamp_out**2 + (drop - rise) ** 2)
        l2 = np.sqrt((along[:, None] - at) ** 2 + out**2 + rise**2)
        cosines = (abs(drop - rise) / l1) ** order * (lamp_out / l1) * (out / l2) * (rise / l2)
        value = (order + 1) / (2 * np.pi**2 * l1**2 * l2**2) * cosines * (drop - low)
        total += along_weights @ value @ share_weights
    return total


def under_a_diffuse_rectangle(corners_m, positions_m):
    """The illuminance per lumen on upright meters that see all of it, by Lambert's formula."""
    corners_m = np.array(corners_m, float)
    area_m2 = np.linalg.norm(np.cross(corners_m[1] - corners_m[0], corners_m[3] - corners_m[0]))
    rays = corners_m - np.array(positions_m, float)[:, None]
    following = np.roll(rays, -1, axis=1)
    normals = np.cross(rays, following)
    sines = np.linalg.norm(normals, axis=2)
    angles = np.arctan2(sines, (rays * following).sum(axis=2))
    return abs((angles * normals[..., 2] / sines).sum(axis=1)) / (2 * np.pi * area_m2)
