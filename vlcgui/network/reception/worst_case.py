"""The SINR when every AP outside the cluster reflects at full power (Li et al., eq. 8).

ξ_j = (s_j·w_j)² / (N₀B_c + Σ_{i outside} (t_i s_ji + e_ji)²), where t_i is 1 if AP i sends.
"""

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._kernel import kernel_without_heap
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.powers import powers_heard, strongest_streams
from vlcgui.network.reception.streams import Sending, sending_of


def at_ues(channel: Channel, sent: Transmission, noise_a2: float, wanted: Ints) -> Floats:
    """Return the SINR [snapshot, UE] of the stream that each UE wants; 0 if NONE, or not sent."""
    sinr = np.zeros(wanted.shape)
    _fill_sinr(sending_of(sent), channel.los_a, channel.reflected_a, noise_a2, wanted, sinr)
    return sinr


def at_probes(probes: Channel, sent: Transmission, noise_a2: float) -> Floats:
    """Return the SINR [snapshot, probe] of the stream with the most LOS power at each probe.

    The precoders cancel LOS interference only at the UEs. So a probe hears the s² term of every
    other stream through them, and only the rest, 2 t s e + e², at full power.
    """
    if not probes.los_a.size:
        return np.zeros(probes.los_a.shape[:2])
    wanted = strongest_streams(sent, probes.subbands.los_a)
    direct = powers_heard(sent, probes.subbands.los_a, wanted)
    # An idle AP's stream counts as a cluster of its own, with a label that no other has.
    is_idle = sent.cluster_of_ap == NONE
    of_ap = np.where(is_idle, NONE - 1 - np.arange(is_idle.shape[1]), sent.cluster_of_ap)
    of_stream = np.hstack([sent.cluster_of_ue, of_ap])
    is_inside = np.take_along_axis(of_stream, wanted, axis=1)[..., None] == of_ap[:, None]
    band = sent.band_of_ap[is_inside.argmax(axis=2)]
    interferes = ~is_inside & (sent.band_of_ap == band[..., None])
    sends = (~is_idle | sent.idle_streams)[:, None]
    reflected_a2 = probes.reflected_a * (2 * sends * probes.los_a + probes.reflected_a)
    unwanted_a2 = noise_a2 + reflected_a2.sum(axis=2, where=interferes)
    return direct.signal[..., 0] / (unwanted_a2 + direct.interference[..., 0])


@kernel_without_heap
def _fill_sinr(
    sending: Sending, s: Floats, e: Floats, noise_a2: float, wanted: Ints, sinr: Floats
) -> None:
    """Write the SINRs by the equation above, for LOS and NLOS amplitudes [snapshot, UE, AP].

    Flags are multiplied in, so that the loops over the APs have no branches.
    """
    weights, cluster_of_ap, cluster_of_stream, band_of_ap, idle_streams = sending
    snapshot_count, ue_count, ap_count = s.shape
    has_two_bands = False
    for i in range(ap_count):
        has_two_bands |= band_of_ap[i] != 0
    for n in range(snapshot_count):
        for j in range(ue_count):
            own = wanted[n, j]
            if own == NONE or cluster_of_stream[n, own] == NONE:
                continue
            cluster = cluster_of_stream[n, own]
            band = 0
            for i in range(ap_count if has_two_bands else 0):
                band |= band_of_ap[i] * (cluster_of_ap[n, i] == cluster)
            signal_a = 0.0
            unwanted_a2 = noise_a2
            for i in range(ap_count):
                sends = idle_streams | (cluster_of_ap[n, i] != NONE)
                interferes = (cluster_of_ap[n, i] != cluster) & (band_of_ap[i] == band)
                signal_a += s[n, j, i] * weights[n, own, i, 0]
                unwanted_a2 += interferes * (sends * s[n, j, i] + e[n, j, i]) ** 2
            sinr[n, j] = signal_a**2 / unwanted_a2
