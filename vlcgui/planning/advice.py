"""The results of the search for remedies: the changes that would mend a layout that fails."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from vlcgui.planning.judgement import Judgement
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.project import Project


@dataclass(frozen=True, eq=False)
class Remedy:
    """One change to a layout, and the verdict after it."""

    text: str
    passed: bool  # False also where it is too close to call
    satisfied_share: float | None
    scenario: Scenario
    _judgement: Judgement = field(repr=False)
    _is_for_the_light: bool = field(repr=False)  # nothing else fell short before it

    def to_dict(self) -> dict[str, Any]:
        """Return the remedy as `vlcgui check --remedies --json` prints it."""
        return {
            "text": self.text,
            "passed": self.passed,
            "satisfied_share": self.satisfied_share,
            "scenario": self.scenario.to_dict(),
        }


class Advice(NamedTuple):
    """The remedies that have been found so far. The search has ended if `is_final`."""

    remedies: tuple[Remedy, ...] = ()  # those that pass, cheapest first; or else the best one
    serves: str = ""  # where none passes: what the layout does serve
    is_final: bool = False


def with_project(advice: Advice, project: Project) -> Advice:
    """Return the advice with that project in each remedy, so that applying one keeps it."""
    remedies = tuple(
        replace(each, scenario=each.scenario.model_copy(update={"project": project}))
        for each in advice.remedies
    )
    return advice._replace(remedies=remedies)


def judgement_after(remedy: Remedy) -> Judgement:
    """Return the judgement on the changed layout, which the public `Remedy` keeps private."""
    return remedy._judgement


def was_for_the_light(remedy: Remedy) -> bool:
    """Return whether only the light fell short before the change."""
    return remedy._is_for_the_light
