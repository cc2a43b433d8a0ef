"""The collector of each UE's frames, handovers, and data by radio."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vlcgui.simulation.metrics.collector import Collector
from vlcgui.simulation.record import SlotRecord


@dataclass
class UseCounts(Collector):
    """The counts of a room in use, each [snapshot, UE], or 0 where there is nothing to count."""

    on_time_frames: Any = 0
    late_frames: Any = 0
    head_arrival_s: Any = 0.0  # of the oldest frame that waits, or else of the next one
    delay_sum_ns: Any = 0.0  # in whole numbers, so that the order of the sum changes no bit
    handovers: Any = 0
    radio_sum_mbps: Any = 0.0

    def add(self, record: SlotRecord) -> None:
        state = record.next_state
        self.handovers = state.handovers
        if state.queues is not None:
            self.on_time_frames = state.queues["on_time"]
            self.late_frames = state.queues["late"]
            self.head_arrival_s = state.queues["head_arrival_s"]
        if (delays_s := record.delivery.delays_s) is not None and delays_s.size:
            self.delay_sum_ns = self.delay_sum_ns + np.rint(1e9 * np.fmax(delays_s, 0)).sum(axis=-1)
        if record.delivery.radio_mbps is not None:
            self.radio_sum_mbps = self.radio_sum_mbps + record.delivery.radio_mbps
