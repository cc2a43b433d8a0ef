"""What receivers hear in each part of the band, from amplitudes a [part, receiver, AP]."""

import numpy as np

from vlcgui._arrays import NONE, Complexes, Floats, Ints
from vlcgui._kernel import kernel, kernel_inlined
from vlcgui.network.reception.streams import Sending, Streams, streams_of, strongest
from vlcgui.optics.arithmetic import power_of


@kernel
def powers_heard(sending: Sending, weights: Complexes, a: Complexes, wanted: Ints) -> Floats:
    """[3, part, receiver]: its own stream, the others in its band, and each lamp's, added up."""
    streams, found = streams_of(sending), np.zeros((3, a.shape[0], a.shape[1]))
    lead_ap, band_of_ap = streams.lead_ap, sending.band_of_ap
    heard_a, (starts, columns) = np.empty(len(lead_ap), np.complex128), _sparse(streams)
    loads = np.empty(a.shape[2])
    for part in range(len(a)):
        for i in range(len(loads)):
            loads[i] = lead_ap[weights.shape[2] + i] != NONE
            for n in range(starts[i], starts[i + 1]):
                loads[i] += power_of(weights[part, i, columns[n]])
        for j, own in enumerate(wanted):
            if own == NONE or lead_ap[own] == NONE:
                continue
            _hear(lead_ap, starts, columns, weights[part], a[part, j], heard_a)
            band = band_of_ap[lead_ap[own]]
            for k in range(len(heard_a)):
                if lead_ap[k] != NONE and band_of_ap[lead_ap[k]] == band:
                    found[int(k != own), part, j] += power_of(heard_a[k])
            for i in range(len(loads)):
                found[2, part, j] += power_of(a[part, j, i]) * loads[i] * (band_of_ap[i] == band)
    return found


@kernel
def strongest_streams(sending: Sending, weights: Complexes, a: Complexes) -> Ints:
    """[receiver], over the whole band."""
    streams, chosen = streams_of(sending), np.empty(a.shape[1], np.int64)
    heard_a, (starts, columns) = np.empty(len(streams.lead_ap), np.complex128), _sparse(streams)
    powers_a2 = np.empty(len(heard_a))
    for j in range(len(chosen)):
        powers_a2.fill(0.0)
        for part in range(len(a)):
            _hear(streams.lead_ap, starts, columns, weights[part], a[part, j], heard_a)
            for k in range(len(heard_a)):
                powers_a2[k] += power_of(heard_a[k])
        chosen[j] = strongest(streams, powers_a2)
    return chosen


@kernel
def _sparse(streams: Streams) -> tuple[Ints, Ints]:
    """The columns in which each AP has weights, in a row, and where each AP's start."""
    precoder = streams.sending.precoder
    starts, columns = np.empty(len(precoder) + 1, np.int64), np.empty(precoder.size, np.int64)
    starts[0] = count = 0
    for i in range(len(precoder)):
        for k in range(streams.span[i, 0], streams.span[i, 1]):
            if precoder[i, k]:
                columns[count] = k
                count += 1
        starts[i + 1] = count
    return starts, columns


@kernel_inlined
def _hear(
    lead_ap: Ints, starts: Ints, columns: Ints, weights: Complexes, a: Complexes, heard_a: Complexes
) -> None:
    for k in range(len(heard_a)):
        heard_a[k] = 0
    for i in range(len(a)):
        if a[i] != 0:
            for n in range(starts[i], starts[i + 1]):
                heard_a[columns[n]] += a[i] * weights[i, columns[n]]
            if lead_ap[weights.shape[1] + i] != NONE:
                heard_a[weights.shape[1] + i] = a[i]
