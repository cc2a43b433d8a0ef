"""Which layouts are tried, and in what order. Its effort is counted, so it repeats for a seed."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint, doing
from vlcgui._wording import counted
from vlcgui.planning.suggest.climb import Climber, Places
from vlcgui.planning.suggest.regular import Rows, regular_layouts
from vlcgui.planning.suggest.score import LIT
from vlcgui.planning.suggest.table import Table
from vlcgui.planning.suggest.trial import ROUGH_LIGHT, Trier, Try
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.parts import MAX_APS
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

_MOVES = 120  # of a climb
_MOVES_A_LAMP = 6  # besides those
_FOR_LIGHT_ALONE = 8  # times as many moves, since they are cheaper
_GROWTH = 1.3  # of the count from step to step, while lamps are added
_PATIENCE = 3  # steps in a row without progress, after which no more are added
_PROGRESS = 0.01  # in score
_ROUNDS = 4  # of climbing and simulating
_ROUNDS_FOR_A_COUNT = 12  # where all depends on that count
_MEASUREMENTS = 3  # of the light, each of which may call for another climb
_LAMPS_ADDED_IN_RETRIES = (0, 0, 1, 1, 2)  # where the exact light falls just short
_REGULAR_TRIES = 12
_REGULAR_TRIES_A_COUNT = 2
_MOST_REGULAR = 2.0  # times the lamps of the free layout
_ON_THE_GRID = 0.03  # added to the score of rows that fit the ceiling's tiles
_HOPE = 1.3  # rows are simulated if they would pass with the forecast that much higher
_STEPS_SHOWN = (0.25, 0.5, 0.75)  # shares of the count found, besides its neighbours


class _Rated(NamedTuple):
    """Rows and columns, by the table and the forecast."""

    rows: Rows
    score: float
    may_be_lit: bool


class Search:
    """Finds layouts. Its counts are of the new lamps alone, and `on_try` hears of each try."""

    def __init__(
        self,
        ceiling: Ceiling,
        places_m: Floats,
        grid_m: float,
        scheme: Scheme,
        executor: Executor,
        on_try: Callable[[list[Try]], None],
    ) -> None:
        self._ceiling = ceiling
        self._grid_m = grid_m
        self._on_try = on_try
        self._table = Table(ceiling, places_m, executor)
        self._trier = Trier(ceiling, self._table, scheme, executor)
        light = self._trier.light
        rng = np.random.default_rng(self._trier.seed)
        wanted_mbps = ceiling.scenario.requirements.throughput_mbps
        self._for_light = Climber(self._table, light, rng)
        self._for_all = Climber(self._table, light, rng, self._trier.forecast, wanted_mbps)
        self._fewest = 0 if ceiling.locked else 1
        self.most = min(len(places_m), MAX_APS - len(ceiling.locked))
        self._best: dict[int, Try] = {}  # of the free layouts, by count
        self._lit: dict[int, Places] = {}  # the best for the light alone, by count
        self._fewest_lit = 0
        self._climbed: set[int] = set()  # the counts for which free layouts were tried

    @property
    def tries(self) -> list[Try]:
        """Without rows that fail at a count of their own: they do not tell what it can buy."""
        tries = self._trier.tries
        return [each for each in tries if each.passes or each.new_lamps in self._climbed]

    def fewest(self) -> Try:
        """Return the layout with the fewest lamps that passes, or else the best one found."""
        best, too_few = self._add_lamps_until_it_passes(self._fewest_for_light())
        if not best.passes:
            return best
        best = self._bisect_the_count(best, too_few)
        best = self._take_lamps_away(best)
        return self._confirm_the_light(best)

    def _add_lamps_until_it_passes(self, count: int) -> tuple[Try, int]:
        """Return the best layout, and a count that is too small. It may give up before."""
        too_few = count - 1
        best = self.best_with(count, 2)
        calm = 0
        while not best.passes and calm < _PATIENCE and count < self.most:
            too_few = count
            count = self._grown(count)
            found = self.best_with(count, 1)
            calm = 0 if found.score > best.score + _PROGRESS else calm + 1
            if found.passes or not calm:
                best = found
        if not best.passes:
            best = self.best_with(best.new_lamps, _ROUNDS)
        return best, too_few

    def _bisect_the_count(self, best: Try, too_few: int) -> Try:
        """Return a layout that passes with few lamps, by a brief search of each count."""
        while best.new_lamps - too_few > 2:
            found = self.best_with((best.new_lamps + too_few) // 2, 1)
            if found.passes:
                best = found
            else:
                too_few = found.new_lamps
        return best

    def _take_lamps_away(self, best: Try) -> Try:
        """Return the last layout that passes, as a thorough search goes down one lamp at a time."""
        while best.new_lamps > max(self._fewest, self._fewest_lit):
            found = self.best_with(best.new_lamps - 1, _ROUNDS)
            if not found.passes:
                found = self._searched_afresh(best.new_lamps - 1)
            if not found.passes:
                break
            best = found
        return best

    def _confirm_the_light(self, best: Try) -> Try:
        """Return the layout if it passes with the exact light, or else try again with more."""
        count = best.new_lamps
        for added in _LAMPS_ADDED_IN_RETRIES:
            if best.passes:
                best = self._confirmed(best)
            if best.passes:
                break
            best = self.best_with(min(count + added, self.most), 2)
        return best

    def best_of(self, count: int) -> Try:
        """Return the best layout of that count, from the best for the light and the best rows."""
        self._light_with(count)
        self.best_with(count, 2, until_it_passes=False)
        self._climb_from_rows(count)
        best = self.best_with(count, _ROUNDS_FOR_A_COUNT, until_it_passes=False)
        for _ in range(_MEASUREMENTS):
            if not best.is_lit:
                break
            best = self._confirmed(best)
            if best.is_lit:
                break
            best = self.best_with(count, 2, until_it_passes=False)
        return best

    def best_with(self, count: int, rounds: int, until_it_passes: bool = True) -> Try:
        with doing(f"Trying {self._lamps(count)}"):
            for number in range(rounds):
                best = self._best.get(count)
                if best and best.passes and until_it_passes:
                    break
                start = self._start_for(count)
                if best and number % 2:
                    self._trier.forecast.favour_few_in_view()
                if best and count and number % 3 == 2:
                    start = self._for_all.resized([], count)
                elif best and count:
                    start = self._for_all.shaken(start)
                self._climb_from(start, count)
        return self._best[count]

    def regular(self, counts: range, until_it_passes: bool = True) -> tuple[Try, Rows] | None:
        """Return the fewest lamps in rows and columns that pass, or else the best of them."""
        tried: list[tuple[Try, Rows]] = []
        fallback: list[_Rated] = []
        most_of_a_count = _REGULAR_TRIES_A_COUNT if until_it_passes else 2 * _REGULAR_TRIES_A_COUNT
        has_passed = False
        with doing("Laying out rows and columns"):
            layouts = regular_layouts(self._ceiling, self._grid_m, self._table.judged, counts)
        for count, alike in layouts.items():
            with doing(f"Trying {self._lamps(count)} in rows and columns"):
                ranked = self._ranked(alike)
                fallback += ranked[:1]
                if until_it_passes and not any(each.may_be_lit for each in ranked):
                    continue
                hopeful = (
                    each.rows
                    for each in ranked
                    if not until_it_passes or self._is_hopeful(each.rows)
                )
                for rows in itertools.islice(hopeful, most_of_a_count):
                    found = self._try(rows.points_m)
                    if found.passes and not has_passed:
                        found = self._trier.confirmed(found)
                    tried.append((found, rows))
                    has_passed |= found.passes
                    if has_passed and until_it_passes:
                        break
            if len(tried) >= _REGULAR_TRIES or has_passed:
                break
        if fallback and not has_passed:
            rows = max(fallback, key=lambda each: each.score).rows
            with doing(f"Trying {self._lamps(len(rows.points_m))} in rows and columns"):
                tried.append((self._try(rows.points_m), rows))
        return max(tried, key=lambda each: each[0].rank, default=None)

    def counts_for_rows(self, found: Try) -> range:
        """Rows off the grid may light the room with a little less, and may need far more."""
        most = math.ceil(_MOST_REGULAR * found.new_lamps) + 4
        return range(
            max(1, int(0.85 * self._fewest_lit) - 1),
            min(most, MAX_APS - len(self._ceiling.locked)) + 1,
        )

    def around(self, count: int) -> None:
        """Tries fewer and more, to show what each further lamp buys."""
        counts = {count - 2, count - 1, count + 1, count + 2} | {
            round(s * count) for s in _STEPS_SHOWN
        }
        for each in sorted(counts - self._best.keys(), key=lambda n: abs(n - count)):
            if self._fewest <= each <= self.most:
                with doing(f"Trying {self._lamps(each)}"):
                    self._climb_from(self._start_for(each), each, is_brief=True)

    def _searched_afresh(self, count: int) -> Try:
        """Taking lamps from a layout that passes keeps its pattern, which fewer may not suit."""
        with doing(f"Trying {self._lamps(count)}"):
            self._climb_from_rows(count)
        return self.best_with(count, _ROUNDS_FOR_A_COUNT)

    def _climb_from_rows(self, count: int) -> None:
        if regular := self.regular(range(count, count + 1), until_it_passes=False):
            self._climb_from(self._places_of(regular[0].points_m), count)

    def _fewest_for_light(self) -> int:
        """Return the fewest lamps that meet the lighting target, or else that come closest."""
        too_few = self._too_dim()
        count = min(too_few + 1, self.most)
        calm = 0
        scores: dict[int, float] = {}
        while (score := self._light_with(count)) < LIT:
            calm = 0 if score > max(scores.values(), default=-np.inf) + _PROGRESS else calm + 1
            scores[count] = score
            if calm == _PATIENCE or count == self.most:
                near_the_best = max(scores.values()) - _PROGRESS
                self._fewest_lit = min(n for n in scores if scores[n] >= near_the_best)
                return self._fewest_lit
            too_few = count
            count = self._grown(count)
        while count - too_few > 1:
            middle = (count + too_few) // 2
            if self._light_with(middle) >= LIT:
                count = middle
            else:
                too_few = middle
        while count > self._fewest and self._light_with(count - 1, effort=3) >= LIT:
            count -= 1
        self._fewest_lit = count
        return count

    def _grown(self, count: int) -> int:
        return min(self.most, math.ceil(_GROWTH * count + 0.1))

    def _too_dim(self) -> int:
        """Return a number of lamps that cannot give the mean, even from the best places."""
        light = self._trier.light
        each_lx = light.means_lx(self._table.candidates.lux).mean(axis=1)
        locked_lx = light.means_lx(self._table.locked.lux).mean(axis=1).sum()
        totals_lx = locked_lx + np.cumsum(np.append(0, np.sort(each_lx)[::-1]))
        enough = int(np.searchsorted(totals_lx, 0.95 * self._ceiling.scenario.lighting.target_lx))
        return max(self._fewest, enough) - 1

    def _light_with(self, count: int, effort: int = 1) -> float:
        """Return the best score for the light alone that so many lamps reach."""
        climber = self._for_light
        nearest = min(self._lit, key=lambda n: (abs(n - count), -n), default=None)
        activity = f"Lighting the room with {self._lamps(count)}"
        with doing(activity):
            places = climber.resized([] if nearest is None else self._lit[nearest], count)
            for _ in range(_MEASUREMENTS):
                with doing(activity) as reached:
                    moves = effort * _FOR_LIGHT_ALONE * _moves(count)
                    places = climber.improved(places, moves, reached)
                points_m = self._table.places_m[places]
                if self._trier.is_lit(points_m) or not self._trier.may_be_lit(points_m):
                    break
        self._lit[count] = places
        return climber.score_of(self._table.candidates.taken(places))

    def _start_for(self, count: int) -> Places:
        if count in self._best:
            return self._places_of(self._best[count].points_m)
        nearest = min(self._best, key=lambda n: (abs(n - count), -n), default=None)
        if nearest is None:
            return self._lit[count]
        return self._places_of(self._best[nearest].points_m)

    def _climb_from(self, start: Places, count: int, is_brief: bool = False) -> None:
        self._climbed.add(count)
        places = self._for_all.resized(start, count)
        with doing(f"Placing {self._lamps(count)} for light and data") as reached:
            places = self._for_all.improved(places, _moves(count), reached)
        if count >= min(self._lit, default=0) and not is_brief:
            places = self._kept_lit(places, count)
        found = self._try(self._table.places_m[places], is_brief)
        self._best[count] = max(found, self._best.get(count, found), key=lambda each: each.rank)

    def _kept_lit(self, places: Places, count: int) -> Places:
        """Return the places with their light mended, if fewer or as many lamps are known to do."""
        places_m = self._table.places_m
        trier = self._trier
        known = [
            n
            for n, each in self._lit.items()
            if n <= count and trier.light.is_lit(trier.lux_of(places_m[each]))
        ]
        if not known:
            return places
        for _ in range(_MEASUREMENTS):
            if trier.is_lit(places_m[places]):
                return places
            with doing(f"Lighting the room with {self._lamps(count)}") as reached:
                places = self._for_light.improved(places, _FOR_LIGHT_ALONE * _moves(count), reached)
        if trier.is_lit(places_m[places]):
            return places
        return self._for_light.resized(self._lit[max(known)], count)

    def _confirmed(self, found: Try) -> Try:
        self._best[found.new_lamps] = self._trier.confirmed(found)
        return self._best[found.new_lamps]

    def _try(self, points_m: Floats, is_brief: bool = False) -> Try:
        found = self._trier(points_m, is_brief)
        self._on_try(self.tries)
        return found

    def _ranked(self, layouts: list[Rows]) -> list[_Rated]:
        """Return the layouts, the best first."""
        rated = []
        for rows in layouts:
            checkpoint()
            columns = self._table.columns_at(rows.points_m)
            score = self._for_all.score_of(columns)
            if rows.is_on_the_grid:
                score += _ON_THE_GRID
            lux = columns.lux.sum(axis=0) + self._table.locked.lux.sum(axis=0)
            may_be_lit = bool(self._trier.light.is_lit(lux, ROUGH_LIGHT))
            rated.append(_Rated(rows, score, may_be_lit))
        return sorted(rated, key=lambda each: -each.score)

    def _is_hopeful(self, rows: Rows) -> bool:
        wanted = self._ceiling.scenario.requirements
        lamps = self._table.columns_at(rows.points_m).joined(self._table.locked)
        mbps = self._trier.forecast.of(lamps.powers)
        may_cover = (_HOPE * mbps >= wanted.throughput_mbps).mean() >= wanted.share - 0.02
        return bool(may_cover) and self._trier.is_lit(rows.points_m)

    def _places_of(self, points_m: Floats) -> Places:
        return self._table.nearest_places(points_m).tolist()

    def _lamps(self, count: int) -> str:
        return counted(count + len(self._ceiling.locked), "lamp")


def _moves(count: int) -> int:
    return _MOVES + _MOVES_A_LAMP * count
