"""Brings the engine in after the window is up: it is slow to import and, once, to compile."""

from collections.abc import Callable

from vlcgui import _kernel_cache
from vlcgui.studies.executors import WorkerPool


def load_engine(checkpoint: Callable[[], None]) -> None:
    if not _kernel_cache.is_compiled():
        # In another process the compiler neither holds our GIL nor delays closing.
        with WorkerPool(1) as pool:
            pool.start(_warm_up, checkpoint)
    _warm_up()


def _warm_up() -> None:
    from vlcgui.simulation import maps, playback  # noqa: F401
    from vlcgui.simulation.warm_up import warm_up

    warm_up()
