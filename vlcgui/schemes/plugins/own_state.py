"""The noticing of a scheduler that keeps state outside `slot.memory`.

It is never called an extra time, which could change its results. Instead, what it can reach is
compared after two of its first calls: its globals, closures, defaults and attributes, and the
shared random numbers. State that changes only later, or deep inside something large, goes unseen.
"""

import contextlib
import dis
import functools
import itertools
import random
import types
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

import numpy as np

_FIRST_LOOK = 2  # calls; by then, what is only made on first use has been made
_LAST_LOOK = 8  # calls; so even a count of every few slots has moved
_MOST_DEPTH = 3  # of containers within containers
_MOST_ITEMS = 50  # of a container that are looked at
_MOST_BYTES = 4_000_000  # of an array that are compared
_REMARK = (
    "It changes {} from slot to slot. If its decisions depend on that, they differ between the "
    "window, the commands and the workers. Keep state in slot.memory, and draw from slot.rng."
)


class OwnStateWatch:
    """The watch over one scheduler's first calls."""

    def __init__(self) -> None:
        self._calls = 0
        self._before: dict[str, Hashable] = {}
        self._remark = ""

    def remark_after_a_call(self, scheduler: Callable[..., Any]) -> str:
        """Return a remark once the scheduler has been seen to change something, or nothing."""
        self._calls += 1
        if self._calls == _FIRST_LOOK:
            self._before = _fingerprints(scheduler)
        elif self._calls == _LAST_LOOK:
            after = _fingerprints(scheduler)
            changed = [name for name in after if after[name] != self._before.get(name)]
            self._remark = _REMARK.format(changed[0]) if changed else ""
        return self._remark

    def __reduce__(self) -> Any:
        """Start anew in a worker, whose objects have other fingerprints."""
        return OwnStateWatch, ()


def _fingerprints(scheduler: Callable[..., Any]) -> dict[str, Hashable]:
    return {name: _fingerprint(value, _MOST_DEPTH) for name, value in _reached(scheduler, set())}


def _reached(scheduler: Any, seen: set[int]) -> Iterator[tuple[str, Any]]:
    """Yield what a callable can read besides its argument, by name."""
    if id(scheduler) in seen:
        return
    seen.add(id(scheduler))
    if isinstance(scheduler, functools.partial):
        yield from scheduler.keywords.items()
        yield "an argument of its partial", scheduler.args
        yield from _reached(scheduler.func, seen)
    elif isinstance(scheduler, types.FunctionType):
        yield from _reached_by_function(scheduler, seen)
    else:
        owner = getattr(scheduler, "__self__", scheduler)
        method = getattr(scheduler, "__func__", type(scheduler).__call__)
        logs = _only_appended_to(method.__code__) if hasattr(method, "__code__") else set()
        attributes = getattr(owner, "__dict__", {}).items()
        yield from ((f"self.{name}", value) for name, value in attributes if name not in logs)
        if isinstance(method, types.FunctionType):
            yield from _reached(method, seen)


def _reached_by_function(function: types.FunctionType, seen: set[int]) -> Iterator[tuple[str, Any]]:
    """Yield the same for a plain function, and for the helpers of its own module."""
    code = function.__code__
    names = {name for each in _codes_in(code) for name in each.co_names}
    values = {name: value for name, value in function.__globals__.items() if name in names}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # it may still be empty
            values[name] = cell.cell_contents
    logs = _only_appended_to(code)
    for name, value in values.items():
        if isinstance(value, types.FunctionType) and value.__module__ == function.__module__:
            yield from _reached(value, seen)
        elif name not in logs:
            yield name, value
    yield f"a default of {function.__name__}", (function.__defaults__, function.__kwdefaults__)
    yield f"an attribute of {function.__name__}", vars(function)
    if "random" in names:
        yield "the state of random", hash(random.getstate())
        yield "the state of numpy.random", np.random.get_state()  # noqa: NPY002


def _codes_in(code: types.CodeType) -> Iterator[types.CodeType]:
    """Yield a function's code, and that of its comprehensions and inner functions."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes_in(constant)


def _only_appended_to(code: types.CodeType) -> set[str]:
    """Return the names that the code only appends to. A log cannot change a decision."""
    appended: set[str] = set()
    read: set[str] = set()
    for each in _codes_in(code):
        for load, following in itertools.pairwise(dis.get_instructions(each)):
            if load.opname.startswith("LOAD") and isinstance(load.argval, str):
                (appended if following.argval == "append" else read).add(load.argval)
    return appended - read


def _fingerprint(value: Any, depth: int) -> Hashable:
    """Return something that changes whenever a value does, as far as that is cheap to see."""
    if isinstance(value, int | float | complex | str | bytes | np.generic | None):
        return hash(value) if value == value else None  # each NaN has a hash of its own
    if isinstance(value, np.ndarray):
        return hash(value.tobytes()) if value.nbytes <= _MOST_BYTES else None
    if isinstance(value, np.random.Generator):
        return repr(value.bit_generator.state)
    if isinstance(value, random.Random):
        return hash(value.getstate())
    if isinstance(value, itertools.count):
        return repr(value)
    if not depth or isinstance(value, types.ModuleType | type):
        return None
    if isinstance(value, Mapping):
        return len(value), _fingerprint(list(itertools.islice(value.values(), _MOST_ITEMS)), depth)
    if isinstance(value, list | tuple | set | deque):
        items = itertools.islice(value, _MOST_ITEMS)
        return len(value), tuple(_fingerprint(item, depth - 1) for item in items)
    is_ours = type(value).__module__.startswith("vlcgui.")  # whose caches fill as they are read
    return None if is_ours else _fingerprint(getattr(value, "__dict__", None), depth)
