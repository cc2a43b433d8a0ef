"""A suggested layout, with a verdict from a seed that the search has not used."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui._errors import ScenarioError
from vlcgui._wording import counted
from vlcgui.planning.assessment import Assessment, Assessor
from vlcgui.planning.suggest.search import Search
from vlcgui.planning.suggest.trial import Try
from vlcgui.planning.verdict import Verdict
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_APS
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import get_ready

GRIDS_M = (0.1, 10.0)
_MOST_PLACES = 1200  # on the ceiling; a finer grid is thinned
_PLACES_A_LAMP = 2  # that thinning leaves, where many lamps are wished for
_SECOND_CHANCES = 2
_THINNED = "The ceiling is large, so only places {:g} m apart were tried."
_OFF_THE_GRID = "These rows are spread evenly, off the ceiling grid."
_FOR_DATA_ALONE = (
    "The first AP gives no light, so these are placed for data alone. The "
    "locked lamps give the light, and are counted too."
)
_FAILED_BEFORE = "A layout of {} passed in the search, but not on the scenario's own seed."


class Step(NamedTuple):
    """The best that was found with that many lamps, by the search's own estimates."""

    lamps: int
    mean_lx: float  # of the zone where it is lowest
    uniformity: float  # likewise
    covered_share: float
    passes: bool


@dataclass(frozen=True, eq=False)
class Suggestion:
    scenario: Scenario
    verdict: Verdict
    notes: tuple[str, ...]
    regular: "Suggestion | None" = None  # the best rows and columns
    steps: tuple[Step, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui plan --json` prints it."""
        verdict = {name: value for name, value in self.verdict.to_dict().items() if name != "map"}
        return verdict | {
            "lamps": len(self.scenario.aps),
            "aps": self.scenario.to_dict()["aps"],
            "notes": [*self.notes, *self.verdict.notes],
            "regular": self.regular.to_dict() if self.regular else None,
            "steps": [step._asdict() for step in self.steps],
        }


class Wish(NamedTuple):
    lamps: int | None  # with the locked ones; None for the fewest that pass
    grid_m: float


def suggest(
    scenario: Scenario,
    scheme: Scheme,
    wish: Wish,
    executor: Executor,
    on_progress: Callable[[Try, tuple[Step, ...]], None] = lambda best, steps: None,
    on_verdict: Callable[[Assessment], None] = lambda assessment: None,
) -> Suggestion:
    ceiling = Ceiling(scenario)
    places_m, notes = _places_m(ceiling, wish)
    executor.start(functools.partial(get_ready, [scheme], kernel_sets([scheme], scenario)))

    def tell(tries: list[Try]) -> None:
        wanted = [each for each in tries if wish.lamps in (None, each.lamps)]
        on_progress(max(wanted, key=lambda each: each.rank), steps_of(tries))

    search = Search(ceiling, places_m, wish.grid_m, scheme, executor, tell)
    assessor = Assessor()

    @functools.cache
    def judged(layout: Scenario) -> Suggestion:
        with doing(f"Judging the layout of {counted(len(layout.aps), 'lamp')}"):
            assessment = assessor.of_the_judged_area(layout, scheme, executor)
            on_verdict(assessment)
        return Suggestion(layout, assessment.verdict, ())

    if wish.lamps is None:
        free = search.fewest()
        rows = search.regular(search.counts_for_rows(free))
    else:
        count = wish.lamps - len(ceiling.locked)
        free = search.best_of(count)
        rows = search.regular(range(count, count + 1), until_it_passes=False)
    search.around(free.new_lamps)
    best = judged(free.scenario)
    if ceiling.gives_no_light:
        notes.append(_FOR_DATA_ALONE)
    for _ in range(_SECOND_CHANCES if wish.lamps is None else 0):
        is_done = best.verdict.data_passed if ceiling.gives_no_light else best.verdict.passed
        if is_done or not free.passes or free.new_lamps == search.most:
            break
        notes.append(_FAILED_BEFORE.format(counted(free.lamps, "lamp")))
        free = search.best_with(free.new_lamps + 1, 2)
        best = judged(free.scenario)
    regular = rows and replace(
        judged(rows[0].scenario), notes=() if rows[1].is_on_the_grid else (_OFF_THE_GRID,)
    )
    if regular and _is_better(regular, best):
        best = regular
    return replace(best, notes=(*best.notes, *notes), regular=regular, steps=steps_of(search.tries))


def steps_of(tries: list[Try]) -> tuple[Step, ...]:
    best = {each.lamps: each for each in sorted(tries, key=lambda each: each.rank)}
    return tuple(
        Step(lamps, each.mean_lx, each.uniformity, each.covered_share, each.passes)
        for lamps, each in sorted(best.items())
    )


def _is_better(one: Suggestion, other: Suggestion) -> bool:
    def rank(each: Suggestion) -> tuple[float, ...]:
        verdict = each.verdict
        if verdict.passed:
            return 2, -len(each.scenario.aps)
        return (1, verdict.covered_share) if verdict.light_passed else (0,)

    return rank(one) > rank(other)


def _places_m(ceiling: Ceiling, wish: Wish) -> tuple[Floats, list[str]]:
    if not GRIDS_M[0] <= wish.grid_m <= GRIDS_M[1]:
        raise ScenarioError(
            f"grid: must be from {GRIDS_M[0]:g} to {GRIDS_M[1]:g} m, not {wish.grid_m:g}"
        )
    locked = len(ceiling.locked)
    most = max(_MOST_PLACES, _PLACES_A_LAMP * (wish.lamps or 0))
    if wish.lamps is not None and not max(1, locked) <= wish.lamps <= MAX_APS:
        why = f", since {counted(locked, 'lamp')} cannot be moved" if locked > 1 else ""
        raise ScenarioError(f"lamps: must be from {max(1, locked)} to {MAX_APS:,}{why}")
    stride = max(1, math.ceil(math.sqrt(ceiling.allowed.area / most) / wish.grid_m))
    lines_m = (
        each[(len(each) - 1) % stride // 2 :: stride] for each in ceiling.lines_m(wish.grid_m)
    )
    places_m = ceiling.crossings_m(*lines_m)
    if len(places_m) < max(1, (wish.lamps or 0) - locked):
        raise ScenarioError(
            f"lamps: a ceiling grid of {wish.grid_m:g} m has "
            f"{counted(len(places_m), 'free place')} "
            "beside the walls, the tall obstacles, the no-lamp zones and the locked lamps"
        )
    return places_m, [_THINNED.format(stride * wish.grid_m)] if stride > 1 else []
