"""What each further lamp buys: the verdict's figures for the best layout of each count."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from vlcgui.planning.judgement import Judgement
from vlcgui.planning.suggest.light_table import LightTable
from vlcgui.planning.suggest.tries import Trier, Try
from vlcgui.planning.throughput.budget import affordable_trials, survey_shape
from vlcgui.planning.throughput.survey import Survey
from vlcgui.scenario.lamp_output import count_with_data
from vlcgui.studies.executors.in_process import Executor

_EFFORT_OF_A_MAP = 10_000  # for one step; it trades the noise of its covered share against time
_CLEARLY_MORE = 0.1  # in the share of people served; a smaller lead may be the luck of a brief try
_MOST_STEPS = 4  # on either side of the suggestion, since each takes a map
_TRIALS = (40, 600)  # the fewest and the most trials of such a map


class _AsReleased(NamedTuple):
    """The five figures of a step that programs may unpack."""

    lamps: int
    mean_lx: float  # of the zone where it is lowest
    uniformity: float  # likewise
    covered_share: float
    passes: bool


class LampCountStep(_AsReleased):
    """The best layout that was found with that many lamps.

    Programs may unpack it as five figures, so the further ones are attributes only.
    """

    satisfied_share: float | None  # of the scenario's own UEs, if it has any
    satisfied_ci95: float | None  # the half-width
    reached_share: float
    data_lamps: int  # how many of the lamps carry data
    is_verdict: bool  # or else these are the search's estimates

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | vars(self)


def step_of(
    judgement: Judgement, covered_share: float, passes: bool, is_verdict: bool
) -> LampCountStep:
    """Return the step that shows a judgement's figures."""
    people = judgement.people
    step = LampCountStep(
        lamps=len(judgement.scenario.aps),
        mean_lx=_mean_lx(judgement),
        uniformity=min(each.uniformity for each in judgement.lights.values()),
        covered_share=covered_share,
        passes=passes,
    )
    step.satisfied_share = people.share if people else None
    step.satisfied_ci95 = people.ci95 if people else None
    step.reached_share = judgement.reach.share if judgement.reach else math.nan
    step.data_lamps = count_with_data(judgement.scenario)
    step.is_verdict = is_verdict
    return step


def steps_so_far(tries: list[Try], best: Try) -> tuple[LampCountStep, ...]:
    """Return steps for a chart while the search runs. A share that is not known yet is NaN."""
    shown = sorted([best, *tries_beside(best.judgement, tries)], key=lambda each: each.lamps)
    return tuple(step_of(each.judgement, math.nan, each.passes, is_verdict=False) for each in shown)


def tries_beside(chosen: Judgement, tries: list[Try]) -> list[Try]:
    """Return the best try of each other count, such that the light grows with the lamps.

    Lamps can be wasted where they light nothing, but that does not tell what so many can buy.
    Nor does a try that serves far fewer people than a smaller layout: its APs were badly chosen.
    """
    tries = [each for each in tries if not _is_outdone(each, chosen, tries)]
    count = len(chosen.scenario.aps)
    counts = sorted({each.lamps for each in tries})
    fewer = [each for each in reversed(counts) if each < count][:_MOST_STEPS]
    more = [each for each in counts if each > count][:_MOST_STEPS]
    return [*_chain(chosen, tries, fewer, operator.le), *_chain(chosen, tries, more, operator.ge)]


def estimated_step(
    found: Try, trier: Trier, table: LightTable, executor: Executor
) -> LampCountStep:
    """Return a try's step, with the covered share of a brief map."""
    layout = found.judgement.scenario
    reach = found.judgement.reach or trier.reach_of(layout)
    judgement = replace(found.judgement, reach=reach)
    if not judgement.has_people:
        return step_of(judgement, reach.share, found.passes, is_verdict=False)
    scheme = judgement.scheme
    survey = Survey(layout, scheme, table.reflections_of(layout.aps), survey_shape(layout, scheme))
    survey.focus_on(table.judged)
    survey.add(executor, affordable_trials(layout, scheme, _EFFORT_OF_A_MAP, *_TRIALS))
    floor_map = survey.map()
    return step_of(
        judgement, floor_map.covered_share(floor_map.judged_cells()), found.passes, is_verdict=False
    )


def _is_outdone(found: Try, chosen: Judgement, tries: list[Try]) -> bool:
    """Return whether a layout with fewer lamps serves clearly more people."""
    people = found.judgement.people
    return people is not None and any(
        len(other.scenario.aps) < found.lamps
        and other.people is not None
        and other.people.share > people.share + _CLEARLY_MORE
        for other in (chosen, *(each.judgement for each in tries))
    )


def _chain(
    last: Judgement,
    tries: list[Try],
    counts: Iterable[int],
    follows: Callable[[float, float], bool],
) -> Iterator[Try]:
    """Yield the best try of each count in turn, among those whose light continues the trend.

    `follows` compares a try's mean illuminance with that of the one before, which at first is
    `last`. A count without such a try is left out.
    """
    for count in counts:
        fitting = [
            each
            for each in tries
            if each.lamps == count and follows(_mean_lx(each.judgement), _mean_lx(last))
        ]
        if fitting:
            best = max(fitting, key=lambda each: each.rank)
            last = best.judgement
            yield best


def _mean_lx(judgement: Judgement) -> float:
    """Return the mean illuminance of the dimmest zone."""
    return min(each.mean_lx for each in judgement.lights.values())
