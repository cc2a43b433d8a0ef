"""How long work is stopped, and how it says what it is doing.

Whoever starts the work wraps it in `watched_by`. The work, however deep, calls `checkpoint` often.
"""

import contextlib
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Watch:
    """Another thread may read `activity` at any time."""

    checks: list[Callable[[], None]] = field(default_factory=list)
    activities: list[str] = field(default_factory=list)

    @property
    def activity(self) -> str:
        """The outermost work that tells how far it is; or else the innermost."""
        activities = list(self.activities)
        return next((each for each in activities if each.endswith("%")), "".join(activities[-1:]))


class _Stopped(BaseException):
    """Carries a check's error past code that catches errors, such as a plug-in."""


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


@contextlib.contextmanager
def watched_by(check: Callable[[], None]) -> Iterator[Watch]:
    """`check` is called at each checkpoint inside, and stops the work by raising."""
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
    if watch := _watch.get():
        try:
            for check in watch.checks:
                check()
        except Exception as error:
            raise _Stopped(error) from None


@contextlib.contextmanager
def doing(activity: str) -> Iterator[Callable[[float], None]]:
    """Names the work inside. Yields a checkpoint that takes the share of it that is done."""
    activities = watch.activities if (watch := _watch.get()) else []
    place = len(activities)

    def reached(share: float) -> None:
        activities[place] = f"{activity}, {share:.0%}" if share >= 0.01 else activity
        checkpoint()

    activities.append(activity)
    try:
        yield reached
    finally:
        del activities[place:]


def in_chunks(activity: str, count: int, size: int, work: Callable[[slice], object]) -> None:
    """Work through `count` items, `size` at a time, with a checkpoint before each part."""
    if count <= size:
        checkpoint()
        work(slice(0, count))
        return
    with doing(activity) as reached:
        for start in range(0, count, size := max(1, size)):
            reached(start / count)
            work(slice(start, start + size))


@contextlib.contextmanager
def holding(lock: threading.Lock) -> Iterator[None]:
    """The wait for the lock can be stopped."""
    while not lock.acquire(timeout=0.05):
        checkpoint()
    try:
        yield
    finally:
        lock.release()
