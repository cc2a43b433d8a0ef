"""The executor that runs tasks in the calling thread, and the base of the others."""

from collections.abc import Callable, Iterable, Iterator
from typing import Self, TypeVar

from vlcgui._checkpoint import checkpoint

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

POLL_S = 0.05  # the wait between two checkpoints while workers run, and so the delay of a stop


class Executor:
    """A runner of tasks. This one runs them in the calling thread. Use any in a `with` block."""

    worker_count = 1  # how many tasks keep it busy

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """End whatever is still running."""

    def start(self, prepare: Callable[[], None]) -> None:
        """Return once every worker has run `prepare`. It may be called again."""
        prepare()

    def map(self, function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """Yield the function's outcome for each task, in the order of the tasks."""
        for task in tasks:
            checkpoint()
            yield function(task)
