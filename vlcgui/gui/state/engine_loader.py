"""Brings the engine in after the window is up: it is slow to import and, once, to compile."""

import functools
import gc
import threading
from collections.abc import Sequence

from vlcgui import _kernel_cache
from vlcgui._checkpoint import checkpoint
from vlcgui.studies.executors.in_process import core_count
from vlcgui.studies.executors.worker_pool import WorkerPool

_loaded: set[str] = set()
_one_at_a_time = threading.Lock()


def needs_compiling(kernel_sets: Sequence[str]) -> bool:
    return not _kernel_cache.is_compiled(set(kernel_sets) - _loaded)


def load_engine(kernel_sets: Sequence[str]) -> None:
    if _loaded.issuperset(kernel_sets):
        return
    while not _one_at_a_time.acquire(timeout=0.05):
        checkpoint()
    try:
        _load(kernel_sets)
    finally:
        _one_at_a_time.release()


def _load(kernel_sets: Sequence[str]) -> None:
    if needs_compiling(kernel_sets):
        # In another process the compiler neither holds our GIL nor delays closing.
        with WorkerPool(1) as pool:
            pool.start(functools.partial(_warm_up, kernel_sets))
    _warm_up(kernel_sets)
    gc.freeze()  # walking the libraries' objects would stall the window at each full collection
    _loaded.update(kernel_sets)


def _warm_up(kernel_sets: Sequence[str]) -> None:
    from vlcgui.simulation import playback  # noqa: F401
    from vlcgui.simulation.maps import maker  # noqa: F401
    from vlcgui.simulation.warm_up import warm_up

    warm_up(kernel_sets)


def background_pool() -> WorkerPool:
    """Studies run in other processes, so that the window stays fluid."""
    return WorkerPool(core_count(), is_background=True)
