"""What each further lamp buys: the verdict's figures for the best layout of each count."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from vlcgui.planning.areas import light_targets
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.figures import Light
from vlcgui.planning.suggest.light_table import LightTable
from vlcgui.planning.suggest.tries import Trier, Try
from vlcgui.planning.throughput.budget import affordable_trials, survey_shape
from vlcgui.planning.throughput.survey import Survey
from vlcgui.scenario.lamps.output import count_with_data, input_w_per_m2, total_input_w, total_price
from vlcgui.scenario.lighting import LightTarget
from vlcgui.studies.executors.in_process import Executor

_EFFORT_OF_A_MAP = 10_000  # for one step; it trades the noise of its covered share against time
_CLEARLY_MORE = 0.1  # in the share of people served; a smaller lead may be the luck of a brief try
_MOST_STEPS = 4  # on either side of the suggestion, since each takes a map
_OF_A_ZONE = ("mean_lx", "min_lx", "uniformity", "ugr")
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
    # Each of these is None where it is not known, as in a verdict.
    ugr: float | None  # of the zone where it is highest; an estimate rates only those with a limit
    input_w: float | None  # the installed electrical power
    input_w_per_m2: float | None
    price: float | None
    _lights: Mapping[str, Light]

    @property
    def zones(self) -> dict[str, dict[str, float | None]]:
        """The figures of the light in each judged area, by its name."""
        return {
            name: {figure: getattr(light, figure) for figure in _OF_A_ZONE}
            for name, light in self._lights.items()
        }

    def to_dict(self) -> dict[str, Any]:
        further = {name: value for name, value in vars(self).items() if name != "_lights"}
        return self._asdict() | further | {"zones": self.zones}


def lights_of(step: LampCountStep) -> Mapping[str, Light]:
    """Return the light in each judged area, which the public step keeps private."""
    return step._lights


def step_of(
    judgement: Judgement,
    targets: Mapping[str, LightTarget],
    covered_share: float,
    passes: bool,
    is_verdict: bool,
) -> LampCountStep:
    """Return the step that shows a judgement's figures.

    It passes only if it also meets the user's `targets`, some of which the search may have ignored.
    """
    people = judgement.people
    layout = judgement.scenario
    lights = judgement.lights
    step = LampCountStep(
        lamps=len(layout.aps),
        mean_lx=min(each.mean_lx for each in lights.values()),
        uniformity=min(each.uniformity for each in lights.values()),
        covered_share=covered_share,
        passes=passes and all(light.reaches(targets[name]) for name, light in lights.items()),
    )
    step.satisfied_share = people.share if people else None
    step.satisfied_ci95 = people.ci95 if people else None
    step.reached_share = judgement.reach.share if judgement.reach else math.nan
    step.data_lamps = count_with_data(layout)
    step.is_verdict = is_verdict
    step.ugr = judgement.ugr
    step.input_w = total_input_w(layout)
    step.input_w_per_m2 = input_w_per_m2(layout)
    step.price = total_price(layout)
    step._lights = lights
    return step


def steps_so_far(
    tries: list[Try], best: Try, targets: Mapping[str, LightTarget]
) -> tuple[LampCountStep, ...]:
    """Return steps for a chart while the search runs. A share that is not known yet is NaN."""
    shown = sorted([best, *tries_beside(best.judgement, tries)], key=lambda each: each.lamps)
    return tuple(
        step_of(each.judgement, targets, math.nan, each.passes, is_verdict=False) for each in shown
    )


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
    targets = light_targets(table.fittings.scenario)
    if not judgement.has_people:
        return step_of(judgement, targets, reach.share, found.passes, is_verdict=False)
    scheme = judgement.scheme
    survey = Survey(layout, scheme, table.reflections_of(layout.aps), survey_shape(layout, scheme))
    survey.focus_on(table.judged)
    survey.add(executor, affordable_trials(layout, scheme, _EFFORT_OF_A_MAP, *_TRIALS))
    floor_map = survey.map()
    covered_share = floor_map.covered_share(floor_map.judged_cells())
    return step_of(judgement, targets, covered_share, found.passes, is_verdict=False)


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
    targets = last.light_targets
    for count in counts:
        fitting = [
            each
            for each in tries
            if each.lamps == count
            and follows(_brightness(each.judgement, targets), _brightness(last, targets))
        ]
        if fitting:
            best = max(fitting, key=lambda each: each.rank)
            last = best.judgement
            yield best


def _brightness(judgement: Judgement, targets: Mapping[str, LightTarget]) -> float:
    """Return the least mean illuminance of a zone, as a share of its target if any has one."""
    means_lx = {name: each.mean_lx for name, each in judgement.lights.items()}
    shares = [means_lx[name] / each.target_lx for name, each in targets.items() if each.target_lx]
    return min(shares or means_lx.values())
