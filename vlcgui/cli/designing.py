"""The commands that judge, compare and suggest layouts."""

import json
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from vlcgui._cores import core_count, using_threads
from vlcgui._errors import VlcguiError
from vlcgui._files import check_writable
from vlcgui.cli.given import plugins_of, scenario_of, scheme_of
from vlcgui.cli.progress import ProgressLine
from vlcgui.cli.terminal import print_table, remark
from vlcgui.drawing.capacity import capacity_line
from vlcgui.drawing.comparison import HEADINGS, difference_rows
from vlcgui.drawing.summary import conditions
from vlcgui.drawing.verdict import outcome, remedy_lines, verdict_lines, zone_rows
from vlcgui.export.report.wanted import WantedRoom, check_room, naming_the_room
from vlcgui.planning.people.wording import people_served
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.plugins.loading import all_schemes
from vlcgui.schemes.registry import Scheme, find_scheme, naming, own_scheme

if TYPE_CHECKING:
    from vlcgui.planning.suggest.suggestion import Suggestion
    from vlcgui.planning.verdict import Verdict
    from vlcgui.studies.executors.in_process import Executor

_FAILS = 1  # the exit status for a layout that does not pass
_MOST_PLANNING_WORKERS = 8  # by default; a search has too few chunks at a time to keep more busy


def check(arguments: Namespace) -> int:
    """Print the verdict on a layout, and return the exit status."""
    scenario = scenario_of(arguments)
    scheme = scheme_of(arguments, scenario)
    room = WantedRoom(scenario, scheme, arguments.scenario)
    if arguments.out is not None:
        (room,) = _with_the_logo([room], arguments)
    elif arguments.logo:
        raise VlcguiError("--logo: is for the report, and so needs --out")
    with ProgressLine(), using_threads(arguments.workers):
        from vlcgui._api.designing import checked

        executor = _executor(arguments, scenario, scheme)
        verdict = checked(room, executor, arguments.out, arguments.remedies, arguments.capacity)
    remark(verdict.notes)
    if arguments.json:
        print(json.dumps(verdict.to_dict(), allow_nan=False))
    else:
        print(f"{scenario.name or arguments.scenario}, under {scheme.name}")
        print(f"{conditions(scenario, has_own_precoder=_has_own_precoder(verdict))}\n")
        print_table(zone_rows(verdict))
        _print_verdict(verdict)
    return 0 if verdict.passed else _FAILS


def report(arguments: Namespace) -> int:
    """Write one report on all the rooms, print a line for each, and return the exit status."""
    rooms = _with_the_logo(_rooms_of(arguments), arguments)
    with ProgressLine(), using_threads(arguments.workers):
        from vlcgui._api.designing import reported

        verdicts = reported(
            rooms,
            lambda room: _executor(arguments, room.scenario, room.scheme),
            Path(arguments.out),
            arguments.remedies,
            arguments.capacity,
        )
    for room, verdict in zip(rooms, verdicts, strict=True):
        remark(f"{room.source}: {note}" for note in verdict.notes)
        if not arguments.json:
            print(f"{room.source} {_in_a_line(verdict)}.")
    if arguments.json:
        print(json.dumps({"rooms": [each.to_dict() for each in verdicts]}, allow_nan=False))
    return 0 if all(verdict.passed for verdict in verdicts) else _FAILS


def _rooms_of(arguments: Namespace) -> list[WantedRoom]:
    """Return the command's rooms, or raise one error that names all the bad ones."""
    known = all_schemes(plugins_of(arguments))
    for_all = find_scheme(arguments.scheme, known) if arguments.scheme else None
    rooms = []
    problems = []
    for source in arguments.scenarios:
        try:
            scenario = scenario_of(arguments, source)
            with naming_the_room(source):
                rooms.append(WantedRoom(scenario, for_all or own_scheme(scenario, known), source))
            check_room(rooms[-1])
        except VlcguiError as error:
            problems.append(str(error))
    if problems:
        raise VlcguiError("\n".join(problems))
    return rooms


def _with_the_logo(rooms: list[WantedRoom], arguments: Namespace) -> list[WantedRoom]:
    """Return the rooms with the logo of --logo, and remark on any damaged one of their own."""
    from vlcgui.export.report.logos import logo_notes, with_logo

    rooms = with_logo(rooms, arguments.logo)
    remark(logo_notes(rooms))
    return rooms


def compare(arguments: Namespace) -> None:
    """Print the differences B − A between two layouts."""
    a = scenario_of(arguments, arguments.a)
    b = scenario_of(arguments, arguments.b)
    of_b = scheme_of(arguments, b)
    of_a = of_b if arguments.scheme else scheme_of(arguments, a)
    with ProgressLine(), using_threads(arguments.workers):
        from vlcgui._api.designing import set_against

        found = set_against((a, of_a), (b, of_b), _executor(arguments, b, of_b), arguments.out)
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
    print(f"A is {arguments.a}, and {_in_a_line(found.a)}.")
    print(f"B is {arguments.b}, and {_in_a_line(found.b)}.")
    own = [_has_own_precoder(each) for each in (found.a, found.b)]
    if own[0] == own[1]:
        print(conditions(a, b, has_own_precoder=own[0]))
    else:
        print(f"A: {conditions(a, has_own_precoder=own[0])}")
        print(f"B: {conditions(b, has_own_precoder=own[1])}")
    print()
    print_table([HEADINGS, *difference_rows(found.differences)])
    print("\nIntervals are 95%, and paired. A difference within its interval may be noise.")


def plan(arguments: Namespace) -> int:
    """Suggest a layout, save it, print its verdict, and return the exit status."""
    scenario = scenario_of(arguments)
    scheme = scheme_of(arguments, scenario)
    for path in filter(None, (arguments.out, arguments.regular)):
        check_writable(Path(path).parent, [Path(path).name])
    with ProgressLine(), using_threads(arguments.workers):
        from vlcgui.planning.suggest.suggestion import Wish, suggest

        arguments.workers = arguments.workers or min(core_count(), _MOST_PLANNING_WORKERS)
        with _executor(arguments, scenario, scheme) as executor:
            wish = Wish(arguments.lamps, arguments.grid)
            found = suggest(naming(scheme, scenario), scheme, wish, executor)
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
    from vlcgui.drawing.suggestion import step_rows
    from vlcgui.scenario.lamps.output import lamps_in_words

    print("What each further lamp buys:\n")
    print_table(step_rows(found.steps, found.scenario), text_columns=0)
    if regular := found.regular:
        where = f"saved as {arguments.regular}" if arguments.regular else "--regular FILE saves it"
        print(
            f"\nThe best in rows and columns has {lamps_in_words(regular.scenario)}, and "
            f"{_in_a_line(regular.verdict)} ({where}).",
            *regular.notes,
        )
    what = "" if found.verdict.passed else "No layout was found that passes. The best try is "
    print(f"\n{what}{arguments.out}: {lamps_in_words(found.scenario)}.")
    _print_verdict(found.verdict)


def _print_verdict(verdict: "Verdict") -> None:
    """Print the verdict, and unless it passes clearly, its remedies or how to get them."""
    from vlcgui.planning.verdict import judgement_of

    judgement = judgement_of(verdict)
    print("", *verdict_lines(judgement), sep="\n")
    if judgement.passes_clearly:
        return
    if verdict.remedies is None:
        print("`vlcgui check --remedies` tries changes that would mend it.")
    else:
        print("", *remedy_lines(verdict.remedies, verdict.serves), sep="\n")


def _has_own_precoder(verdict: "Verdict") -> bool:
    from vlcgui.planning.verdict import judgement_of

    return judgement_of(verdict).has_own_precoder


def _in_a_line(verdict: "Verdict") -> str:
    """Return the verdict as the end of a sentence: its outcome, its scheme, and who is served."""
    from vlcgui.planning.verdict import judgement_of

    judgement = judgement_of(verdict)
    people = f": {people_served(judgement.people)}" if judgement.people else ""
    holds = f". {capacity_line(judgement)}".removesuffix(".") if judgement.capacities else ""
    return f"{outcome(judgement)} under {verdict.scheme}{people}{holds}"


def _executor(arguments: Namespace, scenario: Scenario, scheme: Scheme) -> "Executor":
    from vlcgui.planning.throughput.budget import workload_of
    from vlcgui.studies.workload import executor_for

    return executor_for(workload_of(scenario, scheme), arguments.workers, arguments.dask)
