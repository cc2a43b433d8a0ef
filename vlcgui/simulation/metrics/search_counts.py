"""The collector of how the searching schemes fared."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vlcgui.simulation.metrics.collector import Collector
from vlcgui.simulation.record import SlotRecord


@dataclass
class SearchCounts(Collector):
    """The size of the search of `exhaustive`, and the slots in which a search did not finish."""

    combinations: Any = None  # [snapshot]: the choices of a literal search, if there was a search
    unproven_slots: int = 0  # in which `exhaustive` could not prove its choice best
    cut_short_slots: int = 0  # in which `refined` reached the limit on its effort

    def add(self, record: SlotRecord) -> None:
        counters = record.counters
        if "cut_short" in counters:
            self.cut_short_slots += int(counters["cut_short"].sum())
        if "combinations" in counters:
            before = 0 if self.combinations is None else np.array(self.combinations, object)
            self.combinations = before + counters["combinations"]
            self.unproven_slots += int(counters["unproven"].sum())
