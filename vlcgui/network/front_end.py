"""The LEDs and the photodiodes: clipping, roll-off and noise."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Complexes, Floats
from vlcgui.scenario.link import Link, traits_of

ELECTRON_C = 1.602176634e-19


class Clipping(NamedTuple):
    """What clipping at no light and at twice the mean does to a Gaussian signal (Bussgang)."""

    gain: float  # K
    distortion: float  # δ, over the power of the signal that is left


def clipping_of(link: Link) -> Clipping:
    if not traits_of(link).has_clipping:
        return Clipping(gain=1.0, distortion=0.0)
    level = 1 / link.modulation_depth
    clipped = math.erfc(level / math.sqrt(2))
    density = math.exp(-(level**2) / 2) / math.sqrt(2 * math.pi)
    gain = 1 - clipped
    return Clipping(gain, max(0.0, (gain + level**2) * clipped - 2 * level * density) / gain**2)


def signal_share(link: Link) -> float:
    """Return the signal's RMS over the mean light. ACO-OFDM's electrical power is π P²."""
    if traits_of(link).has_clipping:
        return link.modulation_depth * clipping_of(link).gain
    return math.sqrt(math.pi)


def centres_mhz(link: Link) -> Floats:
    """Return the centre frequencies of the subbands. The paper's link has none."""
    count = link.subbands if traits_of(link).has_subbands else 0
    return (np.arange(count, dtype=float) + 0.5) * link.bandwidth_mhz / link.subbands


def roll_off(link: Link) -> Complexes:
    """Return the LED's frequency response in each subband."""
    return np.asarray(1 / (1 + 1j * centres_mhz(link) / link.led_bandwidth_mhz), complex)


def shot_noise_a2(link: Link, light_a: Floats) -> Floats:
    """Return the shot noise of that photocurrent over the whole band."""
    return 2 * ELECTRON_C * light_a * link.bandwidth_mhz * 1e6


def fixed_noise_a2(link: Link) -> float:
    return link.noise_psd_a2_per_hz * link.bandwidth_mhz * 1e6
