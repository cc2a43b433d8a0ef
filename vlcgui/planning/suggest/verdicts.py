"""The verdict of `check` on the search's layouts, from the scenario's own seed."""

from dataclasses import replace

from vlcgui._checkpoint import doing
from vlcgui.planning.assessment import Assessment, Assessor
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.suggest.free_search import FreeLayoutSearch
from vlcgui.planning.suggest.steps import LampCountStep, estimated_step, step_of, tries_beside
from vlcgui.planning.suggest.tries import Try
from vlcgui.planning.verdict import Verdict, judgement_of
from vlcgui.scenario.lamps.output import count_with_data, lamps_in_words
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

_SECOND_CHANCES = 2  # dearer tries that may be judged; each takes a whole verdict
_FAILED_BEFORE = "A cheaper layout ({}) passed in the search, but not clearly in its verdict."


class Verdicts:
    """The verdicts on the tries that the search offers.

    The search picks the tries that did best on its own seed, which flatters them. A verdict on
    another seed has no such bias.
    """

    def __init__(
        self, search: FreeLayoutSearch, scheme: Scheme, assessor: Assessor, executor: Executor
    ) -> None:
        self._search = search
        self._fittings = search.table.fittings
        self._scheme = scheme
        self._assessor = assessor
        self._executor = executor
        self._judged: dict[Try, Judgement] = {}

    def on(self, found: Try) -> Judgement:
        """Return the final judgement of a try's lamps, in the user's own scenario."""
        lamps = found.judgement.scenario.aps
        layout = Scenario.from_dict(dict(self._fittings.scenario) | {"aps": lamps})
        with doing(f"Judging the layout of {lamps_in_words(layout)}"):
            self._judged[found] = self._assessor.judged(layout, self._scheme, self._executor)
        return self._judged[found]

    def with_its_map(self, judgement: Judgement) -> Assessment:
        """Return the judgement with a map of the judged area, which is all that a verdict needs."""
        return next(self._assessor.with_maps(judgement, self._executor, shows_rounds=False))

    def first_that_holds(self, found: Try, count: int | None) -> tuple[Judgement, tuple[str, ...]]:
        """Return the judgement of a try, or of a dearer one if it no longer passes clearly.

        The second result holds a note if a dearer one was taken. With a `count`, only tries of that
        many new lamps may be.
        """
        first = self.on(found)
        best = first
        dearer = [
            each
            for each in self._search.trier.tries
            if each.passes and each.rank < found.rank and count in (None, each.new_lamps)
        ]
        for each in sorted(dearer, key=lambda each: each.rank, reverse=True)[:_SECOND_CHANCES]:
            if not self._passes(best) or best.could_be_noise:
                best = max(best, self.on(each), key=self.rank)
        if best is first:
            return best, ()
        return best, (_FAILED_BEFORE.format(lamps_in_words(first.scenario)),)

    def rank(self, judgement: Judgement) -> tuple[float, ...]:
        """Return a key in which higher is better: a clear pass, few lamps, and then few APs.

        Of layouts that fail, those that are lit are higher, and then those that fall least short.
        """
        if self._passes(judgement):
            layout = judgement.scenario
            is_clear = not judgement.could_be_noise
            return 2, judgement.passed, is_clear, -len(layout.aps), -count_with_data(layout)
        return self._search.trier.as_aimed_at(judgement).light_passed, -judgement.shortfall

    def steps_around(self, verdict: Verdict, tries: list[Try]) -> tuple[LampCountStep, ...]:
        """Return the verdict's own step, among those of the tries with fewer lamps and more."""
        search = self._search
        chosen = judgement_of(verdict)
        steps = [
            step_of(
                chosen, chosen.light_targets, verdict.covered_share, verdict.passed, is_verdict=True
            )
        ]
        others = tries_beside(chosen, [self._as_last_judged(each) for each in tries])
        with doing("Finding what each further lamp buys") as reached:
            for number, found in enumerate(others):
                reached(number / len(others))
                steps.append(estimated_step(found, search.trier, search.table, self._executor))
        return tuple(sorted(steps))

    def _passes(self, judgement: Judgement) -> bool:
        """Return whether it passes in all that the search has aimed at."""
        return self._search.trier.as_aimed_at(judgement).passed

    def _as_last_judged(self, found: Try) -> Try:
        """Return the try with its verdict in place of the search's estimate, if it has had one."""
        judgement = self._judged.get(found)
        if judgement is None:
            return found
        return replace(found, judgement=judgement, passes=judgement.passes_clearly)
