"""Which of a layout's lamps carry data. More APs can serve fewer people, so each count is tried."""

from collections.abc import Callable

from vlcgui._arrays import Floats
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.planning.suggest.steering import Steering
from vlcgui.planning.suggest.trial import Trier, Try

_FEWER = 0.7  # times as many APs, from one try to the next
_CLOSE_ENOUGH = 0.03  # of a large count, at which a bisection ends
_WORSE = 0.08  # in score; after a smaller dip, a few APs far apart may still do best


class Senders:
    """Its counts are of the new lamps alone."""

    def __init__(self, fittings: Fittings, trier: Trier, steering: Steering) -> None:
        self._fittings = fittings
        self._trier = trier
        self._steering = steering

    def counts_among(self, lamps: int) -> range:
        """Return how many of so many lamps may carry data. Where no light is wanted, all do."""
        if not self._fittings.sender.power_w:
            return range(1)
        if not self._trier.wants_light:
            return range(lamps, lamps + 1)
        has_others = any(ap.power_w for ap in self._fittings.kept)
        return range(0 if has_others else min(1, lamps), lamps + 1)

    def best_count(self, lamps: int, tried_with: Callable[[int], Try]) -> Try:
        """Try fewer and fewer APs among so many lamps, until that passes or does harm."""
        counts = self.counts_among(lamps)
        count = counts[-1]
        best = tried_with(count)
        while not best.serves and count > counts.start:
            count = max(counts.start, min(count - 1, round(_FEWER * count)))
            found = tried_with(count)
            is_worse = found.score < best.score - _WORSE
            best = max(best, found, key=lambda each: each.rank)
            if is_worse or not found.judgement.people:
                break
        return best

    def among(self, points_m: Floats, count: int) -> Try:
        """Try lamps at those points, with data on so many of them."""
        order = self._steering.senders_first(self._steering.snrs_at(points_m), count)
        return self._trier.tried(points_m[order], count)

    def fewest(self, best: Try) -> Try:
        """Return a layout that passes with data on as few of its lamps as will do, by bisection."""
        too_few = self.counts_among(best.new_lamps).start - 1
        while best.passes and not is_pinned_down(too_few, best.senders):
            found = self.among(best.points_m, (best.senders + too_few) // 2)
            if found.passes:
                best = found
            else:
                too_few = found.senders
        return best


def is_pinned_down(too_few: int, enough: int) -> bool:
    return enough - too_few <= max(1, _CLOSE_ENOUGH * enough)
