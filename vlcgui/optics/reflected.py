"""The non-line-of-sight (NLOS) gain: all diffusely reflected light, and the choice of method.

- The first bounce in the paper's empty room is integrated by `empty_box.py`.
- The first bounce in any other room is integrated by `real_room/first_bounce.py`.
- Later bounces come from radiosity and Monte Carlo photon tracing, in `real_room/radiosity/`.
"""

import functools

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui.optics.empty_box import box_gain
from vlcgui.optics.lamps import Lamps
from vlcgui.optics.real_room.clearance import LAMP_GAP_M, RECEIVER_GAP_M, lifted
from vlcgui.optics.real_room.first_bounce import first_bounce
from vlcgui.optics.real_room.radiosity.solver import radiosity_of
from vlcgui.optics.setting import Optics
from vlcgui.scenario.parts import counted_bounces


def is_reflecting(optics: Optics) -> bool:
    """Return whether the room allows a bounce, and has a surface that is not black."""
    return bool(counted_bounces(optics.room) and optics.interior.surfaces["reflectance"].any())


def has_reflected_links(optics: Optics, receivers: Records) -> bool:
    """Return whether there is anything to compute: a receiver, a lamp and a reflecting surface."""
    return bool(len(receivers) and optics.lamp_count and is_reflecting(optics))


def reflected_gain(optics: Optics, receivers: Records, are_held: bool = False) -> Floats:
    """Return the NLOS gain [receiver, AP], summed over all of the room's bounces.

    If the receivers `are_held`, each holder's body shades only their own receiver.
    """
    gain = first_reflection(optics, receivers, are_held)
    if counted_bounces(optics.room) > 1:
        gain += later_reflections(optics, receivers, are_held)
    return gain


def first_reflection(optics: Optics, receivers: Records, are_held: bool = False) -> Floats:
    """Return the gain [receiver, AP] of the light that is reflected exactly once."""
    if not has_reflected_links(optics, receivers):
        return np.zeros((len(receivers), optics.lamp_count))
    if optics.is_empty_box:
        return box_gain(optics, receivers)
    cos_half_fov, area_m2 = optics.sensor
    poses = lifted_receivers(optics, receivers)
    return area_m2 * first_bounce(
        optics.interior, lifted_lamps(optics), poses, cos_half_fov, are_held
    )


def later_reflections(optics: Optics, receivers: Records, are_held: bool = False) -> Floats:
    """Return the gain [receiver, AP] of the light that is reflected twice or more."""
    if not (has_reflected_links(optics, receivers) and counted_bounces(optics.room) > 1):
        return np.zeros((len(receivers), optics.lamp_count))
    cos_half_fov, area_m2 = optics.sensor
    poses = lifted_receivers(optics, receivers)
    radiosity = radiosity_of(optics.room, optics.obstacles, optics.is_draft)
    radiosity.keep_lamps(optics.lamps_in_the_room)
    return area_m2 * radiosity.gain(lifted_lamps(optics), poses, cos_half_fov, are_held)


def lifted_receivers(optics: Optics, receivers: Records) -> Records:
    """Return the poses, each moved just off any surface that it touches."""
    return lifted(optics.interior, receivers, RECEIVER_GAP_M)


@functools.lru_cache(maxsize=4)
def lifted_lamps(optics: Optics) -> Lamps:
    """Return the lamps, each moved just off any surface that it touches."""
    return optics.lamps._replace(each=lifted(optics.interior, optics.lamps.each, LAMP_GAP_M))
