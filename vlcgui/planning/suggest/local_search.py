"""An iterated local search for the places of a fixed number of lamps.

A move takes one lamp down, and hangs it at the best of a few other places. A climb makes such moves
until none gains. The best layout so far is then perturbed, and the next climb starts from there.
See Lourenço, Martin and Stützle, "Iterated local search", in the Handbook of Metaheuristics.

The objective is the `LightScore` of all lamps, plus the `DataScore` of those that carry data. While
the glare is heeded, a layout that glares counts as not lit.
"""

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint, doing
from vlcgui._wording import counted
from vlcgui.planning.suggest.data_score import BEST_DATA_SCORE, DataScore
from vlcgui.planning.suggest.light_score import LIT, LightScore, raised
from vlcgui.planning.suggest.light_table import LightTable

# A layout: for each new lamp, its row in the `LightTable`. The lamps that carry data come first.
Places = list[int]

# The next five trade the time of a search against the quality of its layout.
_MOVES = 120  # the budget of one search, over all its climbs
_MOVES_A_LAMP = 6  # added to that budget for each lamp
_NEAR = 24  # the nearest places that a move tries
_FAR = 8  # the random places that a move tries too, so that a lamp can jump
_FOR_A_NEW_LAMP = 96  # the random places that are tried for an added lamp
_LEAST_GAIN = 1e-5  # in score; a move must gain more, so that rounding errors move no lamp
_MOST_PERTURBED = 3  # lamps; few, so that the rest of a good layout survives
_TO_SPARE = 1.003  # times the lighting targets, since each move puts the table a little off


class LocalSearch:
    """The moves on a layout, all of which share one stream of random numbers.

    No move lets two lamps overlap. `most_lamps` is the number that it can always place.
    """

    def __init__(self, table: LightTable, surrogate: DataScore, seed: int) -> None:
        self._table = table
        self._surrogate = surrogate
        self._rng = np.random.default_rng(seed)
        targets = [raised(each, _TO_SPARE) for each in table.fittings.targets.values()]
        self.light = LightScore(targets, table.zone_starts, len(table.base_lx), table.lux.dtype)
        self.means_lx = self.light.means_lx(table.lux)  # [place, zone]
        ranks = np.arange(min(_NEAR + 1, len(table.places_m))) + 1
        _, near = KDTree(table.places_m).query(table.places_m, ranks)
        self._near = [set(each) for each in near.tolist()]
        ceiling = table.fittings.ceiling
        self._packed: Places = ceiling.packed(table.places_m).tolist()
        self.most_lamps = len(self._packed)
        self._overlapped: dict[int, set[int]] = {}  # by place: the others that its lamp rules out
        for one, other in ceiling.overlaps(table.places_m).tolist():
            self._overlapped.setdefault(one, set()).add(other)
            self._overlapped.setdefault(other, set()).add(one)

    def light_score(self, places: Places) -> float:
        """Return the score of the light of lamps at those places."""
        score = self.light(self._lux_of(places))
        glare = self._table.heeded_glare
        return float(glare.lowered(score, glare.terms_of(places)) if glare else score)

    def resized(self, places: Places, count: int) -> Places:
        """Return `count` places, by greedily adding the best lamp for the light or dropping one.

        If the gaps between the lamps get too small, it starts again from a ceiling full of them.
        """
        places = list(dict.fromkeys(places))
        while len(places) < count:
            checkpoint()
            ruled_out = set(places).union(*(self._overlapped.get(each, ()) for each in places))
            free = np.delete(np.arange(len(self._near)), list(ruled_out))
            if not len(free):
                places = list(self._packed)
                break
            tried = self._rng.permutation(free)[:_FOR_A_NEW_LAMP]
            scores = self._scores_with(places, self._lux_of(places), tried)
            places.append(int(tried[scores.argmax()]))
        while len(places) > count:
            checkpoint()
            del places[int(self._scores_without(places, places).argmax())]
        return places

    def without_idle_lamps(self, places: Places, ap_count: int) -> Places:
        """Return the places without those that carry no data and whose light is not needed."""
        places = list(places)
        while len(places) > ap_count:
            checkpoint()
            scores = self._scores_without(places, places[ap_count:])
            if scores.max() < LIT:
                break
            del places[ap_count + int(scores.argmax())]
        return places

    def improved(self, places: Places, ap_count: int = 0, effort: int = 1) -> Places:
        """Return the best layout that an iterated local search finds from those places.

        The first `ap_count` lamps carry data. If none does, the search ends as soon as the room is
        lit. `effort` multiplies the budget of moves.
        """
        moves = effort * (_MOVES + _MOVES_A_LAMP * len(places))
        best = places
        best_score = -np.inf
        order = list(range(len(places)))
        lamps = counted(len(places) + len(self._table.fittings.kept), "lamp")
        activity = f"Placing {lamps} for data" if ap_count else f"Lighting the room with {lamps}"
        spent = 0
        with doing(activity) as reached:
            while spent < moves and places and (ap_count or best_score < LIT):
                reached(spent / moves)
                places, score, taken = self._climbed(places, order, ap_count, moves - spent)
                spent += taken
                if score > best_score:
                    best = places
                    best_score = score
                places, order = self.perturbed(best)
        return best

    def perturbed(self, places: Places) -> tuple[Places, list[int]]:
        """Return the places with a few neighbours moved at random, and an order for a climb.

        The moved lamps come last in that order, so that the others adapt before they can go back.
        """
        places = list(places)
        points_m = self._table.places_m[places]
        away_m = np.linalg.norm(points_m - self._rng.choice(points_m), axis=1)
        order = np.argsort(away_m, kind="stable")
        for n in order[: self._rng.integers(1, _MOST_PERTURBED + 1)]:
            if free := self._free_places_for(places[n], places):
                places[n] = int(self._rng.choice(free))
        return places, np.roll(order, -_MOST_PERTURBED).tolist()

    def _climbed(
        self, places: Places, order: list[int], ap_count: int, most_moves: int
    ) -> tuple[Places, float, int]:
        """Return a local optimum, its score, and the number of moves that were tried.

        The lamps take turns in that order, until none gains or the moves are used up.
        """
        places = list(places)
        total_lx = self._lux_of(places)
        light_score = self.light_score(places)
        snrs = self._surrogate.snrs
        data_score = self._surrogate.score(snrs[places[:ap_count]]) if ap_count else 0
        settled = 0  # lamps in a row that have no better place
        moves = 0
        while settled < len(places) and moves < most_moves and (ap_count or light_score < LIT):
            checkpoint()
            lamp = order[moves % len(places)]
            moves += 1
            settled += 1
            is_ap = lamp < ap_count
            # A move may lose only as much in light as it could possibly gain in data.
            most_data_gain = BEST_DATA_SCORE - data_score if is_ap else 0
            tried, light_scores = self._lit_enough(
                places, lamp, total_lx, light_score - most_data_gain
            )
            if not len(tried):
                continue
            data_scores = np.full(len(tried), data_score)
            if is_ap:
                other_aps = places[:lamp] + places[lamp + 1 : ap_count]
                data_scores = self._surrogate.scores(snrs[other_aps], snrs[tried])
            best = (light_scores + data_scores).argmax()
            if light_scores[best] + data_scores[best] > light_score + data_score + _LEAST_GAIN:
                places[lamp] = int(tried[best])
                total_lx = self._lux_of(places)
                light_score = float(light_scores[best])
                data_score = float(data_scores[best])
                settled = 1
        return places, light_score + data_score, moves

    def _lit_enough(
        self, places: Places, lamp: int, total_lx: Floats, least: float
    ) -> tuple[Ints, Floats]:
        """Return a lamp's other places where the light scores above `least`, and the scores."""
        tried = np.array(self._free_places_for(places[lamp], places), int)
        if not (self.light.has_a_target or self._table.heeded_glare) or not len(tried):
            return tried, np.full(len(tried), self.light(total_lx))
        others_lx = total_lx - self._table.lux[places[lamp]]
        tried = self._promising(tried, others_lx, self.light.means_lx(total_lx), least)
        if not len(tried):
            return tried, np.empty(0)
        scores = self._scores_with(places[:lamp] + places[lamp + 1 :], others_lx, tried, least >= 0)
        return tried[scores > least], scores[scores > least]

    def _promising(self, tried: Ints, others_lx: Floats, means_lx: Floats, least: float) -> Ints:
        """Return those of the tried places where an upper bound on the score is above `least`.

        The bound reads only the few points that are dark without the lamp, and so rules out most
        places at little cost. `others_lx` [point] is the light without the lamp, and `means_lx`
        [zone] are the means with it, where it hangs now.
        """
        lux = self._table.lux
        dark = self.light.dark_points(others_lx, means_lx)
        dark_lx = lux.take(tried[:, None] * lux.shape[1] + dark)
        dark_lx += others_lx[dark]
        new_means_lx = self.light.means_lx(others_lx) + self.means_lx.take(tried, axis=0)
        return tried[self.light.upper_bounds(new_means_lx, dark, dark_lx, least >= 0) > least]

    def _free_places_for(self, place: int, taken: Places) -> Places:
        """Return the neighbourhood of a move: the free places nearby, and a few anywhere."""
        far = self._rng.integers(len(self._near), size=_FAR).tolist()
        free = sorted(self._near[place].union(far).difference(taken))
        if not self._overlapped:
            return free
        others = set(taken) - {place}
        return [each for each in free if others.isdisjoint(self._overlapped.get(each, ()))]

    def _scores_with(
        self, places: Places, others_lx: Floats, tried: Ints, must_be_lit: bool = False
    ) -> Floats:
        """Return the light's scores [tried] with one lamp more than those that give `others_lx`."""
        scores = self.light(self._table.lux.take(tried, axis=0) + others_lx, must_be_lit)
        glare = self._table.heeded_glare
        if glare is None:
            return scores
        return glare.lowered(scores, glare.terms_of(places) + glare.terms[tried])

    def _scores_without(self, places: Places, tried: Places) -> Floats:
        """Return the light's scores [tried] with one lamp fewer."""
        scores = self.light(self._lux_of(places) - self._table.lux[tried])
        glare = self._table.heeded_glare
        if glare is None:
            return scores
        return glare.lowered(scores, glare.terms_of(places) - glare.terms[tried])

    def _lux_of(self, places: Places) -> Floats:
        """Return the illuminance [point] from lamps at those places and from those that stay."""
        return self._table.lux.take(places, axis=0).sum(axis=0) + self._table.base_lx
