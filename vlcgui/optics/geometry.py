"""A scenario's optics as plain arrays.

A pose is a row (x, y, z, axis x, axis y, axis z, azimuth): where a lamp or a receiver is, in
metres, the unit vector that it faces along, and the direction of its tilt in radians.
"""

import functools
import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.furnishing import BODY_DISTANCE_M, BODY_HEIGHT_M, BODY_RADIUS_M
from vlcgui.scenario.model import Scenario, is_real_room

POSE = 7
# A solid stands on the floor. It is a row (x, y, half width, half depth, cos, sin, height) of a
# turned box, or a cylinder where the half depth is negative.
SOLID = 7
LAMBERTIAN = np.zeros((0, 0))  # in place of a measured pattern


def lambertian_order(semi_angle_deg: float) -> float:
    """m = −1 / log₂ cos φ½."""
    return -1 / math.log2(math.cos(math.radians(semi_angle_deg)))


def poses_at(
    points_m: Floats, height_m: ArrayLike, tilt: ArrayLike = 0, azimuth: ArrayLike = 0, up: int = 1
) -> Floats:
    """Poses [..., 7] at the floor positions [..., 2]. `up` is −1 for lamps. Angles in radians."""
    poses = np.empty((*points_m.shape[:-1], POSE))
    lean = np.sin(tilt)
    columns = (height_m, lean * np.cos(azimuth), lean * np.sin(azimuth), up * np.cos(tilt), azimuth)
    poses[..., :2] = points_m
    for number, column in enumerate(columns, start=2):
        poses[..., number] = column
    return poses


def bodies_beside(poses: Floats) -> Floats:
    """The holders, as solids. A device is tilted towards its holder."""
    bodies = np.tile((0, 0, BODY_RADIUS_M, -1, 1, 0, BODY_HEIGHT_M), (len(poses), 1))
    towards = np.column_stack([np.cos(poses[:, 6]), np.sin(poses[:, 6])])
    bodies[:, :2] = poses[:, :2] + BODY_DISTANCE_M * towards
    return bodies


@dataclass(frozen=True, eq=False)
class Optics:
    lamp_poses: Floats  # [AP, 7]
    lamp_orders: Floats  # [AP], Lambertian m
    lamp_patterns: tuple[Floats, ...]  # intensity per watt on the luminaires' grid, or LAMBERTIAN
    walls_m: Floats  # [wall, 4]: x, y of the start and of the end; the room lies to the left
    wall_height_m: float
    wall_reflectance: float
    floor_reflectance: float
    ceiling_reflectance: float
    bounces: int
    solids: Floats | None  # [solid, 7]; None in the paper's empty box, which has quicker kernels
    cos_half_fov: float
    collecting_area_m2: float  # A · T · g
    memo: dict[str, Any] = field(default_factory=dict, init=False)  # for what is slow to derive

    @staticmethod
    @functools.lru_cache(maxsize=4)
    def of(scenario: Scenario) -> "Optics":
        room, receiver, aps = scenario.room, scenario.receiver, scenario.aps
        half_fov = math.radians(receiver.half_fov_deg)
        index = receiver.refractive_index
        concentrator_gain = 1.0 if index is None else (index / math.sin(half_fov)) ** 2
        corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (room.width_m, room.depth_m)
        if room.outline_m:
            from vlcgui.scenario.floor import outline_of

            corners = np.array(outline_of(room).exterior.coords[:-1])
            # From one corner, wherever the list starts: the rays that are cast depend on it.
            corners = np.roll(corners, -np.lexsort(corners.T)[0], axis=0)
        walls_m = np.hstack([corners, np.roll(corners, -1, axis=0)])
        lamps = np.array([(a.x_m, a.y_m, a.z_m, a.tilt_deg, a.azimuth_deg) for a in aps]).reshape(
            -1, 5
        )
        tilt, azimuth = np.radians(lamps[:, 3:].T)
        patterns: dict[Any, Floats] = {
            each.name: each.grid_cd / each.flux_lm for each in scenario.luminaires
        }
        return Optics(
            lamp_poses=poses_at(lamps[:, :2], lamps[:, 2], tilt, azimuth, up=-1),
            lamp_orders=np.array([lambertian_order(ap.semi_angle_deg) for ap in aps]),
            lamp_patterns=tuple(patterns.get(ap.photometry, LAMBERTIAN) for ap in aps),
            walls_m=walls_m,
            wall_height_m=room.height_m,
            wall_reflectance=room.wall_reflectance,
            floor_reflectance=room.floor_reflectance,
            ceiling_reflectance=room.ceiling_reflectance,
            bounces=room.bounces,
            solids=_solids(scenario, walls_m) if is_real_room(scenario) else None,
            cos_half_fov=math.cos(half_fov),
            collecting_area_m2=receiver.area_cm2 * 1e-4 * receiver.filter_gain * concentrator_gain,
        )

    def with_lamps(self, indices: list[int]) -> Self:
        return replace(
            self,
            lamp_poses=self.lamp_poses[indices],
            lamp_orders=self.lamp_orders[indices],
            lamp_patterns=tuple(self.lamp_patterns[n] for n in indices),
        )

    def as_lux_meter(self) -> Self:
        """A bare receiver of 1 m² that sees a whole half-space."""
        meter = replace(self, cos_half_fov=0.0, collecting_area_m2=1.0)
        object.__setattr__(meter, "memo", self.memo)  # the light in the room is the same
        return meter

    def lamp_groups(self) -> list[tuple[Ints, Floats]]:
        """The lamps that share a pattern, each group with its pattern."""
        if self.solids is None:
            return [(np.arange(len(self.lamp_patterns)), LAMBERTIAN)]
        groups: dict[int, list[int]] = {}
        for index, pattern in enumerate(self.lamp_patterns):
            groups.setdefault(id(pattern), []).append(index)
        return [(np.array(indices), self.lamp_patterns[indices[0]]) for indices in groups.values()]


def _solids(scenario: Scenario, walls_m: Floats) -> Floats:
    """The obstacles, and the walls that can hide one part of the room from another."""
    rows = []
    for each in scenario.obstacles:
        turn = math.radians(each.rotation_deg)
        size = (each.width_m / 2, each.depth_m / 2) if each.kind == "box" else (each.radius_m, -1)
        rows.append((each.x_m, each.y_m, *size, math.cos(turn), math.sin(turn), each.height_m))
    for x0, y0, x1, y1 in walls_m:
        length_m = math.hypot(x1 - x0, y1 - y0)
        cos, sin = (x1 - x0) / length_m, (y1 - y0) / length_m
        if ((walls_m[:, 1] - y0) * cos - (walls_m[:, 0] - x0) * sin).min() < -1e-9:
            rows.append(((x0 + x1) / 2, (y0 + y1) / 2, length_m / 2, 0, cos, sin, 1e6))
    return np.array(rows, float).reshape(-1, SOLID)
