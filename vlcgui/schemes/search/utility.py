"""The objective of the searching schemes: the `worst_case` utility of a formation.

The proportional-fair (PF) utility is Σ rate / r̂ over the UEs, where r̂ is a UE's average rate (Li
et al., eq. 12). Under `worst_case`, a UE of a cluster has the SINR ξ = φ² / (N₀B + Σ e²), where φ
is the cluster's signal amplitude, and the NLOS powers e² are summed over the APs outside it. So
utility adds up over clusters, and each one's share depends on that cluster alone.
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

ROUNDING_SHARE = 1e-12  # a smaller relative gain is rounding
_PAPER_LINK = Link()


class Objective(NamedTuple):
    """The terms of the utility Σ weight · ln(1 + φ² / (background + Σ NLOS)).

    Powers are in units of the receiver's noise. The arrays may have a leading axis of snapshots,
    but a search takes one snapshot.
    """

    los: Floats  # [UE, AP]: the amplitudes s, which are 0 without a link
    nlos: Floats  # [UE, AP]: the powers e²
    background: Floats  # [UE]: the noise, and the interference that no formation changes
    weight: Floats  # [UE]: the PF weight, which is the rate of one nat per symbol over r̂

    def of_snapshot(self, n: int) -> "Objective":
        return Objective(*(each[n] for each in self))

    def restricted_to(self, aps: Sequence[int], ues: Sequence[int]) -> "Objective":
        """Return the objective of those devices alone. Other APs' NLOS joins the background."""
        rows = np.array(ues)
        columns = np.array(aps)
        nlos = self.nlos[rows]
        inside = nlos.take(columns, axis=1)
        nlos[:, columns] = 0
        background = self.background[rows] + nlos.sum(axis=1)
        return Objective(
            los=self.los[rows].take(columns, axis=1),
            nlos=inside,
            background=background,
            weight=self.weight[rows],
        )


def objective_of(now: Observation) -> Objective:
    """Return the objective of each snapshot. Under the practical link it is an estimate."""
    link = now.site.scenario.link
    channel = now.channel
    noise_a = math.sqrt(now.site.link.noise_a2())
    los = channel.los_a / noise_a
    nlos = (channel.reflected_a / noise_a) ** 2
    weight = link.bandwidth_mhz * traits_of(link).used_band_share / math.log(2) / now.average_mbps
    if traits_of(link).has_worst_case:
        return Objective(los=los, nlos=nlos, background=np.ones(weight.shape), weight=weight)
    # The background gains the clipping distortion, and the NLOS that the precoder does not know.
    background = 1 + now.csi.distortion * (los**2).sum(axis=-1)
    if link.csi == "direct":
        background += (nlos * channel.links).sum(axis=-1)
    return Objective(
        los=los / math.sqrt(margin_of(link)), nlos=nlos, background=background, weight=weight
    )


def as_searched(now: Observation, formation: Formation) -> Transmission:
    """Return the transmission that the searches assume for a formation.

    That is the paper's zero-forcing on the LOS channel, whichever precoder will really be used.
    """
    channel = now.channel.flattened(_PAPER_LINK)
    csi = Csi(
        link=_PAPER_LINK, channel=channel, average_mbps=now.average_mbps, priority=now.priority
    )
    return transmit(formation, csi)


def utility_by_ue(now: Observation, sent: Transmission) -> Floats:
    """Return each UE's rate / r̂, [snapshot, UE], for a transmission from `as_searched`.

    Under the paper's link it comes from the code that computes the rates.
    """
    if traits_of(now.site.scenario.link).has_worst_case:
        link = now.site.worst_case_link
        return link.rate_mbps(link.sinr(now.channel, sent, own_streams(sent))) / now.average_mbps
    los, nlos, background, weight = objective_of(now)
    signal = (los * sent.stream_weights[..., 0]).sum(axis=-1) ** 2
    return weight * np.log1p(signal / (background + (nlos * ~sent.together).sum(axis=-1)))


def utility_of(now: Observation, sent: Transmission) -> Floats:
    """Return each snapshot's utility."""
    return utility_by_ue(now, sent).sum(axis=1)


def utility_name(now: Observation) -> str:
    """Return what a caption calls the objective, which is true only if the link is as searched."""
    link = now.site.scenario.link
    is_true = measure_of(link) == "worst_case" and link.precoding == "zf"
    return "true utility" if is_true else "estimated utility"
