"""Throughput, fairness and the CDFs, gathered in memory that does not grow with the slots."""

import copy
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from scipy.special import stdtrit

from vlcgui._arrays import Floats, Ints
from vlcgui._kernel import kernel

if TYPE_CHECKING:
    from vlcgui.simulation.slots import SlotRecord

# Rates are counted in bins that end at B · (k / 800)²: bin 0 is "no data", and a bin is 0.1 Mbit/s
# wide at 100 Mbit/s in the paper's 20 MHz.
_BINS_PER_ROOT = 800
_BIN_COUNT = 4096
_ROUNDING_SFI = 1e-12  # equal throughputs can differ by this much


@dataclass(frozen=True, eq=False)
class SchemeResult:
    """One scheme's figures over a run. An undefined figure is None."""

    mean_throughput_mbps: float | None
    ci95_mbps: float | None  # the half-width, over snapshots
    p5_throughput_mbps: float | None
    sfi: float | None
    delta: float | None
    jain: float | None
    unserved_fraction: float | None
    mean_utility: float
    mean_combinations: float | None  # these two are for `exhaustive` alone
    unproven_slots: int | None
    ue_throughput_mbps: Floats  # [UE]
    snapshot_throughput_mbps: Floats = field(repr=False)  # [snapshot, UE]
    _rate_counts: Ints = field(repr=False)
    _bandwidth_mhz: float = field(repr=False)

    def rate_cdf(self) -> tuple[Floats, Floats]:
        """Rates in Mbit/s, and the share of UE-slots at or below each."""
        bins = np.flatnonzero(self._rate_counts)
        shares = np.cumsum(self._rate_counts[bins]) / max(1, self._rate_counts.sum())
        return self._bandwidth_mhz * (bins / _BINS_PER_ROOT) ** 2, shares

    def throughput_cdf(self) -> tuple[Floats, Floats]:
        """Throughputs in Mbit/s, and the share of all snapshots' UEs at or below each."""
        values, counts = np.unique(self.snapshot_throughput_mbps, return_counts=True)
        return values, np.cumsum(counts) / max(1, counts.sum())

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui run --json` prints it."""
        search = {
            "mean_combinations": self.mean_combinations,
            "unproven_slots": self.unproven_slots,
        }
        return {
            "mean_throughput_mbps": self.mean_throughput_mbps,
            "ci95_mbps": self.ci95_mbps,
            "p5_throughput_mbps": self.p5_throughput_mbps,
            "sfi": self.sfi,
            "delta": self.delta,
            "jain": self.jain,
            "unserved_fraction": self.unserved_fraction,
            "mean_utility": self.mean_utility,
            "ue_throughput_mbps": self.ue_throughput_mbps.tolist(),
            **(search if self.unproven_slots is not None else {}),
        }


class Tally:
    """Running sums for one scheme. Whole tallies are merged in snapshot order."""

    def __init__(self, ue_count: int, bandwidth_mhz: float) -> None:
        self._bandwidth_mhz = bandwidth_mhz
        self._throughputs_mbps: list[Floats] = []  # of the finished snapshots
        self._rate_sum_mbps = np.zeros(ue_count)  # of the snapshot under way
        self._open_slots = 0
        self._open_utility = 0.0
        self._slots = 0
        self._utility = 0.0
        self._rate_counts = np.zeros(_BIN_COUNT, np.int64)
        self._counters: dict[str, int] = {}

    def add(self, record: "SlotRecord") -> None:
        rates = record.received.rate_mbps
        _count_rates(rates, self._bandwidth_mhz, self._rate_sum_mbps, self._rate_counts)
        self._open_slots += 1
        self._open_utility += record.utility
        self._add_counters(record.counters)

    def end_snapshot(self) -> None:
        self._throughputs_mbps.append(self._rate_sum_mbps / self._open_slots)
        self._rate_sum_mbps = np.zeros_like(self._rate_sum_mbps)
        self._slots += self._open_slots
        self._utility += self._open_utility
        self._open_slots, self._open_utility = 0, 0.0

    def merge(self, later: "Tally") -> None:
        self._throughputs_mbps += later._throughputs_mbps
        self._slots += later._slots
        self._utility += later._utility
        self._rate_counts += later._rate_counts
        self._add_counters(later._counters)

    def copy(self) -> Self:
        twin = copy.copy(self)
        for name in ("_throughputs_mbps", "_rate_sum_mbps", "_rate_counts", "_counters"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def result(self) -> SchemeResult:
        """The figures so far. A snapshot under way counts with the slots that it has."""
        whole = self.copy()
        if whole._open_slots:
            whole.end_snapshot()
        throughput = np.array(whole._throughputs_mbps)
        has_ues = throughput.size > 0
        mean = float(throughput.mean()) if has_ues else None
        sfi, jain = fairness(throughput)
        counts = whole._rate_counts
        return SchemeResult(
            mean_throughput_mbps=mean,
            ci95_mbps=half_interval(throughput.mean(axis=1)) if has_ues else None,
            p5_throughput_mbps=float(np.percentile(throughput, 5)) if has_ues else None,
            sfi=sfi,
            delta=mean / sfi if mean and sfi else None,  # eq. 24
            jain=jain,
            unserved_fraction=float(counts[0] / counts.sum()) if has_ues else None,
            mean_utility=whole._utility / whole._slots,
            ue_throughput_mbps=throughput.mean(axis=0),
            snapshot_throughput_mbps=throughput,
            _rate_counts=counts,
            _bandwidth_mhz=self._bandwidth_mhz,
            mean_combinations=_mean_count(whole._counters.get("combinations"), whole._slots),
            unproven_slots=whole._counters.get("unproven"),
        )

    def _add_counters(self, counters: Mapping[str, int]) -> None:
        for name, value in counters.items():
            self._counters[name] = self._counters.get(name, 0) + value


def _mean_count(total: int | None, slots: int) -> float | None:
    """None also where the mean is beyond the range of a float."""
    return None if total is None or total // slots > sys.float_info.max else total / slots


def half_interval(samples: Floats) -> float | None:
    """The half-width of Student's 95% interval for the mean."""
    if len(samples) < 2:
        return None
    return float(stdtrit(len(samples) - 1, 0.975) * samples.std(ddof=1) / math.sqrt(len(samples)))


def fairness(throughput: Floats) -> tuple[float | None, float | None]:
    """SFI (eq. 23) and Jain's index, averaged over the snapshots in which anyone got data."""
    served = throughput[throughput.any(axis=1)]
    if not served.size:
        return None, None
    relative = served / served.mean(axis=1, keepdims=True)
    sfi = float(np.ptp(relative, axis=1).mean())
    return sfi if sfi > _ROUNDING_SFI else 0.0, float((1 / (relative**2).mean(axis=1)).mean())


@kernel
def _count_rates(rates: Floats, bandwidth_mhz: float, sums: Floats, counts: Ints) -> None:
    for ue in range(len(rates)):
        sums[ue] += rates[ue]
        position = math.sqrt(rates[ue]) / math.sqrt(bandwidth_mhz) * _BINS_PER_ROOT
        counts[math.ceil(position) if position < _BIN_COUNT - 1 else _BIN_COUNT - 1] += 1
