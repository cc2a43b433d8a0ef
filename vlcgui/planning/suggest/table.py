"""What a lamp at each place of the ceiling would give at each judged point. Light adds up."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import doing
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

_MOST_LIGHT_POINTS, _MOST_DATA_POINTS = 4000, 900
_DATA_STEP_M = 0.2
_CORRECTION = (0.6, 1.6)
_LARGEST_SNR = 1e30  # fits a float32


class Columns(NamedTuple):
    """[lamp, point]."""

    lux: Floats
    signal: Floats  # the power of the direct light, over the noise
    stray: Floats  # that of the reflected light, where there is no direct light

    def taken(self, lamps: Ints | Sequence[int]) -> "Columns":
        return Columns(*(each[lamps] for each in self))

    def joined(self, other: "Columns") -> "Columns":
        return Columns(*map(np.vstack, zip(self, other, strict=True)))


class Table:
    """Direct light is exact. Reflected light is rough, until a layout has been `measured`."""

    def __init__(self, ceiling: Ceiling, places_m: Floats, executor: Executor) -> None:
        self._ceiling, self.places_m = ceiling, places_m
        self._scenario, self._executor = ceiling.scenario, executor
        areas = judged_areas(self._scenario).values()
        self.judged = shapely.union_all(list(areas))
        by_zone = [measuring_points_m(area) for area in areas]
        share = _MOST_LIGHT_POINTS / sum(map(len, by_zone))
        by_zone = [_some_of(each, math.ceil(share * len(each))) for each in by_zone]
        self._light_points_m = np.vstack(by_zone)
        self.zone_starts = np.cumsum([0, *map(len, by_zone[:-1])])
        step_m = min(_DATA_STEP_M, math.sqrt(self.judged.area / _MOST_DATA_POINTS))
        self.data_points_m = _some_of(points_over(self.judged, step_m), _MOST_DATA_POINTS)
        self._nearest_place = KDTree(places_m)
        self._rough = RoughLight(
            self._scenario, (*ceiling.lamps_at(places_m), *ceiling.locked), executor
        )
        self._rough_lux = self._rough.lux_at(self._light_points_m)
        # Reflected light by a lamp's place; and its sums, each beside that of the rougher kind.
        self._measured_lx: dict[Point, Floats] = {}
        self._exact_lx: dict[Point, Floats] = {}
        self._of_rough, self._of_measured = np.full((2, 2, len(self._light_points_m)), 1e-9)
        self._locked_numbers = len(places_m) + np.arange(len(ceiling.locked))
        self.locked = self._columns(
            ceiling.locked, self._locked_numbers, self._exact(ceiling.locked)
        )
        self.candidates = self.columns_at(places_m)

    def columns_at(self, points_m: Floats) -> Columns:
        """Off the grid, a lamp has the reflected light of the nearest place."""
        like = self.nearest_places(points_m)
        lux = self._rough_lux[like] * _ratio(self._of_rough)
        correction = _ratio(self._of_measured)
        for row, point in zip(lux, map(tuple, points_m.tolist()), strict=True):
            row[:] = self._exact_lx.get(point, correction * self._measured_lx.get(point, row))
        return self._columns(self._ceiling.lamps_at(points_m), like, lux)

    def nearest_places(self, points_m: Floats) -> Ints:
        return self._nearest_place.query(np.reshape(points_m, (-1, 2)))[1]

    def measured(self, points_m: Floats) -> Columns:
        """At the very points, to about 1%. What the rough light has missed corrects all others."""
        if len(new_m := _not_in(self._measured_lx, points_m)):
            lux = self._measure(self._ceiling.lamps_at(new_m))
            self._measured_lx.update(zip(map(tuple, new_m.tolist()), lux, strict=True))
            self._of_rough += (
                lux.sum(axis=0),
                self._rough_lux[self.nearest_places(new_m)].sum(axis=0),
            )
            self.candidates = self.columns_at(self.places_m)
        return self.columns_at(points_m)

    def confirm(self, points_m: Floats) -> None:
        """With later bounces in full. It is done here, where the verdict will find them again."""
        self.measured(points_m)
        if self._scenario.room.bounces > 1 and len(new_m := _not_in(self._exact_lx, points_m)):
            keys, lux = list(map(tuple, new_m.tolist())), self._exact(self._ceiling.lamps_at(new_m))
            self._exact_lx.update(zip(keys, lux, strict=True))
            self._of_measured += lux.sum(axis=0), sum(self._measured_lx[key] for key in keys)
            self.candidates = self.columns_at(self.places_m)

    def reflections_in(self, layout: Scenario) -> Reflections:
        locked = dict(zip(self._ceiling.locked, self._locked_numbers, strict=True))
        nearest = self.nearest_places(np.array([(ap.x_m, ap.y_m) for ap in layout.aps]))
        lamps = [locked.get(ap, place) for ap, place in zip(layout.aps, nearest, strict=True)]
        return self._rough.gains._replace(gains=self._rough.gains.gains[..., lamps])

    def _columns(self, lamps: tuple[Ap, ...], like: Ints, bounced_lx: Floats) -> Columns:
        scenario = with_lamps(self._scenario, lamps)
        lux = self._direct_lux(lamps) + bounced_lx
        reflected = self._rough.gains._replace(gains=self._rough.gains.gains[..., like])
        channel = probe_channel(scenario, self.data_points_m, reflected.at(self.data_points_m))
        powers = np.array([channel.los_a.T, (channel.reflected_a * ~channel.links).T]) ** 2
        snr = (powers / link_model(scenario).noise_a2()).clip(max=_LARGEST_SNR)
        return Columns(lux, *np.ascontiguousarray(snr, np.float32))

    def _direct_lux(self, lamps: tuple[Ap, ...]) -> Floats:
        scenario = with_lamps(self._scenario, lamps)
        poses = poses_at(self._light_points_m, scenario.receiver.height_m)
        gain, _ = los_gain(Optics.of(scenario).as_lux_meter(), poses)
        return (gain * lamp_fluxes_lm(scenario)).T

    def _measure(self, lamps: tuple[Ap, ...]) -> Floats:
        work = functools.partial(reflected_lx, self._light_points_m, True)
        size = min(LAMPS_IN_A_PIECE, max(1, math.ceil(len(lamps) / 2)))
        pieces = (
            with_lamps(self._scenario, lamps[n : n + size]) for n in range(0, len(lamps), size)
        )
        with doing("Measuring the light"):
            return np.vstack(list(self._executor.map(work, pieces)))

    def _exact(self, lamps: tuple[Ap, ...]) -> Floats:
        with doing("Measuring the light"):
            return reflected_lx(self._light_points_m, False, with_lamps(self._scenario, lamps))


def _not_in(known: dict[Point, Floats], points_m: Floats) -> Floats:
    return np.reshape([at for at in points_m.tolist() if tuple(at) not in known], (-1, 2))


def _ratio(sums: Floats) -> Floats:
    return (sums[0] / sums[1]).clip(*_CORRECTION)


def _some_of(points_m: Floats, most: int) -> Floats:
    return points_m[np.sort(np.random.default_rng(0).permutation(len(points_m))[:most])]
