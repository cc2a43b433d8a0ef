"""The gap by which lamps and receivers are lifted off a surface, so that each is on one side."""

import math

from vlcgui._arrays import Floats, Record, Records
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.arithmetic import Vector, along, dot, minus, vector
from vlcgui.optics.interior import ROUND_SIDES, Interior

LAMP_GAP_M = 1e-4  # more than the skins and the offset of rays, but too little to change a gain
FLUSH_M = 2 * LAMP_GAP_M  # a lamp does not light a surface that it is set into
RECEIVER_GAP_M = 1e-3  # on a surface itself the integrand vanishes although its limit does not
_TOUCHING_M = 2e-5  # a device that is at most this deep in a surface only touches it
_BULGE = 0.02  # of its radius: how far a polygon may stand out of its cylinder


def lifted(interior: Interior, devices: Records, gap_m: float) -> Records:
    """Return a copy of the lamps or the poses, with each at least `gap_m` off what it touches."""
    devices = devices.copy()
    positions_m = devices["position_m"].copy()
    _lift(interior, positions_m, gap_m)
    devices["position_m"] = positions_m
    return devices


@kernel_without_heap
def _lift(interior: Interior, positions_m: Floats, gap_m: float) -> None:
    """Move the positions [device, 3] off the floor, the ceiling and the prisms."""
    for n in range(len(positions_m)):
        x_m, y_m, z_m = vector(positions_m[n])
        at_m = x_m, y_m, min(max(z_m, gap_m), interior.height_m - gap_m)
        for _ in range(2):  # in a corner, the second move can undo some of the first
            for prism in interior.prisms:
                apart_m2 = (at_m[0] - prism.x_m) ** 2 + (at_m[1] - prism.y_m) ** 2
                if apart_m2 < (prism.radius_m + gap_m) ** 2:
                    at_m = _moved_off(prism, interior.surfaces, at_m, gap_m)
        positions_m[n, 0], positions_m[n, 1], positions_m[n, 2] = at_m


@kernel_without_heap
def _moved_off(prism: Record, surfaces: Records, at_m: Vector, gap_m: float) -> Vector:
    """Return a point moved out through the prism's nearest face, if it is close to that face.

    A point that is deep inside stays there, in the dark.
    """
    out_m = -math.inf
    normal = (0.0, 0.0, 1.0)
    face_count = prism.sides + math.isfinite(prism.height_m)  # with its top, if it has one
    for face in surfaces[prism.first_side : prism.first_side + face_count]:
        if dot(minus(at_m, face.corner_m), face.normal) > out_m:
            out_m = dot(minus(at_m, face.corner_m), face.normal)
            normal = vector(face.normal)
    bulge_m = _BULGE * prism.radius_m if prism.sides == ROUND_SIDES else 0.0
    deepest_m = _TOUCHING_M + bulge_m
    return along(at_m, gap_m - out_m, normal) if -deepest_m < out_m < gap_m else at_m
