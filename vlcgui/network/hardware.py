"""The practical link's LEDs, photodiodes and modes."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Complexes, Floats, Ints
from vlcgui.scenario.link import Link

ELECTRON_C = 1.602176634e-19
# The modes of 802.11ax, from the SNRs at which ns-3's LDPC model loses at most 10% of packets.
MCS_FROM_DB = np.array([-0.5, 2.5, 5, 8, 11, 15.25, 16.5, 18, 21.75, 23.5, 27, 29])
MCS_FROM = 10 ** (MCS_FROM_DB / 10)
MCS_BITS_PER_HZ = np.array([0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20 / 3, 7.5, 25 / 3]) * 234 / 272


class Clipping(NamedTuple):
    """Of a Gaussian signal, at no light and at twice the mean (Bussgang's theorem)."""

    gain: float  # K
    distortion: float  # δ, over the power of the signal that is left


def clipping_of(link: Link) -> Clipping:
    level = 1 / link.modulation_depth
    clipped = math.erfc(level / math.sqrt(2))
    density = math.exp(-(level**2) / 2) / math.sqrt(2 * math.pi)
    gain = 1 - clipped
    return Clipping(gain, max(0.0, (gain + level**2) * clipped - 2 * level * density) / gain**2)


def signal_share(link: Link) -> float:
    """The signal's RMS over the mean light. √π is ACO-OFDM's: its electrical power is π P²."""
    if link.model == "paper":
        return math.sqrt(math.pi)
    return link.modulation_depth * clipping_of(link).gain


def centres_mhz(link: Link) -> Floats:
    """Of the parts of the band. The paper's link has none."""
    count = link.subbands if link.model == "practical" else 0
    return (np.arange(count, dtype=float) + 0.5) * link.bandwidth_mhz / link.subbands


def roll_off(link: Link) -> Complexes:
    return np.asarray(1 / (1 + 1j * centres_mhz(link) / link.led_bandwidth_mhz), complex)


def shot_noise_a2(link: Link, light_a: Floats) -> Floats:
    """Over the whole band."""
    return 2 * ELECTRON_C * light_a * link.bandwidth_mhz * 1e6


def fixed_noise_a2(link: Link) -> float:
    return link.noise_psd_a2_per_hz * link.bandwidth_mhz * 1e6


def margin_of(link: Link) -> float:
    return 10 ** (link.margin_db / 10) if link.model == "practical" else 1.0


def ample_sinr(link: Link) -> float:
    """More is of no use."""
    has_modes = link.model == "practical" and link.rate == "mcs"
    return 1.05 * MCS_FROM[-1] * margin_of(link) if has_modes else math.inf


def mcs_of(link: Link, sinr: Floats) -> Ints:
    """The highest mode that it reaches, or −1."""
    return np.searchsorted(MCS_FROM, sinr / margin_of(link), "right") - 1


def bits_per_hz(link: Link, sinr: Floats) -> Floats:
    if link.rate == "shannon":
        return np.log1p(sinr / margin_of(link)) / math.log(2)
    return np.append(MCS_BITS_PER_HZ, 0)[mcs_of(link, sinr)]
