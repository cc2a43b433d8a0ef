"""An executor on a dask.distributed cluster. Its workers need the same version of vlcgui."""

import contextlib
import itertools
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from vlcgui._checkpoint import checkpoint, doing
from vlcgui._errors import VlcguiError
from vlcgui._fingerprint import engine_fingerprint
from vlcgui.studies.executors.in_process import POLL_S, Executor, Outcome, Task

_CONNECT_S = 10  # the wait for the scheduler, before a wrong address is reported
_TASKS_AHEAD = 256  # submitted at a time; more keep more workers busy, and take more memory
_PATIENCE_S = 10  # for a worker to be restarted
_ROLL_CALL_S = 1.0  # the scheduler is asked for its workers no more often than this


class DaskCluster(Executor):
    """An executor on the cluster at an address. Dask gives a dead worker's tasks to another."""

    worker_count = 32  # workers come and go, so work is cut for a cluster of a fair size

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._workers_seen_s = 0.0
        self._under_way: deque[Any] = deque()

    def __exit__(self, *_: object) -> None:
        if self._client is not None:
            with contextlib.suppress(Exception):  # the scheduler may be what failed
                self._client.cancel(list(self._under_way))
                self._client.close(timeout=_CONNECT_S)

    def start(self, prepare: Callable[[], None]) -> None:
        """Connect, check that all workers have this version, and run `prepare` on each."""
        try:
            from distributed import Client
        except ImportError:
            raise VlcguiError(
                "--dask: needs the extra `cluster`: pip install '.[cluster]'"
            ) from None
        with self._explained():
            if self._client is None:
                self._client = Client(self._address, timeout=_CONNECT_S, set_as_default=False)
            if not self._client.nthreads():
                raise VlcguiError(f"--dask {self._address}: the cluster has no workers")
            if set(self._client.run(engine_fingerprint).values()) != {engine_fingerprint()}:
                raise VlcguiError(f"--dask {self._address}: a worker has another version of vlcgui")
            self._client.run(prepare)

    def map(self, function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        futures = (self._client.submit(function, task, pure=False) for task in tasks)
        self._under_way.extend(itertools.islice(futures, _TASKS_AHEAD))
        while self._under_way:
            with self._explained():
                outcome = self._outcome_of(self._under_way[0])
                self._under_way.popleft()
                self._under_way.extend(itertools.islice(futures, 1))
            yield outcome

    def _outcome_of(self, future: Any) -> Any:
        """Wait for a task, and return its outcome or raise its error.

        A task that is done may still lose its worker, so fetching its result has a time limit too.
        """
        fetch_s = _ROLL_CALL_S
        while True:
            checkpoint()
            with contextlib.suppress(TimeoutError):
                if error := future.exception(timeout=POLL_S):
                    break
                fetch_s *= 1.25  # so that a large result gets through in the end
                return future.result(timeout=fetch_s)
            self._require_workers()
        raise error

    def _require_workers(self) -> None:
        """Raise an error if the cluster stays without workers, where dask would wait for ever."""
        if time.monotonic() - self._workers_seen_s < _ROLL_CALL_S:
            return
        deadline_s = time.monotonic() + _PATIENCE_S
        with doing("The cluster has lost all its workers; waiting for one"):
            while not self._client.nthreads():
                if time.monotonic() > deadline_s:
                    raise VlcguiError(
                        f"--dask {self._address}: the cluster has lost all its workers"
                    )
                checkpoint()
                time.sleep(POLL_S)
        self._workers_seen_s = time.monotonic()

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn any error into a `VlcguiError` that names the cluster."""
        try:
            yield
        except VlcguiError:
            raise
        except Exception as error:
            raise VlcguiError(f"--dask {self._address}: {type(error).__name__}: {error}") from error
