"""Throughput, fairness and the CDFs, gathered in memory that does not grow with the slots."""

import copy
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import stdtrit

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel
from vlcgui.simulation.slots import SlotRecord

# Rates are counted in bins that end at B · (k / 800)²: bin 0 is "no data", and a bin is 0.1 Mbit/s
# wide at 100 Mbit/s in the paper's 20 MHz.
_BINS_PER_ROOT = 800
_USUAL_BINS, _ALL_BINS = 4096, 12_802  # the last holds the rate of the largest finite SINR
_RESAMPLES = 1000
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
    _samples: Mapping[str, Floats] = field(repr=False)
    _rate_bins: Ints = field(repr=False)  # those that are not empty
    _rate_counts: Ints = field(repr=False)
    _bandwidth_mhz: float = field(repr=False)
    cut_short_slots: int = 0  # in which `refined` reached the limit on its effort
    has_own_precoder: bool = False  # then it was judged by `exact`, whatever the scenario says

    def rate_cdf(self) -> tuple[Floats, Floats]:
        """Rates in Mbit/s, and the share of UE-slots at or below each."""
        shares = np.cumsum(self._rate_counts) / max(1, self._rate_counts.sum())
        return self._bandwidth_mhz * (self._rate_bins / _BINS_PER_ROOT) ** 2, shares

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
            **({"cut_short_slots": self.cut_short_slots} if self.cut_short_slots else {}),
            **({"interference": "exact"} if self.has_own_precoder else {}),
        }


class _Snapshot(NamedTuple):
    """The means over one snapshot's slots."""

    throughput_mbps: Floats
    utility: float
    unserved_ues: float
    combinations: float | None
    slots: int
    unproven_slots: int
    cut_short_slots: int
    has_own_precoder: bool


class Tally:
    """Running sums for one scheme. How snapshots are shared out among tallies changes no bit."""

    def __init__(self, ue_count: int, bandwidth_mhz: float) -> None:
        self._bandwidth_mhz = bandwidth_mhz
        self._snapshots: list[_Snapshot] = []
        self._rate_counts = np.zeros(_USUAL_BINS, np.int64)
        self._combinations: int | None = None
        self._has_own_precoder = False
        self._start_snapshot(ue_count)

    def add(self, record: SlotRecord) -> None:
        rates = record.received.rate_mbps
        if not _count_rates(rates, self._bandwidth_mhz, self._rate_sum_mbps, self._rate_counts):
            self._use_all_bins()
            _count_rates(rates, self._bandwidth_mhz, self._rate_sum_mbps, self._rate_counts)
        self._slots += 1
        self._utility += record.utility
        self._cut_short += record.counters.get("cut_short", 0)
        self._has_own_precoder |= record.sent.may_leak
        if "combinations" in record.counters:
            self._combinations = (self._combinations or 0) + record.counters["combinations"]
            self._unproven += record.counters["unproven"]

    def end_snapshot(self) -> None:
        self._snapshots.append(self._open_snapshot())
        self._start_snapshot(len(self._rate_sum_mbps))

    def copy(self) -> Self:
        twin = copy.copy(self)
        for name in ("_snapshots", "_rate_sum_mbps", "_rate_counts"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def to_plain(self) -> dict[str, Any]:
        """The finished snapshots, in types that JSON holds exactly."""
        bins = np.flatnonzero(self._rate_counts)
        return {
            "snapshots": [[each[0].tolist(), *each[1:]] for each in self._snapshots],
            "bins": bins.tolist(),
            "counts": self._rate_counts[bins].tolist(),
        }

    def merge_plain(self, plain: Mapping[str, Any]) -> None:
        self._snapshots += [
            _Snapshot(np.array(first), *rest) for first, *rest in plain["snapshots"]
        ]
        if max(plain["bins"], default=0) >= _USUAL_BINS:
            self._use_all_bins()
        self._rate_counts[plain["bins"]] += np.array(plain["counts"], np.int64)

    def result(self) -> SchemeResult:
        """The figures so far. A snapshot under way counts with the slots that it has."""
        snapshots = self._snapshots + ([self._open_snapshot()] if self._slots else [])
        rows, utility, unserved, combinations, slots, unproven, cut, own = zip(
            *snapshots, strict=True
        )
        throughput, counts = np.array(rows), self._rate_counts
        bins = np.flatnonzero(counts)
        has_ues, was_searched = throughput.size > 0, combinations[0] is not None
        mean = float(throughput.mean()) if has_ues else None
        sfi, jain = fairness(throughput)
        mean_sfi = float(sfi.mean()) if len(sfi) else None
        samples = {"mean_utility": np.array(utility), "sfi": sfi, "jain": jain}
        if has_ues:
            samples["mean_throughput_mbps"] = throughput.mean(axis=1)
            samples["unserved_fraction"] = np.array(unserved) / throughput.shape[1]
        mean_count = (
            float(np.array(slots) / sum(slots) @ combinations) if was_searched else math.inf
        )
        return SchemeResult(
            mean_throughput_mbps=mean,
            ci95_mbps=half_interval(samples.get("mean_throughput_mbps", ())),
            p5_throughput_mbps=float(np.percentile(throughput, 5)) if has_ues else None,
            sfi=mean_sfi,
            delta=mean / mean_sfi if mean and mean_sfi else None,  # eq. 24
            jain=float(jain.mean()) if len(jain) else None,
            unserved_fraction=float(counts[0] / counts.sum()) if has_ues else None,
            mean_utility=float(np.average(utility, weights=slots)),
            mean_combinations=mean_count if math.isfinite(mean_count) else None,
            unproven_slots=sum(unproven) if was_searched else None,
            ue_throughput_mbps=throughput.mean(axis=0),
            snapshot_throughput_mbps=throughput,
            _samples=samples,
            _rate_bins=bins,
            _rate_counts=counts[bins],
            _bandwidth_mhz=self._bandwidth_mhz,
            cut_short_slots=sum(cut),
            has_own_precoder=any(own),
        )

    def _use_all_bins(self) -> None:
        self._rate_counts = np.pad(self._rate_counts, (0, _ALL_BINS - len(self._rate_counts)))

    def _start_snapshot(self, ue_count: int) -> None:
        self._rate_sum_mbps = np.zeros(ue_count)
        self._slots, self._unproven, self._cut_short, self._utility = 0, 0, 0, 0.0
        self._combinations, self._has_own_precoder = None, False
        self._unserved_before = int(self._rate_counts[0])

    def _open_snapshot(self) -> _Snapshot:
        return _Snapshot(
            self._rate_sum_mbps / self._slots,
            self._utility / self._slots,
            (int(self._rate_counts[0]) - self._unserved_before) / self._slots,
            _mean_count(self._combinations, self._slots),
            self._slots,
            self._unproven,
            self._cut_short,
            self._has_own_precoder,
        )


def _mean_count(total: int | None, slots: int) -> float | None:
    if total is None:
        return None
    return math.inf if total // slots > sys.float_info.max else total / slots


def without_distributions(result: SchemeResult) -> SchemeResult:
    """All that a sweep reports, in a small part of the memory."""
    none = np.empty(0, np.int64)
    return replace(
        result, snapshot_throughput_mbps=np.empty((0, 0)), _rate_bins=none, _rate_counts=none
    )


def samples_of(result: SchemeResult, metric: str) -> Floats:
    """A figure's value in each snapshot that defines it; empty if it is no mean over snapshots."""
    return result._samples.get(metric, np.empty(0))


def half_interval(samples: Floats | tuple[()]) -> float | None:
    """The half-width of Student's 95% interval for the mean."""
    if len(samples) < 2:
        return None
    spread = np.std(samples, ddof=1) / math.sqrt(len(samples))
    return float(stdtrit(len(samples) - 1, 0.975) * spread)


def half_interval_of_p5(mbps: Floats, less_mbps: Floats | None = None) -> float:
    """By a bootstrap over the rows [snapshot, UE]; or that of the difference from another run."""
    rng, resampled, count = np.random.default_rng(0), [], len(mbps)
    for _ in range(_RESAMPLES):
        checkpoint()
        picked = rng.integers(count, size=count)
        less = 0 if less_mbps is None else np.percentile(less_mbps[picked], 5)
        resampled.append(np.percentile(mbps[picked], 5) - less)
    return float(stdtrit(count - 1, 0.975) * np.std(resampled)) if np.ptp(resampled) else 0.0


def fairness(throughput: Floats) -> tuple[Floats, Floats]:
    """SFI (eq. 23) and Jain's index of each snapshot in which anyone got data."""
    served = throughput[throughput.any(axis=1)]
    if not served.size:
        return np.empty(0), np.empty(0)
    relative = served / served.mean(axis=1, keepdims=True)
    sfi = np.ptp(relative, axis=1)
    return np.where(sfi > _ROUNDING_SFI, sfi, 0), 1 / (relative**2).mean(axis=1)


@kernel
def _count_rates(rates: Floats, bandwidth_mhz: float, sums: Floats, counts: Ints) -> bool:
    """False, with nothing counted, if there are too few bins."""
    for rate in rates:
        if _bin_of(rate, bandwidth_mhz) >= len(counts):
            return False
    for ue, rate in enumerate(rates):
        sums[ue] += rate
        counts[_bin_of(rate, bandwidth_mhz)] += 1
    return True


@kernel
def _bin_of(rate_mbps: float, bandwidth_mhz: float) -> int:
    position = math.sqrt(rate_mbps) / math.sqrt(bandwidth_mhz) * _BINS_PER_ROOT
    return math.ceil(position) if position < _ALL_BINS - 1 else _ALL_BINS - 1
