"""Tables on standard output, and progress on standard error."""

import signal
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any, Self

from vlcgui import _kernel_cache
from vlcgui.drawing.summary import TimeLeft
from vlcgui.schemes.registry import Scheme, kernel_sets


def print_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """The first columns are text and go left; the others are numbers and go right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


class ProgressLine:
    """A `progress` callback. A terminal gets one live line; a log gets a line now and then."""

    def __init__(self, schemes: Sequence[Scheme]) -> None:
        self._schemes = schemes
        self._stdout = sys.stdout
        self._is_live = sys.stderr.isatty()
        self._time_left = TimeLeft()
        self._due_s = 0.0
        self._width = 0
        self._interrupted = False
        self._old_handler: Any = None

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._old_handler = signal.signal(signal.SIGINT, self._interrupt)
        if self._is_live and not _kernel_cache.is_compiled(kernel_sets(self._schemes)):
            self._show("Preparing (the first run compiles, which takes some seconds)")
        sys.stdout = sys.stderr  # a plug-in's prints must not land in the JSON
        return self

    def __exit__(self, *_: object) -> None:
        sys.stdout = self._stdout
        if self._old_handler is not None:
            signal.signal(signal.SIGINT, self._old_handler)
        if self._is_live and self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)

    def __call__(self, done: int, total: int) -> None:
        if self._interrupted:  # the compiler's callbacks can swallow the first one
            raise KeyboardInterrupt
        now_s, left = time.monotonic(), self._time_left.text(done, total)
        if not left:
            self._due_s = now_s + (0.2 if self._is_live else 1)
        elif now_s >= self._due_s and done < total:
            self._due_s = now_s + (0.2 if self._is_live else 5)
            self._show(f"{done:,} of {total:,} slots, {left}")

    def _interrupt(self, *_: object) -> None:
        self._interrupted = True
        raise KeyboardInterrupt

    def _show(self, text: str) -> None:
        self._width = max(self._width, len(text))
        line = "\r" + text.ljust(self._width) if self._is_live else text + "\n"
        print(line, end="", file=sys.stderr, flush=True)
