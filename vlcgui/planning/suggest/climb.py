"""An iterated local search over the ceiling: take one lamp down, and hang it where it is best."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui.planning.suggest.forecast import Forecast
from vlcgui.planning.suggest.score import (
    BEST_DATA_SCORE,
    BEST_LIGHT_SCORE,
    LIT,
    LightScore,
    data_score,
)
from vlcgui.planning.suggest.table import Columns, Table

Places = list[int]  # numbers in the table

_NEAR = 24  # places around a lamp that are tried for it
_FAR = 8  # and places from anywhere on the ceiling
_FOR_A_NEW_LAMP = 96  # places
_LEAST_GAIN = 1e-5  # in score, for which a lamp is moved
_SHAKEN = 3  # lamps, at most


class _Peak(NamedTuple):
    places: Places
    score: float
    moves: int  # that the climb took


class Climber:
    """Improves layouts. Without a forecast, it looks at the light alone, until that is good."""

    def __init__(
        self,
        table: Table,
        light: LightScore,
        rng: np.random.Generator,
        forecast: Forecast | None = None,
        wanted_mbps: float = 0,
    ) -> None:
        self._table = table
        self._light = light
        self._rng = rng
        self._forecast = forecast
        self._wanted_mbps = wanted_mbps
        self._locked_lx = table.locked.lux.sum(axis=0)
        self._means_lx = light.means_lx(table.candidates.lux)  # [place, zone]
        ranks = np.arange(min(_NEAR + 1, len(table.places_m))) + 1
        _, near = KDTree(table.places_m).query(table.places_m, ranks)
        self._near = [set(each) for each in near.tolist()]

    def score_of(self, lamps: Columns) -> float:
        """Return the score of those lamps together with the locked ones."""
        lamps = lamps.joined(self._table.locked)
        score = self._light(lamps.lux.sum(axis=0))
        if self._forecast:
            score += data_score(self._forecast.of(lamps.powers), self._wanted_mbps)
        return float(score)

    def resized(self, places: Places, count: int) -> Places:
        """Return `count` places, by adding the best lamp or dropping the least useful, in turn."""
        places = list(dict.fromkeys(places))
        while len(places) < count:
            checkpoint()
            free = np.delete(np.arange(len(self._near)), places)
            tried = self._rng.permutation(free)[:_FOR_A_NEW_LAMP]
            places.append(int(tried[self._scores(places, tried).argmax()]))
        while len(places) > count:
            checkpoint()
            lux = self._table.candidates.lux[places]
            total_lx = lux.sum(axis=0) + self._locked_lx
            del places[int(self._light(total_lx - lux).argmax())]
        return places

    def improved(self, places: Places, moves: int, reached: Callable[[float], None]) -> Places:
        """Return the best layout that so many moves find. `reached` hears the share that is spent.

        After each peak, a few neighbours are shaken up, and it climbs again from there.
        """
        # A measurement may have corrected the table since the last time.
        self._means_lx = self._light.means_lx(self._table.candidates.lux)
        best = _Peak(places, -np.inf, 0)
        start = places
        spent = 0
        while spent < moves and places and not self._is_enough(best.score):
            reached(spent / moves)
            peak = self._climbed(start, moves - spent)
            spent += peak.moves
            if peak.score > best.score:
                best = peak
            start = self.shaken(best.places)
        return best.places

    def shaken(self, places: Places) -> Places:
        """Return the places with a few neighbours moved at random.

        Those come last, so that the others adapt to them before they can go back.
        """
        places = list(places)
        points_m = self._table.places_m[places]
        away_m = np.linalg.norm(points_m - self._rng.choice(points_m), axis=1)
        order = np.argsort(away_m, kind="stable")
        for n in order[: self._rng.integers(1, _SHAKEN + 1)]:
            if free := self._free_places_for(places[n], places):
                places[n] = int(self._rng.choice(free))
        return [places[n] for n in np.roll(order, -_SHAKEN)]

    def _climbed(self, places: Places, most_moves: int) -> _Peak:
        """Move one lamp after the other, until none of them gains by it."""
        places = list(places)
        total_lx = self._lux_of(places)
        score = -np.inf
        calm = 0  # lamps in a row that are known to hang well
        moves = 0
        while calm < len(places) and moves < most_moves and not self._is_enough(score):
            checkpoint()
            lamp = moves % len(places)
            moves += 1
            calm += 1
            tried = np.array([places[lamp], *self._free_places_for(places[lamp], places)])
            # The peak's own score comes from the last move, so that one is made in full.
            if 1 < moves < most_moves and calm < len(places):
                tried = self._promising(tried, total_lx, score)
                if len(tried) == 1:
                    continue
            scores = self._scores(places[:lamp] + places[lamp + 1 :], tried)
            best = scores.argmax()
            score = float(scores[0])
            if scores[best] > score + _LEAST_GAIN:
                places[lamp] = int(tried[best])
                total_lx = self._lux_of(places)
                score = float(scores[best])
                calm = 1
        return _Peak(places, score, moves)

    def _is_enough(self, score: float) -> bool:
        return not self._forecast and score >= LIT

    def _free_places_for(self, place: int, taken: Places) -> Places:
        """Return the places to try for the lamp that hangs at that one."""
        far = self._rng.integers(len(self._near), size=_FAR).tolist()
        return sorted(self._near[place].union(far).difference(taken))

    def _promising(self, tried: Ints, total_lx: Floats, score: float) -> Ints:
        """Return a lamp's own place, which is the first tried, and those that may beat the score.

        The few points that are dark without the lamp rule out most places, at little cost.
        """
        light = self._light
        if not light.has_a_target:
            return tried
        lux = self._table.candidates.lux
        others_lx = total_lx - lux[tried[0]]
        means_lx = light.means_lx(others_lx) + self._means_lx.take(tried, axis=0)
        dark = light.dark_points(others_lx, means_lx[0])
        dark_lx = lux.take(tried[:, None] * lux.shape[1] + dark)
        dark_lx += others_lx[dark]
        bounds = light.upper_bounds(means_lx, dark, dark_lx)
        is_promising = bounds > (score - BEST_DATA_SCORE if self._forecast else score)
        is_promising[0] = True
        return tried[is_promising]

    def _scores(self, places: Places, tried: Ints) -> Floats:
        """Return the score of the places together with each of those tried."""
        candidates = self._table.candidates
        if self._light.has_a_target:
            lux = candidates.lux.take(tried, axis=0)
            lux += self._lux_of(places)
            scores = self._light(lux)
        else:
            scores = np.full(len(tried), BEST_LIGHT_SCORE)
        if self._forecast:
            others = candidates.powers.taken(places).joined(self._table.locked.powers)
            mbps = self._forecast.with_each(others, candidates.powers.taken(tried))
            scores += data_score(mbps, self._wanted_mbps)
        return scores

    def _lux_of(self, places: Places) -> Floats:
        return self._table.candidates.lux.take(places, axis=0).sum(axis=0) + self._locked_lx
