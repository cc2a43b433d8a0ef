"""Who is served in a slot: all that a scheme decides."""

from dataclasses import dataclass, field

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Bools, Ints
from vlcgui._batch import SHARED, Batched
from vlcgui.network.graph import label_components


@dataclass(eq=False)
class Formation(Batched):
    """The APs that are active and the UEs that are scheduled, which is what a scheme returns.

    By default it is user-centric: the clusters are the connected components of what is on.
    """

    links: Bools  # [snapshot, UE, AP]: those that may carry data
    ap_on: Bools  # [snapshot, AP]
    ue_on: Bools  # [snapshot, UE]
    same_cell: Bools | None = None  # like `links`; a fixed cell is one cluster, linked or not
    weights: Amplitudes | None = None  # a scheme's own precoder, laid out as in a `Transmission`
    # Whether all APs of a cluster send its one UE's signal.
    is_combined: bool = field(default=False, metadata=SHARED)
    # Each AP's half-band, where there are two.
    band_of_ap: Ints | None = field(default=None, metadata=SHARED)
    # Whether an AP outside every cluster sends a stream of its own.
    idle_streams: bool = field(default=False, metadata=SHARED)
    on_wifi: Bools | None = None  # [snapshot, UE]: whom a plug-in steers to the radios
    remark: str = field(default="", metadata=SHARED)  # on a plug-in's answer, for its step

    def clusters(self) -> tuple[Ints, Ints]:
        """Return the cluster of each AP and of each UE, or NONE."""
        if self.same_cell is None:
            return label_components(self.links, self.ap_on, self.ue_on)
        is_heard = (self.links & self.ue_on[..., None]).any(axis=-2)
        return label_components(self.same_cell, self.ap_on & is_heard, self.ue_on)


def one_ue_each(
    ue_of_ap: Ints, ue_count: int, band_of_ap: Ints | None = None, idle_streams: bool = False
) -> Formation:
    """Return the formation in which each AP sends one UE's signal. A UE's APs are its cluster."""
    return Formation(
        links=np.arange(ue_count)[:, None] == ue_of_ap[:, None],
        ap_on=ue_of_ap != NONE,
        ue_on=np.ones((len(ue_of_ap), ue_count), bool),
        is_combined=True,
        band_of_ap=band_of_ap,
        idle_streams=idle_streams,
    )
