"""Which layouts are tried, and in what order. Its effort is counted, so it repeats for a seed."""

import math
from collections.abc import Callable

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui._wording import counted
from vlcgui.planning.suggest.climb import Climber, Places
from vlcgui.planning.suggest.merit import LIT
from vlcgui.planning.suggest.regular import Rows, regular_layouts
from vlcgui.planning.suggest.table import Table
from vlcgui.planning.suggest.trial import Trier, Try
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.parts import MAX_APS
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

_MOVES, _MOVES_A_LAMP = 120, 6  # of a climb; one on the light alone is cheaper, and gets more
_FOR_LIGHT_ALONE = 8
_GROWTH, _PATIENCE, _PROGRESS = 1.3, 3, 0.01  # lamps are added until so many steps gain so little
_ROUNDS, _ROUNDS_FOR_A_COUNT = 4, 12  # of climbing and simulating
_MEASUREMENTS = 3
_REGULAR_TRIES, _REGULAR_TRIES_A_COUNT, _MOST_REGULAR = 12, 2, 2.0
_ON_THE_GRID = 0.03  # the merit of rows that fit the ceiling's tiles
_HOPE = 1.3  # rows are simulated if they would pass with the forecast that much higher
_STEPS_SHOWN = (0.25, 0.5, 0.75)  # shares of the count found, besides its neighbours


class Search:
    """Counts here are of the new lamps alone. `on_try` hears of every layout that is simulated."""

    def __init__(
        self,
        ceiling: Ceiling,
        places_m: Floats,
        grid_m: float,
        scheme: Scheme,
        executor: Executor,
        on_try: Callable[[list[Try]], None],
    ) -> None:
        self._ceiling, self._grid_m, self._on_try = ceiling, grid_m, on_try
        self._table = table = Table(ceiling, places_m, executor)
        self._trier = trier = Trier(ceiling, table, scheme, executor)
        rng, wanted_mbps = (
            np.random.default_rng(trier.seed),
            ceiling.scenario.requirements.throughput_mbps,
        )
        self._for_light = Climber(table, trier.light, rng)
        self._for_all = Climber(table, trier.light, rng, trier.forecast, wanted_mbps)
        self._fewest, self.most = (
            int(not ceiling.locked),
            min(len(places_m), MAX_APS - len(ceiling.locked)),
        )
        self._best: dict[int, Try] = {}  # of the free layouts, by count
        self._lit: dict[int, Places] = {}  # the best for the light alone, by count
        self._fewest_lit = 0
        self._climbed: set[int] = set()  # the counts for which free layouts were tried

    @property
    def tries(self) -> list[Try]:
        """Without rows that fail at a count of their own: they do not tell what it can buy."""
        tries = self._trier.tries
        return [each for each in tries if each.passes or len(each.points_m) in self._climbed]

    def fewest(self) -> Try:
        """The best try, if none passes."""
        too_few = self._fewest_for_light() - 1
        best = self.best_with(count := too_few + 1, 2)
        calm = 0
        while not best.passes and calm < _PATIENCE and count < self.most:
            too_few, count = count, min(self.most, math.ceil(_GROWTH * count + 0.1))
            found = self.best_with(count, 1)
            calm = 0 if found.merit > best.merit + _PROGRESS else calm + 1
            best = found if found.passes or not calm else best
        if not best.passes:
            best = self.best_with(len(best.points_m), _ROUNDS)
        while best.passes and len(best.points_m) - too_few > 2:
            found = self.best_with((len(best.points_m) + too_few) // 2, 1)
            best, too_few = (found, too_few) if found.passes else (best, len(found.points_m))
        while best.passes and (count := len(best.points_m) - 1) >= max(
            self._fewest, self._fewest_lit
        ):
            if not (found := self.best_with(count, _ROUNDS)).passes:
                found = self._searched_afresh(count)
            if not found.passes:
                break
            best = found
        count = len(best.points_m)
        for more in (0, 0, 1, 1, 2) if best.passes else ():  # the exact light may fall just short
            if best.passes and (best := self._confirmed(best)).passes:
                break
            best = self.best_with(min(count + more, self.most), 2)
        return best

    def best_of(self, count: int) -> Try:
        """It starts from the best for the light, and from the best rows and columns."""
        self._light_with(count)
        self.best_with(count, 2, until_it_passes=False)
        self._climb_from_rows(count)
        best = self.best_with(count, _ROUNDS_FOR_A_COUNT, until_it_passes=False)
        for _ in range(_MEASUREMENTS):
            if not best.is_lit or (best := self._confirmed(best)).is_lit:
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
        """The fewest lamps in rows and columns that pass, or else the best of them."""
        tried: list[tuple[Try, Rows]] = []
        fallback: list[tuple[float, Rows]] = []
        with doing("Trying rows and columns"):
            layouts = regular_layouts(self._ceiling, self._grid_m, self._table.judged, counts)
            for alike in layouts.values():
                ranked = self._ranked(alike)
                fallback += ranked[:1]
                hopeful = (rows for _, rows in ranked if self._is_hopeful(rows, until_it_passes))
                for _, rows in zip(
                    range(_REGULAR_TRIES_A_COUNT * (2 - until_it_passes)), hopeful, strict=False
                ):
                    found = self._try(rows.points_m)
                    is_first = found.passes and not any(each.passes for each, _ in tried)
                    tried.append((self._trier.confirmed(found) if is_first else found, rows))
                    if tried[-1][0].passes and until_it_passes:
                        break
                if len(tried) >= _REGULAR_TRIES or any(each.passes for each, _ in tried):
                    break
            if fallback and not any(each.passes for each, _ in tried):
                rows = max(fallback, key=lambda each: each[0])[1]
                tried.append((self._try(rows.points_m), rows))
        return max(tried, key=lambda each: each[0].rank, default=None)

    def counts_for_rows(self, found: Try) -> range:
        """Rows off the grid may light the room with a little less, and may need far more."""
        most = math.ceil(_MOST_REGULAR * len(found.points_m)) + 4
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
        """Or, where no number meets the lighting target, the one that comes closest."""
        too_few = self._too_dim()
        count, calm = min(too_few + 1, self.most), 0
        merits: dict[int, float] = {}
        while (merit := self._light_with(count)) < LIT:
            calm = 0 if merit > max(merits.values(), default=-np.inf) + _PROGRESS else calm + 1
            merits[count] = merit
            if calm == _PATIENCE or count == self.most:
                self._fewest_lit = min(
                    n for n in merits if merits[n] >= max(merits.values()) - _PROGRESS
                )
                return self._fewest_lit
            too_few, count = count, min(self.most, math.ceil(_GROWTH * count + 0.1))
        while count - too_few > 1:
            middle = (count + too_few) // 2
            too_few, count = (
                (too_few, middle) if self._light_with(middle) >= LIT else (middle, count)
            )
        while count > self._fewest and self._light_with(count - 1, 3) >= LIT:
            count -= 1
        self._fewest_lit = count
        return count

    def _too_dim(self) -> int:
        """A number of lamps that cannot give the mean, even from the best places."""
        table, target_lx = self._table, self._ceiling.scenario.lighting.target_lx
        gives, locked = (
            self._trier.light.figures(each.lux)[0].mean(axis=1)
            for each in (table.candidates, table.locked)
        )
        totals = locked.sum() + np.cumsum(np.append(0, np.sort(gives)[::-1]))
        return max(self._fewest, int(np.searchsorted(totals, 0.95 * target_lx))) - 1

    def _light_with(self, count: int, effort: int = 1) -> float:
        climber, table = self._for_light, self._table
        nearest = min(self._lit, key=lambda n: (abs(n - count), -n), default=None)
        with doing(f"Lighting the room with {self._lamps(count)}"):
            places = climber.resized([] if nearest is None else self._lit[nearest], count)
            for _ in range(_MEASUREMENTS):
                places = climber.improved(places, effort * _FOR_LIGHT_ALONE * _moves(count))
                if self._trier.is_lit(points_m := table.places_m[places]):
                    break
                if not self._trier.may_be_lit(points_m):
                    break
        self._lit[count] = places
        return climber.merit_of(table.candidates.taken(places))

    def _start_for(self, count: int) -> Places:
        if count in self._best:
            return self._places_of(self._best[count].points_m)
        nearest = min(self._best, key=lambda n: (abs(n - count), -n), default=None)
        if nearest is None:
            return self._lit[count]
        return self._places_of(self._best[nearest].points_m)

    def _climb_from(self, start: Places, count: int, is_brief: bool = False) -> None:
        climber, table = self._for_all, self._table
        self._climbed.add(count)
        places = climber.improved(climber.resized(start, count), _moves(count))
        if count >= min(self._lit, default=0) and not is_brief:
            places = self._kept_lit(places, count)
        found = self._try(table.places_m[places], is_brief)
        self._best[count] = max(found, self._best.get(count, found), key=lambda each: each.rank)

    def _kept_lit(self, places: Places, count: int) -> Places:
        """Mends the light, if a climb or a measurement has shown it to fall short."""
        table, trier = self._table, self._trier
        known = [
            n
            for n, each in self._lit.items()
            if n <= count and trier.light.is_lit(trier.lux_of(table.places_m[each]))
        ]
        for _ in range(_MEASUREMENTS if known else 0):
            if trier.is_lit(table.places_m[places]):
                break
            places = self._for_light.improved(places, _FOR_LIGHT_ALONE * _moves(count))
        else:
            if known and not trier.is_lit(table.places_m[places]):
                return self._for_light.resized(self._lit[max(known)], count)
        return places

    def _confirmed(self, found: Try) -> Try:
        self._best[len(found.points_m)] = found = self._trier.confirmed(found)
        return found

    def _try(self, points_m: Floats, is_brief: bool = False) -> Try:
        found = self._trier(points_m, is_brief)
        self._on_try(self.tries)
        return found

    def _ranked(self, layouts: list[Rows]) -> list[tuple[float, Rows]]:
        merits = (self._for_all.merit_of(self._table.columns_at(rows.points_m)) for rows in layouts)
        liked = (
            merit + _ON_THE_GRID * rows.is_on_the_grid
            for merit, rows in zip(merits, layouts, strict=True)
        )
        return sorted(zip(liked, layouts, strict=True), key=lambda each: -each[0])

    def _is_hopeful(self, rows: Rows, must_pass: bool) -> bool:
        if not must_pass:
            return True
        table, wanted = self._table, self._ceiling.scenario.requirements
        mbps = self._trier.forecast.of(table.columns_at(rows.points_m).joined(table.locked))
        may_cover = (_HOPE * mbps >= wanted.throughput_mbps).mean() >= wanted.share - 0.02
        return bool(may_cover) and self._trier.is_lit(rows.points_m)

    def _places_of(self, points_m: Floats) -> Places:
        return self._table.nearest_places(points_m).tolist()

    def _lamps(self, count: int) -> str:
        return counted(count + len(self._ceiling.locked), "lamp")


def _moves(count: int) -> int:
    return _MOVES + _MOVES_A_LAMP * count
