"""What each command does. Heavy imports wait until the input has been found good."""

import json
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import ValidationError

from vlcgui._errors import VlcguiError
from vlcgui._files import check_writable
from vlcgui.cli.given import plugins_of, scenario_of, schemes_of
from vlcgui.cli.progress import ProgressLine
from vlcgui.cli.terminal import print_table, remark
from vlcgui.drawing.summary import (
    HEADINGS,
    conditions,
    figure,
    is_starred,
    measure_notes,
    search_notes,
    summary_rows,
)
from vlcgui.gui.display import require_qt
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.file import file_named_by
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import parse_assignment
from vlcgui.scenario.validation.messages import explain

if TYPE_CHECKING:
    from vlcgui.export.animation import Film
    from vlcgui.studies.runs import RunResult
    from vlcgui.studies.sweeps import Figures, Sweep
    from vlcgui.studies.workload import Case


def window(arguments: Namespace) -> int:
    scenario = scenario_of(arguments)
    plugins = plugins_of(arguments)
    require_qt()
    from vlcgui.gui.application import open_window

    path = arguments.scenario if file_named_by(arguments.scenario) else None
    return open_window(scenario, path, bool(arguments.set and path), plugins)


def run(arguments: Namespace) -> None:
    scenario = scenario_of(arguments)
    schemes = schemes_of(arguments)
    if arguments.animation and not arguments.out:
        raise VlcguiError("--animation: needs --out DIR")
    if arguments.film and not arguments.animation:
        raise VlcguiError("--film: needs --animation gif or png")
    film = _film(arguments.film, scenario) if arguments.animation else None
    with ProgressLine() as progress:
        from vlcgui.studies.runs import run_case
        from vlcgui.studies.workload import Case, Workload, executor_for

        case = Case(scenario, schemes)
        if arguments.out:
            from vlcgui.export.run_folder import RUN_FILES, case_to_export

            folder = Path(arguments.out)
            check_writable(folder, [*RUN_FILES, *_animation_files(folder, arguments.animation)])
            case = case_to_export(scenario, schemes)
        executor = executor_for(Workload.of([case]), arguments.workers, arguments.dask)
        result = run_case(case, executor, progress)
    remark(result.notes)
    if arguments.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        print(
            f"{scenario.name or arguments.scenario}: {len(scenario.aps)} APs, "
            f"{len(scenario.ue_ids)} UEs, {scenario.run.snapshots} snapshots of "
            f"{scenario.run.slots} slots\n{conditions(scenario)}\n"
        )
        print_table([HEADINGS, *summary_rows(result.schemes)])
        for note in search_notes(result.schemes) + measure_notes(
            scenario.link, result.schemes.items()
        ):
            print(note)
        print(f"\nThroughputs and Δ are in Mbit/s. Simulated in {result.seconds:.2f} s.")
    if arguments.out:
        _export_run(result, case, arguments, film)


def _animation_files(folder: Path, suffix: str | None) -> list[str]:
    """Return the names of the files that an animation may replace."""
    if suffix == "png":
        from vlcgui.export.animation import frames_there

        return [frame.name for frame in frames_there(folder / "steps.png")]
    return ["steps.gif"] if suffix == "gif" else []


def _film(assignments: list[str], scenario: Scenario) -> "Film":
    from vlcgui.export.animation import Film, check_film

    try:
        film = Film(**dict(map(parse_assignment, assignments)))
    except ValidationError as error:
        raise VlcguiError(f"--film {explain(error, Film)}") from None
    check_film(scenario, film)
    return film


def _export_run(
    result: "RunResult", case: "Case", arguments: Namespace, film: "Film | None"
) -> None:
    from vlcgui.export.run_folder import WITHOUT_SLOTS, first_frame, write_run

    with ProgressLine():
        first = first_frame(case.scenario, case.schemes[0])
        write_run(result, first, folder := Path(arguments.out), arguments.show_settings)
        if film:
            from vlcgui.export.animation import write_animation

            write_animation(
                folder / f"steps.{arguments.animation}", case.scenario, case.schemes[0], film
            )
    if not case.keeps_slots:
        remark([WITHOUT_SLOTS])


def sweep(arguments: Namespace) -> None:
    layouts = {Path(arguments.scenario).stem: scenario_of(arguments)}
    for source in arguments.against:
        name = source if Path(source).stem in layouts else Path(source).stem
        layouts[name + " (other)" * (name in layouts)] = scenario_of(arguments, source)
    schemes = schemes_of(arguments)
    folder = Path(arguments.out)
    with ProgressLine() as progress:
        from vlcgui.drawing.estimates import LIGHT_METRICS, METRICS
        from vlcgui.export.sweep_folder import SWEEP_FILES, plan_notes, write_sweep
        from vlcgui.planning.sweep_light import with_light
        from vlcgui.studies.journal import Journal
        from vlcgui.studies.sweeps import plan_sweep
        from vlcgui.studies.workload import executor_for

        if arguments.metric not in METRICS:
            raise VlcguiError(f"--metric: must be one of {', '.join(METRICS)}")
        if not arguments.vary and not arguments.against:
            raise VlcguiError("sweep: needs --vary FIELD=A,B,C or --against SCENARIO")
        plan = plan_sweep(layouts, arguments.vary, schemes)
        check_writable(folder, SWEEP_FILES)
        with executor_for(plan.workload, arguments.workers, arguments.dask) as executor:
            if arguments.metric in LIGHT_METRICS or any(
                path.startswith("lamps.") for path in plan.fields
            ):
                plan = with_light(plan, executor)
            results = list(plan.run(executor, progress, Journal(folder / "sweep.journal")))
        write_sweep(plan, results, arguments.metric, folder, arguments.show_settings)
    remark(accuracy_notes(*(point.room for point in plan.points)))
    rows = _sweep_rows(plan, results, arguments.metric)
    print(f"{METRICS[arguments.metric]}; {conditions(*plan.points)}\n")
    print_table(rows)
    for note in plan_notes(plan, results):
        print(note)
    if any(cell.endswith("*") for row in rows[1:] for cell in row):
        print("* Some slots were not proven optimal, or their search was cut short.")


def _sweep_rows(plan: "Sweep", results: "list[Figures]", metric: str) -> list[tuple[str, ...]]:
    from vlcgui.studies.sweeps import estimate

    is_of_light = bool(plan.lights) and metric in plan.lights[0]
    names = [metric] if is_of_light else [scheme.name for scheme in plan.schemes]
    rows = [("Layout", *plan.fields, *names)]
    for number, (point, figures) in enumerate(plan.finished(results)):
        cells = (
            [f"{plan.lights[number][metric]:.4g}"]
            if is_of_light
            else [
                f"{figure(found.value, '.2f')} ± {figure(found.ci95, '.2f')}"
                + "*" * is_starred(each)
                for each in figures.values()
                for found in [estimate(each, metric)]
            ]
        )
        rows.append((point.layout, *map(str, point.values), *cells))
    return rows


def reproduce(arguments: Namespace) -> None:
    folder = Path(arguments.out)
    with ProgressLine() as progress:
        from vlcgui._cores import core_count
        from vlcgui.export.paper import report
        from vlcgui.studies.paper.cases import base_scenario, paper_cases
        from vlcgui.studies.workload import Workload, executor_for

        check_writable(folder, report.REPORT_FILES)
        base = base_scenario(arguments.quick)
        workload = Workload.of(paper_cases(base).values())
        executor = executor_for(workload, arguments.workers or core_count(), arguments.dask)
        claims = report.reproduce(base, folder, executor, progress, arguments.show_settings)
    print_table([(claim.verdict, claim.claimed) for claim in claims], text_columns=2)
    print(f"\nThe figures and the measurements are in {folder / 'report.html'}")
