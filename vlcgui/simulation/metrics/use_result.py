"""A scheme's figures on frames, handovers and radios. Each is worked out when it is asked for."""

import functools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.delay_histogram import DelayHistogram
from vlcgui.simulation.metrics.satisfaction import shortest_snapshot_s, who_is_satisfied
from vlcgui.simulation.metrics.use_counts import UseCounts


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

    @cached_property
    def is_satisfied(self) -> Bools:
        """Whether each UE was satisfied in each snapshot, [snapshot, UE]."""
        return who_is_satisfied(
            self.scenario, self.throughput_mbps, self.on_time_frames, self.late_frames
        )

    @cached_property
    def on_time_share(self) -> Floats:
        on_time = self.on_time_frames.sum(axis=0)
        counted = on_time + self.late_frames.sum(axis=0)
        return on_time / np.where(counted, counted, np.nan)

    @cached_property
    def handovers(self) -> Floats:
        return self._of_all_snapshots("handovers").mean(axis=0)

    @cached_property
    def radio_mbps(self) -> Floats:
        return (self._of_all_snapshots("radio_sum_mbps") / self.slots[:, None]).mean(axis=0)

    @cached_property
    def delay_histogram(self) -> DelayHistogram:
        return functools.reduce(DelayHistogram.plus, self.delays, DelayHistogram())

    def _of_all_snapshots(self, name: str) -> np.ndarray:
        """Return one of the counts as an array [snapshot, UE]."""
        batches = [np.broadcast_to(getattr(each, name), shape) for each, shape in self.counts]
        return np.concatenate(batches)
