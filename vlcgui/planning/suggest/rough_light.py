"""The reflected (NLOS) light from hundreds of lamps, roughly and quickly enough for a search."""

import functools
import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.planning.areas import points_over
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.lamps.output import fluxes_lm
from vlcgui.scenario.model import Scenario, without_plans
from vlcgui.scenario.parts import Ap
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.studies.executors.in_process import Executor

_LAMPS_IN_A_CHUNK = 24  # that a worker takes at a time; fewer spread better over the workers
_ROUGH_STEP_M = 0.6  # between the points; reflected light varies slowly over the floor
_MOST_ROUGH_POINTS = 500  # which bounds the time in a large room


class RoughLight:
    """Each lamp's reflected light, computed at a few points and interpolated between them.

    The later bounces are those of a draft. `gains` holds the NLOS gains of an upright receiver.
    """

    def __init__(self, scenario: Scenario, lamps: tuple[Ap, ...], executor: Executor) -> None:
        room = scenario.room
        floor = floor_to_judge(room, scenario.obstacles, scenario.receiver.height_m)
        step_m = max(
            min(_ROUGH_STEP_M, math.sqrt(floor.area) / 12),
            math.sqrt(floor.area / _MOST_ROUGH_POINTS),
        )
        points_m = points_over(floor, step_m)
        chunks = chunks_of_lamps(scenario, lamps)
        results = []
        with doing("Lighting the room from each place of the ceiling") as reached:
            for result in executor.map(functools.partial(_lux_and_gains, points_m), chunks):
                results.append(result)
                reached(len(results) / len(chunks))
        self._lux = np.vstack([lux for lux, _ in results])
        gains = np.vstack([gain for _, gain in results])
        self._floor = floor
        self._points = KDTree(points_m)
        shape = math.ceil(2 * room.depth_m / step_m), math.ceil(2 * room.width_m / step_m)
        on_cells = self._between(gains, cell_centres_m(scenario, shape)).astype(float)
        self.gains = Reflections(room, on_cells.T.reshape(*shape, -1), is_draft=True)

    def lux_at(self, points_m: Floats) -> Floats:
        """Return the reflected illuminance [lamp, point] at those points [point, 2]."""
        return self._between(self._lux, points_m)

    def _between(self, values: Floats, points_m: Floats) -> Floats:
        """Return the values [lamp, rough point] at other points, as [lamp, point].

        It is inverse-distance weighting over the four nearest rough points. One that a wall hides
        counts next to nothing.
        """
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
    lux = reflected_gain(optics.as_lux_meter().as_draft(), poses) * fluxes_lm(scenario)
    return lux.T, reflected_gain(optics.as_draft(), poses).T


def chunks_of_lamps(scenario: Scenario, lamps: tuple[Ap, ...]) -> list[Scenario]:
    """Return scenarios that share those lamps out in their order, as tasks for workers."""
    firsts = range(0, len(lamps), _LAMPS_IN_A_CHUNK)
    return [with_lamps(scenario, lamps[n : n + _LAMPS_IN_A_CHUNK]) for n in firsts]


def with_lamps(scenario: Scenario, lamps: tuple[Ap, ...]) -> Scenario:
    """Return the scenario with those lamps in place of its own. It is not validated again."""
    return without_plans(scenario).model_copy(update={"aps": lamps})
