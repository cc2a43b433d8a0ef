"""Keeps a library's warnings from the user, on one thread."""

import contextlib
import re
import threading
import warnings
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def ignoring_warnings(message: str = "") -> Iterator[None]:
    """Ignore this thread's warnings whose text starts with that pattern.

    `catch_warnings` swaps the filters of the whole process, so two threads undo each other's. This
    adds one filter, and takes the same one out again.
    """
    entry = ("ignore", _OnThisThread(message), Warning, None, 0)
    filters: Any = warnings.filters
    filters.insert(0, entry)
    try:
        yield
    finally:
        with contextlib.suppress(ValueError):  # someone has reset the filters
            filters.remove(entry)


class _OnThisThread:
    """It stands in for a filter's pattern, of which `warnings` calls only `match`."""

    def __init__(self, message: str) -> None:
        self._thread = threading.get_ident()
        self.pattern = message

    def match(self, text: str) -> bool:
        return threading.get_ident() == self._thread and bool(re.match(self.pattern, text))
