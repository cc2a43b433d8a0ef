"""What a caller may give for a scenario, a scheme or the workers."""

import operator
import os
from collections.abc import Callable, Iterable
from typing import Any

from vlcgui._errors import SchemeError, VlcguiError
from vlcgui.scenario.file import load_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.plugins.loading import all_schemes, scheme_of_function
from vlcgui.schemes.plugins.slot import Slot
from vlcgui.schemes.registry import BUILT_IN, Scheme, find_scheme, own_scheme

Source = Scenario | str | os.PathLike[str]
SchemeChoice = str | Callable[[Slot], Any]  # a name, or a scheduler of the caller's own


def check_workers(workers: int) -> None:
    if operator.index(workers) < 1:
        raise VlcguiError(f"workers: must be at least 1, not {workers}")


def schemes_of(choices: SchemeChoice | Iterable[SchemeChoice]) -> list[Scheme]:
    unique = dict.fromkeys([choices] if isinstance(choices, str) or callable(choices) else choices)
    is_built_in = {scheme.name for scheme in BUILT_IN}.issuperset(unique)
    known = BUILT_IN if is_built_in else all_schemes()
    schemes = [scheme_of_function(c) if callable(c) else find_scheme(c, known) for c in unique]
    if not schemes or len({scheme.name for scheme in schemes}) < len(schemes):
        raise SchemeError("schemes: there must be at least one, and no two of one name")
    return schemes


def scheme_for(scenario: Scenario, choice: SchemeChoice | None) -> Scheme:
    """Return the chosen scheme, or else the scenario's own."""
    if choice is not None:
        return schemes_of([choice])[0]
    is_built_in = any(scheme.name == scenario.scheme for scheme in BUILT_IN)
    return own_scheme(scenario, BUILT_IN if is_built_in else all_schemes())


def scenario_of(source: Source) -> Scenario:
    return source if isinstance(source, Scenario) else load_scenario(source)
