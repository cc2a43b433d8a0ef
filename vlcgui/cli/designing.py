"""The commands that judge, compare and suggest layouts."""

import json
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from vlcgui._cores import core_count, using_threads
from vlcgui._files import check_writable
from vlcgui._wording import counted
from vlcgui.cli.given import scenario_of, scheme_of
from vlcgui.cli.progress import ProgressLine
from vlcgui.cli.terminal import print_table, remark
from vlcgui.drawing.comparison import HEADINGS, difference_rows
from vlcgui.drawing.summary import conditions
from vlcgui.drawing.verdict import WORDS, percent, verdict_lines, zone_rows
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme

if TYPE_CHECKING:
    from vlcgui.planning.suggest.suggestion import Suggestion
    from vlcgui.studies.executors.in_process import Executor

_FAILS = 1


def check(arguments: Namespace) -> int:
    scenario, scheme = scenario_of(arguments), scheme_of(arguments)
    with ProgressLine(), using_threads(arguments.workers):
        from vlcgui._api.designing import checked

        executor, name = _executor(arguments, scenario, scheme), Path(arguments.scenario).stem
        verdict = checked(scenario, scheme, executor, arguments.out, name)
    remark(verdict.notes)
    if arguments.json:
        print(json.dumps(verdict.to_dict(), allow_nan=False))
    else:
        print(
            f"{scenario.name or arguments.scenario}, under {scheme.name}\n{conditions(scenario)}\n"
        )
        print_table(zone_rows(verdict))
        print("", *verdict_lines(verdict, scenario), sep="\n")
    return 0 if verdict.passed else _FAILS


def compare(arguments: Namespace) -> None:
    a, b = scenario_of(arguments, arguments.a), scenario_of(arguments, arguments.b)
    scheme = scheme_of(arguments)
    with ProgressLine(), using_threads(arguments.workers):
        from vlcgui._api.designing import set_against

        found = set_against(a, b, scheme, _executor(arguments, b, scheme), arguments.out)
    remark(
        [
            *found.notes,
            *(f"A: {note}" for note in found.a.notes),
            *(f"B: {note}" for note in found.b.notes),
        ]
    )
    if arguments.json:
        print(json.dumps(found.to_dict(), allow_nan=False))
        return
    print(f"A is {arguments.a}, and {WORDS[found.a.passed]}.")
    print(f"B is {arguments.b}, and {WORDS[found.b.passed]}.")
    print(f"Under {scheme.name}; {conditions(a, b)}\n")
    print_table([HEADINGS, *difference_rows(found.differences)])
    print("\nIntervals are 95%, and paired. A difference within its interval may be noise.")


def plan(arguments: Namespace) -> int:
    scenario, scheme = scenario_of(arguments), scheme_of(arguments)
    for path in filter(None, (arguments.out, arguments.regular)):
        check_writable(Path(path).parent, [Path(path).name])
    with ProgressLine(), using_threads(arguments.workers):
        from vlcgui.planning.suggest.suggestion import Wish, suggest

        arguments.workers = arguments.workers or min(core_count(), 8)  # its pieces are few
        with _executor(arguments, scenario, scheme) as executor:
            found = suggest(scenario, scheme, Wish(arguments.lamps, arguments.grid), executor)
    save_scenario(found.scenario, arguments.out)
    if arguments.regular and found.regular:
        save_scenario(found.regular.scenario, arguments.regular)
    remark([*found.notes, *found.verdict.notes])
    if not found.regular:
        remark(["There are no rows and columns of that many lamps."])
    if arguments.json:
        print(json.dumps(found.to_dict(), allow_nan=False))
    else:
        _print_suggestion(found, arguments)
    return 0 if found.verdict.passed else _FAILS


def _print_suggestion(found: "Suggestion", arguments: Namespace) -> None:
    print("What each further lamp buys, by the search's own estimates:\n")
    steps = [
        (
            str(s.lamps),
            f"{s.mean_lx:.0f}",
            f"{s.uniformity:.2f}",
            percent(s.covered_share),
            WORDS[s.passes],
        )
        for s in found.steps
    ]
    print_table([("Lamps", "Mean lx", "Uniformity", "Covered", ""), *steps], text_columns=0)
    if regular := found.regular:
        where = f"saved as {arguments.regular}" if arguments.regular else "--regular FILE saves it"
        lamps = counted(len(regular.scenario.aps), "lamp")
        print(
            f"\nThe best in rows and columns has {lamps}, and "
            f"{WORDS[regular.verdict.passed]} ({where}).",
            *regular.notes,
        )
    what = "" if found.verdict.passed else "No layout was found that passes. The best try is "
    print(f"\n{what}{arguments.out}: {counted(len(found.scenario.aps), 'lamp')}.")
    print(*verdict_lines(found.verdict, found.scenario), sep="\n")


def _executor(arguments: Namespace, scenario: Scenario, scheme: Scheme) -> "Executor":
    from vlcgui.planning.throughput.effort import workload_of
    from vlcgui.studies.workload import executor_for

    return executor_for(workload_of(scenario, scheme), arguments.workers, arguments.dask)
