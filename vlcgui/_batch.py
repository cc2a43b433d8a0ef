"""Records whose arrays have a leading axis of snapshots.

The engine works on many snapshots at once. `batch[n]` is the same record for one snapshot, without
that axis, and `one[None]` is a batch of one again. A slice or an array of indices picks several.
"""

import dataclasses
import functools
from typing import Any, Self

SHARED = {"shared": True}  # the metadata of a field that is the same for all snapshots


class Batched:
    """The base of such a dataclass."""

    def __getitem__(self, which: Any) -> Self:
        values = vars(self)
        kind: Any = type(self)
        picked: Self = object.__new__(kind)
        picked_values = vars(picked)
        for name, is_shared in _fields_of(kind):
            value = values[name]
            picked_values[name] = value if is_shared or value is None else _pick(value, which)
        return picked


def _pick(value: Any, which: Any) -> Any:
    if isinstance(value, dict):
        return {name: each[which] for name, each in value.items()}
    return value[which]


@functools.cache
def _fields_of(kind: Any) -> list[tuple[str, bool]]:
    return [(each.name, "shared" in each.metadata) for each in dataclasses.fields(kind)]
