"""Loads the engine after the window is up: it is slow to import and, once, to compile."""

import gc
import threading
from collections.abc import Sequence

from vlcgui._checkpoint import doing, holding
from vlcgui._cores import core_count
from vlcgui.gui.state.compiler import Compiler, warm_up_here
from vlcgui.studies.executors.worker_pool import WorkerPool

compiler = Compiler()  # one for all windows, like the kernels themselves
_loaded: set[str] = set()
_one_at_a_time = threading.Lock()


def load_engine(kernel_sets: Sequence[str]) -> None:
    """Block until the kernel sets are ready to run in this process. Call it on a worker thread."""
    for kernel_set in kernel_sets:
        if kernel_set not in _loaded:
            with doing("Loading the engine"):
                compiler.wait_for(kernel_set)
                _load(kernel_set)


def _load(kernel_set: str) -> None:
    with holding(_one_at_a_time):
        if kernel_set not in _loaded:  # another thread may have had the lock for the same
            warm_up_here(kernel_set)
            gc.freeze()  # walking the libraries' objects would stall the window at each collection
            _loaded.add(kernel_set)


def background_pool() -> WorkerPool:
    """Return a pool of processes for a study, which leaves the window's own process free."""
    return WorkerPool(core_count(), is_background=True)
