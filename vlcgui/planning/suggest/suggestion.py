"""The entry to Suggest, and its public result. The package's docstring tells the whole search."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui._results import Origin, Result, origin_in
from vlcgui._wording import counted
from vlcgui.planning.advice import Advice
from vlcgui.planning.areas import light_targets
from vlcgui.planning.assessment import Assessment, Assessor
from vlcgui.planning.remedies.search import growing_advice
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.planning.suggest.free_search import FreeLayoutSearch
from vlcgui.planning.suggest.light_table import LightTable
from vlcgui.planning.suggest.notes import far_too_bright, on_the_fit, too_glaring
from vlcgui.planning.suggest.row_search import RowSearch
from vlcgui.planning.suggest.steps import LampCountStep, steps_so_far
from vlcgui.planning.suggest.tries import Trier, Try
from vlcgui.planning.suggest.verdicts import Verdicts
from vlcgui.planning.verdict import Verdict, judgement_of
from vlcgui.scenario.editing.ceiling import LAMP_RADIUS_M
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid
from vlcgui.scenario.lamps.output import count_with_data
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_APS
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import get_ready

GRIDS_M = (0.1, 10.0)  # the finest and the coarsest ceiling grid that may be asked for
_MOST_PLACES = 1200  # a finer grid is thinned, since each place takes a row of the table
_PLACES_A_LAMP = 2  # that thinning leaves, where many lamps are wished for
_THINNED = "The ceiling is large, so only places {:g} m apart were tried."
_KEPT_APART = "Lamps must not touch, so only places {:g} m apart were tried."
_OFF_THE_GRID = "These rows are spread evenly, off the ceiling grid."


@dataclass(frozen=True, eq=False)
class Suggestion(Result):
    """A suggested layout, with its verdict on a seed that the search has not used.

    `steps` tells what fewer lamps and more would give.
    """

    scenario: Scenario
    verdict: Verdict
    notes: tuple[str, ...]
    regular: "Suggestion | None" = None  # the best rows and columns
    steps: tuple[LampCountStep, ...] = ()

    @property
    def input_w(self) -> float | None:
        """The electrical power of all lamps, or None unless that of each is known."""
        return self.verdict.input_w

    @property
    def input_w_per_m2(self) -> float | None:
        """That power for each m² within the walls."""
        return self.verdict.input_w_per_m2

    @property
    def price(self) -> float | None:
        """The price of all lamps, or None unless each has one."""
        return self.verdict.price

    @property
    def _origin(self) -> Origin:
        return origin_in(self.verdict)

    def to_dict(self) -> dict[str, Any]:
        """Return the suggestion as `vlcgui plan --json` prints it."""
        verdict = {name: value for name, value in self.verdict.to_dict().items() if name != "map"}
        return verdict | {
            "lamps": len(self.scenario.aps),
            "data_lamps": count_with_data(self.scenario),
            "aps": self.scenario.to_dict()["aps"],
            "notes": [*self.notes, *self.verdict.notes],
            "regular": self.regular.to_dict() if self.regular else None,
            "steps": [step.to_dict() for step in self.steps],
        }


class Wish(NamedTuple):
    """What the user asks Suggest for: a number of lamps, and the pitch of the ceiling grid."""

    lamps: int | None  # with the locked ones; None for the fewest that pass
    grid_m: float


class SoFar(NamedTuple):
    """What can be shown before the end: first the best try, then the offers, then remedies."""

    steps: tuple[LampCountStep, ...] = ()
    best: Try | None = None
    found: Suggestion | None = None
    assessed: tuple[Assessment, ...] = ()  # of the suggestion, and of its rows
    advice: Advice | None = None


def suggest(
    scenario: Scenario,
    scheme: Scheme,
    wish: Wish,
    executor: Executor,
    on_progress: Callable[[SoFar], None] = lambda so_far: None,
) -> Suggestion:
    """Return the cheapest layout that passes, or else the best one, with what would mend it."""
    fittings = Fittings(scenario)
    _check(wish, len(fittings.kept))
    grid = CeilingGrid(fittings.ceiling, wish.grid_m)
    places_m, notes = _places_m(grid, wish, len(fittings.kept))
    executor.start(functools.partial(get_ready, [scheme], kernel_sets([scheme], scenario)))

    def report_the_best(tries: list[Try]) -> None:
        wanted = [each for each in tries if wish.lamps in (None, each.lamps)]
        best = max(wanted, key=lambda each: each.rank)
        on_progress(SoFar(steps_so_far(tries, best, light_targets(scenario)), best))

    assessor = Assessor()
    table = LightTable(fittings, places_m, executor)
    trier = Trier(table, scheme, assessor.meter, executor)
    search = FreeLayoutSearch(table, trier, report_the_best)
    verdicts = Verdicts(search, scheme, assessor, executor)
    count = None if wish.lamps is None else wish.lamps - len(fittings.kept)
    found, assessed = _offers(search, grid, count, verdicts)
    if count is None:
        notes += far_too_bright(judgement_of(found.verdict), fittings)
    found = replace(found, notes=(*_notes_on(found, search), *found.notes, *fittings.notes, *notes))
    so_far = SoFar(steps=found.steps, found=found, assessed=assessed)
    on_progress(so_far)
    if found.verdict.passed:
        return found
    return _with_remedies(
        found, assessor, executor, lambda advice: on_progress(so_far._replace(advice=advice))
    )


def _with_remedies(
    found: Suggestion, assessor: Assessor, executor: Executor, on_advice: Callable[[Advice], None]
) -> Suggestion:
    """Return a suggestion that fails, with remedies in its verdict."""
    for advice in growing_advice(judgement_of(found.verdict), assessor, executor):
        on_advice(advice)
    verdict = replace(found.verdict, remedies=advice.remedies, serves=advice.serves or None)
    return replace(found, verdict=verdict)


def _offers(
    search: FreeLayoutSearch, grid: CeilingGrid, count: int | None, verdicts: Verdicts
) -> tuple[Suggestion, tuple[Assessment, ...]]:
    """Return the better of the free layout and the rows, and the assessments of both."""
    # Each verdict follows its search, while the assessor still holds those lamps' light.
    free = search.fewest() if count is None else search.best_of(count)
    free_tries = search.trier.tries  # rows that fail do not tell what so many lamps can buy
    best, doubts = verdicts.first_that_holds(free, count)
    assessed = [verdicts.with_its_map(best)]
    found = Suggestion(best.scenario, assessed[0].verdict, doubts)

    row_search = RowSearch(search, grid)
    rows = row_search.fewest(free) if count is None else row_search.best_of(count)
    regular = None
    if rows:
        in_rows = verdicts.on(rows.found)
        assessed.append(verdicts.with_its_map(in_rows))
        remarks = () if rows.is_on_the_grid else (_OFF_THE_GRID,)
        regular = Suggestion(in_rows.scenario, assessed[1].verdict, remarks)
        is_tied = verdicts.rank(in_rows) == verdicts.rank(best)
        is_as_good = is_tied and in_rows.passed and rows.is_on_the_grid and count is None
        if is_as_good or verdicts.rank(in_rows) > verdicts.rank(best):  # rows are tidier
            found = regular
    steps = verdicts.steps_around(found.verdict, free_tries)
    return replace(found, regular=regular, steps=steps), tuple(assessed)


def _notes_on(found: Suggestion, search: FreeLayoutSearch) -> Iterator[str]:
    """Yield what the search has learnt about the lamps of a layout that it offers."""
    offered = judgement_of(found.verdict)
    if search.is_too_glaring:
        yield from too_glaring(offered)
    yield from on_the_fit(offered, search.table.fittings, search.local_search.most_lamps)


def _check(wish: Wish, kept: int) -> None:
    """Raise ScenarioError if the grid or the number of lamps is out of range."""
    if not GRIDS_M[0] <= wish.grid_m <= GRIDS_M[1]:
        raise ScenarioError(
            f"grid: must be from {GRIDS_M[0]:g} to {GRIDS_M[1]:g} m, not {wish.grid_m:g}"
        )
    if wish.lamps is not None and not max(1, kept) <= wish.lamps <= MAX_APS:
        why = f", since {counted(kept, 'lamp')} cannot be moved" if kept > 1 else ""
        raise ScenarioError(f"lamps: must be from {max(1, kept)} to {MAX_APS:,}{why}")


def _places_m(grid: CeilingGrid, wish: Wish, kept: int) -> tuple[Floats, list[str]]:
    """Return the places that are tried, and a note if they are not all the grid's tiles."""
    most = max(_MOST_PLACES, _PLACES_A_LAMP * (wish.lamps or 0))
    for_the_size = math.ceil(math.sqrt(grid.allowed.area / most) / grid.pitch_m)
    stride = max(for_the_size, math.ceil(2 * LAMP_RADIUS_M / grid.pitch_m - 1e-9))
    places_m = grid.places_m(stride)
    room_for = len(grid.ceiling.packed(places_m))
    if room_for < max(1, (wish.lamps or 0) - kept):
        free = counted(room_for, "free place")
        if grid.ceiling.fit:
            free = f"room for {grid.ceiling.in_words(room_for)}"
        raise ScenarioError(
            f"lamps: a ceiling grid of {wish.grid_m:g} m has {free} "
            "beside the walls, the tall obstacles, the no-lamp zones and the locked lamps"
        )
    if stride <= 1:
        return places_m, []
    note = _THINNED if stride == for_the_size else _KEPT_APART
    return places_m, [note.format(stride * grid.pitch_m)]
