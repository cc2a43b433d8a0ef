"""The channel of a grid of probes over the floor."""

import functools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from vlcgui._arrays import Bools, Complexes, Floats, Records
from vlcgui._checkpoint import doing
from vlcgui.network.channel import Channel, channel_of_gains
from vlcgui.network.front_end import centres_mhz
from vlcgui.optics.delays.spectrum import (
    first_spectrum,
    later_spectrum,
    response_of,
    rough_response,
    slow_mhz,
)
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import first_reflection, later_reflections, reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.layers import DELAY_SPREAD, ILLUMINANCE, Layer
from vlcgui.simulation.maps.refinement import Floor, refined_grid

_CELLS = {False: 48**2, True: 136**2}  # coarse and fine
_MOST_GAINS = 4_000_000
_LAMPS_AT_A_TIME = 64
_NOT_IN_A_GAIN = {"id", "power_w", "luminous_flux_lm"}
# In a real room, reflections are exact at least this far apart, and between where they bend.
_WIDEST_GAP_M = 0.45
_DRAFT_STRIDE = 6
_TOLERANCE = 0.02

ShapeOf = Callable[[Scenario], tuple[int, int]]  # rows and columns


class Probes(NamedTuple):
    channel: Channel  # row by row
    is_free: Bools  # [y, x]
    response: Complexes | None  # the reflected light's H(f) / H(0), [probe, lamp, frequency]


class _Wanted(NamedTuple):
    is_for_lux: bool
    mhz: tuple[float, ...]


def _wanted_for(scenario: Scenario, layer: Layer) -> _Wanted:
    if layer is DELAY_SPREAD:
        return _Wanted(False, (slow_mhz(scenario.room),))
    needs_subbands = layer.quantity in ("SINR", "Rate", "Throughput")
    return _Wanted(
        layer is ILLUMINANCE, tuple(centres_mhz(scenario.link).tolist()) * needs_subbands
    )


class ProbeGrid:
    """Keeps each lamp's gains, so that moving one lamp recomputes only its own."""

    def __init__(
        self, is_fine: bool, size_of: ShapeOf | None = None, gap_m: float = _WIDEST_GAP_M
    ) -> None:
        self._is_fine = is_fine
        self._gap_m = gap_m
        self._size_of = size_of or functools.partial(_shape, _CELLS[is_fine])
        self._surroundings: object = None
        self._by_lamp: dict[object, tuple[Floats, Complexes]] = {}
        self._latest: tuple[object, Probes] | None = None

    def is_ready_for(self, scenario: Scenario, layer: Layer) -> bool:
        return self._latest is not None and self._latest[0] == (
            _light_of(scenario, layer),
            scenario.link,
        )

    def of(self, scenario: Scenario, layer: Layer) -> Probes:
        if self._latest is None or not self.is_ready_for(scenario, layer):
            light, (is_for_lux, mhz) = _light_of(scenario, layer), _wanted_for(scenario, layer)
            shape = self._size_of(scenario)
            optics = Optics.of(scenario).as_lux_meter() if is_for_lux else Optics.of(scenario)
            keys = [ap.model_dump_json(exclude=_NOT_IN_A_GAIN) for ap in scenario.aps]
            kept = self._by_lamp if (light[1:], shape) == self._surroundings else {}
            self._surroundings = light[1:], shape
            self._by_lamp = {key: kept[key] for key in keys if key in kept}
            missing = [n for n, key in enumerate(keys) if key not in kept]
            floor = _floor_of(scenario, shape)
            with doing("Computing the map") as reached:
                optics = optics if self._is_fine else optics.as_draft()
                every = _gains(scenario, optics, missing, floor, self._gap_m, np.array(mhz))
                for count, (lamp, gains, timing) in enumerate(every):
                    self._by_lamp[keys[lamp]] = gains, timing
                    reached(count / len(missing))
            points_m = cell_centres_m(scenario, shape)
            found = [self._by_lamp[key] for key in keys]
            by_lamp = np.array([gains for gains, _ in found]).reshape(-1, 3, len(points_m))
            timings = np.array([each for _, each in found], complex).reshape(
                len(keys), len(points_m), len(mhz)
            )
            in_time = timings.swapaxes(0, 1) if mhz else None
            distance_m, los, reflected = by_lamp.transpose(1, 2, 0).copy()
            response = None if layer is DELAY_SPREAD or layer.is_of_trials else in_time
            channel = channel_of_gains(scenario, points_m, distance_m, los, reflected, response)
            self._latest = (light, scenario.link), Probes(channel, floor.is_free, in_time)
        return self._latest[1]


def _gains(
    scenario: Scenario, optics: Optics, lamps: list[int], floor: Floor, gap_m: float, mhz: Floats
) -> Iterator[tuple[int, Floats, Complexes]]:
    """Each lamp's distance, LOS gain and reflected gain, [3, point], and its response [point, mhz].

    None depends on another lamp.
    """
    poses = poses_at(cell_centres_m(scenario, floor.is_free.shape), scenario.receiver.height_m)
    stride = _DRAFT_STRIDE if optics.is_draft else _stride(scenario, optics, floor, gap_m)

    def on_the_grid(
        light: Callable[[Optics, Records], Floats], of: Optics, tolerance: float
    ) -> Floats:
        grid = refined_grid(floor, lambda cells: light(of, poses[cells]), stride, tolerance)
        return grid.reshape(len(poses), -1)

    def timed(spectrum: Callable[..., Complexes], of: Optics, distance_m: Floats) -> Complexes:
        flat = on_the_grid(
            lambda _, at: spectrum(of, at, False, mhz).view(float).reshape(len(at), width),
            of,
            math.inf,
        )
        return response_of(
            flat.view(complex).reshape(*distance_m.shape, -1), of.room, distance_m, mhz
        )

    size = max(1, _LAMPS_AT_A_TIME // (1 + len(mhz)))
    for start in range(0, len(lamps), size):
        some = lamps[start : start + size]
        together = optics.with_lamps(some)
        width = 2 * len(some) * (1 + len(mhz))
        (los, distance_m), later = los_gain(together, poses), np.zeros((len(poses), len(some)))
        if optics.is_empty_box:
            first = first_reflection(together, poses)
        elif optics.is_draft:
            first = on_the_grid(reflected_gain, together, math.inf)
        else:
            first = np.hstack(
                [on_the_grid(first_reflection, optics.with_lamps([n]), _TOLERANCE) for n in some]
            )
            # They are smooth, and come last: by now the run has worked out the patches.
            later = on_the_grid(later_reflections, together, math.inf)
        if optics.is_draft or not len(mhz):
            response = rough_response(optics.room, distance_m, mhz)
        else:
            response = timed(first_spectrum, together, distance_m)
            if later.any():
                share = (later / np.maximum(first + later, 1e-300))[..., None]
                response += share * (timed(later_spectrum, together, distance_m) - response)
        for k, lamp in enumerate(some):
            yield (
                lamp,
                np.array([distance_m[:, k], los[:, k], (first[:, k] + later[:, k])]),
                response[:, k].copy(),
            )


def _stride(scenario: Scenario, optics: Optics, floor: Floor, gap_m: float) -> int:
    """A narrow view sees a bright spot only from nearby, so its first points are closer."""
    cosine = optics.sensor.cos_half_fov
    gap_m *= min(1.0, 2 * math.sqrt(1 - cosine**2))
    return max(1, min(8, int(gap_m / scenario.room.width_m * floor.is_free.shape[1])))


def _light_of(scenario: Scenario, layer: Layer) -> tuple[object, ...]:
    """The lamps, and then all else that a probe's channel depends on."""
    return (
        scenario.aps,
        scenario.room,
        scenario.receiver,
        scenario.obstacles,
        scenario.luminaires,
        _wanted_for(scenario, layer),
    )


def _shape(cells: int, scenario: Scenario) -> tuple[int, int]:
    room = scenario.room
    cells = min(
        cells, _MOST_GAINS // max(1, len(scenario.aps) * (1 + len(centres_mhz(scenario.link))))
    )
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
    is_near = ndimage.binary_dilation(is_near, np.ones((3, 3)))
    is_open = is_free[1:, 1:].copy()
    boxes = shapely.box(*centres_m[:, :-1, :-1][:, is_near], *centres_m[:, 1:, 1:][:, is_near])
    is_open[is_near] = shapely.covers(free, boxes)
    return Floor(is_free, is_open)
