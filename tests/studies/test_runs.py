import multiprocessing

import pytest

import vlcgui

SCENARIO = vlcgui.load_scenario("paper-grid").with_fields({"run.snapshots": 5, "run.slots": 8})


@pytest.mark.slow
def test_workers_change_no_bit():
    alone, shared = (vlcgui.run(SCENARIO, workers=n).to_dict()["schemes"] for n in (1, 2))
    assert alone == shared


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.slow
def test_progress_can_stop_a_run_and_no_worker_is_left(workers):
    def stop_when_under_way(done, total):
        assert total == 8_000_000
        if done >= 16:
            raise KeyboardInterrupt

    endless = SCENARIO.with_fields({"run.snapshots": 10**6})
    with pytest.raises(KeyboardInterrupt):
        vlcgui.run(endless, workers=workers, progress=stop_when_under_way)
    assert multiprocessing.active_children() == []
