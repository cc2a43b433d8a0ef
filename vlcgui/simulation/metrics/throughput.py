"""The collector of what each UE gets."""

from dataclasses import dataclass
from typing import Any

from vlcgui.simulation.metrics.collector import Collector
from vlcgui.simulation.record import SlotRecord


@dataclass
class Throughput(Collector):
    """The sums behind each UE's throughput, its unserved share of the slots, and the utility."""

    slots: int = 0
    rate_sum_mbps: Any = 0.0  # [snapshot, UE]
    unserved_slots: Any = 0  # [snapshot, UE]
    utility_sum: Any = 0.0  # [snapshot]
    has_own_precoder: bool = False  # in any slot; then the rates are those of `exact`

    def add(self, record: SlotRecord) -> None:
        rate_mbps = record.received.rate_mbps
        self.slots += 1
        self.rate_sum_mbps = self.rate_sum_mbps + rate_mbps
        self.unserved_slots = self.unserved_slots + (rate_mbps == 0)
        self.utility_sum = self.utility_sum + record.utility
        self.has_own_precoder |= record.sent.has_own_precoder
