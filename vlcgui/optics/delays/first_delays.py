"""The first reflection, by the length of its path."""

import math

import numpy as np

from vlcgui._arrays import Amplitudes, Floats, Records
from vlcgui.optics.real_room.clearance import RECEIVER_GAP_M, lifted
from vlcgui.optics.real_room.first_bounce import Bins, first_bounce_by_length
from vlcgui.optics.reflected import is_reflecting, lifted_lamps
from vlcgui.optics.setting import Optics
from vlcgui.scenario.parts import Room

LIGHT_M_PER_NS = 0.299792458
_MOST_BINS = 4096
_MOST_PANELS_ACROSS = 60


def diagonal_m(room: Room) -> float:
    return math.hypot(room.width_m, room.depth_m, room.height_m)


def radians_per_m(mhz: Floats) -> Floats:
    return 2e-3 * np.pi * np.asarray(mhz) / LIGHT_M_PER_NS


def bins_for(room: Room, width_m: float, panel_m: float) -> Bins:
    """As fine as that, where the room is not too large for it."""
    width_m = max(width_m, 2 * diagonal_m(room) / _MOST_BINS)
    panel_m = max(panel_m, math.sqrt(room.width_m * room.depth_m) / _MOST_PANELS_ACROSS)
    return Bins(int(2 * diagonal_m(room) / width_m) + 3, float(width_m), float(panel_m))


def first_profiles(optics: Optics, receivers: Records, are_held: bool, bins: Bins) -> Floats:
    """The gain [receiver, lamp, bin]."""
    if not (len(receivers) and optics.lamp_count and is_reflecting(optics)):
        return np.zeros((len(receivers), optics.lamp_count, bins.number))
    (cos_half_fov, area_m2), poses = (
        optics.sensor,
        lifted(optics.interior, receivers, RECEIVER_GAP_M),
    )
    return area_m2 * first_bounce_by_length(
        optics.interior, lifted_lamps(optics), poses, cos_half_fov, are_held, bins
    )


def phasors_of_bins(count: int, width_m: float, mhz: Floats) -> Amplitudes:
    """[bin, frequency]. They undo the blur of sharing a path between two bins."""
    turn = radians_per_m(mhz) * width_m
    sharpening = (turn < np.pi) / np.sinc(np.minimum(turn, np.pi) / (2 * np.pi)) ** 2
    return np.asarray(np.exp(-1j * np.arange(count)[:, None] * turn) * sharpening, complex)
