"""Which free layouts are tried, and in what order. Its effort is counted, so that it repeats."""

import functools
import itertools
from collections.abc import Callable

import numpy as np

from vlcgui.planning.suggest.climb import Climber, Places
from vlcgui.planning.suggest.for_light import LightSearch, grown
from vlcgui.planning.suggest.senders import Senders, is_pinned_down
from vlcgui.planning.suggest.steering import Steering
from vlcgui.planning.suggest.table import Table
from vlcgui.planning.suggest.trial import Trier, Try
from vlcgui.scenario.parts import MAX_APS

_PATIENCE = 2  # counts in a row without progress, after which no more lamps are added
_CLOSE = 0.12  # a shortfall that another layout of as many lamps may make good
_LAMPS_POLISHED = 160  # over all the rounds of one count
_LAMPS_POLISHED_IN_ALL = 400  # over all counts
_ROUNDS = (2, 12)  # the fewest and the most
_MENDINGS = 2  # of a layout whose exact light falls just short
_STEPS_SHOWN = (0.5, 0.75)  # shares of the count found, besides its neighbours


class Search:
    """Its counts are of the new lamps alone. `on_try` hears of all tries so far, after each."""

    def __init__(self, table: Table, trier: Trier, on_try: Callable[[list[Try]], None]) -> None:
        kept = len(table.fittings.kept)
        self.table = table
        self.trier = trier
        self._on_try = on_try
        self._counts = range(0 if kept else 1, min(len(table.places_m), MAX_APS - kept) + 1)
        self.steering = Steering(table)
        self.climber = Climber(table, self.steering, trier.target, trier.seed)
        self.senders = Senders(table.fittings, trier, self.steering)
        self._light = LightSearch(table, trier, self.climber, self._counts)
        self._best: dict[int, Try] = {}  # by count
        self._lamps_polished = 0

    def fewest(self) -> Try:
        """Return the cheapest layout that passes, or else the best one found."""
        places = self._light.fewest()
        self._search_a_count(places)
        too_few = self._add_lamps_until_it_passes(len(places))
        self._bisect_the_count(too_few)
        self._take_idle_lamps_down(self._with_fewest_aps(self._best_of_all), len(places))
        best = self._best_of_all
        self._try_counts_around(best)
        if best is not self._best_of_all:  # one of those has done better
            best = self._with_fewest_aps(self._best_of_all)
        return best

    def best_of(self, count: int) -> Try:
        """Return the layout of that count that passes with the fewest APs, or else the best."""
        self._search_a_count(self._light.best_with(count))
        self._polish(count)
        best = self._with_fewest_aps(self._best[count])
        self._try_counts_around(best)
        return best

    @property
    def _best_of_all(self) -> Try:
        return max(self._best.values(), key=lambda each: each.rank)

    def _add_lamps_until_it_passes(self, count: int) -> int:
        """Return a count that is too small. It gives up where more lamps do no good."""
        too_few = count - 1
        calm = 0
        while not self._best_of_all.passes and calm < _PATIENCE and count < self._counts[-1]:
            too_few = count
            count = grown(count, self._counts)
            found = self._search_a_count(self._start_like(self._best_of_all, count))
            calm = 0 if found is self._best_of_all else calm + 1
        return too_few

    def _bisect_the_count(self, too_few: int) -> None:
        while (best := self._best_of_all).passes and not is_pinned_down(too_few, best.new_lamps):
            middle = (best.new_lamps + too_few) // 2
            if not self._search_a_count(self._start_like(best, middle)).passes:
                too_few = middle

    def _with_fewest_aps(self, best: Try) -> Try:
        """Take data from lamps where they hang, and then from one more by moving the others."""
        best = self.senders.fewest(best)
        if best.passes and best.senders - 1 in self.senders.counts_among(best.new_lamps):
            found = self._placed(self._places_of(best), best.senders - 1)
            if found.passes:
                best = self.senders.fewest(found)
        return self._noted(best)

    def _take_idle_lamps_down(self, best: Try, for_the_light: int) -> None:
        """Lamps that were added for their data may have lost it again."""
        fewest = max(for_the_light, best.senders)
        if not best.passes or best.new_lamps <= fewest:
            return
        if self._placed(self._start_like(best, fewest), best.senders).passes:
            return
        places = self.climber.without_idle_lamps(self._places_of(best), best.senders)
        if len(places) in self._counts:
            self._noted(self.trier.tried(self.table.places_m[places], best.senders))

    def _try_counts_around(self, best: Try) -> None:
        """Try fewer lamps and more, to show what each further one buys."""
        count = best.new_lamps
        counts = {count - 1, count + 1, count + 2, *(round(s * count) for s in _STEPS_SHOWN)}
        for each in sorted(counts.intersection(self._counts) - self._best.keys()):
            allowed = self.senders.counts_among(each)
            senders = each if best.senders == count else best.senders
            senders = int(np.clip(senders, allowed.start, allowed[-1]))
            places = self._start_like(best, each)
            if each < count:
                places = self.climber.improved(self._senders_first(places, senders), senders)
            is_brief = best.passes and each > count
            self._noted(self.trier.tried(self.table.places_m[places], senders, is_brief))

    def _search_a_count(self, start: Places) -> Try:
        """Return the best layout of so many lamps. The search is brief, unless it comes close."""
        count = len(start)
        best = self.senders.best_count(count, functools.partial(self._placed, start))
        leader = self._best_of_all  # its few APs may do as well among these lamps
        has_few_aps = leader.senders < min(count, leader.new_lamps)
        if has_few_aps and leader is not best and not best.serves:
            self._placed(self._start_like(leader, count), leader.senders)
        best = self._best[count]
        return self._polish(count) if best.judgement.shortfall < _CLOSE else best

    def _polish(self, count: int) -> Try:
        """Shake up a count's best layout, also with an AP more or fewer, until it passes."""
        rounds = int(np.clip(_LAMPS_POLISHED // count, *_ROUNDS)) if count else 0
        for change in itertools.islice(itertools.cycle((0, -1, 0, 1)), rounds):
            best = self._best[count]
            if best.serves or self._lamps_polished >= _LAMPS_POLISHED_IN_ALL:
                break
            self._lamps_polished += count
            senders = best.senders + change
            if senders not in self.senders.counts_among(count):
                senders = best.senders
            self._placed(self.climber.shaken(self._places_of(best))[0], senders)
        return self._best[count]

    def _placed(self, start: Places, senders: int) -> Try:
        """Climb from those places for light and data, and try the outcome."""
        places = self.climber.improved(self._senders_first(start, senders), senders)
        for _ in range(1 + _MENDINGS):
            places = self._light.mended(places)
            found = self.trier.tried(self.table.places_m[places], senders)
            if found.judgement.light_passed or not found.judgement.is_light_final:
                break
        return self._noted(found)

    def _noted(self, found: Try) -> Try:
        known = self._best.get(found.new_lamps, found)
        self._best[found.new_lamps] = max(known, found, key=lambda each: each.rank)
        self._on_try(self.trier.tries)
        return found

    def _senders_first(self, places: Places, senders: int) -> Places:
        order = self.steering.senders_first(self.steering.snrs[places], senders)
        return [places[n] for n in order]

    def _start_like(self, found: Try, count: int) -> Places:
        return self.climber.resized(self._places_of(found), count)

    def _places_of(self, found: Try) -> Places:
        return self.table.nearest_places(found.points_m).tolist()
