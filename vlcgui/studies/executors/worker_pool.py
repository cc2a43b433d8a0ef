"""An executor that spreads tasks over processes on this machine."""

import contextlib
import itertools
import multiprocessing
import operator
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any

import cloudpickle

from vlcgui._checkpoint import checkpoint, doing
from vlcgui._cores import lower_priority
from vlcgui._errors import VlcguiError
from vlcgui._streams import GuardedStream
from vlcgui.studies.executors.in_process import POLL_S, Executor, Outcome, Task

_MOST_IN_ONE_WAIT = 60  # Windows takes 63 handles, before Python 3.13
# The variables that limit the threads of BLAS libraries.
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class WorkerPool(Executor):
    """Processes that are gone on exit from the `with` block, even in the middle of a task.

    Each has a pipe of its own. ProcessPoolExecutor shares one, and its shutdown hangs for good
    when a worker is killed while it writes a result.
    """

    def __init__(self, workers: int, is_background: bool = False) -> None:
        self.worker_count = workers
        self._is_background = is_background
        self._processes: list[Any] = []
        self._pipes: list[Any] = []

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
        for process, pipe in zip(self._processes, self._pipes, strict=True):
            process.join()
            pipe.close()

    def start(self, prepare: Callable[[], None]) -> None:
        """Start the workers that are not running yet, and have each one call `prepare`."""
        context = multiprocessing.get_context("spawn")
        for _ in range(self.worker_count - len(self._processes)):
            checkpoint()
            with _inherited_settings():
                pipe, far_end = context.Pipe()
                process = context.Process(
                    target=_serve, args=(far_end, self._is_background), daemon=True
                )
                process.start()
                far_end.close()
                self._processes.append(process)
                self._pipes.append(pipe)
        with doing("Starting the workers"):
            list(self.map(operator.call, [prepare] * self.worker_count))

    def map(self, function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """Yield the outcomes in the order of the tasks. A task is drawn when a worker is idle."""
        waiting = enumerate(tasks)
        idle = list(self._pipes)
        busy: dict[Any, int] = {}  # the number of the task, by pipe
        early: dict[int, Outcome] = {}  # outcomes that wait for their turn, by number
        next_out = 0
        while True:
            try:
                for number, task in itertools.islice(waiting, len(idle)):
                    pipe = idle.pop()
                    # Unlike pickle, it can send a function that was defined in a notebook.
                    pipe.send_bytes(cloudpickle.dumps((function, task)))
                    busy[pipe] = number
            except ConnectionError:
                raise _worker_died() from None
            while next_out in early:
                yield early.pop(next_out)
                next_out += 1
            if not busy:
                return
            for pipe in _ready(list(busy)):
                early[busy.pop(pipe)] = _receive(pipe)
                idle.append(pipe)
            checkpoint()


def _ready(pipes: list[Any]) -> list[Any]:
    """Return the pipes that have a result, after a short wait."""
    groups = [pipes[n : n + _MOST_IN_ONE_WAIT] for n in range(0, len(pipes), _MOST_IN_ONE_WAIT)]
    timeout_s = POLL_S if len(groups) == 1 else POLL_S / 10 / len(groups)
    return [pipe for group in groups for pipe in wait(group, timeout_s)]


def _receive(pipe: Any) -> Any:
    """Return a worker's outcome, or raise the error that its task raised."""
    try:
        outcome, error = pipe.recv()
    except (EOFError, OSError):
        raise _worker_died() from None
    if error:
        raise error
    return outcome


def _worker_died() -> VlcguiError:
    return VlcguiError(
        "a worker process died. It may have run out of memory; and a script that uses workers "
        'must keep its code under `if __name__ == "__main__":`'
    )


@contextlib.contextmanager
def _inherited_settings() -> Iterator[None]:
    """Make the workers that start inside use one BLAS thread, and leave Ctrl+C to their parent."""
    unset = [name for name in _ONE_THREAD if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # its first start would undo the mask
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: Any, is_background: bool) -> None:
    """Run a worker: carry out each task from the pipe, and send back its outcome or its error."""
    if is_background:
        lower_priority()  # the window comes first
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stderr = GuardedStream(sys.stderr)
    sys.stdout = sys.stderr  # a plug-in's prints must not land in the parent's JSON
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            message = pipe.recv_bytes()
            try:
                function, task = pickle.loads(message)
                reply: tuple[Any, Exception | None] = (function(task), None)
            except Exception as error:
                error.add_note(traceback.format_exc())
                reply = (None, error)
            pipe.send(reply)


def _exit_with_parent() -> None:
    """Wait until the parent has ended, even if it was killed, and then end this worker."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
