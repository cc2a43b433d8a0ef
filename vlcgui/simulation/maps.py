"""Maps of the floor, as a probe receiver at each point would measure them."""

import math
from collections.abc import Callable

import numpy as np

from vlcgui._arrays import NONE, Floats
from vlcgui.network.bands import split_bands
from vlcgui.network.channel import Channel
from vlcgui.network.sinr import noise_a2, probe_sinr, rate_mbps
from vlcgui.network.transmission import Transmission, combined
from vlcgui.optics.geometry import Optics, upward_poses
from vlcgui.optics.los import los_gain
from vlcgui.optics.reflection import reflected_gain
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.protocol import never_interrupted
from vlcgui.simulation import layers
from vlcgui.simulation.layers import FloorMap, Layer, cell_centres_m

_COARSE_CELLS = 48**2
_FINE_CELLS = 160**2
_MOST_GAINS = 4_000_000
_POINTS_PER_CHECK = 2048


def layer_values(
    scenario: Scenario, layer: Layer, probes: Channel, sent: Transmission | None
) -> Floats:
    """NaN where the probe gets nothing. `sent` is this slot's, for the layers that need it."""
    if layer is layers.APS_IN_VIEW:
        return _where_positive(probes.links.sum(axis=1).astype(float))
    if layer is layers.POWER:
        powers_mw = 1000 * np.array([ap.power_w for ap in scenario.aps])
        return _decibels((probes.los_gain + probes.reflected_gain) @ powers_mw)
    if sent is None or not layer.needs_slot:
        sent = _all_aps_sending(scenario, two_bands=layer is layers.SINR_FR2)
    sinr = probe_sinr(scenario.link, probes, sent)
    if layer is layers.RATE:
        return rate_mbps(scenario.link, sent.band_count, _where_positive(sinr))
    return _decibels(sinr)


def value_at(
    scenario: Scenario, layer: Layer, point_m: tuple[float, float], sent: Transmission | None
) -> float:
    return layer_values(scenario, layer, Channel.at(scenario, np.array([point_m])), sent).item()


class MapMaker:
    """Keeps each lamp's gains over the floor, so that moving one lamp recomputes only its own."""

    def __init__(self, is_fine: bool) -> None:
        self._is_fine = is_fine
        self._surroundings: object = None
        self._gains: dict[bytes, tuple[Floats, Floats, Floats]] = {}
        self._probes: tuple[object, Channel] | None = None

    def is_ready_for(self, scenario: Scenario) -> bool:
        return self._probes is not None and self._probes[0] == _light_of(scenario)

    def make(
        self,
        scenario: Scenario,
        layer: Layer,
        sent: Transmission | None = None,
        checkpoint: Callable[[], None] = never_interrupted,
    ) -> FloorMap:
        shape = self._shape(scenario)
        if self._probes is None or not self.is_ready_for(scenario):
            self._probes = _light_of(scenario), self._channel(scenario, shape, checkpoint)
        values = layer_values(scenario, layer, self._probes[1], sent).reshape(shape)
        return FloorMap(scenario, layer, values, _limits(scenario, layer, values), self._is_fine)

    def _shape(self, scenario: Scenario) -> tuple[int, int]:
        cells = _FINE_CELLS if self._is_fine else _COARSE_CELLS
        cells = min(cells, _MOST_GAINS // max(1, len(scenario.aps)))
        room = scenario.room
        cell_m = math.sqrt(room.width_m * room.depth_m / cells)
        return max(2, round(room.depth_m / cell_m)), max(2, round(room.width_m / cell_m))

    def _channel(
        self, scenario: Scenario, shape: tuple[int, int], checkpoint: Callable[[], None]
    ) -> Channel:
        optics, points_m = Optics.of(scenario), cell_centres_m(scenario, shape)
        poses = upward_poses(points_m, scenario.receiver.height_m)
        surroundings = (*_light_of(scenario)[1:], shape)
        keys = [optics.lamp_key(ap) for ap in range(len(scenario.aps))]
        kept = self._gains if surroundings == self._surroundings else {}
        self._surroundings = surroundings
        self._gains = {key: kept[key] for key in keys if key in kept}
        by_lamp = np.empty((3, len(keys), len(poses)))
        for ap, key in enumerate(keys):
            if key not in self._gains:
                self._gains[key] = _lamp_gains(optics.with_lamps([ap]), poses, checkpoint)
            by_lamp[:, ap] = self._gains[key]
        return Channel.from_gains(scenario, points_m, *by_lamp.transpose(0, 2, 1).copy())


def _light_of(scenario: Scenario) -> tuple[object, ...]:
    """The lamps, and then all else that a probe's channel depends on."""
    return scenario.aps, scenario.room, scenario.receiver


def _lamp_gains(
    lamp: Optics, poses: Floats, checkpoint: Callable[[], None]
) -> tuple[Floats, Floats, Floats]:
    los, distance_m = los_gain(lamp, poses)
    reflected = np.empty_like(los)
    for start in range(0, len(poses), _POINTS_PER_CHECK):
        checkpoint()
        part = slice(start, start + _POINTS_PER_CHECK)
        reflected[part] = reflected_gain(lamp, poses[part])
    return distance_m[:, 0], los[:, 0], reflected[:, 0]


def _all_aps_sending(scenario: Scenario, two_bands: bool) -> Transmission:
    nobody = np.full(len(scenario.aps), NONE)
    bands = split_bands(scenario) if two_bands else np.zeros_like(nobody)
    return combined(nobody, 0, bands, 1 + two_bands, idle_streams=True)


def _where_positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _decibels(ratio: Floats) -> Floats:
    return 10 * np.log10(_where_positive(ratio))


def _limits(scenario: Scenario, layer: Layer, values: Floats) -> tuple[float, float]:
    if layer.quantity in ("SINR", "Rate"):
        # No slot does much better than a probe alone below the strongest lamp.
        below_m = np.array([(ap.x_m, ap.y_m) for ap in scenario.aps]).reshape(-1, 2)
        unreflected = np.zeros((len(below_m), len(below_m)))
        best_a = Channel.at(scenario, below_m, unreflected).los_a.max(initial=0)
        snr = max(best_a**2 / noise_a2(scenario.link), 1.0)
        if layer is layers.RATE:
            return 0, float(rate_mbps(scenario.link, 1, np.array(snr)))
        top_db = max(10, 5 * round(2 * math.log10(snr)))
        return -10, top_db
    covered = values[~np.isnan(values)]
    if not covered.size:
        return 0, 1
    top = math.ceil(covered.max())
    if layer is layers.POWER:
        return min(top - 1, math.floor(max(covered.min(), top - 30))), top
    return 0, max(top, 1)
