"""The delay profile of the first bounce: its gain in bins of the path's length."""

import math

import numpy as np

from vlcgui._arrays import Amplitudes, Floats, Records
from vlcgui.optics.real_room.first_bounce import PathBins, first_bounce_by_length
from vlcgui.optics.reflected import has_reflected_links, lifted_lamps, lifted_receivers
from vlcgui.optics.setting import Optics
from vlcgui.scenario.parts import Room

LIGHT_M_PER_NS = 0.299792458  # the speed of light
_MOST_BINS = 4096  # of a profile, which bounds its memory in a large room
_MOST_PANELS_ACROSS = 60  # of the floor, which bounds the time in a large room


def diagonal_m(room: Room) -> float:
    return math.hypot(room.width_m, room.depth_m, room.height_m)


def radians_per_m(mhz: Floats) -> Floats:
    """Return the wavenumber 2πf / c of each modulation frequency."""
    return 2e-3 * np.pi * np.asarray(mhz) / LIGHT_M_PER_NS


def bins_for(room: Room, width_m: float, panel_m: float) -> PathBins:
    """Return bins and panels of those widths, or wider ones if the room is too large for them."""
    width_m = max(width_m, 2 * diagonal_m(room) / _MOST_BINS)
    panel_m = max(panel_m, math.sqrt(room.width_m * room.depth_m) / _MOST_PANELS_ACROSS)
    return PathBins(int(2 * diagonal_m(room) / width_m) + 3, float(width_m), float(panel_m))


def first_profiles(optics: Optics, receivers: Records, are_held: bool, bins: PathBins) -> Floats:
    """Return the first bounce's gain [receiver, lamp, bin]."""
    if not has_reflected_links(optics, receivers):
        return np.zeros((len(receivers), optics.lamp_count, bins.number))
    cos_half_fov, area_m2 = optics.sensor
    poses = lifted_receivers(optics, receivers)
    return area_m2 * first_bounce_by_length(
        optics.interior, lifted_lamps(optics), poses, cos_half_fov, are_held, bins
    )


def phasors_of_bins(count: int, width_m: float, mhz: Floats) -> Amplitudes:
    """Return the matrix [bin, frequency] that turns a delay profile into a frequency response.

    It undoes the blur of sharing a path between two bins, and is 0 from the Nyquist frequency on.
    """
    turn = radians_per_m(mhz) * width_m
    sharpening = (turn < np.pi) / np.sinc(np.minimum(turn, np.pi) / (2 * np.pi)) ** 2
    return np.asarray(np.exp(-1j * np.arange(count)[:, None] * turn) * sharpening, complex)
