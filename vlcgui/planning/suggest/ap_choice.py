"""The choice of how many of a layout's lamps carry data.

More APs can serve fewer people, since they interfere. So several numbers are simulated, and for
each the surrogate score picks the lamps.
"""

from collections.abc import Callable

from vlcgui._arrays import Floats
from vlcgui.planning.suggest.data_score import DataScore
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.planning.suggest.tries import Trier, Try

_FEWER = 0.7  # the factor on the APs from one try to the next; nearer 1, it takes more tries
_CLOSE_ENOUGH = 0.03  # the share of a large count to which a bisection narrows it, to save tries
# This loss of score ends the descent. After a smaller dip, a few APs far apart may still do best.
_WORSE = 0.08


class ApChoice:
    """The searches over the number of APs. They count new lamps, and not those that stay."""

    def __init__(self, fittings: Fittings, trier: Trier, surrogate: DataScore) -> None:
        self._fittings = fittings
        self._trier = trier
        self._surrogate = surrogate

    def counts_among(self, lamps: int) -> range:
        """Return how many of so many lamps may carry data. Where no light is wanted, all do."""
        if not self._fittings.new_ap.power_w:
            return range(1)
        if not self._trier.wants_light:
            return range(lamps, lamps + 1)
        has_others = any(ap.power_w for ap in self._fittings.kept)
        return range(0 if has_others else min(1, lamps), lamps + 1)

    def best_count(self, lamps: int, tried_with: Callable[[int], Try]) -> Try:
        """Return the best try among so many lamps, going down from data on all of them.

        `tried_with` simulates a number of APs. The descent ends when the data passes, or when fewer
        APs clearly do harm.
        """
        counts = self.counts_among(lamps)
        count = counts[-1]
        best = tried_with(count)
        while not best.needs_no_other_aps and count > counts.start:
            count = max(counts.start, min(count - 1, round(_FEWER * count)))
            found = tried_with(count)
            is_worse = found.score < best.score - _WORSE
            best = max(best, found, key=lambda each: each.rank)
            if is_worse or not found.judgement.people:
                break
        return best

    def among(self, points_m: Floats, count: int) -> Try:
        """Return the try of lamps at those points [lamp, 2], with data on the best `count`."""
        order = self._surrogate.aps_first(self._surrogate.snrs_at(points_m), count)
        return self._trier.tried(points_m[order], count)

    def fewest(self, best: Try) -> Try:
        """Return a layout that passes with data on as few of its lamps as will do, by bisection."""
        too_few = self.counts_among(best.new_lamps).start - 1
        while best.passes and not is_pinned_down(too_few, best.ap_count):
            found = self.among(best.points_m, (best.ap_count + too_few) // 2)
            if found.passes:
                best = found
            else:
                too_few = found.ap_count
        return best


def is_pinned_down(too_few: int, enough: int) -> bool:
    """Return whether a bisection between those two counts may end."""
    return enough - too_few <= max(1, _CLOSE_ENOUGH * enough)
