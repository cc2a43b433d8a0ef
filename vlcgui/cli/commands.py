"""What each command does. Heavy imports wait until the input has been found good."""

import contextlib
import json
import sys
from argparse import Namespace

from vlcgui._errors import ScenarioError
from vlcgui._files import make_folder
from vlcgui.cli.terminal import ProgressLine, print_table
from vlcgui.drawing.summary import HEADINGS, conditions, search_notes, summary_rows
from vlcgui.scenario.file import load_scenario, naming_source
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import parse_assignment
from vlcgui.scenario.presets import PRESETS
from vlcgui.schemes.plugins import all_schemes, schemes_in_file
from vlcgui.schemes.registry import DEFAULT_NAMES, Scheme, find_scheme


def window(arguments: Namespace) -> int:
    scenario = _scenario(arguments)
    plugins = _plugins(arguments)
    from vlcgui.gui.application import open_window

    path = None if arguments.scenario in PRESETS else arguments.scenario
    return open_window(scenario, path, bool(arguments.set and path), plugins)


def run(arguments: Namespace) -> None:
    scenario = _scenario(arguments)
    schemes = _schemes(arguments)
    folder = make_folder(arguments.out) if arguments.out else None
    from vlcgui.studies.runs import run_schemes

    with ProgressLine("slots", schemes) as progress:
        result = run_schemes(scenario, schemes, arguments.workers, progress)
    if arguments.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        print(
            f"{scenario.name or arguments.scenario}: {len(scenario.aps)} APs, "
            f"{len(scenario.ue_ids)} UEs, {scenario.run.snapshots} snapshots of "
            f"{scenario.run.slots} slots\n{conditions(scenario)}\n"
        )
        print_table([HEADINGS, *summary_rows(result.schemes)])
        for note in search_notes(result.schemes):
            print(note)
        print(f"\nThroughputs and Δ are in Mbit/s. Simulated in {result.seconds:.2f} s.")
    if folder:
        from vlcgui.export.run_folder import write_run

        write_run(result, folder)


def channel(arguments: Namespace) -> None:
    scenario = _scenario(arguments)
    from vlcgui import _api

    result = _api.channel(scenario)
    if not scenario.ues:
        print(
            "vlcgui: this scenario lists no UEs; random ones have no fixed place", file=sys.stderr
        )
    if arguments.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    elif scenario.ues:
        rows = [("UE", "AP", "LOS gain", "Reflected gain", "UE's lux")]
        for j, ue in enumerate(scenario.ues):
            lux = f"{result.illuminance_lx[j]:.1f}"
            rows += [
                (ue.id, ap.id, f"{result.los[j, i]:.4e}", f"{result.reflected[j, i]:.4e}", lux)
                for i, ap in enumerate(scenario.aps)
            ]
        print_table(rows, text_columns=2)


def _plugins(arguments: Namespace) -> list[Scheme]:
    with contextlib.redirect_stdout(sys.stderr):
        return [scheme for path in arguments.plugin for scheme in schemes_in_file(path)]


def _schemes(arguments: Namespace) -> list[Scheme]:
    plugins = _plugins(arguments)
    names = arguments.scheme or [*DEFAULT_NAMES, *(scheme.name for scheme in plugins)]
    known = all_schemes(plugins)
    return [find_scheme(name, known) for name in dict.fromkeys(names)]


def _scenario(arguments: Namespace) -> Scenario:
    scenario = load_scenario(arguments.scenario)
    try:
        return scenario.with_fields(dict(map(parse_assignment, arguments.set)))
    except ScenarioError as error:
        raise naming_source(f"{arguments.scenario} with --set", error) from None
