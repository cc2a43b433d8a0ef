"""The channel between every UE and every AP at one instant."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from vlcgui._arrays import Bools, Floats, Records
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True, slots=True)
class Channel:
    """Matrices are [UE, AP]. Several schemes share one channel, so nobody may write to it."""

    ue_position_m: Floats  # [UE, 2]
    distance_m: Floats
    los_gain: Floats
    reflected_gain: Floats
    los_a: Floats  # s = γ √π P h, the photocurrent at full power
    reflected_a: Floats  # e, likewise
    links: Bools  # the link graph's edges

    @classmethod
    def from_gains(
        cls,
        scenario: Scenario,
        points_m: Floats,
        distance_m: Floats,
        los: Floats,
        reflected: Floats,
    ) -> Self:
        # √π is ACO-OFDM's: its electrical power is π P².
        scale_a = np.array([ap.power_w for ap in scenario.aps])
        scale_a *= scenario.receiver.responsivity_a_per_w * math.sqrt(math.pi)
        los_a = los * scale_a
        return cls(points_m, distance_m, los, reflected, los_a, reflected * scale_a, los_a > 0)

    @classmethod
    def at(cls, scenario: Scenario, points_m: Floats, reflected: Floats | None = None) -> Self:
        """For probes that face up at the floor positions [point, 2]."""
        return cls.of_poses(
            scenario, poses_at(points_m, scenario.receiver.height_m), False, reflected
        )

    @classmethod
    def of_poses(
        cls, scenario: Scenario, poses: Records, are_held: bool, reflected: Floats | None = None
    ) -> Self:
        optics = Optics.of(scenario)
        los, distance_m = los_gain(optics, poses, len(poses) * are_held)
        if reflected is None:
            reflected = reflected_gain(optics, poses, are_held)
        return cls.from_gains(
            scenario, poses["position_m"][:, :2].copy(), distance_m, los, reflected
        )

    def rows(self, start: int, stop: int) -> "Channel":
        return Channel(
            self.ue_position_m[start:stop],
            self.distance_m[start:stop],
            self.los_gain[start:stop],
            self.reflected_gain[start:stop],
            self.los_a[start:stop],
            self.reflected_a[start:stop],
            self.links[start:stop],
        )
