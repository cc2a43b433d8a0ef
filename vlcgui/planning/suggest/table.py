"""What a lamp at each place of the ceiling would give at each judged point. Light adds up."""

import functools
import math
from collections import ChainMap
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import doing
from vlcgui._cores import parts_of
from vlcgui._wording import counted
from vlcgui.network.channel import probe_channel
from vlcgui.network.reception.links import link_model
from vlcgui.optics.direct import los_gain
from vlcgui.optics.illuminance import lamp_fluxes_lm
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.planning.areas import judged_areas, points_over
from vlcgui.planning.lighting import measuring_points_m
from vlcgui.planning.suggest.rough_light import (
    LAMPS_IN_A_PIECE,
    RoughLight,
    reflected_lx,
    with_lamps,
)
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap
from vlcgui.studies.executors.in_process import Executor

_MOST_LIGHT_POINTS = 4000
_MOST_DATA_POINTS = 900
_DATA_STEP_M = 0.2
_CORRECTION = (0.6, 1.6)  # the least and the most by which measurements scale the rough light
_LARGEST_SNR = 1e30  # fits a float32
_MOST_KEPT_OFF_THE_GRID = 500  # lamps, whose direct light takes up to 46 kB each


class Powers(NamedTuple):
    """What a receiver gets from each lamp, over the noise, [lamp, point]."""

    signal: Floats  # of the direct light
    stray: Floats  # of the reflected light, where there is no direct light

    def taken(self, lamps: Ints | Sequence[int]) -> "Powers":
        return Powers(self.signal.take(lamps, axis=0), self.stray.take(lamps, axis=0))

    def joined(self, other: "Powers") -> "Powers":
        if not len(other.signal):
            return self
        return Powers(np.vstack([self.signal, other.signal]), np.vstack([self.stray, other.stray]))


class Columns(NamedTuple):
    """What each of some lamps gives at the judged points."""

    lux: Floats  # [lamp, point]
    powers: Powers

    def taken(self, lamps: Ints | Sequence[int]) -> "Columns":
        return Columns(self.lux.take(lamps, axis=0), self.powers.taken(lamps))

    def joined(self, other: "Columns") -> "Columns":
        return Columns(np.vstack([self.lux, other.lux]), self.powers.joined(other.powers))


class _Fixed(NamedTuple):
    """What no measurement changes of one lamp's light."""

    direct_lx: Floats  # [point]
    powers_a2: Floats  # [2, point]: the fields of `Powers`, before the noise divides them


class Table:
    """The light of lamps. Direct light is exact; reflected light is rough until `measure`."""

    def __init__(self, ceiling: Ceiling, places_m: Floats, executor: Executor) -> None:
        self._ceiling = ceiling
        self._scenario = ceiling.scenario
        self._executor = executor
        self.places_m = places_m
        self._nearest_place = KDTree(places_m)

        areas = judged_areas(self._scenario).values()
        self.judged = shapely.union_all(list(areas))
        by_zone = [measuring_points_m(area) for area in areas]
        share = _MOST_LIGHT_POINTS / sum(map(len, by_zone))
        by_zone = [_some_of(each, math.ceil(share * len(each))) for each in by_zone]
        self._light_points_m = np.vstack(by_zone)
        self.zone_starts = np.cumsum([0, *map(len, by_zone[:-1])])
        step_m = min(_DATA_STEP_M, math.sqrt(self.judged.area / _MOST_DATA_POINTS))
        self.data_points_m = _some_of(points_over(self.judged, step_m), _MOST_DATA_POINTS)

        lamps = ceiling.lamps_at(places_m)
        self._rough = RoughLight(self._scenario, (*lamps, *ceiling.locked), executor)
        self._rough_lux = self._rough.lux_at(self._light_points_m)
        self._rough_gains = self._rough.gains.at(self.data_points_m)  # [point, lamp]
        # Reflected light by a lamp's place; and its sums, each beside that of the rougher kind.
        self._measured_lx: dict[Point, Floats] = {}
        self._exact_lx: dict[Point, Floats] = {}
        self._of_rough = np.full((2, len(self._light_points_m)), 1e-9)
        self._of_measured = self._of_rough.copy()

        self._locked_numbers = len(places_m) + np.arange(len(ceiling.locked))
        locked = self._fixed_of(ceiling.locked, self._locked_numbers)
        self.locked = Columns(
            self._direct_lux(locked) + self._exact(ceiling.locked),
            self._powers(locked, ceiling.locked),
        )
        on_the_grid = self._fixed_of(lamps, np.arange(len(lamps)))
        self._on_the_grid = dict(zip(_keys(places_m), on_the_grid, strict=True))
        self._off_the_grid: dict[Point, _Fixed] = {}
        self.candidates = self.columns_at(places_m)

    def columns_at(self, points_m: Floats) -> Columns:
        """Return what new lamps at those points [lamp, 2] give."""
        lamps = self._ceiling.lamps_at(points_m)
        return Columns(self.lux_at(points_m), self._powers(self._fixed_at(points_m), lamps))

    def lux_at(self, points_m: Floats) -> Floats:
        """Return the illuminance [lamp, point] from new lamps at those points.

        Off the grid, a lamp has the reflected light of the nearest place.
        """
        lux = self._rough_lux[self.nearest_places(points_m)] * _ratio(self._of_rough)
        correction = _ratio(self._of_measured)
        for row, point in zip(lux, _keys(points_m), strict=True):
            if point in self._exact_lx:
                row[:] = self._exact_lx[point]
            else:
                row[:] = correction * self._measured_lx.get(point, row)
        return self._direct_lux(self._fixed_at(points_m)) + lux

    def nearest_places(self, points_m: Floats) -> Ints:
        return self._nearest_place.query(np.reshape(points_m, (-1, 2)))[1]

    def measure(self, points_m: Floats) -> None:
        """Compute those lamps' reflected light at the very points, to about 1%.

        What the rough light has missed of it corrects that of all other lamps.
        """
        new_m = _not_in(self._measured_lx, points_m)
        if len(new_m):
            lux = self._measured(self._ceiling.lamps_at(new_m))
            self._measured_lx.update(zip(_keys(new_m), lux, strict=True))
            self._of_rough[0] += lux.sum(axis=0)
            self._of_rough[1] += self._rough_lux[self.nearest_places(new_m)].sum(axis=0)
            self.candidates = self.candidates._replace(lux=self.lux_at(self.places_m))

    def confirm(self, points_m: Floats) -> None:
        """Measure with later bounces in full, in this process, where the verdict finds them too."""
        self.measure(points_m)
        new_m = _not_in(self._exact_lx, points_m)
        if self._scenario.room.bounces > 1 and len(new_m):
            lux = self._exact(self._ceiling.lamps_at(new_m))
            self._exact_lx.update(zip(_keys(new_m), lux, strict=True))
            self._of_measured[0] += lux.sum(axis=0)
            self._of_measured[1] += sum(self._measured_lx[key] for key in _keys(new_m))
            self.candidates = self.candidates._replace(lux=self.lux_at(self.places_m))

    def reflections_in(self, layout: Scenario) -> Reflections:
        locked = dict(zip(self._ceiling.locked, self._locked_numbers, strict=True))
        nearest = self.nearest_places(np.array([(ap.x_m, ap.y_m) for ap in layout.aps]))
        lamps = [locked.get(ap, place) for ap, place in zip(layout.aps, nearest, strict=True)]
        return self._rough.gains._replace(gains=self._rough.gains.gains[..., lamps])

    def _fixed_at(self, points_m: Floats) -> list[_Fixed]:
        known = ChainMap(self._off_the_grid, self._on_the_grid)
        new_m = _not_in(known, points_m)
        if len(new_m):
            new = self._fixed_of(self._ceiling.lamps_at(new_m), self.nearest_places(new_m))
            known.update(zip(_keys(new_m), new, strict=True))
        wanted = {point: known[point] for point in _keys(points_m)}
        if len(self._off_the_grid) > _MOST_KEPT_OFF_THE_GRID:
            self._off_the_grid = wanted
        return [wanted[point] for point in _keys(points_m)]

    def _fixed_of(self, lamps: tuple[Ap, ...], like: Ints) -> list[_Fixed]:
        """The lamps borrow their reflected gains from those that `like` numbers."""
        scenario = with_lamps(self._scenario, lamps)
        poses = poses_at(self._light_points_m, scenario.receiver.height_m)
        gain, _ = los_gain(Optics.of(scenario).as_lux_meter(), poses)
        direct_lx = np.ascontiguousarray((gain * lamp_fluxes_lm(scenario)).T)
        channel = probe_channel(scenario, self.data_points_m, self._rough_gains[:, like])
        stray_a = channel.reflected_a * ~channel.links
        powers_a2 = np.ascontiguousarray(np.stack([channel.los_a.T, stray_a.T], axis=1)) ** 2
        return list(map(_Fixed, direct_lx, powers_a2))

    def _direct_lux(self, fixed: list[_Fixed]) -> Floats:
        return np.reshape([each.direct_lx for each in fixed], (-1, len(self._light_points_m)))

    def _powers(self, fixed: list[_Fixed], lamps: tuple[Ap, ...]) -> Powers:
        """The noise may grow with the lamps' light."""
        noise_a2 = link_model(with_lamps(self._scenario, lamps)).noise_a2()
        powers_a2 = np.reshape([each.powers_a2 for each in fixed], (-1, 2, len(self.data_points_m)))
        snr = np.minimum(powers_a2 / noise_a2, _LARGEST_SNR)
        return Powers(*np.ascontiguousarray(snr.swapaxes(0, 1), np.float32))

    def _measured(self, lamps: tuple[Ap, ...]) -> Floats:
        work = functools.partial(reflected_lx, self._light_points_m, True)
        size = min(LAMPS_IN_A_PIECE, max(1, math.ceil(len(lamps) / 2)))
        pieces = [with_lamps(self._scenario, lamps[part]) for part in parts_of(len(lamps), size)]
        found = []
        with doing(f"Measuring the light of {counted(len(lamps), 'lamp')}") as reached:
            for lux in self._executor.map(work, pieces):
                found.append(lux)
                reached(len(found) / len(pieces))
        return np.vstack(found)

    def _exact(self, lamps: tuple[Ap, ...]) -> Floats:
        with doing("Measuring the light"):
            return reflected_lx(self._light_points_m, False, with_lamps(self._scenario, lamps))


def _keys(points_m: Floats) -> list[Point]:
    return list(map(tuple, points_m.tolist()))


def _not_in(known: Container[Point], points_m: Floats) -> Floats:
    return np.reshape([point for point in _keys(points_m) if point not in known], (-1, 2))


def _ratio(sums: Floats) -> Floats:
    return (sums[0] / sums[1]).clip(*_CORRECTION)


def _some_of(points_m: Floats, most: int) -> Floats:
    return points_m[np.sort(np.random.default_rng(0).permutation(len(points_m))[:most])]
