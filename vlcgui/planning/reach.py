"""The reach of a layout: where a UE that is alone in the room gets the required throughput."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import shapely

from vlcgui._checkpoint import doing
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.throughput.budget import most_trials, survey_shape
from vlcgui.planning.throughput.randomness import is_certain
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.planning.throughput.survey import Survey
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

_ERRORS_IN_INTERVAL = 1.96  # standard errors on either side, for a normal interval of 95%
_FIRST_TRIALS = 600  # where a UE's tilt is random; each later round doubles them


class Reach(NamedTuple):
    """The share of the judged area that is reached, with its confidence interval."""

    floor_map: ThroughputMap  # of a UE that is alone, in the judged area
    share: float  # of that area
    low: float  # with every cell at the lower end of its interval
    high: float

    @classmethod
    def of(cls, floor_map: ThroughputMap) -> "Reach":
        cells = floor_map.judged_cells()
        return cls(
            floor_map=floor_map,
            share=floor_map.covered_share(cells),
            low=floor_map.covered_share(cells, -_ERRORS_IN_INTERVAL),
            high=floor_map.covered_share(cells, _ERRORS_IN_INTERVAL),
        )

    @property
    def passed(self) -> bool:
        return self.share >= self.floor_map.scenario.requirements.share

    @property
    def is_clear(self) -> bool:
        """Whether the required share lies outside the interval."""
        return not self.low < self.floor_map.scenario.requirements.share <= self.high


class ReachSurvey:
    """Rounds of trials with one UE. They are kept, so that a new requirement costs none."""

    def __init__(
        self, scenario: Scenario, scheme: Scheme, reflections: Callable[[], Reflections]
    ) -> None:
        self._alone = scenario.model_copy(update={"ues": (), "random_ues": 0, "seats": ()})
        self._scheme = scheme
        self._reflections = reflections
        self._survey: Survey | None = None
        self._maps: list[ThroughputMap] = []  # after each round
        self._has_ended = False

    def at_hand(self, scenario: Scenario) -> Reach | None:
        """Return the reach under the scenario's requirements, or None if it needs more trials.

        It is that of the first round that is clear, or else that of the last one allowed.
        """
        for reach in self._so_far(scenario):
            is_last = self._has_ended and reach.floor_map.trials == self._maps[-1].trials
            if reach.is_clear or is_last:
                return reach
        return None

    def reach(self, scenario: Scenario, executor: Executor) -> Reach:
        """Return the reach, after as many further rounds of trials as it needs."""
        while (reach := self.at_hand(scenario)) is None:
            with doing("Trying a device that is alone"):
                self._add_a_round(executor)
        return reach

    def _so_far(self, scenario: Scenario) -> Iterator[Reach]:
        return (Reach.of(replace(floor_map, scenario=scenario)) for floor_map in self._maps)

    def _add_a_round(self, executor: Executor) -> None:
        """Double the trials, or run them all where nothing is random, and keep the new map."""
        alone = self._alone
        if self._survey is None:
            shape = survey_shape(alone, self._scheme)
            self._survey = Survey(alone, self._scheme, self._reflections(), shape, may_look_up=True)
            self._survey.focus_on(shapely.union_all(list(judged_areas(alone).values())))
        survey = self._survey
        limit = most_trials(alone, self._scheme)
        count = limit if is_certain(alone, self._scheme) else max(_FIRST_TRIALS, survey.trials)
        survey.add(executor, min(count, limit - survey.trials))
        self._maps.append(replace(survey.map(), replicates=None))
        self._has_ended = survey.is_settled or survey.trials >= limit
        if self._has_ended:
            self._survey = None  # it holds the reflected light of the whole floor
