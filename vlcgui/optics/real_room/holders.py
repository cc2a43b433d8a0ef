"""The body of a receiver's holder. It hides reflected light from that receiver alone."""

import math

import numpy as np

from vlcgui._arrays import Record
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.interior import PRISM, SURFACE, prism_of
from vlcgui.optics.real_room.shadows import Solids
from vlcgui.scenario.furnishing import BODY_DISTANCE_M, Obstacle

_PRISM, _SURFACES = prism_of(Obstacle(id="Holder", kind="person", x_m=0, y_m=0), math.inf, 0, 0, 0)
_AT_THE_ORIGIN = Solids(np.array([_PRISM], PRISM), np.array(_SURFACES, SURFACE))


def movable_holder() -> Solids:
    return Solids(_AT_THE_ORIGIN.prisms.copy(), _AT_THE_ORIGIN.surfaces.copy())


@kernel_without_heap
def stand_beside(holder: Solids, pose: Record) -> None:
    body = holder.prisms[0]
    x_m = pose.position_m[0] + BODY_DISTANCE_M * math.cos(pose.azimuth)
    y_m = pose.position_m[1] + BODY_DISTANCE_M * math.sin(pose.azimuth)
    for side in holder.surfaces[: body.sides]:
        # Anew from its own direction, or rounding would add up from receiver to receiver.
        half_m = side.u_length_m / 2
        apothem_m = math.sqrt(body.radius_m**2 - half_m**2)
        side.corner_m[0] = x_m + apothem_m * side.normal[0] - half_m * side.u[0]
        side.corner_m[1] = y_m + apothem_m * side.normal[1] - half_m * side.u[1]
    body.x_m, body.y_m = x_m, y_m
