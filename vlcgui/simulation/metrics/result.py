"""A scheme's figures over a run, and the statistics behind them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import stdtrit

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui.simulation.metrics.in_use import USE_METRICS
from vlcgui.simulation.metrics.rate_histogram import upper_edges_mbps
from vlcgui.simulation.metrics.use_result import UseFigures, UseResult

_RESAMPLES = 1000  # of the bootstrap; more would steady its interval, and take longer
_QUANTILE_95 = 0.975  # the upper end of a two-sided 95% interval
_ROUNDING_SFI = 1e-12  # equal throughputs can differ by this much
_OF_EACH_UE = (
    "ue_on_time_share",
    "ue_delay_p99_ms",
    "ue_delay_mean_ms",
    "ue_handovers",
    "ue_radio_mbps",
)


@dataclass(frozen=True, eq=False)
class SchemeResult:
    """One scheme's figures over a run. An undefined figure is None."""

    mean_throughput_mbps: float | None
    ci95_mbps: float | None  # the half-width, over snapshots
    p5_throughput_mbps: float | None
    sfi: float | None  # the service fairness index (eq. 23); lower is fairer
    delta: float | None  # Δ, the mean throughput over the SFI (eq. 24)
    jain: float | None  # Jain's fairness index
    unserved_fraction: float | None  # of the UE-slots
    mean_utility: float
    mean_combinations: float | None  # these two are for `exhaustive` alone
    unproven_slots: int | None
    ue_throughput_mbps: Floats  # [UE]
    snapshot_throughput_mbps: Floats = field(repr=False)  # [snapshot, UE]
    _samples: Mapping[str, Floats] = field(repr=False)  # see `samples_of`
    _rate_bins: Ints = field(repr=False)  # those that are not empty
    _rate_counts: Ints = field(repr=False)
    _bandwidth_mhz: float = field(repr=False)
    _use: UseResult | UseFigures = field(repr=False)  # a sweep keeps only the figures
    cut_short_slots: int = 0  # in which `refined` reached the limit on its effort
    has_own_precoder: bool = False  # then it was judged by `exact`, whatever the scenario says

    @property
    def satisfied_share(self) -> float | None:
        """The share of all snapshots' UEs that are satisfied, unless snapshots are too short."""
        return self._use_figures.satisfied_share

    @property
    def ue_on_time_share(self) -> Floats:
        """The share of each UE's frames that were on time. It is NaN for a UE without frames."""
        return self._use_figures.on_time_share

    @property
    def ue_delay_p99_ms(self) -> Floats:
        """The 99th percentile of the delays of each UE's frames that were on time, or NaN."""
        return self._use_figures.delay_p99_ms

    @property
    def ue_delay_mean_ms(self) -> Floats:
        """The mean delay of each UE's frames that were on time, or NaN."""
        return self._use_figures.delay_mean_ms

    @property
    def ue_handovers(self) -> Floats:
        """The mean number of each UE's handovers in a snapshot."""
        return self._use_figures.handovers

    @property
    def ue_radio_mbps(self) -> Floats:
        """The part of each UE's throughput that came by WiFi."""
        return self._use_figures.radio_mbps

    @property
    def _use_figures(self) -> UseFigures:
        return self._use if isinstance(self._use, UseFigures) else self._use.figures

    def rate_cdf(self) -> tuple[Floats, Floats]:
        """Return rates in Mbit/s, and the share of UE-slots at or below each."""
        shares = np.cumsum(self._rate_counts) / max(1, self._rate_counts.sum())
        return upper_edges_mbps(self._rate_bins, self._bandwidth_mhz), shares

    def throughput_cdf(self) -> tuple[Floats, Floats]:
        """Return throughputs in Mbit/s, and the share of all snapshots' UEs at or below each."""
        values, counts = np.unique(self.snapshot_throughput_mbps, return_counts=True)
        return values, np.cumsum(counts) / max(1, counts.sum())

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as `vlcgui run --json` prints them."""
        figures: dict[str, Any] = {
            "mean_throughput_mbps": self.mean_throughput_mbps,
            "ci95_mbps": self.ci95_mbps,
            "p5_throughput_mbps": self.p5_throughput_mbps,
            "sfi": self.sfi,
            "delta": self.delta,
            "jain": self.jain,
            "unserved_fraction": self.unserved_fraction,
            "mean_utility": self.mean_utility,
            "ue_throughput_mbps": self.ue_throughput_mbps.tolist(),
            "satisfied_share": self.satisfied_share,
        }
        for name in _OF_EACH_UE:
            values = getattr(self, name).tolist()
            figures[name] = [None if math.isnan(value) else value for value in values]
        if self.unproven_slots is not None:
            figures["mean_combinations"] = self.mean_combinations
            figures["unproven_slots"] = self.unproven_slots
        if self.cut_short_slots:
            figures["cut_short_slots"] = self.cut_short_slots
        if self.has_own_precoder:
            figures["interference"] = "exact"
        return figures


def without_distributions(result: SchemeResult) -> SchemeResult:
    """Return the result without its CDFs, which a sweep does not report, to save memory."""
    none = np.empty(0, np.int64)
    return replace(
        result,
        snapshot_throughput_mbps=np.empty((0, 0)),
        _rate_bins=none,
        _rate_counts=none,
        _use=result._use_figures,
    )


def use_of(result: SchemeResult) -> UseResult:
    """Return the figures on frames in each snapshot, which the public result keeps private."""
    assert isinstance(result._use, UseResult)
    return result._use


def samples_of(result: SchemeResult, metric: str) -> Floats:
    """Return a figure's value in each snapshot that defines it.

    The array is empty if the figure is not a mean over snapshots.
    """
    samples = result._use_figures.samples if metric in USE_METRICS else result._samples
    return samples.get(metric, np.empty(0))


def value_of(result: SchemeResult, metric: str) -> float | None:
    """Return the figure of that name, or None if it is undefined."""
    if metric not in USE_METRICS:
        return getattr(result, metric)
    samples = samples_of(result, metric)
    return float(samples.mean()) if len(samples) else None


def metrics_used_by(results: Iterable[SchemeResult]) -> list[str]:
    """Return those of USE_METRICS that are in use in any of these runs."""
    used = {name for result in results for name in result._use_figures.metrics_in_use}
    return [name for name in USE_METRICS if name in used]


def table_row(result: SchemeResult, use_metrics: Iterable[str]) -> dict[str, Any]:
    """Return the figures that are one number each, with those of USE_METRICS that are given."""
    row = {
        name: value
        for name, value in result.to_dict().items()
        if not isinstance(value, list) and name not in USE_METRICS
    }
    return row | {name: value_of(result, name) for name in use_metrics}


def half_interval(samples: Floats | tuple[()]) -> float | None:
    """Return the half-width of Student's 95% confidence interval for the samples' mean."""
    if len(samples) < 2:
        return None
    spread = np.std(samples, ddof=1) / math.sqrt(len(samples))
    return float(stdtrit(len(samples) - 1, _QUANTILE_95) * spread)


def half_interval_of_p5(mbps: Floats, less_mbps: Floats | None = None) -> float:
    """Return the half-width of a 95% interval for the 5th percentile of `mbps` [snapshot, UE].

    The standard error comes from a bootstrap over whole snapshots. With `less_mbps`, of the same
    snapshots, the interval is for the difference of the two percentiles.
    """
    rng = np.random.default_rng(0)
    resampled = []
    count = len(mbps)
    for _ in range(_RESAMPLES):
        checkpoint()
        picked = rng.integers(count, size=count)
        less = 0 if less_mbps is None else fifth_percentile(less_mbps[picked])
        resampled.append(fifth_percentile(mbps[picked]) - less)
    return float(stdtrit(count - 1, _QUANTILE_95) * np.std(resampled)) if np.ptp(resampled) else 0.0


def fifth_percentile(values: Floats) -> float:
    """Return `np.percentile(values, 5)`, whose own checks take longer than a slot in the window."""
    place = 0.05 * (values.size - 1)
    below = math.floor(place)
    above = math.ceil(place)
    ordered = np.partition(values, (below, above), axis=None)
    return float(ordered[below] + (ordered[above] - ordered[below]) * (place - below))


def fairness(throughput: Floats) -> tuple[Floats, Floats]:
    """Return the SFI (eq. 23) and Jain's index of each snapshot in which anyone got data.

    `throughput` is [snapshot, UE]. The SFI is (highest − lowest) / mean, and Jain's index is the
    squared mean over the mean square.
    """
    served = throughput[throughput.any(axis=1)]
    if not served.size:
        return np.empty(0), np.empty(0)
    relative = served / served.mean(axis=1, keepdims=True)
    sfi = np.ptp(relative, axis=1)
    return np.where(sfi > _ROUNDING_SFI, sfi, 0), 1 / (relative**2).mean(axis=1)
