"""The objective of the searching schemes: the `worst_case` utility of a formation.

Under `worst_case`, UE j of a cluster gets ξ = φ² / (N₀B + Σ e²), summed over the APs outside the
cluster. So utility adds up over clusters, and each one's share depends on that cluster alone.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.schemes.protocol import Situation

NOISE_SHARE = 1e-12  # a smaller relative gain is rounding


class Objective(NamedTuple):
    """Utility = Σ weight · ln(1 + φ² / (floor + Σ echo)), in units where the noise is 1."""

    los: Floats  # [UE, AP]
    echo: Floats  # [UE, AP], e²
    floor: Floats  # [UE]: noise, and the echoes of APs that are not part of this problem
    weight: Floats  # [UE]

    def part(self, aps: Sequence[int], ues: Sequence[int]) -> "Objective":
        rows, columns = np.array(ues), np.array(aps)
        echo = self.echo[rows]
        inside = echo.take(columns, axis=1)
        echo[:, columns] = 0
        floor = self.floor[rows] + echo.sum(axis=1)
        return Objective(self.los[rows].take(columns, axis=1), inside, floor, self.weight[rows])


def objective_of(now: Situation) -> Objective:
    link, channel = now.site.scenario.link, now.channel
    noise_a = math.sqrt(now.site.link.noise_a2())
    return Objective(
        channel.los_a / noise_a,
        (channel.reflected_a / noise_a) ** 2,
        np.ones(len(now.average_mbps)),
        link.bandwidth_mhz / 4 / math.log(2) / now.average_mbps,
    )


def utility_by_ue(now: Situation, sent: Transmission) -> Floats:
    """By the same code that computes the slot's rates."""
    link, own = now.site.worst_case_link, np.arange(len(now.average_mbps))
    return link.rate_mbps(link.sinr(now.channel, sent, own)) / now.average_mbps


def utility_of(now: Situation, sent: Transmission) -> float:
    return float(utility_by_ue(now, sent).sum())
