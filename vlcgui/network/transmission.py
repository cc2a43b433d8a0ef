"""What is sent in a slot, and how a choice of APs and UEs becomes it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui.network.channel import Channel
from vlcgui.network.graph import label_components
from vlcgui.network.zero_forcing import zero_force


@dataclass(frozen=True, slots=True)
class Transmission:
    cluster_of_ap: Ints  # NONE where the AP serves nobody
    cluster_of_ue: Ints  # NONE where the UE is not scheduled
    precoder: Floats  # [AP, UE]; a row's norm is at most 1
    band_of_ap: Ints
    band_count: int
    idle_streams: bool  # whether an AP outside every cluster sends a stream of its own
    inseparable_ues: tuple[int, ...] = ()  # chosen, but unscheduled for want of rank


def user_centric(channel: Channel, priority: Floats, ap_on: Bools, ue_on: Bools) -> Transmission:
    """Zero-force each connected component of the active APs and the scheduled UEs."""
    return zero_forced(
        channel, priority, ue_on, lambda ues: label_components(channel.links, ap_on, ues), False
    )


def zero_forced(
    channel: Channel,
    priority: Floats,
    ue_on: Bools,
    form_clusters: Callable[[Bools], tuple[Ints, Ints]],
    idle_streams: bool,
) -> Transmission:
    """Where a cluster lacks rank, drop its dependent UE of lowest priority and start again."""
    ue_on = ue_on.copy()
    dropped: list[int] = []
    while True:
        of_ap, of_ue = form_clusters(ue_on)
        precoder, dependent = zero_force(channel.los_a, of_ap, of_ue)
        if not dependent:
            one_band = np.zeros(len(of_ap), np.int64)
            return Transmission(of_ap, of_ue, precoder, one_band, 1, idle_streams, tuple(dropped))
        for ues in dependent:
            best = priority[np.ix_(ues, of_ap == of_ue[ues[0]])].max(axis=1)
            loser = int(ues[best == best.min()][-1])  # the lowest index wins a tie, and stays
            ue_on[loser] = False
            dropped.append(loser)


def combined(
    served_by_ap: Ints, ue_count: int, band_of_ap: Ints, band_count: int, idle_streams: bool
) -> Transmission:
    """Each AP sends one UE's signal at full power, or has NONE. A UE's APs are its cluster."""
    aps = np.flatnonzero(served_by_ap != NONE)
    ues = served_by_ap[aps]
    precoder = np.zeros((len(served_by_ap), ue_count))
    precoder[aps, ues] = 1
    of_ap, of_ue = label_components(
        np.ascontiguousarray(precoder.T > 0), served_by_ap != NONE, np.ones(ue_count, bool)
    )
    return Transmission(of_ap, of_ue, precoder, band_of_ap, band_count, idle_streams)
