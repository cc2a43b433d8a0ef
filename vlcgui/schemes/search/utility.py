"""The objective of the searching schemes: the `worst_case` utility of a formation.

Under `worst_case`, UE j of a cluster gets ξ = φ² / (N₀B + Σ e²), summed over the APs outside the
cluster. So utility adds up over clusters, and each one's share depends on that cluster alone.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.network.formation import Formation
from vlcgui.network.hardware import margin_of
from vlcgui.network.precoding.protocol import Knowledge
from vlcgui.network.precoding.transmission import Transmission, transmit
from vlcgui.scenario.link import Link, measure_of
from vlcgui.schemes.protocol import Situation

NOISE_SHARE = 1e-12  # a smaller relative gain is rounding
_PAPERS = Link()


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
    link, channel, known = now.site.scenario.link, now.channel, now.knowledge
    noise_a = math.sqrt(now.site.link.noise_a2())
    los, echo = channel.los_a / noise_a, (channel.reflected_a / noise_a) ** 2
    if link.model == "paper":
        return Objective(
            los, echo, np.ones(len(los)), link.bandwidth_mhz / 4 / math.log(2) / now.average_mbps
        )
    # An estimate. Its floor has the distortion, and the reflections that no precoder clears.
    floor = 1 + known.distortion * (los**2).sum(axis=1)
    floor += (link.csi == "direct") * (echo * channel.links).sum(axis=1)
    weight = link.bandwidth_mhz / math.log(2) / now.average_mbps
    return Objective(los / math.sqrt(margin_of(link)), echo, floor, weight)


def as_searched(now: Situation, formation: Formation) -> Transmission:
    """By the paper's zero-forcing on the direct light, whichever precoder will be used."""
    channel = replace(now.channel, parts=None) if now.channel.parts else now.channel
    return transmit(formation, Knowledge(_PAPERS, channel, now.average_mbps, now.priority))


def utility_by_ue(now: Situation, sent: Transmission) -> Floats:
    """Under the paper's link, by the same code that computes the slot's rates."""
    if now.channel.parts:
        los, echo, floor, weight = objective_of(now)
        signal = (los * sent.precoder.T).sum(axis=1) ** 2
        return weight * np.log1p(signal / (floor + (echo * ~sent.together).sum(axis=1)))
    link, own = now.site.worst_case_link, np.arange(len(now.average_mbps))
    return link.rate_mbps(link.sinr(now.channel, sent, own)) / now.average_mbps


def utility_of(now: Situation, sent: Transmission) -> float:
    return float(utility_by_ue(now, sent).sum())


def utility_name(now: Situation) -> str:
    link = now.site.scenario.link
    is_true = measure_of(link) == "worst_case" and link.precoding == "zf"
    return "true utility" if is_true else "estimated utility"
