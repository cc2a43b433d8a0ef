"""What happened in one slot, as scripts and plug-ins get it."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from vlcgui._arrays import Floats
from vlcgui.network.channel import probe_channel
from vlcgui.network.graph import groups
from vlcgui.network.reception.links import probed
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.points import points_in
from vlcgui.simulation.record import SlotRecord


class Cluster(NamedTuple):
    """The indices of some APs that transmit together, and of the UEs that they serve."""

    aps: tuple[int, ...]
    ues: tuple[int, ...]


class SlotResult:
    """What happened in one slot. Its arrays are the caller's own."""

    def __init__(self, scenario: Scenario, record: SlotRecord) -> None:
        self._scenario = scenario
        self._sent = record.sent
        self.snapshot = int(record.snapshot)
        self.slot = record.slot
        self.ue_position_m = record.channel.ue_position_m.copy()  # [UE, 2]
        self.los = record.channel.los_gain.copy()  # [UE, AP]
        self.reflected = record.channel.reflected_gain.copy()  # [UE, AP]
        self.clusters = [
            Cluster(*group) for group in groups(self._sent.cluster_of_ap, self._sent.cluster_of_ue)
        ]
        self.precoder = record.sent.weights.copy()  # [AP, UE]; or complex, [subband, AP, UE]
        self.sinr = record.received.sinr  # [UE], a power ratio
        self.rate_mbps = record.received.rate_mbps  # [UE], delivered
        self.average_mbps = record.average_mbps  # [UE], the PF average before the slot
        demand = record.demand(scenario)  # as a plug-in's `Slot` has it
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
        probes = probe_channel(self._scenario, points_in(self._scenario, points_m))
        return probed(self._scenario, probes, self._sent).sinr
