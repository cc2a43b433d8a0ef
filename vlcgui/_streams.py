"""Standard output and error that may be closed, full or missing, without harm to the work."""

import contextlib
import errno
import os
from collections.abc import Callable
from typing import Any, TextIO

_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # Windows gives the second


class GuardedStream:
    """A stream that drops what it cannot write, so that a command still writes its files.

    A program without a console has None for its streams, and all is dropped.
    """

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def has_lost_its_reader(self) -> bool:
        """Whether it is a pipe whose far end was closed, as in `vlcgui ... | head`."""
        return self.failure is not None and self.failure.errno in _CLOSED_PIPE

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        self._attempt(lambda stream: stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(lambda stream: stream.flush())

    def _attempt(self, action: Callable[[TextIO], object]) -> None:
        if self._stream is None or self.failure:
            return
        try:
            action(self._stream)
        except OSError as error:
            self.failure = error
            _discard(self._stream)


def _discard(stream: TextIO) -> None:
    """Lead the stream to nowhere. Python flushes it at exit, and would report the error again."""
    with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())
