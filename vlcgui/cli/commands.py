"""The commands that simulate (`run`, `sweep` and `reproduce`), and the opening of the window."""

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
    conditions,
    figure,
    is_starred,
    measure_notes,
    search_notes,
    summary_headings,
    summary_rows,
    use_key,
)
from vlcgui.drawing.timeline.words import ue_to_follow
from vlcgui.gui.display import require_qt
from vlcgui.network.own_gains import own_gains
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.file import file_named_by
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import parse_assignment
from vlcgui.scenario.validation.messages import explain
from vlcgui.simulation.metrics.in_use import is_in_use

if TYPE_CHECKING:
    from vlcgui.export.animation import Film
    from vlcgui.studies.runs import RunResult
    from vlcgui.studies.sweeps import Figures, Sweep
    from vlcgui.studies.workload import Case


def window(arguments: Namespace) -> int:
    """Open the window on the scenario, or on its start page, and return the exit status."""
    is_bare = not (arguments.scenario or arguments.set or arguments.plugin or arguments.gains)
    arguments.scenario = arguments.scenario or "paper-grid"
    scenario = scenario_of(arguments)
    plugins = plugins_of(arguments)
    gains = own_gains(arguments.gains, scenario)
    require_qt()
    from vlcgui.gui.application import open_window

    path = arguments.scenario if file_named_by(arguments.scenario) else None
    is_modified = bool(arguments.set and path)
    example = "" if path else arguments.scenario
    return open_window(scenario, path, is_modified, plugins, gains, example, is_bare)


def run(arguments: Namespace) -> None:
    """Simulate the scenario under each scheme, print the figures, and with --out write them."""
    scenario = scenario_of(arguments)
    schemes = schemes_of(arguments)
    gains = own_gains(arguments.gains, scenario)
    if arguments.animation and not arguments.out:
        raise VlcguiError("--animation: needs --out DIR")
    if arguments.film and not arguments.animation:
        raise VlcguiError("--film: needs --animation gif or png")
    if arguments.timeline and not arguments.out:
        raise VlcguiError("--timeline: needs --out DIR")
    followed = _followed_ue(arguments.timeline, scenario)
    film = _film(arguments.film, scenario) if arguments.animation else None
    with ProgressLine() as progress:
        from vlcgui.studies.runs import run_case
        from vlcgui.studies.workload import Case, Workload, executor_for

        case = Case(scenario, schemes, gains=gains)
        if arguments.out:
            from vlcgui.export.run_folder import RUN_FILES, TIMELINE_FILES, case_to_export

            folder = Path(arguments.out)
            names = [*RUN_FILES, *(() if followed is None else TIMELINE_FILES)]
            check_writable(folder, [*names, *_animation_files(folder, arguments.animation)])
            case = case_to_export(case)
        executor = executor_for(Workload.of([case]), arguments.workers, arguments.dask)
        result = run_case(case, executor, progress)
    remark(result.notes)
    if arguments.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        _print_run(result, scenario, scenario.name or arguments.scenario)
    if arguments.out:
        _export_run(result, case, arguments, film, followed)


def _followed_ue(ue_id: str | None, scenario: Scenario) -> int | None:
    """Return the UE whose timeline --out writes: the one asked for, or one of a room in use."""
    is_wanted = ue_id or (is_in_use(scenario) and scenario.ue_ids)
    return ue_to_follow(scenario, ue_id or "") if is_wanted else None


def _print_run(result: "RunResult", scenario: Scenario, name: str) -> None:
    print(
        f"{name}: {len(scenario.aps)} APs, {len(scenario.ue_ids)} UEs, "
        f"{scenario.run.snapshots} snapshots of {scenario.run.slots} slots"
    )
    print(f"{conditions(scenario)}\n")
    print_table([summary_headings(scenario), *summary_rows(result.schemes)])
    notes = search_notes(result.schemes) + measure_notes(scenario.link, result.schemes.items())
    for note in notes + use_key(scenario):
        print(note)
    print(f"\nThroughputs and Δ are in Mbit/s. Simulated in {result.seconds:.2f} s.")


def _animation_files(folder: Path, suffix: str | None) -> list[str]:
    """Return the names of the files that an animation may replace."""
    if suffix == "png":
        from vlcgui.export.animation import frames_there

        return [frame.name for frame in frames_there(folder / "steps.png")]
    return ["steps.gif"] if suffix == "gif" else []


def _film(assignments: list[str], scenario: Scenario) -> "Film":
    """Return the settings of the animation, from the values of --film."""
    from vlcgui.export.animation import Film, check_film

    try:
        film = Film(**dict(map(parse_assignment, assignments)))
    except ValidationError as error:
        raise VlcguiError(f"--film {explain(error, Film)}") from None
    if film.ue and "slots" not in film.model_fields_set:  # a walk goes on to its snapshot's end
        slots = scenario.run.slots
        film = film.model_copy(update={"slots": slots - (film.first_slot - 1) % slots})
    check_film(scenario, film)
    return film


def _export_run(
    result: "RunResult",
    case: "Case",
    arguments: Namespace,
    film: "Film | None",
    followed: int | None,
) -> None:
    from vlcgui.export.plotting.page import Page
    from vlcgui.export.run_folder import WITHOUT_SLOTS, first_frame, timeline_of, write_run

    folder = Path(arguments.out)
    with ProgressLine():
        first = first_frame(case.scenario, case.schemes[0], case.gains)
        write_run(result, first, folder, arguments.show_settings)
        if followed is not None:
            page = Page(shows_settings=arguments.show_settings)
            timeline_of(case, followed).write_all(folder, page)
        if film:
            from vlcgui.export.animation import write_animation

            path = folder / f"steps.{arguments.animation}"
            write_animation(path, case, film)
    if not case.keeps_slots:
        remark([WITHOUT_SLOTS])


def sweep(arguments: Namespace) -> None:
    """Simulate each point of a sweep, print one metric, and write all of them to --out.

    A journal in that folder lets an interrupted sweep resume.
    """
    layouts = _layouts_by_name(arguments)
    schemes = schemes_of(arguments)
    folder = Path(arguments.out)
    with ProgressLine() as progress:
        from vlcgui.drawing.estimates import LIGHT_METRICS, METRICS
        from vlcgui.export.sweep_folder import SWEEP_FILES, plan_notes, write_sweep
        from vlcgui.planning.light.sweeps import with_light
        from vlcgui.studies.journal import Journal
        from vlcgui.studies.sweeps import plan_sweep
        from vlcgui.studies.workload import executor_for

        if arguments.metric not in METRICS:
            raise VlcguiError(f"--metric: must be one of {', '.join(METRICS)}")
        if not arguments.vary and not arguments.against:
            raise VlcguiError("sweep: needs --vary FIELD=A,B,C or --against SCENARIO")
        gains = own_gains(arguments.gains, next(iter(layouts.values())))
        plan = plan_sweep(layouts, arguments.vary, schemes, gains)
        check_writable(folder, SWEEP_FILES)
        with executor_for(plan.workload, arguments.workers, arguments.dask) as executor:
            varies_lamps = any(path.startswith("lamps.") for path in plan.fields)
            if arguments.metric in LIGHT_METRICS or varies_lamps:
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


def _layouts_by_name(arguments: Namespace) -> dict[str, Scenario]:
    """Return the scenario and those of --against, by their files' stems, or paths if they clash."""
    layouts = {Path(arguments.scenario).stem: scenario_of(arguments)}
    for source in arguments.against:
        name = source if Path(source).stem in layouts else Path(source).stem
        if name in layouts:
            name += " (other)"
        layouts[name] = scenario_of(arguments, source)
    return layouts


def _sweep_rows(plan: "Sweep", results: "list[Figures]", metric: str) -> list[tuple[str, ...]]:
    """Return the headings, and a row for each point. Each scheme has a column, except for light."""
    from vlcgui.studies.sweeps import estimate

    is_of_light = bool(plan.lights) and metric in plan.lights[0]
    names = [metric] if is_of_light else [scheme.name for scheme in plan.schemes]
    rows = [("Layout", *plan.fields, *names)]
    for number, (point, figures) in enumerate(plan.finished(results)):
        cells = []
        if is_of_light:
            cells.append(f"{plan.lights[number][metric]:.4g}")
        else:
            for of_a_scheme in figures.values():
                found = estimate(of_a_scheme, metric)
                star = "*" if is_starred(of_a_scheme) else ""
                style = ".4f" if metric == "on_time_share" else ".2f"  # 0.99 is its threshold
                cells.append(f"{figure(found.value, style)} ± {figure(found.ci95, style)}{star}")
        rows.append((point.layout, *map(str, point.values), *cells))
    return rows


def reproduce(arguments: Namespace) -> None:
    """Simulate the paper's cases, write its figures, and print which of its claims hold."""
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
