"""Each UE's first-in, first-out queue of frames with deadlines.

The frames of a UE are numbered. Those from `head` up to `tail` are waiting, and only the one at the
head can be partly sent. Queues are arrays [snapshot, UE] of QUEUE, and are never written to once
they have been returned.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Record, Records, copy_of
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.simulation.traffic.sources import arrival_s, size_bits

QUEUE = np.dtype(
    [
        ("head", np.int64),  # the oldest frame that waits
        ("head_arrival_s", float),
        ("head_bits", float),  # that are left of it
        ("tail", np.int64),  # the next frame to arrive
        ("tail_arrival_s", float),
        ("waiting_bits", float),  # infinite for full traffic
        ("on_time", np.int64),  # of the frames that count, so far
        ("late", np.int64),
        ("dropped_bits", float),  # so far, of all frames
    ]
)

_SAME_TIME_S = 1e-9  # so that rounding does not decide whether a frame makes its slot
_NOTHING_BITS = 1e-6  # less than this is left of a frame only by rounding


class SlotTime(NamedTuple):
    """When a slot starts and ends, and when its snapshot ends."""

    start_s: float
    end_s: float
    last_end_s: float  # a frame whose deadline falls after this does not count


def empty_queues(sources: Records) -> Records:
    """Return the queues before the first slot."""
    queues = np.zeros(sources.shape, QUEUE)
    _start(sources.ravel(), queues.ravel())
    return queues


def with_arrivals(queues: Records, sources: Records, time: SlotTime) -> Records:
    """Return the queues at a slot's start: with the new frames, and without those too late."""
    after = copy_of(queues)
    _admit_and_drop(sources.ravel(), after.ravel(), time)
    return after


def after_sending(
    queues: Records, sources: Records, time: SlotTime, offered_mbps: Floats
) -> tuple[Records, Floats, Floats]:
    """Return the queues after a slot at those rates, the rates really carried, and the delays.

    The delays [snapshot, UE, frame] are in seconds, of the frames that count and were completed.
    Spare places hold NaN.
    """
    after = copy_of(queues)
    most_waiting = int((queues["tail"] - queues["head"]).max(initial=0))
    delays_s = np.full((queues.size, most_waiting), np.nan)
    carried_mbps = offered_mbps.copy()
    _send(sources.ravel(), after.ravel(), time, carried_mbps.ravel(), delays_s)
    return after, carried_mbps, delays_s.reshape(*queues.shape, most_waiting)


def at_the_end(queues: Records, sources: Records, time: SlotTime) -> Records:
    """Return the queues after the last slot, when a frame that was due just then is late too."""
    just_after_s = time.last_end_s + 2 * _SAME_TIME_S
    return with_arrivals(queues, sources, time._replace(end_s=just_after_s))


@kernel_without_heap
def _start(sources: Records, queues: Records) -> None:
    for n in range(len(queues)):
        queue = queues[n]
        if sources[n].frames_per_s:
            queue.tail_arrival_s = arrival_s(sources[n], 0, 0.0)
            queue.head_arrival_s = queue.tail_arrival_s
            queue.head_bits = size_bits(sources[n], 0)
        else:
            queue.tail_arrival_s = math.inf
            queue.waiting_bits = math.inf


@kernel_without_heap
def _admit_and_drop(sources: Records, queues: Records, time: SlotTime) -> None:
    for n in range(len(queues)):
        source = sources[n]
        queue = queues[n]
        while queue.tail_arrival_s <= time.start_s + _SAME_TIME_S:
            queue.waiting_bits += size_bits(source, queue.tail)
            queue.tail += 1
            queue.tail_arrival_s = arrival_s(source, queue.tail, queue.tail_arrival_s)
        too_old_s = time.end_s - source.deadline_s - _SAME_TIME_S
        while queue.head < queue.tail and queue.head_arrival_s < too_old_s:
            queue.late += _head_counts(source, queue, time)
            queue.dropped_bits += queue.head_bits
            _remove_head(source, queue)


@kernel_without_heap
def _send(
    sources: Records, queues: Records, time: SlotTime, rates_mbps: Floats, delays_s: Floats
) -> None:
    """Empty each queue at its rate, and cut the rate to what the queue had to send."""
    bits_per_mbps = 1e6 * (time.end_s - time.start_s)
    for n in range(len(queues)):
        source = sources[n]
        queue = queues[n]
        if not source.frames_per_s:
            continue
        left_bits = rates_mbps[n] * bits_per_mbps
        sent_bits = 0.0
        done = 0
        while queue.head < queue.tail and left_bits + _NOTHING_BITS >= queue.head_bits:
            left_bits -= queue.head_bits
            sent_bits += queue.head_bits
            if _head_counts(source, queue, time):
                queue.on_time += 1
                delays_s[n, done] = time.end_s - queue.head_arrival_s
                done += 1
            _remove_head(source, queue)
        if queue.head == queue.tail:
            rates_mbps[n] = sent_bits / bits_per_mbps
        else:
            queue.head_bits -= left_bits
            queue.waiting_bits -= left_bits


@kernel_inlined
def _head_counts(source: Record, queue: Record, time: SlotTime) -> bool:
    return bool(queue.head_arrival_s + source.deadline_s <= time.last_end_s + _SAME_TIME_S)


@kernel_inlined
def _remove_head(source: Record, queue: Record) -> None:
    queue.head += 1
    queue.waiting_bits = queue.waiting_bits - queue.head_bits if queue.head < queue.tail else 0.0
    queue.head_arrival_s = arrival_s(source, queue.head, queue.head_arrival_s)
    queue.head_bits = size_bits(source, queue.head)
