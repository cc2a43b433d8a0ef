"""Threads that spread compiled work, which releases the GIL, over the cores.

Results do not depend on their number. Work takes one core, unless whoever started it wraps it in
`using_threads`.
"""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import Any, TypeVar

from vlcgui import _windows
from vlcgui._checkpoint import checkpoint, doing, watched_by

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_CHECK_EVERY_S = 0.05  # between checkpoints; short enough for a stop to feel immediate

_threads: ContextVar[int] = ContextVar("threads", default=1)
_blas_lock = threading.Lock()
_blas_limit = contextlib.ExitStack()
_blas_users = 0


def core_count() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def lower_priority() -> None:
    """Let this process take only the time that others leave."""
    if sys.platform == "win32":
        _windows.lower_priority()
    else:
        os.nice(19)


def thread_count() -> int:
    """Return the number of threads that `using_threads` allows the present work."""
    return _threads.get()


@contextlib.contextmanager
def using_threads(count: int | None = None) -> Iterator[None]:
    """Let the work inside use so many threads. The default and the limit is one for each core."""
    token = _threads.set(min(count or core_count(), core_count()))
    try:
        yield
    finally:
        _threads.reset(token)


@contextlib.contextmanager
def blas_on_one_thread() -> Iterator[None]:
    """Keep BLAS on one thread during the work inside.

    The limit is the whole process's, so the first thread to come sets it and the last lifts it.
    """
    global _blas_users
    with _blas_lock:
        if not _blas_users:
            for library in _blas().lib_controllers:  # `limit` would be slow for every slot
                _blas_limit.callback(library.set_num_threads, library.num_threads)
                library.set_num_threads(1)
        _blas_users += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if not _blas_users:
                _blas_limit.close()


@functools.cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def at_once(work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """Return the outcome of the work on each item, each done in a thread of its own.

    Only the first meets the starter's checkpoints. If it is stopped there, or fails, the others
    end at their own next checkpoint.
    """
    if len(items) < 2:
        return [work(item) for item in items]
    is_abandoned = threading.Event()

    def end_if_abandoned() -> None:
        if is_abandoned.is_set():
            raise CancelledError

    def work_beside(item: Item) -> Outcome:
        with watched_by(end_if_abandoned):
            return work(item)

    with ThreadPoolExecutor(len(items) - 1) as pool:
        others = [pool.submit(work_beside, item) for item in items[1:]]
        try:
            first = work(items[0])
            while wait(others, timeout=_CHECK_EVERY_S).not_done:
                checkpoint()
            return [first, *(each.result() for each in others)]
        finally:
            is_abandoned.set()


def in_rounds(
    activity: str, work: Callable[[Item], Outcome], items: Sequence[Item]
) -> list[Outcome]:
    """Return the outcome of the work on each item, done as many at a time as there are threads.

    There is a checkpoint before each round.
    """
    outcomes = []
    threads = thread_count()
    with doing(activity) as reached:
        for first in range(0, len(items), threads):
            reached(first / len(items))
            outcomes += at_once(work, items[first : first + threads])
    return outcomes


def chunks_of(count: int, size: int) -> list[slice]:
    """Return slices of at most that size, which together cover `count` items."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def stoppable(work: Callable[[], object], is_long: bool) -> None:
    """Run compiled work that cannot be cut into chunks, and meet checkpoints while it runs.

    Once it is stopped, long work runs to its end unseen, so it must write only to its own arrays.
    """
    if not is_long:
        work()
        return
    finished: Future[object] = Future()

    def run() -> None:
        try:
            finished.set_result(work())
        except BaseException as error:
            finished.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([finished], timeout=_CHECK_EVERY_S).done:
        checkpoint()
    finished.result()
