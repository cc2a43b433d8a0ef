"""The illuminance and its uniformity on each judged area, at the height of the receivers."""

import math

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui.optics.illuminance import illuminance_lx
from vlcgui.planning.areas import judged_areas, points_over
from vlcgui.planning.light.figures import STEP_M, Light
from vlcgui.planning.throughput.grid import grid_shape
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.lamps.output import fluxes_lm
from vlcgui.scenario.model import Scenario, is_real_room
from vlcgui.simulation.maps.floor_map import FloorMap, cell_centres_m
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.probe_grid import ProbeGrid

_FEWEST_POINTS = 100  # so that a small zone, such as a desk, gets a finer grid
_MOST_POINTS = 160_000  # those of a hall of 100 × 100 m
_MOST_GAINS = 2_000_000  # points × lamps in one chunk, which bounds the memory
_MOST_EXACT_GAINS = 3000  # points × lamps; beyond that, a real room's NLOS light is interpolated
_GAP_M = 1.0  # the widest spacing of the probes between which it is interpolated
_DARKEST = 16  # points that are made exact at a time, since the darkest decides the uniformity


class LightMeter:
    """A lux meter for whole layouts. After a lamp has moved, it recomputes only that one.

    It is for one thread.
    """

    def __init__(self) -> None:
        self._grid = ProbeGrid(True, lambda scenario: grid_shape(scenario, STEP_M), _GAP_M)

    def lights_of(self, scenario: Scenario) -> dict[str, Light]:
        """Return the figures of each judged area, by its name."""
        lux_by_area = self.lux_of(scenario)
        return {
            name: Light.of(lux_by_area[name], area, _step_m(area))
            for name, area in judged_areas(scenario).items()
        }

    def lux_of(self, scenario: Scenario) -> dict[str, Floats]:
        """Return the illuminance at each judged area's measuring points.

        Where it would take long, reflected light is exact only at the darkest points.
        """
        points = {name: measuring_points_m(area) for name, area in judged_areas(scenario).items()}
        is_slow = sum(map(len, points.values())) * len(scenario.aps) > _MOST_EXACT_GAINS
        reflected = self._reflected_lx(scenario) if is_slow and is_real_room(scenario) else None
        with doing("Measuring the light"):
            return {name: _lux_at(each, scenario, reflected) for name, each in points.items()}

    def _reflected_lx(self, scenario: Scenario) -> Reflections:
        """Return the reflected illuminance of all lamps together, on a grid over the floor."""
        meters, is_free, _ = self._grid.of(scenario, ILLUMINANCE)
        lux = meters.reflected_gain @ fluxes_lm(scenario)
        return Reflections.over(scenario.room, lux[:, None], is_free, is_draft=False)


def lights_read_off(lux: FloorMap) -> dict[str, Light]:
    """Return a quick estimate of each judged area's figures, from the cells of a map."""
    scenario = lux.scenario
    lights = {}
    points_m = cell_centres_m(scenario, lux.values.shape)
    values = np.nan_to_num(lux.values.ravel())
    for name, area in judged_areas(scenario).items():
        inside = values[shapely.contains_xy(area, *points_m.T) & lux.is_floor.ravel()]
        if not len(inside):
            inside = np.nan_to_num([lux.value_near(area.representative_point().coords[0])])
        lights[name] = Light.of(inside, area)
    return lights


def measuring_points_m(area: shapely.Geometry) -> Floats:
    """Return the points [point, 2] at which a verdict measures an area's light."""
    return points_over(area, _step_m(area))


def _step_m(area: shapely.Geometry) -> float:
    step_m = min(STEP_M, math.sqrt(area.area / _FEWEST_POINTS))
    return max(step_m, math.sqrt(area.envelope.area / _MOST_POINTS))


def _lux_at(points_m: Floats, scenario: Scenario, reflected_lx: Reflections | None) -> Floats:
    """Return the illuminance [point], which is exact unless `reflected_lx` is given.

    With it, the reflected light is looked up. The darkest points are then computed exactly, until
    the very darkest is one of those.
    """
    positions_m = np.column_stack([points_m, np.full(len(points_m), scenario.receiver.height_m)])
    chunks = np.array_split(positions_m, 1 + len(points_m) * len(scenario.aps) // _MOST_GAINS)
    if reflected_lx is None:
        return np.concatenate([illuminance_lx(scenario, chunk) for chunk in chunks])
    unreflecting = scenario.model_copy(
        update={"room": scenario.room.model_copy(update={"bounces": 0})}
    )
    lux = np.concatenate([illuminance_lx(unreflecting, chunk) for chunk in chunks])
    lux += reflected_lx.at(points_m)[:, 0]
    is_exact = np.zeros(len(lux), bool)
    darkest = np.argsort(lux)[:_DARKEST]
    while not is_exact[darkest[0]]:
        lux[darkest] = illuminance_lx(scenario, positions_m[darkest])
        is_exact[darkest] = True
        darkest = np.argsort(lux)[:_DARKEST]
    return lux
