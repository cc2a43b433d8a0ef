"""The public functions that judge, compare and suggest layouts.

The command line shares `checked` and `set_against`, which take an executor that is already chosen.
"""

import operator
import os
from dataclasses import replace
from pathlib import Path

from vlcgui._api.given import SchemeChoice, Source, check_workers, scenario_of, scheme_for
from vlcgui._cores import using_threads
from vlcgui._files import check_writable, keeping_results
from vlcgui.planning.assessment import Assessor
from vlcgui.planning.comparison import Comparison, compared, on_equally_many, paired
from vlcgui.planning.remedies.search import advice_for
from vlcgui.planning.suggest.suggestion import Suggestion, Wish, suggest
from vlcgui.planning.throughput.budget import workload_of
from vlcgui.planning.verdict import Verdict
from vlcgui.scenario.editing.ceiling import GRID_M
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme, naming
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.executors.worker_pool import WorkerPool
from vlcgui.studies.workload import executor_for

Folder = str | os.PathLike[str] | None


def check(
    scenario: Source,
    scheme: SchemeChoice | None = None,
    *,
    workers: int = 1,
    out: Folder = None,
    remedies: bool = False,
) -> Verdict:
    """Judge a layout's light, people and reach, by default under the scenario's own scheme.

    `out` is a folder for the report. With `remedies`, a layout that fails says what would mend it.
    """
    check_workers(workers)
    room = scenario_of(scenario)
    chosen = scheme_for(room, scheme)
    name = "Untitled room" if isinstance(scenario, Scenario) else Path(scenario).stem
    executor = executor_for(workload_of(room, chosen), workers)
    with using_threads(workers):
        return checked(room, chosen, executor, out, name, remedies)


def compare(
    a: Source,
    b: Source,
    scheme: SchemeChoice | None = None,
    *,
    workers: int = 1,
    out: Folder = None,
) -> Comparison:
    """Return B − A on B's UEs, by default each under its own scheme.

    `out` is a folder for the figure and the numbers.
    """
    check_workers(workers)
    first = scenario_of(a)
    second = scenario_of(b)
    of_second = scheme_for(second, scheme)
    of_first = of_second if scheme else scheme_for(first, None)
    executor = executor_for(workload_of(second, of_second), workers)
    with using_threads(workers):
        return set_against((first, of_first), (second, of_second), executor, out)


def plan(
    scenario: Source,
    scheme: SchemeChoice | None = None,
    *,
    lamps: int | None = None,
    grid_m: float = GRID_M,
    workers: int = 1,
) -> Suggestion:
    """Return the fewest lamps that pass, or the best places for that many, on a ceiling grid.

    Only as many carry data as are needed. If nothing passes, the verdict has remedies.
    """
    check_workers(workers)
    wish = Wish(None if lamps is None else operator.index(lamps), grid_m)
    room = scenario_of(scenario)
    chosen = scheme_for(room, scheme)
    with WorkerPool(workers) if workers > 1 else Executor() as executor, using_threads(workers):
        return suggest(naming(chosen, room), chosen, wish, executor)


def checked(
    scenario: Scenario,
    scheme: Scheme,
    executor: Executor,
    out: Folder,
    name: str,
    wants_remedies: bool = False,
) -> Verdict:
    """Return a layout's verdict. If `out` is given, write a report there under the title `name`."""
    if out is not None:
        from vlcgui.export.report.files import REPORT_FILES, write_report

        check_writable(Path(out), REPORT_FILES)
    assessor = Assessor()
    with executor:
        assessed = assessor.final(scenario, scheme, executor)
        advice = advice_for(assessed.judgement, assessor, executor) if wants_remedies else None
    if out is not None:
        pdf, html = (Path(out) / each for each in REPORT_FILES)
        with keeping_results():
            write_report(assessed, name, pdf, html, advice)
    if advice is None:
        return assessed.verdict
    return replace(assessed.verdict, remedies=advice.remedies, serves=advice.serves or None)


def set_against(
    a: tuple[Scenario, Scheme], b: tuple[Scenario, Scheme], executor: Executor, out: Folder
) -> Comparison:
    """Return the comparison of two layouts, each with its scheme. `out` is a folder for it."""
    if out is not None:
        from vlcgui.export.report.comparison import COMPARISON_FILES, write_comparison

        check_writable(Path(out), COMPARISON_FILES)
    with_bs_people, notes = paired(a[0], b[0])
    a = (with_bs_people, a[1])
    assessor = Assessor()
    with executor:
        fewest = on_equally_many(
            lambda count: (
                assessor.judged(*a, executor, count),
                assessor.judged(*b, executor, count),
            )
        )
        first = assessor.final(*a, executor, fewest)
        second = assessor.final(*b, executor, fewest)
        found = compared(first, second, notes)
    if out is not None:
        with keeping_results():
            write_comparison(first, second, found, Path(out))
    return found
