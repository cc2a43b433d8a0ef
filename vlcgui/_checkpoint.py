"""How long work is stopped, and how it says what it is doing.

Whoever starts the work wraps it in `watched_by`. The work, however deep, calls `checkpoint` often.
"""

import contextlib
import re
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field

_HOW_FAR = re.compile(r", \d+%$")
_LOCK_WAIT_S = 0.05  # between two checkpoints, which is too short for a person to notice


@dataclass
class Watch:
    """The checks that can stop some work, and the names of what it is doing, outermost first."""

    checks: list[Callable[[], None]] = field(default_factory=list)
    activities: list[str] = field(default_factory=list)
    stage: str = ""  # of several like pieces of work, such as "Room 2 of 3"

    @property
    def activity(self) -> str:
        """The outermost activity that tells how far it is, or else the innermost, after the stage.

        Another thread may read it at any time.
        """
        activities = list(self.activities)
        innermost = activities[-1] if activities else ""
        activity = next((each for each in activities if each.endswith("%")), innermost)
        return ": ".join(filter(None, (self.stage, activity)))


def share_in(activity: str) -> float | None:
    """Return the share that an activity says is done, if it says."""
    return int(activity[:-1].rpartition(" ")[2]) / 100 if _HOW_FAR.search(activity) else None


class _Stopped(BaseException):
    """The wrapper that carries a check's error past code that catches errors, such as a plug-in."""


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


@contextlib.contextmanager
def watched_by(check: Callable[[], None]) -> Iterator[Watch]:
    """Call `check` at each checkpoint inside the block. It stops the work by raising."""
    watch = _watch.get() or Watch()
    token = _watch.set(watch)
    watch.checks.append(check)
    try:
        yield watch
    except _Stopped as stop:
        raise stop.args[0] from None
    finally:
        watch.checks.pop()
        _watch.reset(token)


def checkpoint() -> None:
    """Run the checks of whoever watches this work, any of which may stop it here."""
    if watch := _watch.get():
        try:
            for check in watch.checks:
                check()
        except Exception as error:
            raise _Stopped(error) from None


@contextlib.contextmanager
def doing(activity: str) -> Iterator[Callable[[float], None]]:
    """Name the work inside the block, and yield a checkpoint that takes the share that is done."""
    watch = _watch.get()
    activities = watch.activities if watch else []
    place = len(activities)

    def reached(share: float) -> None:
        activities[place] = f"{activity}, {share:.0%}" if share >= 0.01 else activity
        checkpoint()

    activities.append(activity)
    try:
        yield reached
    finally:
        del activities[place:]


@contextlib.contextmanager
def stage(name: str) -> Iterator[None]:
    """Put a name before that of every activity inside the block."""
    watch = _watch.get() or Watch()
    watch.stage = name
    try:
        yield
    finally:
        watch.stage = ""


def in_chunks(activity: str, count: int, size: int, work: Callable[[slice], object]) -> None:
    """Work through `count` items, `size` at a time, with a checkpoint before each chunk."""
    if count <= size:
        checkpoint()
        work(slice(0, count))
        return
    with doing(activity) as reached:
        size = max(1, size)
        for start in range(0, count, size):
            reached(start / count)
            work(slice(start, start + size))


@contextlib.contextmanager
def holding(lock: threading.Lock) -> Iterator[None]:
    """Hold a lock inside the block. The wait for it has checkpoints, so it can be stopped."""
    while not lock.acquire(timeout=_LOCK_WAIT_S):
        checkpoint()
    try:
        yield
    finally:
        lock.release()
