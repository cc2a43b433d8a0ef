"""The frames that each UE asks for. The seed, the snapshot and the UE alone decide them.

A frame's random numbers are a hash of its number. So no list of frames is kept, and a queue needs
to remember only where it is.
"""

import math

import numpy as np

from vlcgui._arrays import Ints, Record, Records
from vlcgui._kernel import kernel_inlined
from vlcgui.scenario.model import Scenario, random_ue_numbers, traffic_of_ues
from vlcgui.scenario.traffic import deadline_ms, frames_per_s

SOURCE = np.dtype(
    [
        ("frames_per_s", float),  # 0 for full traffic, which has no frames and never ends
        ("is_poisson", bool),  # or else the frames come at a steady pace
        ("phase", float),  # of a steady pace, in frames
        ("mean_bits", float),  # of a frame
        ("spread", float),  # the standard deviation of its size over the mean
        ("deadline_s", float),
        ("key", np.uint64),  # of its random numbers
    ],
    align=True,
)

_GOLDEN = 0.618034  # its multiples spread any number of UEs' phases evenly
_MOST_OFF = 0.5  # a frame's size is within this share of the mean (3GPP TR 38.838)
_LISTED_STREAM = 100  # in the seed, these keep the keys apart from the mobility's random numbers
_RANDOM_STREAM = 101


def sources_of(scenario: Scenario, snapshots: Ints) -> Records | None:
    """Return the sources [snapshot, UE], or None if all UEs have full traffic."""
    traffic = traffic_of_ues(scenario)
    if all(each.kind == "full" for each in traffic):
        return None
    sources = np.zeros((len(snapshots), len(traffic)), SOURCE)
    sources["frames_per_s"] = [frames_per_s(each) for each in traffic]
    sources["is_poisson"] = [each.kind == "files" for each in traffic]
    sources["phase"] = _GOLDEN * np.arange(1, len(traffic) + 1) % 1
    sources["mean_bits"] = [
        1e6 * (each.rate_mbps or 0) / (frames_per_s(each) or math.inf) for each in traffic
    ]
    sources["spread"] = [each.size_spread if each.kind == "stream" else 0 for each in traffic]
    sources["deadline_s"] = [deadline_ms(each) / 1000 for each in traffic]
    numbers = np.array(random_ue_numbers(scenario), int)
    for n, snapshot in enumerate(snapshots.tolist()):
        listed = _keys(scenario, (snapshot, _LISTED_STREAM), len(scenario.ues))
        drawn = _keys(scenario, (snapshot, _RANDOM_STREAM), numbers.max(initial=0))
        sources["key"][n] = np.concatenate([listed, drawn[numbers - 1]])
    return sources


def _keys(scenario: Scenario, stream: tuple[int, int], count: int) -> np.ndarray:
    seed = np.random.SeedSequence(scenario.run.seed, spawn_key=stream)
    return np.random.PCG64(seed).random_raw(count)


@kernel_inlined
def arrival_s(source: Record, frame: int, before_s: float) -> float:
    """Return when a frame arrives, given when the one before it did, or 0 for the first."""
    if source.is_poisson:
        return before_s - math.log(_uniform(source.key, frame, 0)) / source.frames_per_s
    return (frame + source.phase) / source.frames_per_s


@kernel_inlined
def size_bits(source: Record, frame: int) -> float:
    """Return a frame's size, from a truncated Gaussian: by Box and Muller, and by rejection."""
    draw = 1
    while source.spread > 0:
        radius = math.sqrt(-2 * math.log(_uniform(source.key, frame, draw)))
        off = source.spread * radius * math.cos(2 * math.pi * _uniform(source.key, frame, draw + 1))
        if abs(off) <= _MOST_OFF:
            return source.mean_bits * (1 + off)
        draw += 2
    return source.mean_bits


@kernel_inlined
def _uniform(key: np.uint64, frame: int, draw: int) -> float:
    """Return a number above 0 and below 1 that depends on all three arguments."""
    bits = _mixed(_mixed(key, frame), draw) >> np.uint64(12)
    return (float(bits) + 0.5) / 2.0**52


@kernel_inlined
def _mixed(state: np.uint64, step: int) -> np.uint64:
    """Return the output of the SplitMix64 generator, so many steps after that state."""
    bits = state + np.uint64(step + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
