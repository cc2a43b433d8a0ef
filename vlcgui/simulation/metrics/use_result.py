"""A scheme's figures on frames, handovers and radios."""

import functools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.delay_histogram import DelayHistogram
from vlcgui.simulation.metrics.in_use import metrics_in_use
from vlcgui.simulation.metrics.satisfaction import (
    LEAST_OVERLOAD,
    is_smooth,
    shortest_snapshot_s,
    who_has_frames,
)
from vlcgui.simulation.metrics.use_counts import UseCounts


class UseFigures(NamedTuple):
    """The figures that a result reports. Arrays are [UE], and NaN where there are no frames."""

    satisfied_share: float | None
    on_time_share: Floats
    delay_p99_ms: Floats
    delay_mean_ms: Floats
    handovers: Floats
    radio_mbps: Floats
    samples: dict[str, Floats]  # of each of USE_METRICS, in each snapshot that defines it
    metrics_in_use: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class UseResult:
    """The counts of a run's batches, and the figures that follow from them."""

    scenario: Scenario
    throughput_mbps: Floats  # [snapshot, UE]
    slots: Ints  # [snapshot]: that have been run
    counts: tuple[tuple[UseCounts, tuple[int, int]], ...]  # each batch's, with its arrays' shape
    delays: tuple[DelayHistogram, ...]

    @property
    def on_time_frames(self) -> Ints:
        return self._of_all_snapshots("on_time_frames")

    @property
    def late_frames(self) -> Ints:
        return self._of_all_snapshots("late_frames")

    @property
    def handovers(self) -> Ints:
        return self._of_all_snapshots("handovers")

    @property
    def radio_mbps(self) -> Floats:
        return self._of_all_snapshots("radio_sum_mbps") / self.slots[:, None]

    @property
    def is_long_enough(self) -> bool:
        """Whether the snapshots hold enough frames to tell who is satisfied."""
        run = self.scenario.run
        return run.slots * run.slot_ms / 1000 >= shortest_snapshot_s(self.scenario) - 1e-9

    def who_is_satisfied(self, wanted_mbps: float) -> Bools:
        """Return [snapshot, UE] whose frames were on time, or whose full traffic got that rate."""
        return np.where(
            who_has_frames(self.scenario),
            is_smooth(self.on_time_frames, self.late_frames),
            self.throughput_mbps >= wanted_mbps,
        )

    def who_is_behind(self) -> Bools:
        """Return [snapshot, UE] who ends on so long a wait that their queue may be growing."""
        lengths_s = self.slots[:, None] * self.scenario.run.slot_ms / 1000
        waits_s = lengths_s - self._of_all_snapshots("head_arrival_s")
        return who_has_frames(self.scenario) & (waits_s > LEAST_OVERLOAD * lengths_s)

    @cached_property
    def figures(self) -> UseFigures:
        """The figures, which are worked out only now, since the window has a result each slot."""
        ue_count = self.throughput_mbps.shape[1]
        on_time = self.on_time_frames.sum(axis=0)
        counted = on_time + self.late_frames.sum(axis=0)
        delays = functools.reduce(DelayHistogram.plus, self.delays, DelayHistogram())
        samples = self._samples() if ue_count else {}
        satisfied = samples.get("satisfied_share", np.empty(0))
        return UseFigures(
            satisfied_share=float(satisfied.mean()) if len(satisfied) else None,
            on_time_share=on_time / np.where(counted, counted, np.nan),
            delay_p99_ms=delays.percentiles_ms(99, ue_count),
            delay_mean_ms=delays.means_ms(ue_count),
            handovers=self.handovers.mean(axis=0),
            radio_mbps=self.radio_mbps.mean(axis=0),
            samples=samples,
            metrics_in_use=metrics_in_use(self.scenario),
        )

    def _samples(self) -> dict[str, Floats]:
        """Return each metric in the snapshots that define it. One under way may be too short."""
        on_time = self.on_time_frames.sum(axis=1)
        counted = on_time + self.late_frames.sum(axis=1)
        delay_sum_ms = self._of_all_snapshots("delay_sum_ns").sum(axis=1) / 1e6
        lengths_s = self.slots * self.scenario.run.slot_ms / 1000
        is_judged = lengths_s >= shortest_snapshot_s(self.scenario) - 1e-9
        is_satisfied = self.who_is_satisfied(self.scenario.requirements.throughput_mbps)
        return {
            "satisfied_share": is_satisfied[is_judged].mean(axis=1),
            "on_time_share": on_time[counted > 0] / counted[counted > 0],
            "mean_delay_ms": delay_sum_ms[on_time > 0] / on_time[on_time > 0],
            "handovers": self.handovers.mean(axis=1),
            "radio_mbps": self.radio_mbps.mean(axis=1),
        }

    def _of_all_snapshots(self, name: str) -> np.ndarray:
        """Return one of the counts as an array [snapshot, UE]."""
        batches = [np.broadcast_to(getattr(each, name), shape) for each, shape in self.counts]
        return np.concatenate(batches)
