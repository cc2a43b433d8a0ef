"""What happened in one slot, as scripts and plug-ins get it."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Floats
from vlcgui._errors import VlcguiError
from vlcgui.network.channel import probe_channel
from vlcgui.network.graph import groups
from vlcgui.network.reception.links import probed
from vlcgui.network.site import Site
from vlcgui.scenario.points import points_in
from vlcgui.schemes.plugins.graphs import link_graph
from vlcgui.simulation.record import SlotRecord

if TYPE_CHECKING:
    import networkx


class Cluster(NamedTuple):
    """The indices of some APs that transmit together, and of the UEs that they serve."""

    aps: tuple[int, ...]
    ues: tuple[int, ...]


class SlotResult:
    """What happened in one slot. Its arrays are the caller's own."""

    def __init__(self, site: Site, record: SlotRecord) -> None:
        sent = record.sent
        self._scenario = site.scenario
        self._has_own_gains = site.gains is not None
        self._sent = sent
        csi = record.csi
        self._as_known = (csi.ue_position_m, csi.links, csi.los_gain, record.priority)
        self.snapshot = int(record.snapshot)
        self.slot = record.slot
        self.ue_position_m = record.channel.ue_position_m.copy()  # [UE, 2]
        self.los = record.channel.los_gain.copy()  # [UE, AP]
        self.reflected = record.channel.reflected_gain.copy()  # [UE, AP]
        self.clusters = [
            Cluster(*group) for group in groups(sent.cluster_of_ap, sent.cluster_of_ue)
        ]
        self.precoder = record.sent.weights.copy()  # [AP, UE]; or complex, [subband, AP, UE]
        self.sinr = record.received.sinr.copy()  # [UE], a power ratio
        self.rate_mbps = record.received.rate_mbps.copy()  # [UE], delivered
        self.average_mbps = record.average_mbps.copy()  # [UE], the PF average before the slot
        self.next_average_mbps = record.next_average_mbps.copy()  # [UE], and after it
        demand = record.demand(site.scenario)  # as a plug-in's `Slot` has it
        self.waiting_bits = demand.waiting_bits  # [UE]
        self.wait_ms = demand.wait_ms  # [UE]
        self.radio_mbps = demand.radio_mbps  # [UE], offered
        self.by_radio_mbps = self.rate_mbps - record.delivery.light_mbps  # [UE], delivered
        self.utility = float(record.utility)
        counters = record.counters
        # It is None under a scheme that does not seek the optimum.
        self.is_proven = not counters["unproven"] if "unproven" in counters else None
        self.is_cut_short = bool(counters.get("unproven") or counters.get("cut_short"))

    def sinr_at(self, points_m: ArrayLike) -> Floats:
        """Return the SINR that a probe would have in this slot at each floor position (x, y)."""
        if self._has_own_gains:
            raise VlcguiError(
                "sinr_at: your own gains tell of the UEs alone, and of no other point"
            )
        scenario = self._scenario
        probes = probe_channel(scenario, points_in(scenario, points_m))
        return probed(scenario, probes, self._sent).sinr

    def graph(self) -> "networkx.Graph":
        """Return the link graph that the scheme saw. Each node also has its `cluster`, or −1."""
        graph = link_graph(self._scenario, *self._as_known)
        clusters = np.append(self._sent.cluster_of_ap, self._sent.cluster_of_ue).tolist()
        for node, cluster in zip(graph.nodes.values(), clusters, strict=True):
            node["cluster"] = cluster
        return graph
