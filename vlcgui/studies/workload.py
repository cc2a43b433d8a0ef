"""How much work a study is, and so which executor suits it."""

from collections.abc import Sequence

from vlcgui.studies.executors.dask_cluster import DaskCluster
from vlcgui.studies.executors.in_process import Executor, core_count
from vlcgui.studies.executors.worker_pool import WorkerPool
from vlcgui.studies.runs import Case

_GAINS_IN_PAPER_GRID = 400
_WORTH_STARTING_WORKERS = 40_000  # in slots of `greedy` on the paper's grid: some seconds


def executor_for(cases: Sequence[Case], workers: int | None, dask: str | None = None) -> Executor:
    """Without a number of workers: all cores, unless starting them would take longer."""
    if dask:
        return DaskCluster(dask)
    if workers is None:
        workers = core_count() if sum(map(_effort, cases)) > _WORTH_STARTING_WORKERS else 1
    workers = min(workers, sum(case.scenario.run.snapshots for case in cases))
    return WorkerPool(workers) if workers > 1 else Executor()


def _effort(case: Case) -> float:
    size = max(1, len(case.scenario.aps) * len(case.scenario.ue_ids) / _GAINS_IN_PAPER_GRID)
    return case.slot_count * size * (1 + sum(scheme.cost for scheme in case.schemes))
