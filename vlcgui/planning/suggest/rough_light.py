"""Reflected light from hundreds of lamps, quickly enough for a search."""

import functools
import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui.optics.illuminance import lamp_fluxes_lm
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.planning.areas import points_over
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.model import Scenario, without_plans
from vlcgui.scenario.parts import Ap
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.studies.executors.in_process import Executor

_LAMPS_IN_A_PIECE = 24
_ROUGH_STEP_M = 0.6
_MOST_ROUGH_POINTS = 500


class RoughLight:
    """Reflected light at a few points all over the floor, with later bounces as a draft."""

    def __init__(self, scenario: Scenario, lamps: tuple[Ap, ...], executor: Executor) -> None:
        room = scenario.room
        floor = floor_to_judge(room, scenario.obstacles, scenario.receiver.height_m)
        step_m = max(
            min(_ROUGH_STEP_M, math.sqrt(floor.area) / 12),
            math.sqrt(floor.area / _MOST_ROUGH_POINTS),
        )
        points_m = points_over(floor, step_m)
        pieces = [
            with_lamps(scenario, lamps[n : n + _LAMPS_IN_A_PIECE])
            for n in range(0, len(lamps), _LAMPS_IN_A_PIECE)
        ]
        parts = []
        with doing("Lighting the room from each place of the ceiling") as reached:
            for part in executor.map(functools.partial(_lux_and_gains, points_m), pieces):
                parts.append(part)
                reached(len(parts) / len(pieces))
        self._lux, gains = (np.vstack(each) for each in zip(*parts, strict=True))
        self._floor = floor
        self._points = KDTree(points_m)
        shape = math.ceil(2 * room.depth_m / step_m), math.ceil(2 * room.width_m / step_m)
        on_cells = self._between(gains, cell_centres_m(scenario, shape)).astype(float)
        self.gains = Reflections(room, on_cells.T.reshape(*shape, -1), is_draft=True)

    def lux_at(self, points_m: Floats) -> Floats:
        return self._between(self._lux, points_m)

    def _between(self, values: Floats, points_m: Floats) -> Floats:
        """[lamp, point]: a weighted mean of the nearest that no wall hides."""
        away_m, nearest = self._points.query(points_m, np.arange(1, min(4, self._points.n) + 1))
        ends_m = np.stack(
            np.broadcast_arrays(points_m[:, None], self._points.data[nearest]), axis=2
        )
        is_open = shapely.covers(self._floor, shapely.linestrings(ends_m))
        weights = np.where(is_open, 1, 1e-9) / (away_m**2 + 1e-4)
        weights /= weights.sum(axis=1, keepdims=True)
        found: Floats = np.zeros((len(values), len(points_m)), np.float32)
        for neighbour, weight in zip(nearest.T, weights.T, strict=True):
            found += values[:, neighbour] * weight
        return found


def _lux_and_gains(points_m: Floats, scenario: Scenario) -> tuple[Floats, Floats]:
    """Return the reflected illuminance and a receiver's reflected gain, each [lamp, point]."""
    optics = Optics.of(scenario)
    poses = poses_at(points_m, scenario.receiver.height_m)
    lux = reflected_gain(optics.as_lux_meter().as_draft(), poses) * lamp_fluxes_lm(scenario)
    return lux.T, reflected_gain(optics.as_draft(), poses).T


def with_lamps(scenario: Scenario, lamps: tuple[Ap, ...]) -> Scenario:
    return without_plans(scenario).model_copy(update={"aps": lamps})
