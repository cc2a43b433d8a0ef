"""Who is served in a slot: all that a scheme decides."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Bools, Ints
from vlcgui.network.graph import label_components


class Formation(NamedTuple):
    """By default it is user-centric: the clusters are the connected parts of what is on."""

    links: Bools  # [UE, AP]: those that may carry data
    ap_on: Bools
    ue_on: Bools
    same_cell: Bools | None = None  # [UE, AP], where a fixed cell is one cluster, linked or not
    is_combined: bool = False  # a cluster's APs all send its one UE's signal
    band_of_ap: Ints | None = None  # where there are two half-bands
    idle_streams: bool = False  # whether an AP outside every cluster sends a stream of its own
    weights: Amplitudes | None = None  # where the scheme has made the precoder itself

    def clusters(self) -> tuple[Ints, Ints]:
        """The cluster of each AP and of each UE, or NONE."""
        if self.same_cell is None:
            return label_components(self.links, self.ap_on, self.ue_on)
        is_heard = self.links[self.ue_on].sum(axis=0) > 0
        return label_components(self.same_cell, self.ap_on & is_heard, self.ue_on)


def one_ue_each(
    ue_of_ap: Ints, ue_count: int, band_of_ap: Ints | None = None, idle_streams: bool = False
) -> Formation:
    """Each AP sends one UE's signal, or has NONE. A UE's APs are its cluster."""
    links = np.arange(ue_count)[:, None] == ue_of_ap
    everyone = np.ones(ue_count, bool)
    return Formation(links, ue_of_ap != NONE, everyone, None, True, band_of_ap, idle_streams)
