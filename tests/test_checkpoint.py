import pytest

from vlcgui._checkpoint import checkpoint, doing, in_chunks, watched_by


def test_a_check_stops_work_that_catches_every_error():
    def work():
        try:
            checkpoint()
        except Exception:
            return "swallowed"

    with pytest.raises(ZeroDivisionError), watched_by(lambda: 1 / 0):
        work()
    assert work() is None


def test_an_activity_is_told_with_its_share():
    seen, parts = [], []
    with watched_by(lambda: seen.append(watch.activity)) as watch, doing("Outer"):
        in_chunks("Inner", 10, 5, parts.append)
        checkpoint()
    assert seen == ["Inner", "Inner, 50%", "Outer"]
    assert parts == [slice(0, 5), slice(5, 10)]
