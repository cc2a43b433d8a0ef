"""The channel of a grid of probes over the floor."""

import functools
import math
from collections.abc import Callable, Iterator

import numpy as np
import shapely
from scipy import ndimage

from vlcgui._arrays import Bools, Floats, Records
from vlcgui._checkpoint import doing
from vlcgui.network.channel import Channel
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import first_reflection, later_reflections, reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.refinement import Floor, refined_grid

_CELLS = {False: 48**2, True: 136**2}  # coarse and fine
_MOST_GAINS = 4_000_000
_LAMPS_AT_A_TIME = 64
# In a real room, reflections are exact at least this far apart, and between where they bend.
_WIDEST_GAP_M, _DRAFT_STRIDE, _TOLERANCE = 0.45, 6, 0.02

ShapeOf = Callable[[Scenario], tuple[int, int]]  # rows and columns


class ProbeGrid:
    """Keeps each lamp's gains, so that moving one lamp recomputes only its own."""

    def __init__(
        self, is_fine: bool, shape_of: ShapeOf | None = None, gap_m: float = _WIDEST_GAP_M
    ) -> None:
        self._is_fine, self._gap_m = is_fine, gap_m
        self._shape_of = shape_of or functools.partial(_shape, _CELLS[is_fine])
        self._surroundings: object = None
        self._by_lamp: dict[object, Floats] = {}
        self._latest: tuple[object, Channel, Bools] | None = None

    def is_ready_for(self, scenario: Scenario, is_for_lux: bool) -> bool:
        return self._latest is not None and self._latest[0] == _light_of(scenario, is_for_lux)

    def of(self, scenario: Scenario, is_for_lux: bool) -> tuple[Channel, Bools]:
        """The probes, row by row, and which of them [y, x] are on free floor."""
        if self._latest is None or not self.is_ready_for(scenario, is_for_lux):
            light = _light_of(scenario, is_for_lux)
            shape = self._shape_of(scenario)
            optics = Optics.of(scenario).as_lux_meter() if is_for_lux else Optics.of(scenario)
            keys = [(ap.model_dump_json(exclude={"id", "power_w"})) for ap in scenario.aps]
            kept = self._by_lamp if (light[1:], shape) == self._surroundings else {}
            self._surroundings = light[1:], shape
            self._by_lamp = {key: kept[key] for key in keys if key in kept}
            missing = [n for n, key in enumerate(keys) if key not in kept]
            floor = _floor_of(scenario, shape)
            with doing("Computing the map") as reached:
                optics = optics if self._is_fine else optics.as_draft()
                for count, (lamp, gains) in enumerate(
                    _gains(scenario, optics, missing, floor, self._gap_m)
                ):
                    self._by_lamp[keys[lamp]] = gains
                    reached(count / len(missing))
            points_m = cell_centres_m(scenario, shape)
            by_lamp = np.array([self._by_lamp[key] for key in keys]).reshape(-1, 3, len(points_m))
            channel = Channel.from_gains(scenario, points_m, *by_lamp.transpose(1, 2, 0).copy())
            self._latest = light, channel, floor.is_free
        return self._latest[1:]


def _gains(
    scenario: Scenario, optics: Optics, lamps: list[int], floor: Floor, gap_m: float
) -> Iterator[tuple[int, Floats]]:
    """Each lamp's distance, LOS gain and reflected gain, [3, point]. None depends on another."""
    poses = poses_at(cell_centres_m(scenario, floor.is_free.shape), scenario.receiver.height_m)
    stride = _DRAFT_STRIDE if optics.is_draft else _stride(scenario, optics, floor, gap_m)

    def on_the_grid(
        light: Callable[[Optics, Records], Floats], of: Optics, tolerance: float
    ) -> Floats:
        grid = refined_grid(floor, lambda cells: light(of, poses[cells]), stride, tolerance)
        return grid.reshape(len(poses), -1)

    for first in range(0, len(lamps), _LAMPS_AT_A_TIME):
        some = lamps[first : first + _LAMPS_AT_A_TIME]
        together = optics.with_lamps(some)
        los, distance_m = los_gain(together, poses)
        if optics.is_empty_box:
            reflected = first_reflection(together, poses)
        elif optics.is_draft:
            reflected = on_the_grid(reflected_gain, together, math.inf)
        else:
            reflected = np.hstack(
                [on_the_grid(first_reflection, optics.with_lamps([n]), _TOLERANCE) for n in some]
            )
            # They are smooth, and come last: by now the run has worked out the patches.
            reflected += on_the_grid(later_reflections, together, math.inf)
        for k, lamp in enumerate(some):
            yield lamp, np.array([distance_m[:, k], los[:, k], reflected[:, k]])


def _stride(scenario: Scenario, optics: Optics, floor: Floor, gap_m: float) -> int:
    """A narrow view sees a bright spot only from nearby, so its first points are closer."""
    cosine = optics.sensor.cos_half_fov
    gap_m *= min(1.0, 2 * math.sqrt(1 - cosine**2))
    return max(1, min(8, int(gap_m / scenario.room.width_m * floor.is_free.shape[1])))


def _light_of(scenario: Scenario, is_for_lux: bool) -> tuple[object, ...]:
    """The lamps, and then all else that a probe's channel depends on."""
    return (
        scenario.aps,
        scenario.room,
        scenario.receiver,
        scenario.obstacles,
        scenario.luminaires,
        is_for_lux,
    )


def _shape(cells: int, scenario: Scenario) -> tuple[int, int]:
    room, cells = scenario.room, min(cells, _MOST_GAINS // max(1, len(scenario.aps)))
    cell_m = math.sqrt(room.width_m * room.depth_m / cells)
    return max(2, round(room.depth_m / cell_m)), max(2, round(room.width_m / cell_m))


def _floor_of(scenario: Scenario, shape: tuple[int, int]) -> Floor:
    squares = (shape[0] - 1, shape[1] - 1)
    if not (scenario.room.outline_m or scenario.obstacles):
        return Floor(np.ones(shape, bool), np.ones(squares, bool))
    free = free_floor(scenario.room, scenario.obstacles, scenario.receiver.height_m)
    centres_m = cell_centres_m(scenario, shape).reshape(*shape, 2).transpose(2, 0, 1)
    is_free = shapely.contains_xy(free, *centres_m)
    # Only a square with a piece of the floor's rim near it needs a closer look.
    step_m = np.abs(centres_m[:, 1, 1] - centres_m[:, 0, 0])
    rim_m = (
        shapely.get_coordinates(shapely.segmentize(free.boundary, step_m.min()))
        if free
        else np.empty((0, 2))
    )
    is_near = np.zeros(squares, bool)
    columns, rows = (rim_m / step_m - 0.5).astype(int).clip(0, np.subtract(squares[::-1], 1)).T
    is_near[rows, columns] = True
    is_near, is_open = ndimage.binary_dilation(is_near, np.ones((3, 3))), is_free[1:, 1:].copy()
    boxes = shapely.box(*centres_m[:, :-1, :-1][:, is_near], *centres_m[:, 1:, 1:][:, is_near])
    is_open[is_near] = shapely.covers(free, boxes)
    return Floor(is_free, is_open)
