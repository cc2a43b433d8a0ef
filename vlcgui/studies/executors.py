"""Where tasks run. Every executor gives the same outcomes, in the order of the tasks."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import Self, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Checkpoint = Callable[[], None]  # called often; it raises in order to stop the work

POLL_S = 0.05


class Executor:
    """This one runs tasks in the calling thread. Use any of them in a `with` block."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Ends whatever is still running."""

    def start(self, prepare: Callable[[], None], checkpoint: Checkpoint) -> None:
        """Returns once every worker has run `prepare`."""
        prepare()

    def map(
        self, function: Callable[[Task], Outcome], tasks: Iterable[Task], checkpoint: Checkpoint
    ) -> Iterator[Outcome]:
        for task in tasks:
            checkpoint()
            yield function(task)


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
