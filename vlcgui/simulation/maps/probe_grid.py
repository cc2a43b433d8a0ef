"""The channel of a grid of probes over the floor."""

import math

import numpy as np
import shapely
from scipy import ndimage

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.network.channel import Channel
from vlcgui.optics.geometry import Optics, poses_at
from vlcgui.optics.los import los_gain
from vlcgui.optics.reflection import reflected_gain
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.model import Scenario, is_real_room
from vlcgui.simulation.maps.floor_map import cell_centres_m

_CELLS = {False: 48**2, True: 136**2}  # coarse and fine
# In a real room reflections cost far more, and so are taken at fewer points and interpolated.
_CELLS_FOR_REFLECTIONS = {False: 10**2, True: 44**2}
_MOST_GAINS = 4_000_000
_GAINS_PER_CHECK = 2048


class ProbeGrid:
    """Keeps each lamp's gains, so that moving one lamp recomputes only its own."""

    def __init__(self, is_fine: bool) -> None:
        self._is_fine = is_fine
        self._surroundings: object = None
        self._by_lamp: dict[object, Floats] = {}
        self._latest: tuple[object, Channel, Bools] | None = None

    def is_ready_for(self, scenario: Scenario, is_for_lux: bool) -> bool:
        return self._latest is not None and self._latest[0] == _light_of(scenario, is_for_lux)

    def of(self, scenario: Scenario, is_for_lux: bool) -> tuple[Channel, Bools]:
        """The probes, row by row, and which of them [y, x] are on free floor."""
        if self._latest is None or not self.is_ready_for(scenario, is_for_lux):
            light = _light_of(scenario, is_for_lux)
            shape = _shape(
                scenario, min(_CELLS[self._is_fine], _MOST_GAINS // max(1, len(scenario.aps)))
            )
            optics = Optics.of(scenario).as_lux_meter() if is_for_lux else Optics.of(scenario)
            keys = [(ap.model_dump_json(exclude={"id", "power_w"})) for ap in scenario.aps]
            kept = self._by_lamp if (light[1:], shape) == self._surroundings else {}
            self._surroundings = light[1:], shape
            self._by_lamp = {key: kept[key] for key in keys if key in kept}
            missing = [n for n, key in enumerate(keys) if key not in kept]
            # Rays cast for one lamp serve all, so a real room's go together.
            for lamps in (
                [missing] if missing and is_real_room(scenario) else [[n] for n in missing]
            ):
                gains = self._compute(scenario, optics.with_lamps(lamps), shape)
                self._by_lamp |= {keys[n]: gains[..., k].copy() for k, n in enumerate(lamps)}
            points_m = cell_centres_m(scenario, shape)
            by_lamp = np.array([self._by_lamp[key] for key in keys]).reshape(-1, 3, len(points_m))
            channel = Channel.from_gains(scenario, points_m, *by_lamp.transpose(1, 2, 0).copy())
            self._latest = light, channel, _is_floor(scenario, shape)
        return self._latest[1:]

    def _compute(
        self,
        scenario: Scenario,
        optics: Optics,
        shape: tuple[int, int],
    ) -> Floats:
        """Distance, LOS gain and reflected gain: [3, point, lamp]."""
        height_m = scenario.receiver.height_m
        los, distance_m = los_gain(optics, poses_at(cell_centres_m(scenario, shape), height_m))
        sampled = (
            _shape(scenario, _CELLS_FOR_REFLECTIONS[self._is_fine])
            if is_real_room(scenario)
            else shape
        )
        poses = poses_at(cell_centres_m(scenario, sampled), height_m)
        reflected = np.empty((len(poses), los.shape[1]))
        step = _GAINS_PER_CHECK if sampled == shape else 32
        for start in range(0, len(poses), step):
            checkpoint()
            reflected[start : start + step] = reflected_gain(optics, poses[start : start + step])
        if sampled != shape:
            reflected = _enlarged(
                reflected.reshape(*sampled, -1), _is_floor(scenario, sampled), shape
            )
        return np.array([distance_m, los, reflected.reshape(los.shape)])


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


def _shape(scenario: Scenario, cells: int) -> tuple[int, int]:
    room = scenario.room
    cell_m = math.sqrt(room.width_m * room.depth_m / cells)
    return max(2, round(room.depth_m / cell_m)), max(2, round(room.width_m / cell_m))


def _is_floor(scenario: Scenario, shape: tuple[int, int]) -> Bools:
    if not (scenario.room.outline_m or scenario.obstacles):
        return np.ones(shape, bool)
    free = free_floor(scenario.room, scenario.obstacles, scenario.receiver.height_m)
    return shapely.contains_xy(free, *cell_centres_m(scenario, shape).T).reshape(shape)


def _enlarged(gains: Floats, is_floor: Bools, shape: tuple[int, int]) -> Floats:
    """Points inside a solid take their nearest free neighbour's gain, or dark edges would form."""
    nearest = ndimage.distance_transform_edt(~is_floor, return_distances=False, return_indices=True)
    filled, zoom = gains[*nearest], np.divide(shape, is_floor.shape)
    planes = (
        ndimage.zoom(plane, zoom, order=1, mode="nearest", grid_mode=True)
        for plane in filled.transpose(2, 0, 1)
    )
    return np.stack(list(planes), axis=2)
