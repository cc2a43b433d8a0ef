import tracemalloc

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import random_room
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies import batches, runs
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.executors.worker_pool import WorkerPool
from vlcgui.studies.journal import Journal
from vlcgui.studies.workload import Case, Workload

SCENARIO = random_room(5, random_ues=6, mobility__speed_m_per_s=3, run__snapshots=7, run__slots=11)
CASE = Case(SCENARIO, [find_scheme(name) for name in ("greedy", "fr2", "exhaustive")])


def figures(result):
    return [
        (each.to_dict(), np.array(each.rate_cdf()).tolist()) for each in result.schemes.values()
    ]


def run(case=CASE, executor=None, **more):
    with executor or Executor() as executor:
        (result,) = runs.run_cases([case], Workload.of([case]), executor, **more)
    return result


@pytest.mark.parametrize("size", [1, 3, 7])
def test_the_size_of_batches_and_of_legs_changes_no_bit(size, monkeypatch):
    case = CASE._replace(keeps_slots=True)
    usual = run(case)
    monkeypatch.setattr(batches, "largest_batch", lambda *_: size)
    monkeypatch.setattr(batches, "SLOTS_IN_LEG", 4)
    cut = run(case)
    assert figures(cut) == figures(usual)
    assert np.array_equal(runs.per_slot_of(cut), runs.per_slot_of(usual))


def test_a_study_that_was_stopped_in_mid_snapshot_goes_on_from_its_state(tmp_path, monkeypatch):
    def stop_late(done, _):
        if done == 20:
            raise KeyboardInterrupt

    whole = run()
    monkeypatch.setattr(batches, "largest_batch", lambda *_: 1)
    monkeypatch.setattr(batches, "SLOTS_IN_LEG", 4)
    with pytest.raises(KeyboardInterrupt):
        run(progress=stop_late, journal=Journal(tmp_path / "journal"))
    told = []
    resumed = run(progress=lambda done, _: told.append(done), journal=Journal(tmp_path / "journal"))
    assert figures(resumed) == figures(whole)
    assert sorted(set(told))[:2] == [11, 11 + 8]  # one snapshot, and two legs of the next
    assert told[-1] == 77


@pytest.mark.slow
def test_workers_hand_long_snapshots_on_from_leg_to_leg():
    long = SCENARIO.with_fields({"run.snapshots": 3, "run.slots": batches.SLOTS_IN_LEG + 5})
    case = Case(long, [find_scheme("greedy")])
    assert figures(run(case, WorkerPool(2))) == figures(run(case))


def test_working_memory_does_not_grow_with_the_snapshots():
    def peak_bytes(snapshots):
        fields = {"run.snapshots": snapshots, "run.slots": 2}
        tracemalloc.start()
        vlcgui.run(vlcgui.load_scenario("paper-grid").with_fields(fields), "greedy")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    peak_bytes(1)
    full = batches.largest_batch(vlcgui.load_scenario("paper-grid"), [find_scheme("greedy")])
    of_the_results = 3 * 25 * 8 * 14 * full
    assert peak_bytes(16 * full) < 1.1 * peak_bytes(2 * full) + of_the_results
