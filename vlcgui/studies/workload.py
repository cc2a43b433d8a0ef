"""What is to be run, how much work that is, and so which executor suits it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vlcgui._cores import core_count
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import KERNEL_SETS, kernel_sets
from vlcgui.studies.executors.dask_cluster import DaskCluster
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.executors.worker_pool import WorkerPool

_GAINS_IN_PAPER_GRID = 400
_WORTH_STARTING_WORKERS = 40_000  # in slots of `greedy` on the paper's grid: some seconds


def link_cost(scenario: Scenario) -> float:
    """Of a slot, for one under the paper's link."""
    return 1 + 0.4 * scenario.link.subbands if traits_of(scenario.link).has_subbands else 1


class Case(NamedTuple):
    scenario: Scenario
    schemes: Sequence[Scheme]
    keeps_slots: bool = False

    @property
    def slot_count(self) -> int:
        return self.scenario.run.snapshots * self.scenario.run.slots


def effort_of_a_slot(scenario: Scenario, schemes: Sequence[Scheme]) -> float:
    """Return it in slots of `greedy` on the paper's grid. The channel counts as one such."""
    gains = len(scenario.aps) * (len(scenario.ues) + scenario.random_ues)
    cost = 1 + sum(scheme.cost for scheme in schemes)
    return max(1, gains / _GAINS_IN_PAPER_GRID) * cost * link_cost(scenario)


class Workload(NamedTuple):
    """The sum of some cases. It keeps none of their scenarios."""

    slots: int
    snapshots: int
    effort: float  # in slots of `greedy` on the paper's grid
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
            slots, snapshots, effort, list(schemes), [k for k in KERNEL_SETS if k in kernels]
        )


def executor_for(workload: Workload, workers: int | None, dask: str | None = None) -> Executor:
    """Without a number of workers: all cores, unless starting them would take longer."""
    if dask:
        return DaskCluster(dask)
    if workers is None:
        workers = core_count() if workload.effort > _WORTH_STARTING_WORKERS else 1
    workers = min(workers, workload.snapshots)
    return WorkerPool(workers) if workers > 1 else Executor()
