"""The SINR when every AP outside the cluster reflects at full power (Li et al., eq. 8).

ξ_j = (s_j·w_j)² / (N₀B_c + Σ_{i outside} (t_i s_ji + e_ji)²), where t_i is 1 if AP i sends.
"""

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.network.reception.streams import (
    Sending,
    hear,
    plus_other_streams,
    streams_of,
    strongest,
)


@kernel
def at_ues(sending: Sending, s: Floats, e: Floats, noise_a2: float, wanted: Ints) -> Floats:
    """Each decodes the stream that it wants. 0 where that is NONE, or is not sent."""
    lead_ap, sinr = streams_of(sending).lead_ap, np.zeros(len(s))
    precoder, cluster_of_ap, band_of_ap, idle_streams = sending
    for j, own in enumerate(wanted):
        if own == NONE or lead_ap[own] == NONE:
            continue
        cluster, band = cluster_of_ap[lead_ap[own]], band_of_ap[lead_ap[own]]
        signal_a, unwanted_a2 = 0.0, noise_a2
        for i in range(len(precoder)):
            if cluster_of_ap[i] == cluster:
                signal_a += s[j, i] * precoder[i, own]
            elif band_of_ap[i] == band:
                sends = idle_streams or cluster_of_ap[i] != NONE
                unwanted_a2 += (sends * s[j, i] + e[j, i]) ** 2
        sinr[j] = signal_a**2 / unwanted_a2
    return sinr


@kernel
def at_probes(sending: Sending, s: Floats, e: Floats, noise_a2: float) -> Floats:
    """A probe hears the s² part through the precoders: they clear it only at the UEs."""
    streams, sinr = streams_of(sending), np.zeros(len(s))
    _, cluster_of_ap, band_of_ap, idle_streams = sending
    direct_a = np.empty(len(streams.lead_ap))
    for j in range(len(s)):
        hear(streams, s[j], direct_a)
        own = strongest(streams, direct_a)
        if own == NONE:
            continue
        lead, unwanted_a2 = streams.lead_ap[own], noise_a2
        for i in range(len(cluster_of_ap)):
            is_inside = i == lead or cluster_of_ap[i] == cluster_of_ap[lead] != NONE
            if not is_inside and band_of_ap[i] == band_of_ap[lead]:
                sends = idle_streams or cluster_of_ap[i] != NONE
                unwanted_a2 += e[j, i] * (2 * sends * s[j, i] + e[j, i])
        sinr[j] = direct_a[own] ** 2 / plus_other_streams(streams, own, direct_a, unwanted_a2)
    return sinr
