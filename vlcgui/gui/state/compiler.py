"""Compiles numba kernels in another process, which neither holds our GIL nor delays closing."""

import functools
import logging
import threading
import time

from vlcgui import _kernel_cache
from vlcgui._checkpoint import checkpoint, doing, watched_by
from vlcgui.simulation.kernel_sets import KERNEL_SETS, compiling
from vlcgui.studies.executors.in_process import POLL_S
from vlcgui.studies.executors.worker_pool import WorkerPool

_log = logging.getLogger(__name__)


class _PutAsideError(Exception):
    """A compilation was interrupted, for a more urgent one or because the program ends.

    The kernels that were finished are in the cache, so little is lost.
    """


class Compiler:
    """A queue of kernel sets, which it compiles into the cache one at a time.

    Sets that somebody waits for come first. An edit does not restart a compilation.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._wanted: list[str] = []
        self._in_spare_time: list[str] = []
        self._done: set[str] = set()
        self._thread: threading.Thread | None = None

    def compile_all_in_spare_time(self) -> None:
        """Queue every kernel set, behind those that somebody waits for."""
        self._add(self._in_spare_time, *KERNEL_SETS)

    def wait_for(self, kernel_set: str) -> None:
        """Block until the set is in the cache, or has been found not to get there."""
        if kernel_set in self._done or _kernel_cache.is_compiled(kernel_set):
            self._done.add(kernel_set)  # looking reads every file, and each edit asks again
            return
        self._add(self._wanted, kernel_set)
        with doing(compiling(kernel_set)):
            while kernel_set not in self._done:
                checkpoint()
                time.sleep(POLL_S)

    def stop(self) -> None:
        """Empty the queue, and wait until the compilation under way has been put aside."""
        with self._lock:
            self._wanted.clear()
            self._in_spare_time.clear()
            thread = self._thread
        if thread:
            thread.join()

    def _add(self, queue: list[str], *kernel_sets: str) -> None:
        """Add the sets to the queue, and start the compiler's thread if it is not running."""
        with self._lock:
            queue += [name for name in kernel_sets if name not in queue]
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="compiler", daemon=True)
                self._thread.start()

    def _next(self) -> str | None:
        queued = (*self._wanted, *self._in_spare_time)
        return next((name for name in queued if name not in self._done), None)

    def _serve(self) -> None:
        """Compile the queued sets until none is left. This is the compiler's thread."""
        while True:
            with self._lock:
                if (kernel_set := self._next()) is None:
                    self._thread = None
                    return
            try:
                self._compile(kernel_set)
            except _PutAsideError:
                continue
            except Exception:  # whoever needs the set then compiles it, and meets the error
                _log.exception("Compiling %s failed", kernel_set)
            self._done.add(kernel_set)

    def _compile(self, kernel_set: str) -> None:
        """Compile one set in a worker process, unless it is cached or cannot be cached."""

        def check() -> None:
            if self._next() != kernel_set:
                raise _PutAsideError

        if not _kernel_cache.is_compiled(kernel_set) and _kernel_cache.can_be_written():
            with watched_by(check), WorkerPool(1, kernel_set not in self._wanted) as pool:
                pool.start(functools.partial(warm_up_here, kernel_set))


def warm_up_here(kernel_set: str) -> None:
    """Import the engine's modules, and load or compile the set's kernels in this process."""
    from vlcgui.drawing.maps import shortfall  # noqa: F401
    from vlcgui.planning import comparison  # noqa: F401
    from vlcgui.simulation import playback  # noqa: F401
    from vlcgui.simulation.maps import maker  # noqa: F401
    from vlcgui.simulation.warm_up import warm_up

    warm_up([kernel_set])
