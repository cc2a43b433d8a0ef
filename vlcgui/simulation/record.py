"""The record of one slot, which is all that the engine hands out."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from vlcgui._arrays import Floats, Ints
from vlcgui._batch import SHARED, Batched
from vlcgui.network.channel import Channel
from vlcgui.network.formation import Formation
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.protocol import Reception
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.demand import Demand
from vlcgui.schemes.steps import Step
from vlcgui.simulation.delivery import Delivery
from vlcgui.simulation.demand import demand_of
from vlcgui.simulation.state import State


@dataclass(eq=False)
class SlotRecord(Batched):
    """What happened in one slot of several snapshots. Metrics, panels and exports read it."""

    snapshot: Ints  # [snapshot]: its number in the run
    slot: int = field(metadata=SHARED)
    channel: Channel
    csi: Channel  # the channel as the APs know it, of the UEs that the light may serve
    sent: Transmission
    received: Reception  # its rates are those that were carried, by light and radio together
    delivery: Delivery
    state: State  # before the slot
    opened: State  # after its arrivals and handovers
    link_mbps: Floats  # [snapshot, UE]: the light's rate, before the overheads and the queue
    next_state: State
    priority: Floats  # [snapshot, UE, AP]: the PF metric ω of each link (eq. 17)
    counters: dict[str, NDArray[Any]]  # what a searching scheme reports of its search
    story: tuple[Step, ...] = field(metadata=SHARED)  # empty unless it was asked for
    whole_csi: Channel | None = None  # of all UEs, if `csi` leaves any out
    formation: Formation | None = None  # a plug-in's answer

    @property
    def average_mbps(self) -> Floats:
        """r̂ before the slot."""
        return self.state.average_mbps

    @property
    def next_average_mbps(self) -> Floats:
        return self.next_state.average_mbps

    @property
    def utility(self) -> Floats:
        """The PF utility of each snapshot: Σ delivered rate / r̂ over the UEs (eq. 12)."""
        return (self.received.rate_mbps / self.average_mbps).sum(axis=-1)

    def demand(self, scenario: Scenario) -> Demand:
        """Return the queues at the slot's start, what the radios offered, and who was absent."""
        return demand_of(scenario, self.opened, self.delivery.radio_links)
