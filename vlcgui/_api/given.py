"""The reading of what a caller gives for a scenario, the schemes or the workers."""

import operator
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from vlcgui._errors import SchemeError, VlcguiError
from vlcgui.scenario.file import load_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.plugins.loading import all_schemes, scheme_of_function
from vlcgui.schemes.plugins.slot import Slot
from vlcgui.schemes.registry import BUILT_IN, Scheme, find_scheme, own_scheme

Source = Scenario | str | os.PathLike[str]
Gains = ArrayLike | os.PathLike[str] | None  # [UE, AP], [slot, UE, AP], or a file with either
SchemeChoice = str | Callable[[Slot], Any]  # a name, or a scheduler of the caller's own
SchemeChoices = SchemeChoice | Iterable[SchemeChoice] | Mapping[str, SchemeChoice]


def check_workers(workers: int) -> None:
    if operator.index(workers) < 1:
        raise VlcguiError(f"workers: must be at least 1, not {workers}")


def check_snapshot(snapshot: int) -> None:
    if operator.index(snapshot) < 0:
        raise VlcguiError(f"snapshot: must be at least 0, not {snapshot}")


def schemes_of(choices: SchemeChoices) -> list[Scheme]:
    """Return the schemes of one choice, a list of them, or a dict that gives each its name."""
    if isinstance(choices, str) or callable(choices):
        schemes = [_scheme_of(choices)]
    elif isinstance(choices, Mapping) and not _is_a_list_of_names(choices):
        schemes = [_named(name, choice) for name, choice in choices.items()]
    else:
        given = list(choices)
        schemes = [_scheme_of(each) for n, each in enumerate(given) if each not in given[:n]]
    if not schemes or len({scheme.name for scheme in schemes}) < len(schemes):
        raise SchemeError(
            "schemes: there must be at least one, and no two of one name; "
            'a dict such as {"mine": function} names them'
        )
    return schemes


def _scheme_of(choice: SchemeChoice) -> Scheme:
    """Return the scheme of a function or a name. A built-in name loads no plug-in."""
    if callable(choice):
        return scheme_of_function(choice)
    is_built_in = any(scheme.name == choice for scheme in BUILT_IN)
    return find_scheme(choice, BUILT_IN if is_built_in else all_schemes())


def _named(name: str, choice: SchemeChoice) -> Scheme:
    """Return the chosen scheme under the name that a caller's dict gives it."""
    if not isinstance(name, str) or not name:
        raise SchemeError(f"schemes: the keys of a dict must be names, not {name!r}")
    if callable(choice):
        return scheme_of_function(choice, name)
    return replace(_scheme_of(choice), name=name)


def _is_a_list_of_names(choices: Mapping[Any, Any]) -> bool:
    """Return whether only the keys are schemes, as in `result.schemes` or a dict of colours.

    The first releases read every dict so, and programs that rely on it keep working.
    """
    names = {scheme.name for scheme in all_schemes()}

    def is_a_scheme(each: Any) -> bool:
        return callable(each) or (isinstance(each, str) and each in names)

    if any(map(is_a_scheme, choices.values())) or not all(map(is_a_scheme, choices)):
        return False
    if texts := [each for each in choices.values() if isinstance(each, str)]:
        warnings.warn(f'"{texts[0]}" is no scheme, so the keys of the dict are run', stacklevel=4)
    return True


def scheme_for(scenario: Scenario, choice: SchemeChoice | None) -> Scheme:
    """Return the chosen scheme, or else the scenario's own."""
    if choice is not None:
        return _scheme_of(choice)
    is_built_in = any(scheme.name == scenario.scheme for scheme in BUILT_IN)
    return own_scheme(scenario, BUILT_IN if is_built_in else all_schemes())


def scenario_of(source: Source) -> Scenario:
    """Return the scenario itself, or load it from a file or a preset's name."""
    return source if isinstance(source, Scenario) else load_scenario(source)
