"""A scenario's optics as plain arrays.

A pose is a row (x, y, z, axis x, axis y, axis z): where a lamp or a receiver is, in metres, and
the unit vector that it faces along. The kernels assume no particular direction.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.scenario.model import Scenario

DOWN = (0.0, 0.0, -1.0)
UP = (0.0, 0.0, 1.0)


def lambertian_order(semi_angle_deg: float) -> float:
    """m = −1 / log₂ cos φ½."""
    return -1 / math.log2(math.cos(math.radians(semi_angle_deg)))


def upward_poses(points_m: Floats, height_m: float) -> Floats:
    """Poses [..., 6] of receivers that face up at the floor positions [..., 2]."""
    poses = np.empty((*points_m.shape[:-1], 6))
    poses[..., :2] = points_m
    poses[..., 2:] = (height_m, *UP)
    return poses


@dataclass(frozen=True)
class Optics:
    lamp_poses: Floats  # [AP, 6]
    lamp_orders: Floats  # [AP], Lambertian m
    walls_m: Floats  # [wall, 4]: x, y of the start and of the end; the room lies to the left
    wall_height_m: float
    wall_reflectance: float
    cos_half_fov: float
    collecting_area_m2: float  # A · T · g

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        room, receiver = scenario.room, scenario.receiver
        half_fov = math.radians(receiver.half_fov_deg)
        index = receiver.refractive_index
        concentrator_gain = 1.0 if index is None else (index / math.sin(half_fov)) ** 2
        outline = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (room.width_m, room.depth_m)
        poses = [(ap.x_m, ap.y_m, ap.z_m, *DOWN) for ap in scenario.aps]
        return cls(
            lamp_poses=np.array(poses, dtype=float).reshape(-1, 6),
            lamp_orders=np.array([lambertian_order(ap.semi_angle_deg) for ap in scenario.aps]),
            walls_m=np.hstack([outline, np.roll(outline, -1, axis=0)]),
            wall_height_m=room.height_m,
            wall_reflectance=room.wall_reflectance,
            cos_half_fov=math.cos(half_fov),
            collecting_area_m2=receiver.area_cm2 * 1e-4 * receiver.filter_gain * concentrator_gain,
        )

    def with_lamps(self, indices: list[int]) -> Self:
        return replace(
            self, lamp_poses=self.lamp_poses[indices], lamp_orders=self.lamp_orders[indices]
        )

    def lamp_key(self, index: int) -> bytes:
        """Equal for lamps that light the room alike, watt for watt."""
        return self.lamp_poses[index].tobytes() + self.lamp_orders[index].tobytes()
