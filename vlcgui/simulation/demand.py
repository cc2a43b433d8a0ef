"""The UEs' demand, read from a slot's state. Only plug-ins, steps and panels ask for it."""

import numpy as np

from vlcgui.network import handover
from vlcgui.network.radios.coverage import RadioLinks
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.demand import Absence, Demand, unlimited_demand
from vlcgui.simulation.state import State


def demand_of(scenario: Scenario, opened: State, radio_links: RadioLinks | None) -> Demand:
    """Return the demand in a slot, from the state after its arrivals and handovers."""
    demand = unlimited_demand(opened.average_mbps.shape)
    if radio_links is not None:
        demand.radio_mbps = radio_links.rate_mbps.copy()
    if (queues := opened.queues) is not None:
        demand.waiting_bits = queues["waiting_bits"].copy()
        age_ms = opened.slot * scenario.run.slot_ms - 1000 * queues["head_arrival_s"]
        demand.wait_ms = np.where(queues["head"] < queues["tail"], age_ms.clip(min=0), 0.0)
        demand.absence[demand.waiting_bits <= 0] = Absence.NOTHING_WAITING
    if opened.cells is not None:
        demand.absence[opened.cells["gap_slots"] > 0] = Absence.CELL_GAP
    if scenario.link.steering == "radio_only":
        demand.absence[...] = Absence.ON_THE_RADIO
    if (media := opened.media) is not None:
        demand.absence[media["place"] == handover.RADIO] = Absence.ON_THE_RADIO
        demand.absence[media["gap_slots"] > 0] = Absence.RADIO_GAP
    return demand
