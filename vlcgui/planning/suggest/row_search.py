"""The search for the best layout in even rows and columns, which is offered beside the free one.

Such layouts are few enough to enumerate. The table and the surrogate score rank those of each
count, and only the best are simulated.
"""

import functools
import math
from collections.abc import Iterable
from typing import NamedTuple

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint, doing
from vlcgui.planning.suggest.free_search import FreeLayoutSearch
from vlcgui.planning.suggest.regular import RegularLayout, regular_layouts
from vlcgui.planning.suggest.tries import Try
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid
from vlcgui.scenario.parts import MAX_APS

_FEWEST = 0.85  # times the lamps of the free layout: off the grid, a little less may do
_MOST = 2.0  # times the lamps of the free layout; rows that need more are hardly worth offering
_LAYOUTS_TRIED = 10  # at most, since each takes a simulation
_LAYOUTS_IF_HOPELESS = 2  # where not even a free layout passes
_LAYOUTS_A_COUNT = 2  # that are simulated, since the surrogate score may rank them wrongly
_GROWTH = 1.1  # the least factor on the count, after one that did not serve the people
_MUCH_WORSE = 0.05  # in the score for data; rows so far below the free layout are not simulated
_ON_THE_GRID = 0.03  # added to the score of rows that fit the ceiling's tiles


class TriedRows(NamedTuple):
    """A try of lamps in rows, and whether they fit the ceiling's tiles."""

    found: Try
    is_on_the_grid: bool


class _Rated(NamedTuple):
    """A regular layout, with what the table and the surrogate score predict of it."""

    seems_lit: bool
    score: float  # for light and data together
    data_score: float
    rows: RegularLayout


class RowSearch:
    """The search among rows and columns. It shares the table and the tries of the free search."""

    def __init__(self, search: FreeLayoutSearch, grid: CeilingGrid) -> None:
        self._search = search
        self._grid = grid

    def fewest(self, free: Try) -> TriedRows | None:
        """Return the fewest lamps in rows that pass, or else the best rows.

        It goes up through the counts near that of the best free layout, until a try passes. It
        simulates only rows that seem lit, and whose score for data is near the free layout's. If
        there are none, it simulates those with the best score, so as to have something to offer.
        """
        counts = _counts_near(free)
        least = counts.start
        layouts = self._layouts(counts)
        most_tried = _LAYOUTS_TRIED if free.passes else _LAYOUTS_IF_HOPELESS
        worth_trying = self._data_score_of(free.points_m[: free.ap_count]) - _MUCH_WORSE
        tried: list[TriedRows] = []
        best_of_each: list[_Rated] = []
        with doing("Trying rows and columns") as reached:
            for number, (count, alike) in enumerate(layouts.items()):
                reached(max(number / len(layouts), len(tried) / most_tried))
                ranked = self._ranked(alike) if count >= least else []
                best_of_each += ranked[:1]
                for rated in ranked:
                    if not rated.seems_lit or rated.data_score < worth_trying:
                        continue
                    tried.append(self._tried(rated.rows))
                    if tried[-1].found.passes or len(tried) == most_tried:
                        return self._best_of(tried)
                    if not tried[-1].found.needs_no_other_aps:
                        least = math.ceil(_GROWTH * count)
        if best_of_each and not tried:
            tried.append(self._tried(max(best_of_each, key=lambda each: each.score).rows))
        return self._best_of(tried)

    def best_of(self, count: int) -> TriedRows | None:
        """Return the best rows of that many new lamps, or None if no rows have that many."""
        ranked = self._ranked(self._layouts(range(count, count + 1)).get(count, []))
        return self._best_of([self._tried(each.rows) for each in ranked])

    def _layouts(self, counts: range) -> dict[int, list[RegularLayout]]:
        with doing("Laying out rows and columns"):
            return regular_layouts(self._grid, self._search.table.judged, counts)

    def _ranked(self, layouts: list[RegularLayout]) -> list[_Rated]:
        """Return the few best layouts with their predicted scores, the best first.

        They are picked as if their lamps were points, which is quicker.
        """
        rated = (self._rated(each, ignores_sizes=True) for each in layouts)
        best = _best_first(rated)[:_LAYOUTS_A_COUNT]
        if self._search.table.fittings.new_ap.size_m is None:
            return best
        return _best_first(self._rated(each.rows, ignores_sizes=False) for each in best)

    def _rated(self, rows: RegularLayout, ignores_sizes: bool) -> _Rated:
        checkpoint()
        search = self._search
        lux = search.table.lux_of(rows.points_m, ignores_sizes)
        light_score = search.local_search.light(lux)
        if glare := search.table.heeded_glare:
            light_score = glare.lowered(light_score, glare.terms_at(rows.points_m))
        bonus = _ON_THE_GRID if rows.is_on_the_grid else 0.0
        data_score = self._data_score_of(rows.points_m)
        return _Rated(
            seems_lit=search.trier.seems_lit(rows.points_m, lux),
            score=float(light_score) + bonus + data_score,
            data_score=data_score,
            rows=rows,
        )

    def _data_score_of(self, points_m: Floats) -> float:
        surrogate = self._search.surrogate
        return surrogate.score(surrogate.snrs_at(points_m))

    def _tried(self, rows: RegularLayout) -> TriedRows:
        """Simulate the rows with fewer and fewer APs, and return the best of those tries."""
        ap_choice = self._search.ap_choice
        tried_with = functools.partial(ap_choice.among, rows.points_m)
        return TriedRows(ap_choice.best_count(len(rows.points_m), tried_with), rows.is_on_the_grid)

    def _best_of(self, tried: list[TriedRows]) -> TriedRows | None:
        """Return the best, with data on as few of its lamps as will do."""
        if not tried:
            return None
        best = max(tried, key=lambda each: each.found.rank)
        return best._replace(found=self._search.ap_choice.fewest(best.found))


def _best_first(rated: Iterable[_Rated]) -> list[_Rated]:
    """Return the layouts sorted by their scores. Being lit comes first."""
    return sorted(rated, key=lambda each: (each.seems_lit, each.score), reverse=True)


def _counts_near(free: Try) -> range:
    """Return the numbers of new lamps to lay out in rows. A small count gets a few to spare."""
    least = max(1, int(_FEWEST * free.new_lamps) - 1)
    allowed = MAX_APS - (free.lamps - free.new_lamps)
    most = min(math.ceil(_MOST * free.new_lamps) + 4, allowed)
    return range(least, most + 1)
