"""The collectors of a run, and how their sums become a scheme's result."""

import copy
import functools
import sys
from typing import Any, NamedTuple, Self

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.delay_histogram import DelayHistogram
from vlcgui.simulation.metrics.rate_histogram import RateHistogram
from vlcgui.simulation.metrics.result import SchemeResult, fairness, fifth_percentile, half_interval
from vlcgui.simulation.metrics.search_counts import SearchCounts
from vlcgui.simulation.metrics.throughput import Throughput
from vlcgui.simulation.metrics.use_counts import UseCounts
from vlcgui.simulation.metrics.use_result import UseResult
from vlcgui.simulation.record import SlotRecord


class Tally(NamedTuple):
    """The collectors of one scheme, in one batch of snapshots."""

    throughput: Throughput
    search: SearchCounts
    rates: RateHistogram
    use: UseCounts
    delays: DelayHistogram

    @classmethod
    def empty(cls, bandwidth_mhz: float) -> Self:
        return cls(
            Throughput(),
            SearchCounts(),
            RateHistogram(bandwidth_mhz),
            UseCounts(),
            DelayHistogram(),
        )

    def add(self, record: SlotRecord) -> None:
        for collector in self:
            collector.add(record)

    def copy(self) -> "Tally":
        return Tally._make(map(copy.copy, self))

    def to_plain(self) -> list[dict[str, Any]]:
        return [collector.to_plain() for collector in self]

    @classmethod
    def from_plain(cls, plain: list[dict[str, Any]]) -> Self:
        kinds = cls.__annotations__.values()
        return cls._make(kind.from_plain(each) for kind, each in zip(kinds, plain, strict=True))


class Totals:
    """One scheme's finished batches, from which its result is worked out.

    How the snapshots were shared out among the batches changes no bit of it.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._throughputs: list[Throughput] = []
        self._searches: list[SearchCounts] = []
        self._uses: list[UseCounts] = []
        self._delays: list[DelayHistogram] = []
        self._rates = RateHistogram(scenario.link.bandwidth_mhz)

    def merge(self, tally: Tally) -> None:
        """Add the next batch, which must not change afterwards."""
        self._throughputs.append(tally.throughput)
        self._searches.append(tally.search)
        self._uses.append(tally.use)
        self._delays = [*_as_one(self._delays), tally.delays]
        self._rates = self._rates.plus(tally.rates)

    def plus(self, tally: Tally) -> Self:
        """Return new totals with that batch too. It counts with the slots that it has."""
        totals = copy.copy(self)
        totals._throughputs = self._throughputs.copy()
        totals._searches = self._searches.copy()
        totals._uses = self._uses.copy()
        totals.merge(tally)
        return totals

    def result(self) -> SchemeResult:
        """Return the scheme's figures over all batches so far."""
        batches = self._throughputs
        # Each snapshot has its own number of slots, since the last may be under way.
        slots = np.repeat([b.slots for b in batches], [len(b.utility_sum) for b in batches])
        throughput = np.concatenate([each.rate_sum_mbps for each in batches]) / slots[:, None]
        utility = np.concatenate([each.utility_sum for each in batches]) / slots
        sfi, jain = fairness(throughput)
        samples = {"mean_utility": utility, "sfi": sfi, "jain": jain}
        has_ues = throughput.size > 0
        if has_ues:
            unserved = np.concatenate([each.unserved_slots for each in batches]).sum(axis=1)
            samples["mean_throughput_mbps"] = throughput.mean(axis=1)
            samples["unserved_fraction"] = unserved / slots / throughput.shape[1]
        mean = float(throughput.mean()) if has_ues else None
        mean_sfi = float(sfi.mean()) if len(sfi) else None
        counts = self._rates.counts
        bins = np.flatnonzero(counts)
        searches = self._searches
        was_searched = searches[0].combinations is not None
        return SchemeResult(
            mean_throughput_mbps=mean,
            ci95_mbps=half_interval(samples.get("mean_throughput_mbps", ())),
            p5_throughput_mbps=fifth_percentile(throughput) if has_ues else None,
            sfi=mean_sfi,
            delta=mean / mean_sfi if mean and mean_sfi else None,  # eq. 24
            jain=float(jain.mean()) if len(jain) else None,
            unserved_fraction=float(counts[0] / counts.sum()) if has_ues else None,
            mean_utility=float((utility * slots).sum() / slots.sum()),
            mean_combinations=self._mean_combinations(int(slots.sum())) if was_searched else None,
            unproven_slots=sum(each.unproven_slots for each in searches) if was_searched else None,
            ue_throughput_mbps=throughput.mean(axis=0),
            snapshot_throughput_mbps=throughput,
            _samples=samples,
            _rate_bins=bins,
            _rate_counts=counts[bins],
            _bandwidth_mhz=self._rates.bandwidth_mhz,
            _use=self._use_result(throughput, slots),
            cut_short_slots=sum(each.cut_short_slots for each in searches),
            has_own_precoder=any(each.has_own_precoder for each in batches),
        )

    def _use_result(self, throughput_mbps: Floats, slots: Ints) -> UseResult:
        shapes = [each.rate_sum_mbps.shape for each in self._throughputs]
        return UseResult(
            scenario=self._scenario,
            throughput_mbps=throughput_mbps,
            slots=slots,
            counts=tuple(zip(self._uses, shapes, strict=True)),
            delays=tuple(self._delays),
        )

    def _mean_combinations(self, slot_count: int) -> float | None:
        """Return the mean size of a slot's literal search, or None if no float can hold it."""
        total = sum(sum(each.combinations.tolist()) for each in self._searches)
        return None if total // slot_count > sys.float_info.max else total / slot_count


def _as_one(histograms: list[DelayHistogram]) -> list[DelayHistogram]:
    """Return the histograms added up, so that a long run keeps no more than two."""
    return [functools.reduce(DelayHistogram.plus, histograms)] if histograms else []
