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
