"""The collector of the distribution of rates over all UEs and slots."""

import math
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._kernel import kernel_without_heap
from vlcgui.simulation.metrics.collector import Collector
from vlcgui.simulation.record import SlotRecord

# Rates are counted in bins that end at B · (k / 800)²: bin 0 is "no data", and a bin is 0.1 Mbit/s
# wide at 100 Mbit/s in the paper's 20 MHz.
_BINS_PER_ROOT = 800
_LAST_BIN = 12_801  # it holds the rate of the largest finite SINR


@dataclass
class RateHistogram(Collector):
    """The number of UE-slots in each bin of the delivered rate, for the CDF of the rates."""

    bandwidth_mhz: float
    counts: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # up to the highest rate

    def add(self, record: SlotRecord) -> None:
        """Count one slot's rates. If one is beyond the last bin, count again with more bins."""
        rates_mbps = record.received.rate_mbps.ravel()
        counts = self.counts.copy()
        needed = _count_rates(rates_mbps, self.bandwidth_mhz, counts)
        if needed > len(counts):
            counts = _padded(self.counts, needed)
            _count_rates(rates_mbps, self.bandwidth_mhz, counts)
        self.counts = counts

    def plus(self, other: Self) -> Self:
        counts = _padded(self.counts, max(len(self.counts), len(other.counts)))
        counts[: len(other.counts)] += other.counts
        return type(self)(self.bandwidth_mhz, counts)

    def to_plain(self) -> dict[str, Any]:
        """Return the bins that are not empty, which are few, with their counts."""
        bins = np.flatnonzero(self.counts)
        counts = self.counts[bins].tolist()
        return {"bandwidth_mhz": self.bandwidth_mhz, "bins": bins.tolist(), "counts": counts}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        counts = np.zeros(max(plain["bins"], default=-1) + 1, np.int64)
        counts[plain["bins"]] = plain["counts"]
        return cls(plain["bandwidth_mhz"], counts)


def upper_edges_mbps(bins: Ints, bandwidth_mhz: float) -> Floats:
    return bandwidth_mhz * (bins / _BINS_PER_ROOT) ** 2


def _padded(counts: Ints, length: int) -> Ints:
    padded = np.zeros(length, np.int64)
    padded[: len(counts)] = counts
    return padded


@kernel_without_heap
def _count_rates(rates_mbps: Floats, bandwidth_mhz: float, counts: Ints) -> int:
    """Count the rates that have a bin, and return the number of bins that all would need."""
    needed = 0
    for rate_mbps in rates_mbps:
        position = math.sqrt(rate_mbps) / math.sqrt(bandwidth_mhz) * _BINS_PER_ROOT
        number = math.ceil(position) if position < _LAST_BIN else _LAST_BIN
        needed = max(needed, number + 1)
        if number < len(counts):
            counts[number] += 1
    return needed
