"""The collector of how often each UE is scheduled, and at what SINR."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.simulation.metrics.collector import Collector
from vlcgui.simulation.record import SlotRecord


@dataclass
class ServiceCounts(Collector):
    """The number of slots in which each UE was served, and the sum of its SINRs in dB."""

    served_slots: Any = 0  # [snapshot, UE]
    sinr_db_sum: Any = 0.0  # [snapshot, UE], over those slots

    def add(self, record: SlotRecord) -> None:
        sinr = record.received.sinr
        is_served = sinr > 0
        self.served_slots = self.served_slots + is_served
        self.sinr_db_sum = self.sinr_db_sum + 10 * np.log10(np.where(is_served, sinr, 1))

    @property
    def served_sinr_db(self) -> Floats:
        """The mean over the slots in which each UE was served, or NaN if it never was."""
        return self.sinr_db_sum / np.where(self.served_slots, self.served_slots, np.nan)
