"""Maps of the floor, as a probe receiver at each point would measure them."""

import math

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.network.channel import probe_channel
from vlcgui.network.front_end import clipping_of
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.links import link_model
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps import layers
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import Layer
from vlcgui.simulation.maps.probe_grid import ProbeGrid
from vlcgui.simulation.maps.quantities import (
    layer_values,
)


def value_at(
    scenario: Scenario, layer: Layer, point_m: tuple[float, float], sent: Transmission | None
) -> float:
    return layer_values(scenario, layer, probe_channel(scenario, np.array([point_m])), sent).item()


class MapMaker:
    def __init__(self, is_fine: bool) -> None:
        self._is_fine = is_fine
        self._gains = ProbeGrid(is_fine)

    def is_ready_for(self, scenario: Scenario, layer: Layer) -> bool:
        return self._gains.is_ready_for(scenario, layer)

    def make(
        self,
        scenario: Scenario,
        layer: Layer,
        sent: Transmission | None = None,
    ) -> FloorMap:
        probes, is_floor, response = self._gains.of(scenario, layer)
        values = layer_values(scenario, layer, probes, sent, response).reshape(is_floor.shape)
        values[~is_floor] = np.nan
        return FloorMap(
            scenario, layer, values, is_floor, _limits(scenario, layer, values), self._is_fine, sent
        )


def _limits(scenario: Scenario, layer: Layer, values: Floats) -> tuple[float, float]:
    if layer.quantity in ("SINR", "Rate"):
        # No slot does much better than a probe alone below the strongest lamp.
        below_m = np.array([(ap.x_m, ap.y_m) for ap in scenario.aps]).reshape(-1, 2)
        unreflected = np.zeros((len(below_m), len(below_m)))
        best_a = probe_channel(scenario, below_m, unreflected).los_a.max(initial=0)
        link = link_model(scenario)
        snr = max(best_a**2 / link.noise_a2(), 1.0)
        if snr < 10:  # lamps that shine elsewhere than down
            return _limits(scenario, layers.POWER, values)
        if layer is layers.RATE:
            return 0, float(link.rate_mbps(np.array(snr)))
        snr = 1 / (1 / snr + clipping_of(scenario.link).distortion)
        top_db = max(10, 5 * round(2 * math.log10(snr)))
        return -10, top_db
    covered = values[~np.isnan(values)]
    if not covered.size:
        return 0, 1
    top = math.ceil(covered.max())
    if layer is layers.POWER:
        return min(top - 1, math.floor(max(covered.min(), top - 30))), top
    return 0, max(top, 1)
