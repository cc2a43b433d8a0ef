"""Records whose arrays have a leading axis of snapshots.

The engine works on many snapshots at once. `batch[n]` is the same record for one snapshot, without
that axis, and `one[None]` is a batch of one again. A slice or an array of indices picks several.
"""

import dataclasses
import functools
from typing import Any, Self

SHARED = {"shared": True}  # the metadata of a field that is the same for all snapshots


class Batched:
    """The base of a dataclass that can be indexed by snapshot.

    Indexing it indexes each field, or each value of a field that is a dict. A field that is None,
    or whose metadata is `SHARED`, is handed on as it is.
    """

    def __getitem__(self, which: Any) -> Self:
        kind: Any = type(self)
        shared, by_snapshot = _fields_of(kind)
        values = vars(self)
        picked = {name: values[name] for name in shared}
        for name in by_snapshot:
            value = values[name]
            if type(value) is dict:
                picked[name] = {key: each[which] for key, each in value.items()}
            else:
                picked[name] = None if value is None else value[which]
        record: Self = object.__new__(kind)  # `__init__` would work derived fields out again
        vars(record).update(picked)
        return record


@functools.cache
def _fields_of(kind: Any) -> tuple[list[str], list[str]]:
    """Return the names of the shared fields, and of the others."""
    fields = dataclasses.fields(kind)
    shared = [each.name for each in fields if "shared" in each.metadata]
    return shared, [each.name for each in fields if each.name not in shared]
