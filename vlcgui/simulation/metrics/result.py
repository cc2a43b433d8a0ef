"""A scheme's figures over a run, and the statistics behind them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import stdtrit

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui.simulation.metrics.rate_histogram import upper_edges_mbps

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
        return upper_edges_mbps(self._rate_bins, self._bandwidth_mhz), shares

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
    rng = np.random.default_rng(0)
    resampled = []
    count = len(mbps)
    for _ in range(_RESAMPLES):
        checkpoint()
        picked = rng.integers(count, size=count)
        less = 0 if less_mbps is None else fifth_percentile(less_mbps[picked])
        resampled.append(fifth_percentile(mbps[picked]) - less)
    return float(stdtrit(count - 1, 0.975) * np.std(resampled)) if np.ptp(resampled) else 0.0


def fifth_percentile(values: Floats) -> float:
    """Return `np.percentile(values, 5)`, whose own checks take longer than a slot in the window."""
    place = 0.05 * (values.size - 1)
    below = math.floor(place)
    above = math.ceil(place)
    ordered = np.partition(values, (below, above), axis=None)
    return float(ordered[below] + (ordered[above] - ordered[below]) * (place - below))


def fairness(throughput: Floats) -> tuple[Floats, Floats]:
    """SFI (eq. 23) and Jain's index of each snapshot in which anyone got data."""
    served = throughput[throughput.any(axis=1)]
    if not served.size:
        return np.empty(0), np.empty(0)
    relative = served / served.mean(axis=1, keepdims=True)
    sfi = np.ptp(relative, axis=1)
    return np.where(sfi > _ROUNDING_SFI, sfi, 0), 1 / (relative**2).mean(axis=1)
