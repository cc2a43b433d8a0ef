"""The streams that are in the air, and how strong each is at a receiver.

A precoder's columns are the first streams. Then comes one for each AP, which it sends when idle.
"""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.network.precoding.transmission import Transmission


class Sending(NamedTuple):
    """As much of a transmission as a kernel can take."""

    precoder: Floats  # [AP, stream]
    cluster_of_ap: Ints
    band_of_ap: Ints
    idle_streams: bool


def sending_of(sent: Transmission) -> Sending:
    return Sending(sent.precoder, sent.cluster_of_ap, sent.band_of_ap, sent.idle_streams)


class Streams(NamedTuple):
    sending: Sending
    lead_ap: Ints  # [stream]: the first AP that sends it, or NONE
    span: Ints  # [AP, 2]: from which column to which it has weights


@kernel
def streams_of(sending: Sending) -> Streams:
    precoder, cluster_of_ap, _, idle_streams = sending
    ap_count, columns = precoder.shape
    lead_ap, span = np.empty(columns + ap_count, np.int64), np.empty((ap_count, 2), np.int64)
    lead_ap.fill(NONE)
    for i in range(ap_count - 1, -1, -1):
        if cluster_of_ap[i] == NONE and idle_streams:
            lead_ap[columns + i] = i
        first, last = columns, 0
        for k in range(columns):
            if precoder[i, k] != 0:
                lead_ap[k], first, last = i, min(first, k), k + 1
        span[i, 0], span[i, 1] = first, last
    return Streams(sending, lead_ap, span)


@kernel
def hear(streams: Streams, amplitude_a: Floats, heard_a: Floats) -> None:
    """Write each stream's amplitude at a receiver that has these amplitudes from the APs."""
    (precoder, _, _, _), lead_ap, span = streams
    ap_count, columns = precoder.shape
    heard_a.fill(0.0)
    for i in range(ap_count):
        amplitude = amplitude_a[i]
        if amplitude == 0:
            continue
        for k in range(np.uint64(span[i, 0]), np.uint64(span[i, 1])):  # unsigned, to vectorise
            heard_a[k] += amplitude * precoder[i, k]
        if lead_ap[columns + i] != NONE:
            heard_a[columns + i] = amplitude


@kernel
def strongest(streams: Streams, heard_a: Floats) -> int:
    """A tie goes to the lower AP, as it does when a UE joins one. NONE if nothing is heard."""
    best, best_a, lead_ap = NONE, 0.0, streams.lead_ap
    for k in range(len(heard_a)):
        own_a = abs(heard_a[k])
        if own_a > best_a or (own_a == best_a > 0 and lead_ap[k] < lead_ap[best]):
            best, best_a = k, own_a
    return best


@kernel
def plus_other_streams(streams: Streams, own: int, heard_a: Floats, power_a2: float) -> float:
    """That power, and the power of every other stream in the same band."""
    lead_ap, band_of_ap = streams.lead_ap, streams.sending.band_of_ap
    band = band_of_ap[lead_ap[own]]
    for k in range(len(heard_a)):
        if k != own and lead_ap[k] != NONE and band_of_ap[lead_ap[k]] == band:
            power_a2 += heard_a[k] ** 2
    return power_a2
