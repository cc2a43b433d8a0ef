"""The search among even rows and columns."""

import functools
import math
from typing import NamedTuple

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint, doing
from vlcgui.planning.suggest.regular import Rows, regular_layouts
from vlcgui.planning.suggest.search import Search
from vlcgui.planning.suggest.trial import Try
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid
from vlcgui.scenario.parts import MAX_APS

_FEWEST = 0.85  # times the lamps of the free layout: off the grid, a little less may do
_MOST = 2.0  # likewise
_LAYOUTS_TRIED = 10
_LAYOUTS_IF_HOPELESS = 2  # where not even a free layout passes
_LAYOUTS_A_COUNT = 2
_GROWTH = 1.1  # of the count at the least, after one that did not serve the people
_MUCH_WORSE = 0.05  # in the score for data, than the free layout
_ON_THE_GRID = 0.03  # added to the score of rows that fit the ceiling's tiles


class TriedRows(NamedTuple):
    found: Try
    is_on_the_grid: bool


class _Rated(NamedTuple):
    seems_lit: bool
    score: float
    of_data: float  # its part of the score
    rows: Rows


class RowSearch:
    def __init__(self, search: Search, grid: CeilingGrid) -> None:
        self._search = search
        self._grid = grid

    def fewest(self, free: Try) -> TriedRows | None:
        """Return the fewest lamps in rows that pass, or else the best rows."""
        least = max(1, int(_FEWEST * free.new_lamps) - 1)
        allowed = MAX_APS - (free.lamps - free.new_lamps)
        most = min(math.ceil(_MOST * free.new_lamps) + 4, allowed)
        layouts = self._layouts(range(least, most + 1))
        most_tried = _LAYOUTS_TRIED if free.passes else _LAYOUTS_IF_HOPELESS
        worth_trying = self._of_data(free.points_m[: free.senders]) - _MUCH_WORSE
        tried: list[TriedRows] = []
        best_of_each: list[_Rated] = []
        with doing("Trying rows and columns") as reached:
            for number, (count, alike) in enumerate(layouts.items()):
                reached(max(number / len(layouts), len(tried) / most_tried))
                ranked = self._ranked(alike) if count >= least else []
                best_of_each += ranked[:1]
                for rated in ranked[:_LAYOUTS_A_COUNT]:
                    if not rated.seems_lit or rated.of_data < worth_trying:
                        continue
                    tried.append(self._tried(rated.rows))
                    if tried[-1].found.passes or len(tried) == most_tried:
                        return self._best_of(tried)
                    if not tried[-1].found.serves:
                        least = math.ceil(_GROWTH * count)
        if best_of_each and not tried:
            tried.append(self._tried(max(best_of_each, key=lambda each: each.score).rows))
        return self._best_of(tried)

    def best_of(self, count: int) -> TriedRows | None:
        ranked = self._ranked(self._layouts(range(count, count + 1)).get(count, []))
        return self._best_of([self._tried(each.rows) for each in ranked[:_LAYOUTS_A_COUNT]])

    def _layouts(self, counts: range) -> dict[int, list[Rows]]:
        with doing("Laying out rows and columns"):
            return regular_layouts(self._grid, self._search.table.judged, counts)

    def _ranked(self, layouts: list[Rows]) -> list[_Rated]:
        """Return the layouts by the table and the formula, the best first."""
        search = self._search
        rated = []
        for rows in layouts:
            checkpoint()
            lux = search.table.lux_of(rows.points_m)
            score = float(search.climber.light(lux)) + _ON_THE_GRID * rows.is_on_the_grid
            of_data = self._of_data(rows.points_m)
            rated.append(_Rated(search.trier.is_enough(lux), score + of_data, of_data, rows))
        return sorted(rated, key=lambda each: each[:2], reverse=True)

    def _of_data(self, points_m: Floats) -> float:
        steering = self._search.steering
        return steering.score(steering.snrs_at(points_m))

    def _tried(self, rows: Rows) -> TriedRows:
        senders = self._search.senders
        tried_with = functools.partial(senders.among, rows.points_m)
        return TriedRows(senders.best_count(len(rows.points_m), tried_with), rows.is_on_the_grid)

    def _best_of(self, tried: list[TriedRows]) -> TriedRows | None:
        """Return the best, with data on as few of its lamps as will do."""
        if not tried:
            return None
        best = max(tried, key=lambda each: each.found.rank)
        return best._replace(found=self._search.senders.fewest(best.found))
