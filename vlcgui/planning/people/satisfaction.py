"""The share of people who are satisfied, and how sure that share is.

The UEs of a snapshot share their luck, so the sample is the snapshots' shares. A verdict looks at
it after 24, 48, 96 … snapshots, and ends at the first look at which the interval clears the
requirement. Each look is allowed a sixth of the error, so that one interval of 95% holds over all
of them (Bonferroni).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri, stdtrit

from vlcgui._arrays import Bools, Floats
from vlcgui.scenario.model import Scenario, has_frames
from vlcgui.scenario.zones import Requirements
from vlcgui.simulation.metrics.result import SchemeResult, use_of
from vlcgui.simulation.metrics.satisfaction import who_has_frames

LOOKS = (24, 48, 96, 192, 384, 768)  # the numbers of snapshots after which sampling may end
_QUANTILE = 1 - 0.025 / len(LOOKS)  # two-sided 95%, with the error shared among the looks
# A few snapshots may all miss a rare bad one: under `greedy`, a whole room can starve at once. So
# one more is imagined, this far from the mean. In a larger crowd, such luck hits only a group.
_UNSEEN_DEVIATION = 0.5
_UES_WITH_ONE_LUCK = 48  # the size of such a group
_ROUNDING = 1e-12  # so that a share that equals the requirement meets it in floating point


@dataclass(frozen=True, eq=False)
class People:
    """What the scenario's own UEs got in the snapshots that were judged."""

    requirements: Requirements
    run: SchemeResult
    slots: int  # in each snapshot
    is_exact: bool  # further snapshots would only repeat these
    is_last_look: bool  # the effort allows no more snapshots
    notes: tuple[str, ...] = ()  # on how the snapshots differ from the scenario's own

    @property
    def snapshot_count(self) -> int:
        return len(self.is_satisfied)

    @property
    def count(self) -> int:
        """The number of people in the room."""
        return self.is_satisfied.shape[1]

    @cached_property
    def is_satisfied(self) -> Bools:
        """Whether each UE had its frames on time, or the required throughput, [snapshot, UE]."""
        return use_of(self.run).who_is_satisfied(self.requirements.throughput_mbps)

    @property
    def scenario(self) -> Scenario:
        """The scenario as it was simulated: with the run of these snapshots."""
        return use_of(self.run).scenario

    @property
    def has_frames(self) -> bool:
        """Whether anyone is judged by frames, and not by throughput."""
        return has_frames(self.scenario)

    @property
    def late_shares(self) -> Floats:
        """The share of the frames that were late, [snapshot, UE with frames]."""
        use = use_of(self.run)
        shares = use.late_frames / np.maximum(use.on_time_frames + use.late_frames, 1)
        return shares[:, who_has_frames(self.scenario)]

    @property
    def radio_share(self) -> float:
        """The share of all carried data that went by WiFi."""
        carried_mbps = self.run.ue_throughput_mbps.sum()
        return float(use_of(self.run).figures.radio_mbps.sum() / (carried_mbps or 1))

    @cached_property
    def share(self) -> float:
        """The share of the UEs that are satisfied, over all snapshots."""
        return float(self.is_satisfied.mean())

    @cached_property
    def ci95(self) -> float:
        """The half-width of the share's interval."""
        if self.is_exact or not (self.has_frames or self.requirements.throughput_mbps):
            return 0.0
        return half_width(self.is_satisfied.mean(axis=1), self.count)

    @property
    def interval(self) -> tuple[float, float]:
        """The confidence interval of the share, cut off at 0 and 1."""
        return max(0, self.share - self.ci95), min(1, self.share + self.ci95)

    @property
    def passed(self) -> bool:
        """Whether the estimate meets the requirement, be that clear or not."""
        return self.share >= self.requirements.satisfied_share - _ROUNDING

    @property
    def may_be_overloaded(self) -> bool:
        """Whether it passes only by counting UEs whose queues may still be growing at the end."""
        keeps_up = self.is_satisfied & ~use_of(self.run).who_is_behind()
        return self.passed and keeps_up.mean() < self.requirements.satisfied_share - _ROUNDING

    @property
    def is_clear(self) -> bool:
        """Whether the requirement lies outside the interval."""
        wanted = self.requirements.satisfied_share
        if wanted == 0 or (wanted == 1 and not self.passed):  # one exception disproves "everybody"
            return True
        return not self.ci95 or abs(self.share - wanted) > self.ci95

    @property
    def is_final(self) -> bool:
        return self.is_clear or self.is_last_look

    @property
    def assured_mbps(self) -> float:
        """The throughput that the required share of the people did get."""
        best_first = np.sort(self.run.snapshot_throughput_mbps, axis=None)[::-1]
        needed = math.ceil(self.requirements.satisfied_share * len(best_first) - _ROUNDING)
        return float(best_first[max(0, needed - 1)])


def half_width(shares: Floats, ue_count: int) -> float:
    """Return the half-width for the mean of the shares [snapshot], each of so many UEs.

    It is that of Student's t interval, but never less than that of Wilson's score interval for as
    many independent UEs. That matters with few UEs, where a run of good luck shows no spread at
    all.
    """
    count = len(shares)
    mean = shares.mean()
    unseen = _UNSEEN_DEVIATION**2 * min(1, _UES_WITH_ONE_LUCK / ue_count)
    variance = (((shares - mean) ** 2).sum() + unseen) / count
    students = stdtrit(count, _QUANTILE) * math.sqrt(variance / count)
    widening = ndtri(_QUANTILE) ** 2 / (count * ue_count)
    spread = math.sqrt(widening * mean * (1 - mean) + widening**2 / 4)
    wilsons = (widening * abs(0.5 - mean) + spread) / (1 + widening)
    return float(min(1, max(students, wilsons)))
