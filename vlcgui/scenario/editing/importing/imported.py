"""The result of an import."""

from typing import NamedTuple

from vlcgui.scenario.model import Scenario


class Imported(NamedTuple):
    scenario: Scenario
    notes: list[str]  # what the user should know of how the file was read
