import ctypes
import os
import sys
from multiprocessing import Pipe, connection

from vlcgui.studies.executors import worker_pool


def test_more_pipes_than_windows_can_wait_for_are_all_heard(monkeypatch):
    def as_on_windows(pipes, timeout_s):
        if len(pipes) > 63:
            raise ValueError("need at most 63 handles")
        return connection.wait(pipes, timeout_s)

    monkeypatch.setattr(worker_pool, "wait", as_on_windows)
    ours, theirs = zip(*(Pipe() for _ in range(130)), strict=True)
    for n in (0, 63, 129):
        theirs[n].send(n)
    assert [pipe.recv() for pipe in worker_pool._ready(list(ours))] == [0, 63, 129]


def test_only_a_background_worker_has_a_low_priority():
    def priority(_):
        if sys.platform == "win32":
            this_process = ctypes.c_void_p(-1)
            return ctypes.windll.kernel32.GetPriorityClass(this_process)
        return os.nice(0)

    low = 0x4000 if sys.platform == "win32" else 19  # BELOW_NORMAL_PRIORITY_CLASS
    for is_background, expected in ((False, priority(None)), (True, low)):
        with worker_pool.WorkerPool(1, is_background) as pool:
            pool.start(lambda: None)
            assert list(pool.map(priority, [None])) == [expected]
