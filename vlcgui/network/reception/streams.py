"""The streams that are in the air in one snapshot, and how strong each is at a receiver.

The UEs' streams come first. Then comes one for each AP, which it sends when it is idle.
"""

from typing import NamedTuple

from vlcgui._arrays import NONE, Amplitudes, Ints
from vlcgui._kernel import kernel, kernel_without_heap
from vlcgui._lanes import LaneArray, Lanes, any_lane, empty, load, power_of, zero_for
from vlcgui.network.precoding.transmission import Transmission


class Sending(NamedTuple):
    """The fields of a `Transmission` that kernels need, as a tuple that they can take."""

    weights: Amplitudes  # [snapshot, stream, AP, subband]
    cluster_of_ap: Ints
    cluster_of_stream: Ints
    band_of_ap: Ints
    idle_streams: bool


def sending_of(sent: Transmission) -> Sending:
    return Sending(
        weights=sent.stream_weights,
        cluster_of_ap=sent.cluster_of_ap,
        cluster_of_stream=sent.cluster_of_ue,
        band_of_ap=sent.band_of_ap,
        idle_streams=sent.idle_streams,
    )


class Streams(NamedTuple):
    """The streams that are sent, in a row of places. Those of a cluster lie side by side."""

    place_of_stream: Ints  # NONE for a stream that is not sent
    stream_at: Ints  # [place]
    lead_ap: Ints  # [place]: the first AP that sends the stream
    span: Ints  # [AP, 2]: from which place to which the AP sends
    weights: LaneArray  # [AP, n]: in its span's nth place, in the subbands at hand
    loads: LaneArray  # [AP]: the sum of the squares of those weights
    heard_a: LaneArray  # [place]: at the latest receiver


@kernel
def empty_streams(sending: Sending, amplitudes_a: Amplitudes) -> Streams:
    """Return empty arrays for any snapshot, in the kind of number that those amplitudes have."""
    _, stream_count, ap_count, _ = sending.weights.shape
    count = stream_count + ap_count
    zero = zero_for(amplitudes_a)
    number = load(amplitudes_a[0, 0, 0], 0, zero)
    return Streams(
        place_of_stream=empty((count,), 0),
        stream_at=empty((count,), 0),
        lead_ap=empty((count,), 0),
        span=empty((ap_count, 2), 0),
        weights=empty((ap_count, stream_count + 1), number),
        loads=empty((ap_count,), zero),
        heard_a=empty((count,), number),
    )


@kernel_without_heap
def list_streams(sending: Sending, n: int, streams: Streams) -> int:
    """Give the streams of snapshot n their places, and return their number."""
    _, stream_count, ap_count, _ = sending.weights.shape
    of_ap = sending.cluster_of_ap[n]
    place_of_stream, stream_at, lead_ap, span, _, _, _ = streams
    for stream in range(len(place_of_stream)):
        place_of_stream[stream] = NONE
    count = 0
    for ap in range(ap_count):
        first_ap = 0
        while of_ap[first_ap] != of_ap[ap]:
            first_ap += 1
        span[ap, 0] = count
        if of_ap[ap] == NONE:
            if sending.idle_streams:
                stream_at[count] = stream_count + ap
                lead_ap[count] = ap
                count += 1
        elif first_ap == ap:  # a cluster's first AP lists its streams
            for stream in range(stream_count):
                if sending.cluster_of_stream[n, stream] == of_ap[ap]:
                    stream_at[count] = stream
                    lead_ap[count] = _first_sender(sending.weights[n, stream], ap)
                    count += lead_ap[count] != NONE
        else:  # and its other APs share that span
            span[ap, 0] = span[first_ap, 0]
            span[ap, 1] = span[first_ap, 1]
            continue
        span[ap, 1] = count
    for place in range(count):
        place_of_stream[stream_at[place]] = place
    return count


@kernel_without_heap
def _first_sender(weights: Amplitudes, start: int) -> int:
    """Return the first AP from `start` on with any weight [AP, subband] for a stream, or NONE."""
    for ap in range(start, len(weights)):
        for subband in range(weights.shape[1]):
            if weights[ap, subband] != 0:
                return ap
    return NONE


@kernel_without_heap
def load_weights(sending: Sending, n: int, first: int, streams: Streams) -> None:
    """Fill `weights` and `loads` for snapshot n, in the subbands from `first` on."""
    zero = zero_for(sending.weights)
    for ap in range(len(streams.span)):
        start = streams.span[ap, 0]
        streams.loads[ap] = 0.0
        for k in range(streams.span[ap, 1] - start):
            stream = streams.stream_at[start + k]
            if stream < sending.weights.shape[1]:
                streams.weights[ap, k] = load(sending.weights[n, stream, ap], first, zero)
            else:  # an idle AP sends its own stream at full power
                streams.weights[ap, k] = 1.0
            streams.loads[ap] += power_of(streams.weights[ap, k])


@kernel_without_heap
def hear(streams: Streams, count: int, amplitudes_a: Amplitudes, first: int, zero: Lanes) -> None:
    """Write `heard_a` for a receiver that has these amplitudes [AP, subband]."""
    for place in range(count):
        streams.heard_a[place] = 0.0
    for ap in range(len(amplitudes_a)):
        amplitude_a = load(amplitudes_a[ap], first, zero)
        if any_lane(power_of(amplitude_a)):
            heard_a = streams.heard_a[streams.span[ap, 0] : streams.span[ap, 1]]
            for k in range(len(heard_a)):
                heard_a[k] += amplitude_a * streams.weights[ap, k]
