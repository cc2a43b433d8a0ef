"""A background thread that works on the latest request only."""

import contextlib
import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from vlcgui._checkpoint import Watch, watched_by
from vlcgui._errors import VlcguiError

_log = logging.getLogger(__name__)
_LONGEST_COURTESY_S = 0.05  # so that a window that is always busy cannot stall a worker
_LONGEST_PAUSE_S = 0.25  # between two checkpoints of work that is not urgent
_PATIENCE_AT_EXIT_S = 3  # only a plug-in that never returns takes longer


_window_is_idle = threading.Event()
_window_is_idle.set()


@contextlib.contextmanager
def right_of_way() -> Iterator[None]:
    """Make workers pause in `give_way` while the window does its own work in this block.

    A busy Python thread would otherwise starve the window of the GIL.
    """
    _window_is_idle.clear()
    try:
        yield
    finally:
        _window_is_idle.set()


def give_way() -> None:
    """Pause for a moment if the window is at work. Tasks that hold the GIL call this often."""
    _window_is_idle.wait(_LONGEST_COURTESY_S)


_nobody_is_waiting = threading.Event()
_nobody_is_waiting.set()


@contextlib.contextmanager
def urgently() -> Iterator[None]:
    """Make the verdict's work pause during this block, since the user is waiting for that."""
    _nobody_is_waiting.clear()
    try:
        yield
    finally:
        _nobody_is_waiting.set()


def wait_for_the_urgent() -> None:
    """Pause for a while if urgent work is under way. It returns so that checks can run."""
    _nobody_is_waiting.wait(_LONGEST_PAUSE_S)


class Superseded(BaseException):
    """The end of a job that nobody waits for.

    It is no Exception, so that no plug-in swallows it.
    """


class Job:
    """One run of a task, through which the task publishes results and learns that it is stale.

    `epoch` is the worker's count of discards when the job was submitted. Results of an earlier
    epoch are dropped.
    """

    def __init__(self, worker: "Worker", task: Callable[["Job"], None], epoch: int) -> None:
        self.task = task
        self.epoch = epoch
        self.started_s = 0.0
        self.grace_s = math.inf  # shortened once a newer job waits
        self.watch = Watch()
        self._worker = worker

    @property
    def is_superseded(self) -> bool:
        """Whether a newer job is waiting, or this one was discarded."""
        return math.isfinite(self.grace_s)

    def check(self) -> None:
        """Raise `Superseded` if the job is stale and has had its grace. Checkpoints call this."""
        if time.monotonic() - self.started_s >= self.grace_s:
            raise Superseded

    def publish(self, result: object) -> None:
        """Send a result to the window's thread. It replaces one that is not yet delivered."""
        self._worker.post(self.epoch, result)


class Worker(QObject):
    """A thread that runs one task at a time, and keeps only the latest of those that wait.

    `delivered` and `failed` are emitted on the window's thread. Results wait for that in a mailbox
    of one, so a fast task cannot flood the window.
    """

    delivered = Signal(object)
    failed = Signal(str)
    _mail_arrived = Signal()

    def __init__(self, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self._wake = threading.Condition()
        self._waiting: Job | None = None
        self._running: Job | None = None
        self._mail: dict[bool, Any] = {}  # the latest result (False), and the latest error (True)
        self._epoch = 0
        self._is_closing = False
        # By way of a timer: a stream of queued signals would keep all timers from firing.
        self._postman = QTimer(self, singleShot=True, interval=1)
        self._postman.timeout.connect(self._deliver)
        self._mail_arrived.connect(self._postman.start, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._serve, name=f"vlcgui-{name}", daemon=True)
        self._thread.start()

    @property
    def is_busy(self) -> bool:
        with self._wake:
            return bool(self._waiting or self._running or self._mail)

    @property
    def activity(self) -> str:
        """What the job under way says that it is doing, if anything."""
        return job.watch.activity if (job := self._running) else ""

    def submit(self, task: Callable[[Job], None], grace_s: float = 0) -> None:
        """Run the task next, in place of any that is waiting.

        The job under way is stopped once it has run for `grace_s` in all. What it has published is
        still delivered.
        """
        with self._wake:
            self._waiting = Job(self, task, self._epoch)
            if self._running:
                self._running.grace_s = min(self._running.grace_s, grace_s)
            self._wake.notify()

    def discard(self) -> None:
        """Stop what is under way. Nothing that was submitted so far will be delivered."""
        with self._wake:
            self._epoch += 1
            self._waiting = None
            self._mail.clear()
            if self._running:
                self._running.grace_s = 0

    def close(self) -> None:
        """Stop what is under way, and end the thread."""
        self.discard()
        with self._wake:
            self._is_closing = True
            self._wake.notify()
        self._thread.join(_PATIENCE_AT_EXIT_S)

    def post(self, epoch: int, content: object, is_error: bool = False) -> None:
        """Put a result or an error in the mailbox, unless its job was discarded."""
        with self._wake:
            if epoch != self._epoch:
                return
            was_empty = not self._mail
            self._mail[is_error] = content
        if was_empty:
            self._mail_arrived.emit()

    def _deliver(self) -> None:
        """Empty the mailbox into the signals, on the window's thread."""
        with self._wake:
            mail = self._mail
            self._mail = {}
        with right_of_way():
            for is_error, content in mail.items():
                (self.failed if is_error else self.delivered).emit(content)

    def _serve(self) -> None:
        """Run jobs until the worker is closed. This is the worker's thread."""
        while True:
            with self._wake:
                self._running = None
                self._wake.wait_for(lambda: self._waiting or self._is_closing)
                job = self._waiting
                self._waiting = None
                if job is None or self._is_closing:
                    return
                self._running = job
                job.started_s = time.monotonic()
            try:
                with watched_by(job.check) as job.watch:
                    job.task(job)
            except Superseded:
                pass
            except VlcguiError as error:
                self.post(job.epoch, str(error), is_error=True)
            except BaseException as error:
                _log.exception("A background task failed")
                self.post(job.epoch, f"{type(error).__name__}: {error}", is_error=True)
