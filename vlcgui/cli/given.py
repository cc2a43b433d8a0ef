"""The scenario and the schemes that a command line names."""

import contextlib
import sys
from argparse import Namespace

from vlcgui._errors import ScenarioError
from vlcgui.readers.text_files import naming_source
from vlcgui.scenario.file import load_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import parse_assignment
from vlcgui.schemes.plugins.loading import all_schemes, schemes_in_file
from vlcgui.schemes.registry import DEFAULT_NAMES, Scheme, find_scheme, own_scheme


def plugins_of(arguments: Namespace) -> list[Scheme]:
    """Return the schemes in the files of --plugin. What those print goes to standard error."""
    with contextlib.redirect_stdout(sys.stderr):
        return [scheme for path in arguments.plugin for scheme in schemes_in_file(path)]


def schemes_of(arguments: Namespace) -> list[Scheme]:
    """Return the schemes that --scheme names, or else the default ones and the plug-ins."""
    plugins = plugins_of(arguments)
    names = arguments.scheme or [*DEFAULT_NAMES, *(scheme.name for scheme in plugins)]
    known = all_schemes(plugins)
    return [find_scheme(name, known) for name in dict.fromkeys(names)]


def scenario_of(arguments: Namespace, source: str | None = None) -> Scenario:
    """Return the command's scenario, or that of `source`, with the fields of --set applied."""
    source = source or arguments.scenario
    scenario = load_scenario(source)
    try:
        return scenario.with_fields(dict(map(parse_assignment, arguments.set)))
    except ScenarioError as error:
        raise naming_source(f"{source} with --set", error) from None


def scheme_of(arguments: Namespace, scenario: Scenario) -> Scheme:
    """Return the scheme that the command line names, or else the scenario's own."""
    known = all_schemes(plugins_of(arguments))
    return find_scheme(arguments.scheme, known) if arguments.scheme else own_scheme(scenario, known)
