"""Random-waypoint mobility: walk the shortest way to a random place, rest there, and go on.

A walk starts in the steady state, by perfect simulation (Le Boudec and Vojnović, 2005): someone
who is met at a random moment is on a trip with a chance that grows with the trip's length.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Mobility
from vlcgui.scenario.work_zones import work_zones
from vlcgui.scenario.zones import Zone
from vlcgui.simulation.mobility.shortest_ways import ShortestWays, ways_in

_CANDIDATES = 64  # places that are drawn at a time; results depend on it
_MOST_DRAWS = 4  # of so many candidates, before the nearest free place will do
# The longest trip is taken to be at most this many times the longest of some trial trips.
_TRIAL_TRIPS = 48
_LONGEST_OVER_TRIALS = 1.5
_SHORTEST_CYCLE_S = 1e-3  # of a trip and its rest, so that time goes on where there is no room

Knot = tuple[float, float, float, float]  # a time, x, y, and the heading from then on


class Destinations:
    """The places that people walk to on one piece of floor: those of the work zones, or all."""

    def __init__(self, ways: ShortestWays, zones: tuple[Zone, ...], size_m: tuple[float, float]):
        self.ways = ways
        self._size_m = size_m
        self._zones = work_zones(zones, *size_m) if any(z.kind == "work" for z in zones) else None

    def draw_m(self, rng: np.random.Generator) -> Floats:
        """Return a random place. If the zones lie on furniture, it is the nearest free one."""
        for _ in range(_MOST_DRAWS):
            draws = rng.random((_CANDIDATES, 3))
            spots_m = self._zones.points_m(draws) if self._zones else draws[:, :2] * self._size_m
            if (is_free := self.ways.contains(spots_m)).any():
                return spots_m[is_free.argmax()]
        return self.ways.nearest_m(spots_m[0])

    def trip_m(self, rng: np.random.Generator) -> Floats:
        """Return the points [point, 2] of the way between two random places."""
        return self.ways.way_m(self.draw_m(rng), self.draw_m(rng))

    @functools.cached_property
    def longest_trip_m(self) -> float:
        rng = np.random.default_rng(0)
        trials_m = (_lengths_m(self.trip_m(rng))[-1] for _ in range(_TRIAL_TRIPS))
        return _LONGEST_OVER_TRIALS * max(trials_m)


def destinations_near(scenario: Scenario, point_m: Floats) -> Destinations | None:
    """Return the destinations on the piece of floor nearest to a point, if any can be walked on."""
    pieces = ways_in(scenario.room, scenario.obstacles)
    if not pieces:
        return None
    nearest = pieces[0]
    if len(pieces) > 1:
        nearest = min(pieces, key=lambda ways: math.dist(ways.nearest_m(point_m), point_m))
    return _destinations(nearest, scenario.zones, (scenario.room.width_m, scenario.room.depth_m))


_destinations = functools.lru_cache(maxsize=64)(Destinations)


class WaypointWalk:
    """One UE's walk. It keeps only the stretch that was last asked for, so it may be of any length.

    `new_rng` returns the same generator each time. A UE with a `start_m` starts there.
    """

    def __init__(
        self,
        destinations: Destinations,
        mobility: Mobility,
        new_rng: Callable[[], np.random.Generator],
        start_m: Floats | None,
    ) -> None:
        self._destinations = destinations
        self._speed_m_per_s = mobility.speed_m_per_s
        self._pause_s = mobility.pause_s
        self._new_rng = new_rng
        self._start_m = start_m
        self._coming: Iterator[Knot] = iter(())
        self._knots: list[Knot] = []

    def positions_m(self, times_s: Floats) -> Floats:
        """Return the positions [..., 2] at those times."""
        knots_s, x_m, y_m, _ = self._knots_around(times_s).T
        return np.stack([np.interp(times_s, knots_s, axis) for axis in (x_m, y_m)], axis=-1)

    def headings(self, times_s: Floats) -> Floats:
        """Return the way that the UE faces at those times. While it rests, it faces as it came."""
        knots = self._knots_around(times_s)
        return knots[np.searchsorted(knots[:, 0], times_s, "right") - 1, 3]

    def _knots_around(self, times_s: Floats) -> Floats:
        """Return the knots [knot, 4] from the last before those times to the first after them."""
        first_s = times_s.min()
        if not self._knots or first_s < self._knots[0][0]:
            self._coming = self._all_knots()
            self._knots = [next(self._coming)]
        while self._knots[-1][0] <= times_s.max():
            knot = next(self._coming)
            self._knots = [knot] if knot[0] <= first_s else [*self._knots, knot]
        while self._knots[1][0] <= first_s:
            del self._knots[0]
        return np.array(self._knots)

    def _all_knots(self) -> Iterator[Knot]:
        """Yield the knots for ever. The first is at or before the time 0."""
        rng = self._new_rng()
        heading = rng.uniform(-math.pi, math.pi)
        way_m, time_s = self._first_way(rng)
        while True:
            checkpoint()
            for here_m, next_m in itertools.pairwise(way_m):
                if length_m := math.dist(here_m, next_m):
                    heading = math.atan2(next_m[1] - here_m[1], next_m[0] - here_m[0])
                    yield time_s, here_m[0], here_m[1], heading
                    time_s += length_m / self._speed_m_per_s
            yield time_s, way_m[-1, 0], way_m[-1, 1], heading
            time_s += max(rng.exponential(self._pause_s), _SHORTEST_CYCLE_S)
            way_m = self._way_on_m(way_m[-1], rng)

    def _first_way(self, rng: np.random.Generator) -> tuple[Floats, float]:
        """Return the way that the UE is on at the time 0, and when that began.

        The way of a UE that rests is its one place. A rest is exponential, so what is left of one
        is like a whole one.
        """
        longest_m = self._destinations.longest_trip_m
        longest_s = longest_m / self._speed_m_per_s
        own_m = self._start_m
        while True:
            if rng.uniform(0, longest_s + self._pause_s) >= longest_s:
                return (self._destinations.draw_m(rng) if own_m is None else own_m)[None], 0.0
            way_m = self._destinations.trip_m(rng)
            walked_m = rng.uniform(0, longest_m)
            if walked_m <= (length_m := _lengths_m(way_m)[-1]):
                break
        if own_m is not None:
            return self._way_on_m(own_m, rng), 0.0
        return way_m, -rng.uniform(0, length_m) / self._speed_m_per_s

    def _way_on_m(self, here_m: Floats, rng: np.random.Generator) -> Floats:
        """Return the way to a new place. From a place on furniture, it leads to the floor first."""
        ways = self._destinations.ways
        on_the_floor_m = here_m if ways.contains(here_m[None])[0] else ways.nearest_m(here_m)
        return np.vstack([here_m, ways.way_m(on_the_floor_m, self._destinations.draw_m(rng))])


def _lengths_m(way_m: Floats) -> Floats:
    """Return how far along the way each of its points is."""
    return np.append(0, np.cumsum(np.hypot(*np.diff(way_m, axis=0).T)))
