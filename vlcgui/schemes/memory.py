"""What a plug-in remembers from slot to slot of one snapshot."""

import copy
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass(eq=False)
class Memory:
    """A plug-in's `slot.memory` and `slot.previous`. Unlike other state, it changes in place."""

    own: dict[Any, Any] = field(default_factory=dict)
    previous: Callable[[], Any] | None = None  # it makes the `SlotResult` of the slot before
    byte_count: int = 0  # roughly, of a copy

    def copy(self) -> "Memory | None":
        """Return a copy to go back to, or None if something in it cannot be copied."""
        copied: dict[int, Any] = {}
        try:
            own = copy.deepcopy(self.own, copied)
        except Exception:  # such as a generator, a lock or an open file
            return None
        return Memory(own, self.previous, byte_count=sum(map(sys.getsizeof, copied.values())))
