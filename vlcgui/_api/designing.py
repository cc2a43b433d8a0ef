"""The public functions that judge, compare and suggest layouts.

The command line shares `checked`, `reported` and `set_against`, and chooses their executors.
"""

import operator
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import cast

from vlcgui._api.given import SchemeChoice, Source, check_workers, scenario_of, scheme_for
from vlcgui._cores import using_threads
from vlcgui._errors import VlcguiError
from vlcgui._files import check_writable, keeping_results
from vlcgui.export.report.logos import logo_notes, with_logo
from vlcgui.export.report.rooms import JudgedRoom, judged_room, judged_rooms
from vlcgui.export.report.wanted import WantedRoom, check_room, naming_the_room
from vlcgui.planning.assessment import Assessor
from vlcgui.planning.comparison import Comparison, compared, on_equally_many, paired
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
    capacity: bool = False,
) -> Verdict:
    """Judge a layout's light, people and reach, by default under the scenario's own scheme.

    `out` is a folder for the report. With `remedies`, a layout that fails says what would mend it.
    With `capacity`, the verdict says how many people the room holds, and how many WiFi alone does.
    """
    check_workers(workers)
    room = scenario_of(scenario)
    chosen = scheme_for(room, scheme)
    wanted = WantedRoom(room, chosen, _name_of(scenario))
    if out is not None:
        _warn_of_damaged_logos([wanted])
    executor = executor_for(workload_of(room, chosen), workers)
    with using_threads(workers):
        return checked(wanted, executor, out, remedies, capacity)


def report(
    scenarios: Source | Iterable[Source],
    scheme: SchemeChoice | None = None,
    *,
    out: str | os.PathLike[str],
    workers: int = 1,
    remedies: bool = False,
    logo: str | os.PathLike[str] | None = None,
    capacity: bool = False,
) -> list[Verdict]:
    """Judge each room as `check` does, and write one report on them all to the folder `out`.

    `logo` is a PNG or JPEG file, which takes the place of the rooms' own logos.
    """
    check_workers(workers)
    is_one = isinstance(scenarios, Scenario | str | os.PathLike)
    rooms = []
    for source in cast(Iterable[Source], [scenarios] if is_one else scenarios):
        scenario = scenario_of(source)
        with naming_the_room(_name_of(source)):
            rooms.append(WantedRoom(scenario, scheme_for(scenario, scheme), _name_of(source)))
        check_room(rooms[-1])
    if not rooms:
        raise VlcguiError("scenarios: a report needs at least one")
    rooms = with_logo(rooms, logo)
    _warn_of_damaged_logos(rooms)
    with using_threads(workers):
        return reported(
            rooms,
            lambda room: executor_for(workload_of(room.scenario, room.scheme), workers),
            Path(out),
            remedies,
            capacity,
        )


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
    room: WantedRoom, executor: Executor, out: Folder, wants_remedies: bool, wants_capacity: bool
) -> Verdict:
    """Return a layout's verdict. If `out` is given, write a report there."""
    write = None if out is None else _writer_of_a_report(Path(out))
    with executor:
        judged = judged_room(room, executor, wants_remedies, wants_capacity=wants_capacity)
    if write:
        write([judged])
    return judged.verdict


def reported(
    rooms: Sequence[WantedRoom],
    executor_of: Callable[[WantedRoom], Executor],
    out: Path,
    wants_remedies: bool,
    wants_capacity: bool,
) -> list[Verdict]:
    """Return the rooms' verdicts, and write one report on them all."""
    write = _writer_of_a_report(out)
    judged = judged_rooms(rooms, executor_of, wants_remedies, wants_capacity=wants_capacity)
    write(judged)
    return [room.verdict for room in judged]


def _writer_of_a_report(out: Path) -> Callable[[Sequence[JudgedRoom]], None]:
    """Check that a report can be written to the folder, and return the function that does it."""
    from vlcgui.export.report.files import REPORT_FILES, write_report

    check_writable(out, REPORT_FILES)

    def write(rooms: Sequence[JudgedRoom]) -> None:
        pdf, html = (out / each for each in REPORT_FILES)
        with keeping_results():
            write_report(rooms, pdf, html)

    return write


def _name_of(source: Source) -> str:
    return "Untitled room" if isinstance(source, Scenario) else os.fspath(source)


def _warn_of_damaged_logos(rooms: Sequence[WantedRoom]) -> None:
    for note in logo_notes(rooms):
        warnings.warn(note, stacklevel=3)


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
