"""The search for the light alone, which needs no simulation."""

import math

import numpy as np

from vlcgui.planning.suggest.climb import Climber, Places
from vlcgui.planning.suggest.score import LIT
from vlcgui.planning.suggest.table import Table
from vlcgui.planning.suggest.trial import Trier

_EFFORT = 8  # times the moves of a climb for data, since these are cheaper
_THOROUGH = 3  # times that again
_MEASUREMENTS = 4  # each of which may call for another climb
_NEARLY_LIT = -0.05  # a score at which the table may be wrong about the outcome
_GROWTH = 1.3  # of the count from step to step, while lamps are added
_PATIENCE = 3  # steps in a row without progress, after which no more are added
_PROGRESS = 0.01  # in score


class LightSearch:
    """Its counts are of the new lamps alone, and lie within `counts`."""

    def __init__(self, table: Table, trier: Trier, climber: Climber, counts: range) -> None:
        self._table = table
        self._trier = trier
        self._climber = climber
        self._counts = counts
        self._best: dict[int, Places] = {}

    def fewest(self) -> Places:
        """Return the fewest places that meet the lighting target, or else that come closest."""
        too_few, count = self._add_lamps()
        if not self._seems_lit(self._best[count]):
            return self._best[count]
        while count - too_few > 1:
            middle = (count + too_few) // 2
            if self._seems_lit(self._rough(middle)):
                count = middle
            else:
                too_few = middle
        return self._by_the_exact_light(count)

    def _by_the_exact_light(self, count: int) -> Places:
        """Go up from the table's count until the room is lit, or down for as long as it is."""
        places = self.best_with(count)
        if self._seems_lit(places):
            while len(places) - 1 in self._counts:
                fewer = self.best_with(len(places) - 1)
                if not self._seems_lit(fewer):
                    break
                places = fewer
            return places
        for more in range(count + 1, min(count + _PATIENCE + 1, self._counts.stop)):
            if self._seems_lit(found := self.best_with(more)):
                return found
        return places

    def best_with(self, count: int) -> Places:
        """Return the best places after a thorough search. If they seem lit, they are."""
        places = self._rough(count, _THOROUGH)
        for _ in range(_MEASUREMENTS):
            if self._climber.light_score(places) < _NEARLY_LIT:
                break
            self._trier.measure(self._table.places_m[places])
            if self._seems_lit(places):
                break
            before = places
            places = self._rough(count)
            if not self._seems_lit(places) or places == before:
                break
        return places

    def mended(self, places: Places) -> Places:
        """Return the places, moved until they seem lit, if that can be done."""
        return places if self._seems_lit(places) else self._climber.improved(places, effort=_EFFORT)

    def _add_lamps(self) -> tuple[int, int]:
        """Return a count that is too small, and one that is lit or else comes closest."""
        too_few = self._too_dim()
        count = min(too_few + 1, self._counts[-1])
        scores: dict[int, float] = {}
        calm = 0
        while (score := self._climber.light_score(self._rough(count))) < LIT:
            calm = 0 if score > max(scores.values(), default=-np.inf) + _PROGRESS else calm + 1
            scores[count] = score
            if calm == _PATIENCE or count == self._counts[-1]:
                closest = min(n for n in scores if scores[n] >= max(scores.values()) - _PROGRESS)
                return closest - 1, closest
            too_few = count
            count = grown(count, self._counts)
        return too_few, count

    def _too_dim(self) -> int:
        """Return a number of lamps that cannot give the mean, even from the best places."""
        each_lx = self._climber.means_lx.mean(axis=1)
        base_lx = self._climber.light.means_lx(self._table.base_lx).mean()
        totals_lx = base_lx + np.cumsum(np.append(0, np.sort(each_lx)[::-1]))
        enough = int(np.searchsorted(totals_lx, self._trier.target.target_lx))
        return max(self._counts.start, enough) - 1

    def _rough(self, count: int, effort: int = 1) -> Places:
        """Return the best places by the table, starting from those of the nearest count."""
        nearest = min(self._best, key=lambda n: (abs(n - count), -n), default=None)
        start = self._climber.resized([] if nearest is None else self._best[nearest], count)
        self._best[count] = self._climber.improved(start, effort=effort * _EFFORT)
        return self._best[count]

    def _seems_lit(self, places: Places) -> bool:
        return self._trier.seems_lit(self._table.places_m[places])


def grown(count: int, counts: range) -> int:
    """Return the next number of lamps to try, where that many were too few."""
    return min(counts[-1], math.ceil(_GROWTH * count + 0.1))
