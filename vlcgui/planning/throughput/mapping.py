"""The making of a throughput map: the judged area first, and then the rest of the floor."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

import shapely

from vlcgui._checkpoint import doing
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.throughput.budget import most_trials, survey_shape
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.planning.throughput.survey import Survey
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

# Small rounds adapt sooner and overshoot less, but the map is fitted again after each.
_FIRST_ROUND = 150  # trials
_USUAL_ROUND = 300  # rounds grow to this at once, and later to a quarter of the trials so far
_NEARLY_DONE = 0.99  # the most progress that is shown while trials still run


class Mapping:
    """A throughput map in the making, in two stages.

    It can be interrupted, and then goes on to the very map that it would have made.
    """

    def __init__(
        self, scenario: Scenario, scheme: Scheme, reflections: Callable[[], Reflections]
    ) -> None:
        self._scenario = scenario
        self._scheme = scheme
        self._reflections = reflections
        self._judged: ThroughputMap | None = None  # the map at the end of the first stage
        self.latest: ThroughputMap | None = None
        self.is_final = False

    def maps(self, executor: Executor, shows_rounds: bool = True) -> Iterator[ThroughputMap]:
        """Yield better and better maps. The last is settled, unless the effort ran out.

        The judged area stays as it is once it has settled. Outside the work zones a trial has only
        one sample, so the rest can take ten times as long. Without `shows_rounds`, there is a map
        only at the end of each of those two stages.
        """
        if self._judged is None:
            with doing("Trying a device all over the judged area") as reached:
                for _ in self._rounds(0, executor, reached):
                    if shows_rounds:
                        self.latest = self._survey.map()
                        yield self.latest
                self._end_the_judged_area()
        judged = self._judged
        assert judged is not None and self.latest is not None
        if not self.is_final:
            yield self.latest
            yield from self._maps_of_the_rest(judged, executor, shows_rounds)
        vars(self).pop("_survey", None)  # it holds the reflected light of the whole floor
        yield self.latest

    def _maps_of_the_rest(
        self, judged: ThroughputMap, executor: Executor, shows_rounds: bool
    ) -> Iterator[ThroughputMap]:
        """Run the second stage, whose maps keep the values of `judged` in the judged area."""
        cells = judged.judged_cells()
        with doing("Mapping the rest of the floor") as reached:
            for _ in self._rounds(judged.trials, executor, reached):
                if shows_rounds:
                    self.latest = judged.with_the_rest_of(self._survey.finer_map(), cells)
                    yield self.latest
            self.latest = judged.with_the_rest_of(self._survey.finer_map(), cells)
        self.is_final = True

    @functools.cached_property
    def _survey(self) -> Survey:
        """The survey of both stages, which starts with its focus on the judged area."""
        scenario = self._scenario
        shape = survey_shape(scenario, self._scheme)
        # Without UEs, this map is the reach, and the two must agree.
        is_the_reach = not (scenario.ues or scenario.random_ues)
        survey = Survey(scenario, self._scheme, self._reflections(), shape, is_the_reach)
        survey.focus_on(shapely.union_all(list(judged_areas(scenario).values())))
        return survey

    def _end_the_judged_area(self) -> None:
        """Keep the first stage's map, and widen the focus to the whole floor."""
        floor_map = self._survey.finer_map()
        self._survey.focus_on(None)
        self._judged = replace(
            floor_map,
            is_judged_settled=floor_map.is_settled,
            is_settled=self._survey.is_settled,
            is_judged_final=True,
        )
        self.latest = self._judged
        self.is_final = self._survey.is_settled

    def _rounds(
        self, first: int, executor: Executor, reached: Callable[[float], None]
    ) -> Iterator[None]:
        """Run rounds until this stage's cells have settled or its budget is spent. Yield between.

        `first` is the number of trials before this stage. `reached` is told the stage's progress.
        """
        survey = self._survey
        limit = first + most_trials(self._scenario, self._scheme)

        def report_progress(progress_per_trial: float, trials: int) -> None:
            budget_spent = (trials - first) / (limit - first)
            reached(min(max(budget_spent, progress_per_trial * trials), _NEARLY_DONE))

        while not survey.is_settled and survey.trials < limit:
            if survey.trials > first:
                yield
            count = max(_FIRST_ROUND, min(survey.trials, _USUAL_ROUND), survey.trials // 4)
            on_trials = functools.partial(
                report_progress, survey.progress / max(survey.trials, count)
            )
            survey.add(executor, min(count, limit - survey.trials), on_trials)
