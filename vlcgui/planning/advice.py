"""What is said to mend a layout that fails."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vlcgui.planning.judgement import Judgement
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True, eq=False)
class Remedy:
    """One change to a layout, and the verdict after it."""

    text: str
    passed: bool  # clearly: one that is too close to call has not
    satisfied_share: float | None
    scenario: Scenario
    _judgement: Judgement = field(repr=False)
    _is_for_the_light: bool = field(repr=False)  # nothing else fell short before it

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "passed": self.passed,
            "satisfied_share": self.satisfied_share,
            "scenario": self.scenario.to_dict(),
        }


class Advice(NamedTuple):
    remedies: tuple[Remedy, ...] = ()  # those that pass, cheapest first; or else the best one
    serves: str = ""  # where none passes: what the layout does serve
    is_final: bool = False


def judgement_after(remedy: Remedy) -> Judgement:
    return remedy._judgement


def was_for_the_light(remedy: Remedy) -> bool:
    return remedy._is_for_the_light
