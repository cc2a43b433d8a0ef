"""The collector of the distribution of each UE's delays."""

import math
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.simulation.metrics.collector import Collector
from vlcgui.simulation.record import SlotRecord

# A delay is counted in the nearest of bins that are 0.1% apart, from a microsecond to hours.
_SHORTEST_S = 1e-6
_BINS_PER_NEPER = 1000
_BINS = 2**15
_MOST_PENDING_SLOTS = 256  # sorting many slots' delays in at once is far quicker than each alone


def _no_bins() -> Ints:
    return np.zeros(0, np.int64)


@dataclass
class DelayHistogram(Collector):
    """The number of frames that were on time in each bin of the delay, for each UE.

    Only the bins that hold any are kept. The snapshots of a batch are counted together.
    """

    bins: Ints = field(default_factory=_no_bins)  # the UE times `_BINS`, plus its bin; sorted
    counts: Ints = field(default_factory=_no_bins)
    pending: tuple[Floats, ...] = ()  # the latest slots' delays, which are not yet counted

    def add(self, record: SlotRecord) -> None:
        if record.delivery.delays_s is not None:
            self.pending = (*self.pending, record.delivery.delays_s)
            if len(self.pending) >= _MOST_PENDING_SLOTS:
                vars(self).update(vars(self.plus(type(self)())))

    def plus(self, other: Self) -> Self:
        """Return the histogram of both, with nothing pending."""
        pending = (*self.pending, *other.pending)
        if not (pending or other.bins.size):
            return self
        new_bins = _no_bins()
        if pending:
            new_bins = np.concatenate([_bins_of(each) for each in _side_by_side(pending)])
        counts = np.concatenate([self.counts, other.counts, np.ones_like(new_bins)])
        bins, places = np.unique(
            np.concatenate([self.bins, other.bins, new_bins]), return_inverse=True
        )
        return type(self)(bins, np.bincount(places, counts, len(bins)).astype(np.int64))

    def percentiles_ms(self, percent: float, ue_count: int) -> Floats:
        """Return the delay that so many percent of each UE's frames stay within, or NaN."""
        ues, delays_ms = self._ues_and_delays_ms()
        totals = np.bincount(ues, self.counts, ue_count)
        wanted = np.cumsum(totals) - totals + np.ceil(totals * percent / 100 - 1e-9)
        places = np.searchsorted(np.cumsum(self.counts), wanted)
        return np.where(totals > 0, np.append(delays_ms, np.nan)[places], np.nan)

    def means_ms(self, ue_count: int) -> Floats:
        """Return each UE's mean delay, or NaN if none of its frames has arrived."""
        ues, delays_ms = self._ues_and_delays_ms()
        totals = np.bincount(ues, self.counts, ue_count)
        return np.bincount(ues, self.counts * delays_ms, ue_count) / np.where(
            totals, totals, np.nan
        )

    def to_plain(self) -> dict[str, Any]:
        counted = self.plus(type(self)())
        return {"bins": counted.bins.tolist(), "counts": counted.counts.tolist()}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        return cls(np.array(plain["bins"], np.int64), np.array(plain["counts"], np.int64))

    def _ues_and_delays_ms(self) -> tuple[Ints, Floats]:
        ues, bins = np.divmod(self.bins, _BINS)
        return ues, 1000 * _SHORTEST_S * np.exp(bins / _BINS_PER_NEPER)


def _side_by_side(slots: tuple[Floats, ...]) -> list[Floats]:
    """Return the slots' delays joined along the frames, in one array for each size of batch."""
    sizes = {len(each) for each in slots}
    return [np.concatenate([each for each in slots if len(each) == n], axis=-1) for n in sizes]


def _bins_of(delays_s: Floats) -> Ints:
    """Return the bin of each delay [snapshot, UE, frame] that is not NaN."""
    is_given = ~np.isnan(delays_s)
    bins = np.rint(_BINS_PER_NEPER * (np.log(delays_s[is_given]) - math.log(_SHORTEST_S)))
    return is_given.nonzero()[1] * _BINS + bins.clip(0, _BINS - 1).astype(np.int64)
