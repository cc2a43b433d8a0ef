"""The collector of each UE's frames, handovers, and data by radio."""

from dataclasses import dataclass
from typing import Any

from vlcgui.simulation.episode import SlotRecord
from vlcgui.simulation.metrics.collector import Collector


@dataclass
class UseCounts(Collector):
    """The counts of a room in use, each [snapshot, UE], or 0 where there is nothing to count."""

    on_time_frames: Any = 0
    late_frames: Any = 0
    handovers: Any = 0
    radio_sum_mbps: Any = 0.0

    def add(self, record: SlotRecord) -> None:
        state = record.next_state
        self.handovers = state.handovers
        if state.queues is not None:
            self.on_time_frames = state.queues["on_time"]
            self.late_frames = state.queues["late"]
        if record.delivery.radio_mbps is not None:
            self.radio_sum_mbps = self.radio_sum_mbps + record.delivery.radio_mbps
