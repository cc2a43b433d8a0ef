"""Maps of the floor, as a probe receiver at each point would measure them."""

import math
from collections.abc import Callable

import numpy as np

from vlcgui._arrays import NONE, Floats
from vlcgui.network.bands import split_bands
from vlcgui.network.channel import Channel
from vlcgui.network.sinr import noise_a2, probe_sinr, rate_mbps
from vlcgui.network.transmission import Transmission, combined
from vlcgui.optics.illuminance import lamp_fluxes_lm
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.protocol import never_interrupted
from vlcgui.simulation import layers
from vlcgui.simulation.floor_gains import FloorGains
from vlcgui.simulation.layers import FloorMap, Layer


def layer_values(
    scenario: Scenario, layer: Layer, probes: Channel, sent: Transmission | None
) -> Floats:
    """NaN where the probe gets nothing. `sent` is this slot's, for the layers that need it."""
    if layer is layers.APS_IN_VIEW:
        return _where_positive(probes.links.sum(axis=1).astype(float))
    if layer is layers.ILLUMINANCE:  # here the probes are lux meters
        return (probes.los_gain + probes.reflected_gain) @ lamp_fluxes_lm(scenario)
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
    def __init__(self, is_fine: bool) -> None:
        self._is_fine = is_fine
        self._gains = FloorGains(is_fine)

    def is_ready_for(self, scenario: Scenario, layer: Layer) -> bool:
        return self._gains.is_ready_for(scenario, layer is layers.ILLUMINANCE)

    def make(
        self,
        scenario: Scenario,
        layer: Layer,
        sent: Transmission | None = None,
        checkpoint: Callable[[], None] = never_interrupted,
    ) -> FloorMap:
        probes, is_floor = self._gains.of(scenario, layer is layers.ILLUMINANCE, checkpoint)
        values = layer_values(scenario, layer, probes, sent).reshape(is_floor.shape)
        values[~is_floor] = np.nan
        return FloorMap(
            scenario, layer, values, is_floor, _limits(scenario, layer, values), self._is_fine
        )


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
        if snr < 10:  # lamps that shine elsewhere than down
            return _limits(scenario, layers.POWER, values)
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
