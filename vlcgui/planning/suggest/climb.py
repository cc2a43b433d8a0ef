"""An iterated local search over the ceiling: take one lamp down, and hang it where it is best."""

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint, doing
from vlcgui._wording import counted
from vlcgui.planning.suggest.score import LIT, LightScore, raised
from vlcgui.planning.suggest.steering import BEST_DATA_SCORE, Steering
from vlcgui.planning.suggest.table import Table
from vlcgui.scenario.furnishing import Lighting

Places = list[int]  # numbers in the table

_MOVES = 120  # of a climb
_MOVES_A_LAMP = 6  # besides those
_NEAR = 24  # places around a lamp that are tried for it
_FAR = 8  # and places from anywhere on the ceiling
_FOR_A_NEW_LAMP = 96  # places
_LEAST_GAIN = 1e-5  # in score, for which a lamp is moved
_SHAKEN = 3  # lamps, at most
_TO_SPARE = 1.003  # times the lighting targets, since each move puts the table a little off


class Climber:
    def __init__(self, table: Table, steering: Steering, target: Lighting, seed: int) -> None:
        self._table = table
        self._steering = steering
        self._rng = np.random.default_rng(seed)
        self.light = LightScore(raised(target, _TO_SPARE), table.zone_starts, len(table.base_lx))
        self.means_lx = self.light.means_lx(table.lux)  # [place, zone]
        ranks = np.arange(min(_NEAR + 1, len(table.places_m))) + 1
        _, near = KDTree(table.places_m).query(table.places_m, ranks)
        self._near = [set(each) for each in near.tolist()]

    def light_score(self, places: Places) -> float:
        return float(self.light(self._lux_of(places)))

    def resized(self, places: Places, count: int) -> Places:
        """Return `count` places, by adding the best lamp or dropping the least useful, in turn."""
        places = list(dict.fromkeys(places))
        while len(places) < count:
            checkpoint()
            free = np.delete(np.arange(len(self._near)), places)
            tried = self._rng.permutation(free)[:_FOR_A_NEW_LAMP]
            scores = self.light(self._lux_of(places) + self._table.lux[tried])
            places.append(int(tried[scores.argmax()]))
        while len(places) > count:
            checkpoint()
            del places[int(self.light(self._lux_of(places) - self._table.lux[places]).argmax())]
        return places

    def without_idle_lamps(self, places: Places, senders: int) -> Places:
        """Return the places without those that carry no data and whose light is not needed."""
        places = list(places)
        while len(places) > senders:
            checkpoint()
            scores = self.light(self._lux_of(places) - self._table.lux[places[senders:]])
            if scores.max() < LIT:
                break
            del places[senders + int(scores.argmax())]
        return places

    def improved(self, places: Places, senders: int = 0, effort: int = 1) -> Places:
        """Return the best layout that is found. So many of the first lamps carry data.

        Without any, it ends as soon as the light is good.
        After each peak, a few neighbours are shaken up, and it climbs again from there.
        """
        moves = effort * (_MOVES + _MOVES_A_LAMP * len(places))
        best = places
        best_score = -np.inf
        order = list(range(len(places)))
        lamps = counted(len(places) + len(self._table.fittings.kept), "lamp")
        activity = f"Placing {lamps} for data" if senders else f"Lighting the room with {lamps}"
        spent = 0
        with doing(activity) as reached:
            while spent < moves and places and (senders or best_score < LIT):
                reached(spent / moves)
                places, score, taken = self._climbed(places, order, senders, moves - spent)
                spent += taken
                if score > best_score:
                    best = places
                    best_score = score
                places, order = self.shaken(best)
        return best

    def shaken(self, places: Places) -> tuple[Places, list[int]]:
        """Return the places with a few neighbours moved at random, and an order for a climb.

        Those come last in it, so that the others adapt to them before they can go back.
        """
        places = list(places)
        points_m = self._table.places_m[places]
        away_m = np.linalg.norm(points_m - self._rng.choice(points_m), axis=1)
        order = np.argsort(away_m, kind="stable")
        for n in order[: self._rng.integers(1, _SHAKEN + 1)]:
            if free := self._free_places_for(places[n], places):
                places[n] = int(self._rng.choice(free))
        return places, np.roll(order, -_SHAKEN).tolist()

    def _climbed(
        self, places: Places, order: list[int], senders: int, most_moves: int
    ) -> tuple[Places, float, int]:
        """Move one lamp after the other until none gains. Return the score and the moves too."""
        places = list(places)
        snrs = self._steering.snrs
        total_lx = self._lux_of(places)
        of_light = float(self.light(total_lx))
        of_data = self._steering.score(snrs[places[:senders]]) if senders else 0
        calm = 0  # lamps in a row that are known to hang well
        moves = 0
        while calm < len(places) and moves < most_moves and (senders or of_light < LIT):
            checkpoint()
            lamp = order[moves % len(places)]
            moves += 1
            calm += 1
            sends = lamp < senders
            least_light = of_light - sends * (BEST_DATA_SCORE - of_data)
            tried, lights = self._lit_enough(places, lamp, total_lx, least_light)
            if not len(tried):
                continue
            data = np.full(len(tried), of_data)
            if sends:
                others = places[:lamp] + places[lamp + 1 : senders]
                data = self._steering.scores(snrs[others], snrs[tried])
            best = (lights + data).argmax()
            if lights[best] + data[best] > of_light + of_data + _LEAST_GAIN:
                places[lamp] = int(tried[best])
                total_lx = self._lux_of(places)
                of_light = float(lights[best])
                of_data = float(data[best])
                calm = 1
        return places, of_light + of_data, moves

    def _lit_enough(
        self, places: Places, lamp: int, total_lx: Floats, least: float
    ) -> tuple[Ints, Floats]:
        """Return a lamp's other places where the light scores above `least`, and the scores."""
        tried = np.array(self._free_places_for(places[lamp], places), int)
        if not self.light.has_a_target or not len(tried):
            return tried, np.full(len(tried), self.light(total_lx))
        others_lx = total_lx - self._table.lux[places[lamp]]
        tried = self._promising(tried, others_lx, self.light.means_lx(total_lx), least)
        if not len(tried):
            return tried, np.empty(0)
        scores = self.light(self._table.lux.take(tried, axis=0) + others_lx)
        return tried[scores > least], scores[scores > least]

    def _promising(self, tried: Ints, others_lx: Floats, means_lx: Floats, least: float) -> Ints:
        """The few points that are dark without the lamp rule out most places, at little cost."""
        lux = self._table.lux
        dark = self.light.dark_points(others_lx, means_lx)
        dark_lx = lux.take(tried[:, None] * lux.shape[1] + dark)
        dark_lx += others_lx[dark]
        new_means_lx = self.light.means_lx(others_lx) + self.means_lx.take(tried, axis=0)
        return tried[self.light.upper_bounds(new_means_lx, dark, dark_lx) > least]

    def _free_places_for(self, place: int, taken: Places) -> Places:
        """Return the places to try for the lamp that hangs at that one."""
        far = self._rng.integers(len(self._near), size=_FAR).tolist()
        return sorted(self._near[place].union(far).difference(taken))

    def _lux_of(self, places: Places) -> Floats:
        return self._table.lux.take(places, axis=0).sum(axis=0) + self._table.base_lx
