"""A whole run: every snapshot of one scenario, for several schemes."""

import contextlib
import functools
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.protocol import never_interrupted
from vlcgui.schemes.registry import Scheme, kernel_sets
from vlcgui.simulation.metrics import SchemeResult, Tally
from vlcgui.simulation.slots import run_snapshot
from vlcgui.simulation.warm_up import warm_up
from vlcgui.studies.executors import Checkpoint, WorkerPool

Progress = Callable[[int, int], None]  # slots done, and slots in all


@dataclass(frozen=True, eq=False)
class RunResult:
    scenario: Scenario
    schemes: dict[str, SchemeResult]
    seconds: float  # without imports and compilation

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui run --json` prints it."""
        schemes = {name: result.to_dict() for name, result in self.schemes.items()}
        return {"schemes": schemes, "seconds": self.seconds}


def run_schemes(
    scenario: Scenario,
    schemes: Sequence[Scheme],
    workers: int = 1,
    progress: Progress | None = None,
) -> RunResult:
    """An exception from `progress`, or Ctrl+C, stops the run and its workers."""
    snapshots, slots = scenario.run.snapshots, scenario.run.slots
    workers = min(workers, snapshots)
    done = 0

    def report(more: int = 0) -> None:
        nonlocal done
        done += more
        if progress:
            progress(done, snapshots * slots)

    prepare = functools.partial(get_ready, schemes)
    prepare()
    totals = new_tallies(scenario, len(schemes))
    task = functools.partial(tally_snapshot, scenario, schemes)
    with contextlib.ExitStack() as stack:
        if workers > 1:
            pool = stack.enter_context(WorkerPool(workers))
            pool.start(prepare, report)
            outcomes = pool.map(task, range(snapshots), report)
        else:
            outcomes = (task(n, report, lambda: report(1)) for n in range(snapshots))
        started = time.perf_counter()
        for tallies in outcomes:
            for total, tally in zip(totals, tallies, strict=True):
                total.merge(tally)
            report(slots if workers > 1 else 0)
        results = {s.name: total.result() for s, total in zip(schemes, totals, strict=True)}
        return RunResult(scenario, results, time.perf_counter() - started)


def get_ready(schemes: Sequence[Scheme]) -> None:
    for scheme in schemes:
        scheme.load()
    warm_up(kernel_sets(schemes))


def new_tallies(scenario: Scenario, count: int) -> list[Tally]:
    ue_count = len(scenario.ues) + scenario.random_ues
    return [Tally(ue_count, scenario.link.bandwidth_mhz) for _ in range(count)]


def tally_snapshot(
    scenario: Scenario,
    schemes: Sequence[Scheme],
    snapshot: int,
    checkpoint: Checkpoint = never_interrupted,
    after_slot: Checkpoint = never_interrupted,
) -> list[Tally]:
    tallies = new_tallies(scenario, len(schemes))
    deciders = [scheme.load() for scheme in schemes]
    for records in run_snapshot(_site_of(scenario), deciders, snapshot, checkpoint):
        for tally, record in zip(tallies, records, strict=True):
            tally.add(record)
        after_slot()
    for tally in tallies:
        tally.end_snapshot()
    return tallies


_site_of = functools.lru_cache(maxsize=2)(Site)
