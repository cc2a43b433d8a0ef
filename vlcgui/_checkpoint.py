"""How long work is stopped: it calls a checkpoint often, and the checkpoint raises."""

from collections.abc import Callable

Checkpoint = Callable[[], None]


def never_interrupted() -> None:
    """The checkpoint of work that nobody can cancel."""
