"""All reflected light."""

import functools

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui.optics.empty_box import box_gain
from vlcgui.optics.lamps import Lamps
from vlcgui.optics.real_room.clearance import LAMP_GAP_M, RECEIVER_GAP_M, lifted
from vlcgui.optics.real_room.first_bounce import first_bounce
from vlcgui.optics.real_room.later_bounces import later_bounces
from vlcgui.optics.setting import Optics


def is_reflecting(optics: Optics) -> bool:
    return bool(optics.room.bounces and optics.interior.surfaces["reflectance"].any())


def reflected_gain(optics: Optics, receivers: Records, are_held: bool = False) -> Floats:
    """[receiver, AP]. A holder shades only their own receiver."""
    gain = first_reflection(optics, receivers, are_held)
    if optics.room.bounces > 1:
        gain += later_reflections(optics, receivers, are_held)
    return gain


def first_reflection(optics: Optics, receivers: Records, are_held: bool = False) -> Floats:
    if not (len(receivers) and optics.lamp_count and is_reflecting(optics)):
        return np.zeros((len(receivers), optics.lamp_count))
    if optics.is_empty_box:
        return box_gain(optics, receivers)
    (cos_half_fov, area_m2), poses = (
        optics.sensor,
        lifted(optics.interior, receivers, RECEIVER_GAP_M),
    )
    return area_m2 * first_bounce(
        optics.interior, lifted_lamps(optics), poses, cos_half_fov, are_held
    )


def later_reflections(optics: Optics, receivers: Records, are_held: bool = False) -> Floats:
    if not (
        len(receivers) and optics.lamp_count and is_reflecting(optics) and optics.room.bounces > 1
    ):
        return np.zeros((len(receivers), optics.lamp_count))
    (cos_half_fov, area_m2), poses = (
        optics.sensor,
        lifted(optics.interior, receivers, RECEIVER_GAP_M),
    )
    light = later_bounces(optics.room, optics.obstacles, optics.is_draft)
    light.keep_lamps(optics.lamps_in_the_room)
    return area_m2 * light.gain(lifted_lamps(optics), poses, cos_half_fov, are_held)


@functools.lru_cache(maxsize=4)
def lifted_lamps(optics: Optics) -> Lamps:
    return optics.lamps._replace(each=lifted(optics.interior, optics.lamps.each, LAMP_GAP_M))
