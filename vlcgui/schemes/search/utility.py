"""The objective of the searching schemes: the `worst_case` utility of a formation.

Under `worst_case`, UE j of a cluster gets ξ = φ² / (N₀B + Σ e²), summed over the APs outside the
cluster. So utility adds up over clusters, and each one's share depends on that cluster alone.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.network.formation import Formation
from vlcgui.network.link_adaptation import margin_of
from vlcgui.network.precoding.csi import Csi
from vlcgui.network.precoding.transmission import Transmission, transmit
from vlcgui.network.reception.powers import own_streams
from vlcgui.scenario.link import Link, measure_of, traits_of
from vlcgui.schemes.observation import Observation

NOISE_SHARE = 1e-12  # a smaller relative gain is rounding
_PAPERS = Link()


class Objective(NamedTuple):
    """Utility = Σ weight · ln(1 + φ² / (floor + Σ NLOS)), in units where the noise is 1.

    Its arrays may have a leading axis of snapshots. A search takes one snapshot.
    """

    los: Floats  # [UE, AP]
    nlos: Floats  # [UE, AP], e²
    floor: Floats  # [UE]: noise, and the reflections of APs that are not part of this problem
    weight: Floats  # [UE]

    def of_snapshot(self, n: int) -> "Objective":
        return Objective(*(each[n] for each in self))

    def part(self, aps: Sequence[int], ues: Sequence[int]) -> "Objective":
        """Return the problem of those devices alone."""
        rows = np.array(ues)
        columns = np.array(aps)
        nlos = self.nlos[rows]
        inside = nlos.take(columns, axis=1)
        nlos[:, columns] = 0
        floor = self.floor[rows] + nlos.sum(axis=1)
        return Objective(self.los[rows].take(columns, axis=1), inside, floor, self.weight[rows])


def objective_of(now: Observation) -> Objective:
    link = now.site.scenario.link
    channel = now.channel
    noise_a = math.sqrt(now.site.link.noise_a2())
    los = channel.los_a / noise_a
    nlos = (channel.reflected_a / noise_a) ** 2
    weight = link.bandwidth_mhz * traits_of(link).used_band_share / math.log(2) / now.average_mbps
    if traits_of(link).has_worst_case:
        return Objective(los, nlos, np.ones(weight.shape), weight)
    # An estimate. Its floor has the distortion, and the reflections that no precoder clears.
    floor = 1 + now.csi.distortion * (los**2).sum(axis=-1)
    if link.csi == "direct":
        floor += (nlos * channel.links).sum(axis=-1)
    return Objective(los / math.sqrt(margin_of(link)), nlos, floor, weight)


def as_searched(now: Observation, formation: Formation) -> Transmission:
    """Return the paper's zero-forcing on the direct light, whichever precoder will be used."""
    channel = now.channel.flattened(_PAPERS)
    return transmit(formation, Csi(_PAPERS, channel, now.average_mbps, now.priority))


def utility_by_ue(now: Observation, sent: Transmission) -> Floats:
    """Return it as [snapshot, UE]; under the paper's link, by the code that computes the rates."""
    if traits_of(now.site.scenario.link).has_worst_case:
        link = now.site.worst_case_link
        return link.rate_mbps(link.sinr(now.channel, sent, own_streams(sent))) / now.average_mbps
    los, nlos, floor, weight = objective_of(now)
    signal = (los * sent.stream_weights[..., 0]).sum(axis=-1) ** 2
    return weight * np.log1p(signal / (floor + (nlos * ~sent.together).sum(axis=-1)))


def utility_of(now: Observation, sent: Transmission) -> Floats:
    """Return each snapshot's utility."""
    return utility_by_ue(now, sent).sum(axis=1)


def utility_name(now: Observation) -> str:
    link = now.site.scenario.link
    is_true = measure_of(link) == "worst_case" and link.precoding == "zf"
    return "true utility" if is_true else "estimated utility"
