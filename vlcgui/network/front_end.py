"""The LEDs and the photodiodes: clipping, roll-off and noise."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Complexes, Floats
from vlcgui.scenario.link import Link, traits_of

ELECTRON_C = 1.602176634e-19  # the elementary charge q, which is exact in the SI


class Clipping(NamedTuple):
    """The gain and the distortion of a clipped Gaussian signal, by Bussgang's theorem.

    The LED clips at no light, and at twice the mean.
    """

    gain: float  # K
    distortion: float  # δ, over the power of the signal that is left


def clipping_of(link: Link) -> Clipping:
    """Return the link's clipping, at λ = 1 / modulation depth standard deviations either way.

    K = erf(λ/√2), and δ = (K − 2λ φ(λ) + λ² (1 − K)) / K² − 1, where φ is the normal density.
    """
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
    """Return the LED's frequency response in each subband: that of a first-order low-pass."""
    return np.asarray(1 / (1 + 1j * centres_mhz(link) / link.led_bandwidth_mhz), complex)


def shot_noise_a2(link: Link, light_a: Floats) -> Floats:
    """Return the power 2 q I B of that photocurrent's shot noise over the whole band."""
    return 2 * ELECTRON_C * light_a * link.bandwidth_mhz * 1e6


def fixed_noise_a2(link: Link) -> float:
    """Return the power N₀ B of the receiver's own noise over the whole band."""
    return link.noise_psd_a2_per_hz * link.bandwidth_mhz * 1e6
