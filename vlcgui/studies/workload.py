"""The cases to be run, the work that they add up to, and the executor that suits it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vlcgui._cores import core_count
from vlcgui._results import Origin
from vlcgui.network.own_gains import OwnGains
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import KERNEL_SETS, kernel_sets
from vlcgui.simulation.origins import origin_of
from vlcgui.studies.effort import effort_of_a_slot
from vlcgui.studies.executors.dask_cluster import DaskCluster
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.executors.worker_pool import WorkerPool

_WORTH_STARTING_WORKERS = 40_000  # an effort of some seconds; less is done before they are ready


class Case(NamedTuple):
    """A scenario with the schemes that are to be run on it."""

    scenario: Scenario
    schemes: Sequence[Scheme]
    keeps_slots: bool = False  # whether the result has a row for each slot and UE
    gains: OwnGains | None = None

    @property
    def origin(self) -> Origin:
        return origin_of(self.scenario, self.schemes, self.gains)

    @property
    def slot_count(self) -> int:
        return self.scenario.run.snapshots * self.scenario.run.slots


class Workload(NamedTuple):
    """The work that some cases add up to. It keeps none of their scenarios, which may be large."""

    slots: int
    snapshots: int
    effort: float  # in the unit of `effort.py`
    schemes: list[Scheme]
    kernel_sets: list[str]

    @classmethod
    def of(cls, cases: Iterable[Case]) -> "Workload":
        slots = 0
        snapshots = 0
        effort = 0.0
        schemes: dict[Scheme, None] = {}
        kernels: set[str] = set()
        for case in cases:
            scenario = case.scenario
            slots += case.slot_count
            snapshots += scenario.run.snapshots
            effort += case.slot_count * effort_of_a_slot(scenario, case.schemes)
            schemes |= dict.fromkeys(case.schemes)
            kernels.update(kernel_sets(case.schemes, scenario))
        return cls(
            slots=slots,
            snapshots=snapshots,
            effort=effort,
            schemes=list(schemes),
            kernel_sets=[name for name in KERNEL_SETS if name in kernels],
        )


def executor_for(workload: Workload, workers: int | None, dask: str | None = None) -> Executor:
    """Return a dask cluster, a pool of worker processes, or the calling thread.

    Without a number of `workers` it takes all cores, unless the work is too little to start them
    for.
    """
    if dask:
        return DaskCluster(dask)
    if workers is None:
        workers = core_count() if workload.effort > _WORTH_STARTING_WORKERS else 1
    workers = min(workers, workload.snapshots)
    return WorkerPool(workers) if workers > 1 else Executor()
