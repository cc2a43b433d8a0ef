"""Works out what the verdict's panels show, on the judge's thread."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

if TYPE_CHECKING:
    from vlcgui.planning.assessment import Assessment
    from vlcgui.planning.comparison import Comparison

_MOST_KEPT = 8  # so that undoing an edit costs nothing


class Question(NamedTuple):
    scenario: Scenario
    scheme: Scheme
    pinned: Scenario | None
    beside: Scheme | None


class Findings(NamedTuple):
    question: Question | None = None
    current: "Assessment | None" = None
    pinned: "Assessment | None" = None
    beside: "Assessment | None" = None
    comparison: "Comparison | None" = None
    notes: tuple[str, ...] = ()  # on how the pinned layout was paired with this one


class Finder:
    def __init__(self) -> None:
        from vlcgui.planning.assessment import Assessor

        self._assessor = Assessor()
        self._kept: dict[tuple[Scenario, Scheme], Assessment] = {}

    def drafts(self, question: Question) -> Findings:
        """Or what is known already, which may be more."""
        from vlcgui.planning.pairing import paired

        scenario, scheme, pinned, beside = question
        first, notes = paired(pinned, scenario) if pinned else (None, [])
        return Findings(
            question,
            self._best(scenario, scheme),
            self._best(first, scheme) if first else None,
            self._best(scenario, beside) if beside else None,
            notes=tuple(notes),
        )

    def settle(self, found: Findings, publish: Callable[[Findings], None]) -> None:
        """The verdicts and the comparison come before any map outside what is judged."""
        from vlcgui.planning.comparison import compared

        roles = [role for role in ("current", "pinned", "beside") if getattr(found, role)]
        subjects = {
            role: (getattr(found, role).scenario, getattr(found, role).scheme) for role in roles
        }
        stages = {key: self._assessor.stages(*key, Executor()) for key in subjects.values()}

        def go_on_until(attribute: str) -> None:
            nonlocal found
            for role, key in subjects.items():
                while not getattr(getattr(found, role), attribute):
                    self._keep(assessed := next(stages[key]))
                    if _progress(assessed) >= _progress(getattr(found, role)):
                        alike: dict[str, Any] = {r: assessed for r in roles if subjects[r] == key}
                        publish(found := found._replace(**alike))

        go_on_until("is_verdict_final")
        if found.pinned and found.current:
            comparison = compared(found.pinned, found.current, list(found.notes), Executor())
            publish(found := found._replace(comparison=comparison))
        go_on_until("is_map_final")

    def _best(self, scenario: Scenario, scheme: Scheme) -> "Assessment":
        if (scenario, scheme) not in self._kept:
            self._keep(self._assessor.draft(scenario, scheme))
        self._kept[scenario, scheme] = kept = self._kept.pop((scenario, scheme))
        return kept

    def _keep(self, assessed: "Assessment") -> None:
        key = assessed.scenario, assessed.scheme
        self._kept[key] = max(assessed, self._kept.get(key, assessed), key=_progress)
        if len(self._kept) > _MOST_KEPT:  # the drafts of a drag go first
            old = list(self._kept)[:-3]
            del self._kept[min(old, key=lambda each: self._kept[each].is_verdict_final)]


def _progress(assessed: "Assessment") -> tuple[bool, bool, bool, int]:
    return (
        assessed.is_map_final,
        assessed.is_verdict_final,
        assessed.is_light_final,
        assessed.floor.trials,
    )
