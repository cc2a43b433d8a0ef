"""The SINR over the streams that are really sent.

ξ_j = ((s+e)_j·w_j)² / (N₀B_c + Σ_{k≠j} ((s+e)_j·w_k)²), for amplitudes s and e [receiver, AP].
"""

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.network.reception.streams import (
    Sending,
    Streams,
    hear,
    plus_other_streams,
    streams_of,
    strongest,
)


@kernel
def at_ues(sending: Sending, s: Floats, e: Floats, noise_a2: float, wanted: Ints) -> Floats:
    """Each decodes the stream that it wants. 0 where that is NONE, or is not sent."""
    streams, sinr = streams_of(sending), np.zeros(len(s))
    direct_a, total_a = np.empty(len(streams.lead_ap)), np.empty(len(streams.lead_ap))
    for j, own in enumerate(wanted):
        if own != NONE and streams.lead_ap[own] != NONE:
            hear(streams, s[j], direct_a)
            hear(streams, e[j], total_a)
            sinr[j] = _sinr(streams, own, direct_a, total_a, noise_a2)
    return sinr


@kernel
def at_probes(sending: Sending, s: Floats, e: Floats, noise_a2: float) -> Floats:
    streams, sinr = streams_of(sending), np.zeros(len(s))
    direct_a, total_a = np.empty(len(streams.lead_ap)), np.empty(len(streams.lead_ap))
    for j in range(len(s)):
        hear(streams, s[j], direct_a)
        own = strongest(streams, direct_a)
        if own != NONE:
            hear(streams, e[j], total_a)
            sinr[j] = _sinr(streams, own, direct_a, total_a, noise_a2)
    return sinr


@kernel
def _sinr(streams: Streams, own: int, direct_a: Floats, total_a: Floats, noise_a2: float) -> float:
    """`total_a` comes in with the reflected light alone."""
    for k in range(len(total_a)):
        total_a[k] += direct_a[k]
    return total_a[own] ** 2 / plus_other_streams(streams, own, total_a, noise_a2)
