"""Link adaptation: the modulation and coding scheme (MCS) that an SINR allows."""

import math

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.link import Link, traits_of

# The MCSs of 802.11ax, from the SNRs at which ns-3's LDPC model loses at most 10% of packets.
MCS_FROM_DB = np.array([-0.5, 2.5, 5, 8, 11, 15.25, 16.5, 18, 21.75, 23.5, 27, 29])
MCS_FROM = 10 ** (MCS_FROM_DB / 10)  # the same thresholds, as power ratios
MCS_BITS = np.array([0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20 / 3, 7.5, 25 / 3])  # of a subcarrier
# A symbol has 234 subcarriers with data, and lasts 272 samples (13.6 µs at 20 MHz, with its guard
# interval).
MCS_BITS_PER_HZ = MCS_BITS * 234 / 272
_HEADROOM = 1.05  # a power that aims at the highest MCS should not fall just short of it


def uses_mcs(link: Link) -> bool:
    """Return whether rates go by the table of MCSs, and not by Shannon's bound."""
    return traits_of(link).has_link_adaptation and link.rate == "mcs"


def margin_of(link: Link) -> float:
    """Return the power ratio that the link keeps in reserve."""
    return 10 ** (link.margin_db / 10) if traits_of(link).has_link_adaptation else 1.0


def ample_sinr(link: Link) -> float:
    """Return the SINR above which more is of no use."""
    return _HEADROOM * MCS_FROM[-1] * margin_of(link) if uses_mcs(link) else math.inf


def mcs_of(link: Link, sinr: Floats) -> Ints:
    """Return the highest MCS that each SINR reaches, or −1."""
    return np.searchsorted(MCS_FROM, sinr / margin_of(link), "right") - 1


def bits_per_hz(link: Link, sinr: Floats) -> Floats:
    """Return the spectral efficiency of a subband at each SINR."""
    if uses_mcs(link):
        return np.append(MCS_BITS_PER_HZ, 0)[mcs_of(link, sinr)]
    return np.log1p(sinr / margin_of(link)) / math.log(2)
