"""The body of a receiver's holder. It hides reflected light from that receiver alone."""

import math

import numpy as np

from vlcgui._arrays import NONE, Record
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import where
from vlcgui._lanes.packets import load_packet, store_packet
from vlcgui.optics.bounding_boxes import BOX
from vlcgui.optics.interior import PRISM, SURFACE, Interior, prism_of
from vlcgui.optics.real_room.rays import cast_packet
from vlcgui.scenario.furnishing import BODY_DISTANCE_M, Obstacle

# The body is built once, at the origin, and each thread moves a copy of it about.
_PERSON = Obstacle(id="Holder", kind="person", x_m=0, y_m=0)
_PRISM, _SURFACES = prism_of(_PERSON, ceiling_m=math.inf, skin_m=0, number=0, first_side=0)
_AT_THE_ORIGIN = Interior(
    surfaces=np.array(_SURFACES, SURFACE),
    prisms=np.array([_PRISM], PRISM),
    boxes=np.zeros(1, BOX),
    height_m=math.inf,
    is_bare=False,
)
_BOX_MARGIN_M = 1e-4  # of its bounding box; more than rounding


def movable_holder() -> Interior:
    """Return a body alone on an endless floor, for `stand_beside` to place."""
    return _AT_THE_ORIGIN._replace(
        surfaces=_AT_THE_ORIGIN.surfaces.copy(),
        prisms=_AT_THE_ORIGIN.prisms.copy(),
        boxes=_AT_THE_ORIGIN.boxes.copy(),
    )


@kernel_inlined
def hide_behind(holder: Interior, packet: Record) -> None:
    """End the cast rays that meet the holder there, on no surface."""
    reach = load_packet(packet.reach)
    surface = load_packet(packet.surface)
    cast_packet(holder, packet)
    store_packet(packet.surface, where(load_packet(packet.reach) < reach, NONE, surface))


@kernel_without_heap
def stand_beside(holder: Interior, pose: Record) -> None:
    """Move the body to where the holder of a receiver with that pose stands."""
    body = holder.prisms[0]
    x_m = pose.position_m[0] + BODY_DISTANCE_M * math.cos(pose.azimuth)
    y_m = pose.position_m[1] + BODY_DISTANCE_M * math.sin(pose.azimuth)
    for side in holder.surfaces[: body.sides]:
        # Anew from its own direction, or rounding would add up from receiver to receiver.
        half_m = side.u_length_m / 2
        apothem_m = math.sqrt(body.radius_m**2 - half_m**2)
        side.corner_m[0] = x_m + apothem_m * side.normal[0] - half_m * side.u[0]
        side.corner_m[1] = y_m + apothem_m * side.normal[1] - half_m * side.u[1]
    body.x_m = x_m
    body.y_m = y_m
    box = holder.boxes[0]
    for axis, middle_m in enumerate((x_m, y_m)):
        box.low_m[axis] = middle_m - body.radius_m - _BOX_MARGIN_M
        box.high_m[axis] = middle_m + body.radius_m + _BOX_MARGIN_M
    box.high_m[2] = body.height_m + _BOX_MARGIN_M
