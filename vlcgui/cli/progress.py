"""The line on standard error that shows a command's progress."""

import contextlib
import signal
import sys
import threading
import time
from typing import Self

from vlcgui._checkpoint import Watch, watched_by
from vlcgui.drawing.summary import TimeLeft

_FIRST_S = 1  # shorter work stays silent
_LIVE_EVERY_S = 0.2  # on a terminal, where each line replaces the last
_LOG_EVERY_S = 5  # in a log, where the lines pile up


class ProgressLine:
    """A display of what the work inside its `with` block is doing, and a `progress` callback.

    A terminal gets one live line, and a log a line now and then. A thread of its own writes them,
    so they come however long one step takes.
    """

    def __init__(self) -> None:
        self._is_live = sys.stderr.isatty()
        self._counts = (0, 0)
        self._time_left = TimeLeft()
        self._watch = Watch()
        self._width = 0
        self._interrupted = False
        self._is_over = threading.Event()
        self._writer = threading.Thread(target=self._keep_writing, daemon=True)
        self._undo = contextlib.ExitStack()

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGINT, self._interrupt)
            self._undo.callback(signal.signal, signal.SIGINT, before)
        # A plug-in's prints must not land in the JSON.
        self._undo.enter_context(contextlib.redirect_stdout(sys.stderr))
        self._watch = self._undo.enter_context(watched_by(self._check))
        self._writer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self._undo.close()
        self._writer.join()
        if self._is_live and self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)

    def __call__(self, done: int, total: int) -> None:
        self._counts = done, total

    def _check(self) -> None:
        """Raise Ctrl+C again at a checkpoint, since the compiler's callbacks can swallow it."""
        if self._interrupted:
            raise KeyboardInterrupt

    def _interrupt(self, *_: object) -> None:
        self._interrupted = True
        raise KeyboardInterrupt

    def _keep_writing(self) -> None:
        started_s = time.monotonic()
        due_s = float(_FIRST_S)
        while not self._is_over.wait(_LIVE_EVERY_S / 2):
            done, total = self._counts
            elapsed_s = time.monotonic() - started_s
            left = self._time_left.text(done, total)
            if elapsed_s >= due_s:
                due_s = elapsed_s + (_LIVE_EVERY_S if self._is_live else _LOG_EVERY_S)
                self._show(self._text(done, total, left))

    def _text(self, done: int, total: int, time_left: str) -> str:
        """Return the count of slots, while some remain, and then what the work is doing."""
        slots = ""
        if done < total:
            how_far = time_left or f"{done / total:.0%}"
            slots = f"{done:,} of {total:,} slots, {how_far}"
        return ": ".join(filter(None, (slots, self._watch.activity))) or "Starting"

    def _show(self, text: str) -> None:
        self._width = max(self._width, len(text))
        line = "\r" + text.ljust(self._width) if self._is_live else text + "\n"
        print(line, end="", file=sys.stderr, flush=True)
