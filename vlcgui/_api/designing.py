"""Judging, comparing and suggesting layouts."""

import operator
import os
from pathlib import Path

from vlcgui._api.given import SchemeChoice, Source, check_workers, scenario_of, schemes_of
from vlcgui._cores import using_threads
from vlcgui._files import check_writable
from vlcgui.planning.assessment import Assessor
from vlcgui.planning.comparison import Comparison, compared
from vlcgui.planning.pairing import paired
from vlcgui.planning.suggest.suggestion import Suggestion, Wish, suggest
from vlcgui.planning.throughput.effort import workload_of
from vlcgui.planning.verdict import Verdict
from vlcgui.scenario.editing.ceiling import GRID_M
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.executors.worker_pool import WorkerPool
from vlcgui.studies.workload import executor_for

Folder = str | os.PathLike[str] | None


def check(
    scenario: Source, scheme: SchemeChoice = "greedy", *, workers: int = 1, out: Folder = None
) -> Verdict:
    """Judge the light and the throughput in the work zones. `out` is a folder for the report."""
    check_workers(workers)
    room, chosen = scenario_of(scenario), schemes_of([scheme])[0]
    name = "Untitled room" if isinstance(scenario, Scenario) else Path(scenario).stem
    with using_threads(workers):
        return checked(room, chosen, executor_for(workload_of(room, chosen), workers), out, name)


def compare(
    a: Source, b: Source, scheme: SchemeChoice = "greedy", *, workers: int = 1, out: Folder = None
) -> Comparison:
    """B − A, on B's UEs. `out` is a folder for the figure and the numbers."""
    check_workers(workers)
    first, second, chosen = scenario_of(a), scenario_of(b), schemes_of([scheme])[0]
    executor = executor_for(workload_of(second, chosen), workers)
    with using_threads(workers):
        return set_against(first, second, chosen, executor, out)


def plan(
    scenario: Source,
    scheme: SchemeChoice = "greedy",
    *,
    lamps: int | None = None,
    grid_m: float = GRID_M,
    workers: int = 1,
) -> Suggestion:
    """The fewest lamps that pass, or the best places for that many, on a ceiling grid."""
    check_workers(workers)
    wish = Wish(None if lamps is None else operator.index(lamps), grid_m)
    with WorkerPool(workers) if workers > 1 else Executor() as executor, using_threads(workers):
        return suggest(scenario_of(scenario), schemes_of([scheme])[0], wish, executor)


def checked(
    scenario: Scenario, scheme: Scheme, executor: Executor, out: Folder, name: str
) -> Verdict:
    if out is not None:
        from vlcgui.export.report.files import REPORT_FILES, write_report

        check_writable(Path(out), REPORT_FILES)
    with executor:
        assessed = Assessor().final(scenario, scheme, executor)
    if out is not None:
        write_report(assessed, name, *(Path(out) / each for each in REPORT_FILES))
    return assessed.verdict


def set_against(
    a: Scenario, b: Scenario, scheme: Scheme, executor: Executor, out: Folder
) -> Comparison:
    if out is not None:
        from vlcgui.export.report.comparison import COMPARISON_FILES, write_comparison

        check_writable(Path(out), COMPARISON_FILES)
    (a, notes), assessor = paired(a, b), Assessor()
    with executor:
        first = assessor.final(a, scheme, executor)
        second = first if a == b else assessor.final(b, scheme, executor)
        found = compared(first, second, notes, executor)
    if out is not None:
        write_comparison(first, second, found, Path(out))
    return found
