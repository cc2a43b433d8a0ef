"""The search for the best free layout, in which a lamp may hang at any place of the grid.

This is the outer loop over the number of lamps. For each number, the local search proposes places
and a try simulates them.
"""

import functools
import itertools
from collections.abc import Callable

import numpy as np

from vlcgui.planning.suggest.ap_choice import ApChoice, is_pinned_down
from vlcgui.planning.suggest.data_score import DataScore
from vlcgui.planning.suggest.light_search import LightSearch, grown
from vlcgui.planning.suggest.light_table import LightTable
from vlcgui.planning.suggest.local_search import LocalSearch, Places
from vlcgui.planning.suggest.tries import Trier, Try
from vlcgui.scenario.parts import MAX_APS

_PATIENCE = 2  # counts in a row without progress, after which no more lamps are added
_CLOSE = 0.12  # a shortfall that another layout of as many lamps may make good
_LAMPS_POLISHED = 160  # lamps × rounds for one count, since a round takes longer with more lamps
_LAMPS_POLISHED_IN_ALL = 400  # lamps × rounds over all counts, which bounds a hopeless search
_ROUNDS = (2, 12)  # the fewest and the most rounds of polishing for one count
_AP_CHANGES = (0, -1, 0, 1)  # to the number of APs, in successive rounds of polishing
_MENDINGS = 2  # further tries of a layout whose exact light falls just short
_STEPS_SHOWN = (0.5, 0.75)  # shares of the count found that the chart shows, besides its neighbours


class FreeLayoutSearch:
    """The search over the number of lamps, which keeps the best try of each count.

    A count is that of the new lamps, without those that stay. `on_try` is called after each try,
    with all tries so far.
    """

    def __init__(
        self, table: LightTable, trier: Trier, on_try: Callable[[list[Try]], None]
    ) -> None:
        kept = len(table.fittings.kept)
        self.table = table
        self.trier = trier
        self._on_try = on_try
        self.surrogate = DataScore(table)
        self.local_search = LocalSearch(table, self.surrogate, trier.seed)
        most = min(self.local_search.most_lamps, MAX_APS - kept)
        self._counts = range(0 if kept else 1, most + 1)
        self.ap_choice = ApChoice(table.fittings, trier, self.surrogate)
        self._light = LightSearch(table, trier, self.local_search, self._counts)
        self._best: dict[int, Try] = {}  # by count
        self._lamps_polished = 0

    @property
    def is_too_glaring(self) -> bool:
        """Whether the search has given up on the limit of the glare."""
        return self._light.is_too_glaring

    def fewest(self) -> Try:
        """Return the cheapest layout that passes, or else the best one found."""
        places = self._light.fewest()
        count_for_the_light = len(places)
        self._search_a_count(places)
        too_few = self._add_lamps_until_it_passes(count_for_the_light)
        self._bisect_the_count(too_few)
        best = self._with_fewest_aps(self._best_of_all)
        self._take_idle_lamps_down(best, count_for_the_light)
        best = self._best_of_all
        self._try_counts_around(best)
        if best is not self._best_of_all:  # one of those has done better
            best = self._with_fewest_aps(self._best_of_all)
        return best

    def best_of(self, count: int) -> Try:
        """Return the layout of that count that passes with the fewest APs, or else the best."""
        self._search_a_count(self._light.best_of(count))
        self._polish(count)
        best = self._with_fewest_aps(self._best[count])
        self._try_counts_around(best)
        return best

    @property
    def _best_of_all(self) -> Try:
        return max(self._best.values(), key=lambda each: each.rank)

    def _add_lamps_until_it_passes(self, count: int) -> int:
        """Try growing counts until one passes, and return the last that was too small.

        It gives up where more lamps do no good.
        """
        too_few = count - 1
        stalled = 0
        while not self._best_of_all.passes and stalled < _PATIENCE and count < self._counts[-1]:
            too_few = count
            count = grown(count, self._counts)
            found = self._search_a_count(self._start_like(self._best_of_all, count))
            stalled = 0 if found is self._best_of_all else stalled + 1
        return too_few

    def _bisect_the_count(self, too_few: int) -> None:
        """Bisect between a count that is too small and the smallest one that has passed."""
        best = self._best_of_all
        while best.passes and not is_pinned_down(too_few, best.new_lamps):
            middle = (best.new_lamps + too_few) // 2
            found = self._search_a_count(self._start_like(best, middle))
            if not found.passes:
                too_few = middle
            best = self._best_of_all

    def _with_fewest_aps(self, best: Try) -> Try:
        """Return a try of as many lamps, with data on as few of them as will pass.

        It first takes data from lamps where they hang, and then from one more by moving the others.
        """
        best = self.ap_choice.fewest(best)
        if best.passes and best.ap_count - 1 in self.ap_choice.counts_among(best.new_lamps):
            found = self._optimise_and_try(self._places_of(best), best.ap_count - 1)
            if found.passes:
                best = self.ap_choice.fewest(found)
        return self._recorded(best)

    def _take_idle_lamps_down(self, best: Try, for_the_light: int) -> None:
        """Try the layout without the lamps that are needed for neither light nor data.

        Lamps that were added for their data may have lost it since. It first places the fewest
        lamps anew. If that fails, it only takes the idle ones down.
        """
        fewest = max(for_the_light, best.ap_count)
        if not best.passes or best.new_lamps <= fewest:
            return
        if self._optimise_and_try(self._start_like(best, fewest), best.ap_count).passes:
            return
        places = self.local_search.without_idle_lamps(self._places_of(best), best.ap_count)
        if len(places) in self._counts:
            self._recorded(self.trier.tried(self.table.places_m[places], best.ap_count))

    def _try_counts_around(self, best: Try) -> None:
        """Try fewer lamps and more, to show what each further one buys."""
        count = best.new_lamps
        counts = {count - 1, count + 1, count + 2, *(round(s * count) for s in _STEPS_SHOWN)}
        for each in sorted(counts.intersection(self._counts) - self._best.keys()):
            allowed = self.ap_choice.counts_among(each)
            ap_count = each if best.ap_count == count else best.ap_count
            ap_count = int(np.clip(ap_count, allowed.start, allowed[-1]))
            places = self._start_like(best, each)
            if each < count:
                places = self.local_search.improved(self._aps_first(places, ap_count), ap_count)
            is_brief = best.passes and each > count
            self._recorded(self.trier.tried(self.table.places_m[places], ap_count, is_brief))

    def _search_a_count(self, start: Places) -> Try:
        """Return the best try with as many lamps as `start` has, over several numbers of APs.

        The search is brief, unless it comes close to passing.
        """
        count = len(start)
        best = self.ap_choice.best_count(count, functools.partial(self._optimise_and_try, start))
        leader = self._best_of_all  # its few APs may do as well among these lamps
        has_few_aps = leader.ap_count < min(count, leader.new_lamps)
        if has_few_aps and leader is not best and not best.needs_no_other_aps:
            self._optimise_and_try(self._start_like(leader, count), leader.ap_count)
        best = self._best[count]
        return self._polish(count) if best.judgement.shortfall < _CLOSE else best

    def _polish(self, count: int) -> Try:
        """Return a count's best try, after restarts from perturbed copies of it.

        Some restarts have an AP more or fewer. They end once the data passes, or at their budget.
        """
        rounds = int(np.clip(_LAMPS_POLISHED // count, *_ROUNDS)) if count else 0
        for change in itertools.islice(itertools.cycle(_AP_CHANGES), rounds):
            best = self._best[count]
            if best.needs_no_other_aps or self._lamps_polished >= _LAMPS_POLISHED_IN_ALL:
                break
            self._lamps_polished += count
            ap_count = best.ap_count + change
            if ap_count not in self.ap_choice.counts_among(count):
                ap_count = best.ap_count
            start, _ = self.local_search.perturbed(self._places_of(best))
            self._optimise_and_try(start, ap_count)
        return self._best[count]

    def _optimise_and_try(self, start: Places, ap_count: int) -> Try:
        """Run the local search for light and data from those places, and return the result's try.

        A try may measure the exact light and find it short. The lamps are then moved by the
        corrected table, and tried again.
        """
        places = self.local_search.improved(self._aps_first(start, ap_count), ap_count)
        for _ in range(1 + _MENDINGS):
            places = self._light.mended(places)
            found = self.trier.tried(self.table.places_m[places], ap_count)
            if found.judgement.light_passed or not found.judgement.is_light_final:
                break
        return self._recorded(found)

    def _recorded(self, found: Try) -> Try:
        """Keep the try if it is the best of its count, report the progress, and return the try."""
        known = self._best.get(found.new_lamps, found)
        self._best[found.new_lamps] = max(known, found, key=lambda each: each.rank)
        self._on_try(self.trier.tries)
        return found

    def _aps_first(self, places: Places, ap_count: int) -> Places:
        """Return the places in a new order, with the best `ap_count` for data first."""
        order = self.surrogate.aps_first(self.surrogate.snrs[places], ap_count)
        return [places[n] for n in order]

    def _start_like(self, found: Try, count: int) -> Places:
        """Return the places of a try, with lamps added or dropped to make `count`."""
        return self.local_search.resized(self._places_of(found), count)

    def _places_of(self, found: Try) -> Places:
        return self.table.nearest_places(found.points_m).tolist()
