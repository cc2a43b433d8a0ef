"""Poses: where a lamp or a receiver is, and which way it faces.

The window imports this at its start, so it must not import the kernels.
"""

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Floats, Records
from vlcgui.scenario.furnishing import BODY_DISTANCE_M

POSE = np.dtype(
    [
        ("position_m", float, 3),
        ("axis", float, 3),  # the unit vector that it faces along
        ("azimuth", float),  # of its tilt, in radians
    ],
    align=True,
)


def poses_at(
    points_m: Floats, height_m: ArrayLike, tilt: ArrayLike = 0, azimuth: ArrayLike = 0, up: int = 1
) -> Records:
    """Return the poses at the floor positions [..., 2]. Angles are in radians.

    Without a tilt they face up, or down if `up` is −1, as for lamps.
    """
    poses = np.empty(points_m.shape[:-1], POSE)
    position_m = poses["position_m"]
    axis = poses["axis"]
    lean = np.sin(tilt)
    position_m[..., :2] = points_m
    position_m[..., 2] = height_m
    axis[..., 0] = lean * np.cos(azimuth)
    axis[..., 1] = lean * np.sin(azimuth)
    axis[..., 2] = up * np.cos(tilt)
    poses["azimuth"] = azimuth
    return poses


def holders_m(poses: Records) -> Floats:
    """Return where each receiver's holder stands, [receiver, 2]. It is tilted towards them."""
    towards = np.column_stack([np.cos(poses["azimuth"]), np.sin(poses["azimuth"])])
    return poses["position_m"][:, :2] + BODY_DISTANCE_M * towards


def angles_of(poses: Records) -> Floats:
    """Return the tilt and the azimuth along paths [step, ...], as [step, ..., 2] in radians.

    The azimuth goes on past a full turn. It counts without a tilt too: the holder stands there.
    """
    return np.stack([tilts_of(poses), np.unwrap(poses["azimuth"], axis=0)], axis=-1)


def tilts_of(poses: Records) -> Floats:
    """Return the angle between each pose's axis and straight up, in radians."""
    x, y, z = np.moveaxis(poses["axis"], -1, 0)
    return np.arctan2(np.hypot(x, y), z)


def is_turning(poses: Records) -> bool:
    """Return whether any receiver on these paths [step, ...] ever faces another way."""
    return any(bool((poses[name] != poses[name][0]).any()) for name in ("axis", "azimuth"))
