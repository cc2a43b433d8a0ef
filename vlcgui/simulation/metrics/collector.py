"""The base class of the collectors, which sum a metric over the slots."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from vlcgui.simulation.record import SlotRecord


@dataclass
class Collector:
    """Sums over the slots of one batch of snapshots, under one scheme.

    Its fields are numbers or arrays, and `add` replaces an array instead of writing to it. So any
    collector can be copied for a bookmark, sent to a worker, and kept in a journal.
    """

    def add(self, record: SlotRecord) -> None:
        """Add one slot to the sums."""
        raise NotImplementedError

    def to_plain(self) -> dict[str, Any]:
        """Return the fields in types that JSON holds exactly."""
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        return cls(**{name: _array_or_number(value) for name, value in plain.items()})


def _array_or_number(value: Any) -> Any:
    """Return a field from its JSON form. Counts too large for 64 bits stay Python's integers."""
    if not isinstance(value, list):
        return value
    is_huge = any(isinstance(each, int) and each >= 2**63 for each in value)
    return np.array(value, object if is_huge else None)
