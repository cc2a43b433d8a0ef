"""Works out what the verdict's panels show, on the judge's thread."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from vlcgui.gui.state.engine_loader import load_engine
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.project import Project
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

if TYPE_CHECKING:
    from vlcgui.planning.advice import Advice
    from vlcgui.planning.assessment import Assessment
    from vlcgui.planning.comparison import Comparison, Difference
    from vlcgui.planning.judgement import Judgement

_ROLES = ("current", "pinned", "beside")


class Question(NamedTuple):
    """What the judge is asked: a layout under a scheme, and what to compare it with."""

    scenario: Scenario
    scheme: Scheme
    pinned: Scenario | None
    pinned_scheme: Scheme | None
    beside: Scheme | None

    def has_the_verdict_of(self, other: "Question") -> bool:
        """Return whether both have the same verdict. The scheme beside changes only a map."""
        return self._replace(beside=None) == other._replace(beside=None)


class Findings(NamedTuple):
    """What is known so far in answer to a question.

    There is an assessment for each of three roles: `current` is the layout on show, `pinned` the
    layout that it is compared with, and `beside` the layout on show under the second scheme.
    """

    question: Question | None = None
    current: "Assessment | None" = None
    pinned: "Assessment | None" = None
    beside: "Assessment | None" = None
    differences: "dict[str, Difference] | None" = None  # once both verdicts are final
    comparison: "Comparison | None" = None  # once both maps are too
    advice: "Advice | None" = None
    notes: tuple[str, ...] = ()  # on how the pinned layout was paired with this one

    def with_role(self, role: str, assessed: "Assessment") -> "Findings":
        """Return a copy with that assessment in one of the `_ROLES`."""
        changed: dict[str, Any] = {role: assessed}
        return self._replace(**changed)

    def without_the_pinned(self) -> "Findings":
        return self._replace(pinned=None, differences=None, comparison=None, notes=())


_OVERCROWDED = 0.8  # a satisfied share; from below it, a single change seldom reaches 90%

Publish = Callable[[Findings], None]


def lacks_its_capacity(judgement: "Judgement") -> bool:
    """Return whether the capacity is still to come. It comes where there is traffic or WiFi."""
    scenario = judgement.scenario
    is_in_use = scenario.radios or scenario.traffic.kind != "full"
    return bool(is_in_use and scenario.aps) and judgement.capacities is None


def is_overcrowded(judgement: "Judgement") -> bool:
    """Return whether so many go short that the capacity tells more than the remedies will."""
    return judgement.people is not None and 0 < judgement.people.share < _OVERCROWDED


class Finder:
    """Answers questions: first with drafts, and then with ever better findings."""

    def __init__(self) -> None:
        from vlcgui.planning.assessment import Assessor

        self._assessor = Assessor(load_engine)
        self._executor = Executor()
        self._last_advice: dict[tuple[Scenario, Scheme], Advice] = {}  # holds at most one

    def drafts(self, question: Question, is_hurried: bool) -> Findings:
        """Return drafts, or what is known already, which may be the final verdict."""
        from vlcgui.planning.comparison import paired

        at_hand = functools.partial(self._assessor.at_hand, is_hurried=is_hurried)
        found = Findings(question, at_hand(question.scenario, question.scheme))
        if question.pinned and question.pinned_scheme:
            first, notes = paired(question.pinned, question.scenario)
            pinned = at_hand(first, question.pinned_scheme)
            found = found._replace(pinned=pinned, notes=tuple(notes))
        if question.beside:
            found = found._replace(beside=at_hand(question.scenario, question.beside))
        return found

    def settle(self, found: Findings, publish: Publish, maps_first: Callable[[], bool]) -> None:
        """Refine the drafts until all is final, and publish each improvement.

        The verdicts come first. The remedies and the capacity come before the maps, unless
        `maps_first` says that one of those is on show.
        """
        found = self._with_verdicts(found, publish)
        assert found.current is not None
        stages = [self._with_advice, self._with_capacities]
        if is_overcrowded(found.current.judgement):
            stages.reverse()
        stages.insert(0 if maps_first() else len(stages), self._with_maps)
        for stage in stages:
            found = stage(found, publish)

    def _with_verdicts(self, found: Findings, publish: Publish) -> Findings:
        """Return the findings with final verdicts, and their differences if a layout is pinned."""
        from vlcgui.planning.comparison import differences_of, notes_on_the_schemes, on_equally_many

        def judge(role: str, fewest: int) -> Any:
            """Publish each judgement of that role as it comes, and return the last."""
            nonlocal found
            old = getattr(found, role)
            for judgement in self._assessor.judgements(
                old.scenario, old.scheme, self._executor, fewest
            ):
                found = found.with_role(role, old.with_judgement(judgement))
                publish(found)
            return judgement

        if found.pinned is None:
            judge("current", 0)
        else:
            on_equally_many(lambda fewest: (judge("current", fewest), judge("pinned", fewest)))
            assert found.pinned and found.current
            pair = (found.pinned.judgement, found.current.judgement)
            notes = (*found.notes, *notes_on_the_schemes(*pair))
            found = found._replace(differences=differences_of(*pair), notes=notes)
            publish(found)
        if found.beside:
            judge("beside", 0)
        return found

    def _with_advice(self, found: Findings, publish: Publish) -> Findings:
        """Return the findings with the remedies for the layout on show.

        After an edit of the project alone, they are the last ones again.
        """
        from vlcgui.planning.advice import with_project
        from vlcgui.planning.remedies.search import growing_advice

        assert found.current is not None
        judgement = found.current.judgement
        scenario = judgement.scenario
        key = scenario.model_copy(update={"project": Project()}), judgement.scheme
        if key in self._last_advice:
            found = found._replace(advice=with_project(self._last_advice[key], scenario.project))
            publish(found)
            return found
        for advice in growing_advice(judgement, self._assessor, self._executor):
            found = found._replace(advice=advice)
            publish(found)
        self._last_advice = {key: advice}
        return found

    def _with_capacities(self, found: Findings, publish: Publish) -> Findings:
        """Return the findings with how many the layout on show holds, if the window says that."""
        assert found.current is not None
        if lacks_its_capacity(found.current.judgement):
            judgement = self._assessor.with_capacities(found.current.judgement, self._executor)
            found = found._replace(current=found.current.with_judgement(judgement))
            publish(found)
        return found

    def _with_maps(self, found: Findings, publish: Publish) -> Findings:
        """Return the findings with the final maps, and the comparison if a layout is pinned."""
        from vlcgui.planning.comparison import compared

        for role in _ROLES:
            if old := getattr(found, role):
                for assessed in self._assessor.with_maps(old.judgement, self._executor):
                    found = found.with_role(role, assessed)
                    publish(found)
        if found.pinned and found.current:
            found = found._replace(comparison=compared(found.pinned, found.current, found.notes))
            publish(found)
        return found
