"""What receivers hear of the streams that are really sent, under either link.

Amplitudes a are [snapshot, receiver, AP, subband].
"""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Floats, Ints
from vlcgui._kernel import kernel, kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, empty, load, power_of, store, sum_of_lanes, zero_for
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.streams import (
    Sending,
    Streams,
    empty_streams,
    hear,
    list_streams,
    load_weights,
    sending_of,
)


class Powers(NamedTuple):
    """The powers in A² that receivers hear from the APs in their wanted stream's band.

    Each is [snapshot, receiver, subband].
    """

    signal: Floats  # |a·w|² of the wanted stream
    interference: Floats  # Σ |a·w|² of the other streams
    of_lamps: Floats  # Σ_i |a_i|² ‖W(i,:)‖², to which clipping distortion is proportional


def powers_heard(sent: Transmission, amplitudes_a: Amplitudes, wanted: Ints) -> Powers:
    """Return the powers at receivers that each decode the stream `wanted` [snapshot, receiver].

    They are 0 where that stream is NONE, or is not sent.
    """
    powers = Powers(*np.zeros((3, *wanted.shape, amplitudes_a.shape[-1])))
    if amplitudes_a.size:
        _fill_powers(sending_of(sent), amplitudes_a, wanted, powers)
    return powers


def own_streams(sent: Transmission) -> Ints:
    """Return the stream that each UE wants, [snapshot, UE]: the one with its own number."""
    wanted = np.empty_like(sent.cluster_of_ue)
    wanted[:] = np.arange(wanted.shape[1])
    return wanted


def strongest_streams(sent: Transmission, amplitudes_a: Amplitudes) -> Ints:
    """Return each receiver's strongest stream over the whole band, or NONE if it hears none.

    A tie goes to the lower AP, as it does when a UE joins one.
    """
    chosen = np.full(amplitudes_a.shape[:2], NONE)
    if amplitudes_a.size:
        _fill_strongest(sending_of(sent), amplitudes_a, chosen)
    return chosen


@kernel
def _fill_powers(sending: Sending, a: Amplitudes, wanted: Ints, powers: Powers) -> None:
    """Write the powers of every snapshot, taking as many subbands at once as there are lanes."""
    streams = empty_streams(sending, a)
    for n in range(len(a)):
        count = list_streams(sending, n, streams)
        for first in range(0, a.shape[3], LANES):
            load_weights(sending, n, first, streams)
            _add_up(streams, count, sending.band_of_ap, a, wanted, n, first, powers)


@kernel_without_heap
def _add_up(
    streams: Streams,
    count: int,
    band_of_ap: Ints,
    a: Amplitudes,
    wanted: Ints,
    n: int,
    first: int,
    powers: Powers,
) -> None:
    """Write the powers of snapshot n, in the subbands from `first` on."""
    zero = zero_for(a)
    for j in range(a.shape[1]):
        own = NONE if wanted[n, j] == NONE else streams.place_of_stream[wanted[n, j]]
        if own == NONE:
            continue
        hear(streams, count, a[n, j], first, zero)
        band = band_of_ap[streams.lead_ap[own]]
        interference = zero
        for place in range(count):
            if place != own and band_of_ap[streams.lead_ap[place]] == band:
                interference += power_of(streams.heard_a[place])
        of_lamps = zero
        for ap in range(len(band_of_ap)):
            if band_of_ap[ap] == band:
                of_lamps += power_of(load(a[n, j, ap], first, zero)) * streams.loads[ap]
        store(powers.signal[n, j], first, power_of(streams.heard_a[own]))
        store(powers.interference[n, j], first, interference)
        store(powers.of_lamps[n, j], first, of_lamps)


@kernel
def _fill_strongest(sending: Sending, a: Amplitudes, chosen: Ints) -> None:
    """Write each receiver's strongest stream into `chosen` [snapshot, receiver]."""
    snapshot_count, receiver_count, _, subband_count = a.shape
    zero = zero_for(a)
    streams = empty_streams(sending, a)
    powers_a2 = empty(streams.lead_ap.shape, 0.0)
    for n in range(snapshot_count):
        count = list_streams(sending, n, streams)
        for j in range(receiver_count):
            for place in range(count):
                powers_a2[place] = 0.0
            for first in range(0, subband_count, LANES):
                if j == 0 or subband_count > LANES:
                    load_weights(sending, n, first, streams)
                hear(streams, count, a[n, j], first, zero)
                for place in range(count):
                    power_a2 = power_of(streams.heard_a[place])
                    powers_a2[place] += sum_of_lanes(power_a2, subband_count - first)
            best = _strongest_place(powers_a2, streams.lead_ap, count)
            if best != NONE:
                chosen[n, j] = streams.stream_at[best]


@kernel_inlined
def _strongest_place(powers_a2: Floats, lead_ap: Ints, count: int) -> int:
    """Return the place with the most power, or NONE if none has any. The lower AP wins a tie."""
    best = NONE
    most_a2 = 0.0
    for place in range(count):
        is_tie = powers_a2[place] == most_a2 > 0
        if powers_a2[place] > most_a2 or (is_tie and lead_ap[place] < lead_ap[best]):
            best = place
            most_a2 = powers_a2[place]
    return best
