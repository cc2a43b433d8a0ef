"""A scheme's figures on frames, handovers and radios."""

import functools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.delay_histogram import DelayHistogram
from vlcgui.simulation.metrics.satisfaction import is_smooth, shortest_snapshot_s, who_has_frames
from vlcgui.simulation.metrics.use_counts import UseCounts


class UseFigures(NamedTuple):
    """The figures that a result reports. Arrays are [UE], and NaN where there are no frames."""

    satisfied_share: float | None
    on_time_share: Floats
    delay_p99_ms: Floats
    delay_mean_ms: Floats
    handovers: Floats
    radio_mbps: Floats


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

    @cached_property
    def figures(self) -> UseFigures:
        """The figures, which are worked out only now, since the window has a result each slot."""
        ue_count = self.throughput_mbps.shape[1]
        on_time = self.on_time_frames.sum(axis=0)
        counted = on_time + self.late_frames.sum(axis=0)
        delays = functools.reduce(DelayHistogram.plus, self.delays, DelayHistogram())
        radio_mbps = self._of_all_snapshots("radio_sum_mbps") / self.slots[:, None]
        is_satisfied = self.who_is_satisfied(self.scenario.requirements.throughput_mbps)
        is_judged = ue_count and self.is_long_enough
        return UseFigures(
            satisfied_share=float(is_satisfied.mean()) if is_judged else None,
            on_time_share=on_time / np.where(counted, counted, np.nan),
            delay_p99_ms=delays.percentiles_ms(99, ue_count),
            delay_mean_ms=delays.means_ms(ue_count),
            handovers=self._of_all_snapshots("handovers").mean(axis=0),
            radio_mbps=radio_mbps.mean(axis=0),
        )

    def _of_all_snapshots(self, name: str) -> np.ndarray:
        """Return one of the counts as an array [snapshot, UE]."""
        batches = [np.broadcast_to(getattr(each, name), shape) for each, shape in self.counts]
        return np.concatenate(batches)
