"""A local search over the ceiling: take one lamp down, and hang it where it is best."""

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui.planning.suggest.forecast import Forecast
from vlcgui.planning.suggest.merit import LIT, LightMerit, data_merit
from vlcgui.planning.suggest.table import Columns, Table

Places = list[int]  # numbers in the table

_NEAR, _FAR = 24, 8  # the places that are tried for a lamp that is moved
_FOR_A_NEW_LAMP = 96
_LEAST_GAIN = 1e-5
_SHAKEN = 3


class Climber:
    """Without a forecast, it looks at the light alone, and stops once that is good."""

    def __init__(
        self,
        table: Table,
        light: LightMerit,
        rng: np.random.Generator,
        forecast: Forecast | None = None,
        wanted_mbps: float = 0,
    ) -> None:
        self._table, self._light, self._rng = table, light, rng
        self._forecast, self._wanted_mbps = forecast, wanted_mbps
        places_m = table.places_m
        self._near = KDTree(places_m).query(places_m, np.arange(min(_NEAR + 1, len(places_m))) + 1)[
            1
        ]

    def merit_of(self, lamps: Columns) -> float:
        """Beside the locked lamps."""
        lamps = lamps.joined(self._table.locked)
        merit = self._light(lamps.lux.sum(axis=0))
        if self._forecast:
            merit += data_merit(self._forecast.of(lamps), self._wanted_mbps)
        return float(merit)

    def resized(self, places: Places, count: int) -> Places:
        """By adding the best lamp, or taking away the least useful, one at a time."""
        places = list(dict.fromkeys(places))
        while len(places) < count:
            free = np.setdiff1d(np.arange(len(self._table.places_m)), places)
            tried = self._rng.permutation(free)[:_FOR_A_NEW_LAMP]
            places.append(int(tried[self._merits(places, tried).argmax()]))
        while len(places) > count:
            lux = self._table.candidates.lux[places]
            total = lux.sum(axis=0) + self._table.locked.lux.sum(axis=0)
            del places[int(self._light(total - lux).argmax())]
        return places

    def improved(self, places: Places, moves: int) -> Places:
        """After each peak, a few neighbours are shaken up, and it climbs again from there."""
        best, best_merit, start = places, -np.inf, places
        while moves > 0 and places and (self._forecast or best_merit < LIT):
            peak, merit, spent = self._climbed(start, moves)
            moves -= spent
            if merit > best_merit:
                best, best_merit = peak, merit
            start = self.shaken(best)
        return best

    def shaken(self, places: Places) -> Places:
        """They come last, so that the others adapt to them before they can go back."""
        points_m, places = self._table.places_m[places], list(places)
        away_m = np.linalg.norm(points_m - self._rng.choice(points_m), axis=1)
        order = np.argsort(away_m, kind="stable")
        for n in order[: self._rng.integers(1, _SHAKEN + 1)]:
            if len(free := np.setdiff1d(self._tried_for(places[n]), places)):
                places[n] = int(self._rng.choice(free))
        return [places[n] for n in np.roll(order, -_SHAKEN)]

    def _climbed(self, places: Places, most_moves: int) -> tuple[Places, float, int]:
        places, merit, calm, moves = list(places), -np.inf, 0, 0
        while calm < len(places) and moves < most_moves and (self._forecast or merit < LIT):
            n, moves = moves % len(places), moves + 1
            others = places[:n] + places[n + 1 :]
            tried = np.append(places[n], np.setdiff1d(self._tried_for(places[n]), places))
            merits = self._merits(others, tried)
            best = int(merits.argmax()) if merits.max() > merits[0] + _LEAST_GAIN else 0
            places[n], merit, calm = int(tried[best]), float(merits[best]), 1 if best else calm + 1
        return places, merit, moves

    def _tried_for(self, place: int) -> Ints:
        return np.append(self._near[place], self._rng.integers(len(self._near), size=_FAR))

    def _merits(self, places: Places, tried: Ints) -> Floats:
        checkpoint()
        table = self._table
        lux = table.candidates.lux
        merits = self._light(lux[tried] + (lux[places].sum(axis=0) + table.locked.lux.sum(axis=0)))
        if self._forecast:
            base = table.candidates.taken(places).joined(table.locked)
            mbps = self._forecast.with_each(base, table.candidates.taken(tried))
            merits += data_merit(mbps, self._wanted_mbps)
        return merits
