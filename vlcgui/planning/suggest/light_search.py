"""The search for the fewest lamps that meet the lighting target. It simulates no data."""

import math

import numpy as np

from vlcgui.planning.suggest.light_score import LIT
from vlcgui.planning.suggest.light_table import LightTable
from vlcgui.planning.suggest.local_search import LocalSearch, Places
from vlcgui.planning.suggest.tries import Trier

_EFFORT = 8  # times the moves of a search for data, since moves for light alone are cheaper
_THOROUGH = 3  # times that again, for a count that may be the answer
_MEASUREMENTS = 4  # of the exact light, at most, for one count; each may call for another search
_NEARLY_LIT = -0.05  # the score above which the table's error could decide whether the room is lit
_GROWTH = 1.3  # the factor on a count that was too small; a larger one leaves more to bisect
_PATIENCE = 3  # counts in a row without progress, after which no more lamps are added
_MOST_FOR_GLARE = 1.5  # times the lamps that light the room; more hardly brighten the background
_HOPELESS_UGR = 3.0  # above the limit, after a search; half as many lamps again never gain so much
_PROGRESS = 0.01  # the least gain in score that counts as progress


class LightSearch:
    """The best places for the light, for each number of new lamps within `counts`.

    A layout "seems lit" if it meets the target by the table, whose reflected light is rough.

    The lamps are first placed for illuminance and uniformity, and then for glare too. If no places
    keep that within its limit, `is_too_glaring` is set and the rest of the search ignores it.
    """

    def __init__(
        self, table: LightTable, trier: Trier, local_search: LocalSearch, counts: range
    ) -> None:
        self._table = table
        self._trier = trier
        self._local_search = local_search
        self._counts = counts
        self._best: dict[int, Places] = {}
        self.is_too_glaring = False

    def fewest(self) -> Places:
        """Return the fewest places that meet the lighting target, or else that come closest."""
        too_few, count = self._bracket_the_count()
        if not self._seems_lit(self._best[count]):
            return self._best[count]
        count = self._bisect_the_count(too_few, count)
        places = self._by_the_exact_light(count)
        most = min(math.ceil(_MOST_FOR_GLARE * len(places)) + 1, self._counts[-1])
        return self._within_the_glare_limit(places, most)

    def best_of(self, count: int) -> Places:
        """Return the best places for just that many lamps."""
        return self._within_the_glare_limit(self._best_with(count), count)

    def _within_the_glare_limit(self, lit: Places, most: int) -> Places:
        """Return the fewest places, up to `most`, that are lit and do not glare; or else `lit`."""
        glare = self._table.glare
        if glare is None or not self._seems_lit(lit):
            return lit
        glare.is_heeded = True
        self._trier.measure(self._table.places_m[lit])
        self._best = {len(lit): lit}
        too_few = len(lit) - 1
        places = lit if self._seems_lit(lit) else self._best_with(len(lit))
        while not self._seems_lit(places):
            if len(places) >= most or glare.excess(glare.terms_of(places)) > _HOPELESS_UGR:
                glare.is_heeded = False
                self.is_too_glaring = True
                return lit
            too_few = len(places)
            places = self._best_with(min(most, grown(too_few, self._counts)))
        while len(places) - too_few > 1:
            fewer = self._best_with((len(places) + too_few) // 2)
            if self._seems_lit(fewer):
                places = fewer
            else:
                too_few = len(fewer)
        return places

    def _bisect_the_count(self, too_few: int, enough: int) -> int:
        """Return the smallest count between those two that seems lit, found by bisection."""
        while enough - too_few > 1:
            middle = (enough + too_few) // 2
            if self._seems_lit(self._by_the_table(middle)):
                enough = middle
            else:
                too_few = middle
        return enough

    def _by_the_exact_light(self, count: int) -> Places:
        """Return the fewest places near the table's count that are lit by the exact light too.

        It goes down from that count while the room stays lit, or else a little up until it is.
        """
        places = self._best_with(count)
        if self._seems_lit(places):
            while len(places) - 1 in self._counts:
                fewer = self._best_with(len(places) - 1)
                if not self._seems_lit(fewer):
                    break
                places = fewer
            return places
        for more in range(count + 1, min(count + _PATIENCE + 1, self._counts.stop)):
            if self._seems_lit(found := self._best_with(more)):
                return found
        return places

    def _best_with(self, count: int) -> Places:
        """Return the best places for that many lamps, after a thorough search.

        A layout that is nearly lit is measured exactly, which corrects the table. If it then falls
        short, the search goes on with the corrected table.
        """
        places = self._by_the_table(count, _THOROUGH)
        for _ in range(_MEASUREMENTS):
            if self._local_search.light_score(places) < _NEARLY_LIT:
                break
            self._trier.measure(self._table.places_m[places])
            if self._seems_lit(places):
                break
            before = places
            places = self._by_the_table(count)
            if not self._seems_lit(places) or places == before:
                break
        return places

    def mended(self, places: Places) -> Places:
        """Return the places, moved until they seem lit, if that can be done."""
        return (
            places
            if self._seems_lit(places)
            else self._local_search.improved(places, effort=_EFFORT)
        )

    def _bracket_the_count(self) -> tuple[int, int]:
        """Return a count that is too small, and one that is lit or else comes closest.

        The count grows geometrically, until the room seems lit or more lamps do no good.
        """
        too_few = self._too_dim()
        count = min(too_few + 1, self._counts[-1])
        scores: dict[int, float] = {}  # by count
        stalled = 0
        while (score := self._local_search.light_score(self._by_the_table(count))) < LIT:
            has_gained = score > max(scores.values(), default=-np.inf) + _PROGRESS
            stalled = 0 if has_gained else stalled + 1
            scores[count] = score
            if stalled == _PATIENCE or count == self._counts[-1]:
                closest = min(n for n in scores if scores[n] >= max(scores.values()) - _PROGRESS)
                return closest - 1, closest
            too_few = count
            count = grown(count, self._counts)
        return too_few, count

    def _too_dim(self) -> int:
        """Return a number of lamps that cannot give the zones' means, even from the best places."""
        each_lx = self._local_search.means_lx.mean(axis=1)
        base_lx = self._local_search.light.means_lx(self._table.base_lx).mean()
        totals_lx = base_lx + np.cumsum(np.append(0, np.sort(each_lx)[::-1]))
        wanted_lx = np.mean([each.target_lx for each in self._table.fittings.targets.values()])
        enough = int(np.searchsorted(totals_lx, wanted_lx))
        return max(self._counts.start, enough) - 1

    def _by_the_table(self, count: int, effort: int = 1) -> Places:
        """Return the best places by the table, starting from those of the nearest count."""
        nearest = min(self._best, key=lambda n: (abs(n - count), -n), default=None)
        start = self._local_search.resized([] if nearest is None else self._best[nearest], count)
        self._best[count] = self._local_search.improved(start, effort=effort * _EFFORT)
        return self._best[count]

    def _seems_lit(self, places: Places) -> bool:
        return self._trier.seems_lit(self._table.places_m[places])


def grown(count: int, counts: range) -> int:
    """Return the next number of lamps to try, where that many were too few."""
    return min(counts[-1], math.ceil(_GROWTH * count + 0.1))
