"""The making of a layer's map from a grid of probe receivers."""

import math

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.network.channel import probe_channel
from vlcgui.network.front_end import clipping_of
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.links import link_model
from vlcgui.optics.glare import why_glare_is_unknown
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps import layers
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.glare_map import glare_of_seats, ugr_grid
from vlcgui.simulation.maps.lamp_gains import floor_mask
from vlcgui.simulation.maps.layers import Layer
from vlcgui.simulation.maps.probe_grid import ProbeGrid, map_shape
from vlcgui.simulation.maps.quantities import layer_values

# The ends of colour bars. They change what is shown, and no value.
_LOWEST_SINR_DB = -10
_LEAST_TOP_SINR_DB = 10
_SINR_STEP_DB = 5  # the top is rounded to this
_LEAST_SNR = 10  # below the lamps; less means that they shine elsewhere than down
_POWER_RANGE_DB = 30  # the widest, so that dark corners leave colours for the rest
_UGR_SCALE = (10, 28)  # from glare that nobody notices to that which nobody accepts


def value_at(
    scenario: Scenario, layer: Layer, point_m: tuple[float, float], sent: Transmission | None
) -> float:
    """Return a layer's value at one point, by a probe of its own."""
    return layer_values(scenario, layer, probe_channel(scenario, np.array([point_m])), sent).item()


class MapMaker:
    """A maker of fine maps or of drafts. It keeps its probes' gains from one map to the next."""

    def __init__(self, is_fine: bool) -> None:
        self._is_fine = is_fine
        self._probes = ProbeGrid(is_fine)

    def is_ready_for(self, scenario: Scenario, layer: Layer) -> bool:
        """Return whether that map can be made without computing any light."""
        return layer is not layers.GLARE and self._probes.is_ready_for(scenario, layer)

    def make(
        self,
        scenario: Scenario,
        layer: Layer,
        sent: Transmission | None = None,
        is_hurried: bool = False,
    ) -> FloorMap:
        """Return the layer's map. `sent` is the slot's transmission, for a layer that needs one.

        `is_hurried` is that of `ProbeGrid.of`, and is for drafts.
        """
        if layer is layers.GLARE:
            return _glare_map(scenario, self._is_fine)
        probes, is_floor, response = self._probes.of(scenario, layer, is_hurried)
        values = layer_values(scenario, layer, probes, sent, response).reshape(is_floor.shape)
        values[~is_floor] = np.nan
        return FloorMap(
            scenario=scenario,
            layer=layer,
            values=values,
            is_floor=is_floor,
            limits=limits_of(scenario, layer, values),
            is_fine=self._is_fine,
            sent=sent,
        )


def _glare_map(scenario: Scenario, is_fine: bool) -> FloorMap:
    """Return the map of the UGR. If that cannot be rated, the map is empty and says why."""
    mask = floor_mask(scenario, map_shape(is_fine, scenario))
    reason = why_glare_is_unknown(scenario)
    values = np.full(mask.is_free.shape, np.nan)
    if not reason:
        values[mask.is_free] = ugr_grid(scenario, mask, is_fine)[mask.is_free]
    return FloorMap(
        scenario=scenario,
        layer=layers.GLARE,
        values=values,
        is_floor=mask.is_free,
        limits=_UGR_SCALE,
        is_fine=is_fine,
        seat_glare=glare_of_seats(scenario) if is_fine and not reason else (),
        remark=reason,
    )


def limits_of(scenario: Scenario, layer: Layer, values: Floats) -> tuple[float, float]:
    """Return the ends of the colour bar.

    Those of an SINR or a rate come from the best SNR in the room, which no slot does much better
    than. So they hold still from slot to slot. All are those of undimmed lamps, so that a dimmed
    room looks darker.
    """
    if (dimming := scenario.lighting.dimming) < 1:
        scenario = scenario.with_fields({"lighting.dimming": 1})
        values = values / dimming if layer is layers.ILLUMINANCE else values
    if layer.quantity not in ("SINR", "Rate"):
        return _limits_of_values(values, is_in_db=layer is layers.POWER)
    snr = _best_snr(scenario)
    if snr < _LEAST_SNR:
        return _limits_of_values(values, is_in_db=True)
    if layer is layers.RATE:
        return 0, float(link_model(scenario).rate_mbps(np.array(snr)))
    with_clipping = 1 / (1 / snr + clipping_of(scenario.link).distortion)
    steps = round(10 / _SINR_STEP_DB * math.log10(with_clipping))
    return _LOWEST_SINR_DB, max(_LEAST_TOP_SINR_DB, _SINR_STEP_DB * steps)


def _best_snr(scenario: Scenario) -> float:
    """Return the SNR of the strongest LOS link to any of the probes right below the lamps."""
    below_m = np.array([(ap.x_m, ap.y_m) for ap in scenario.aps]).reshape(-1, 2)
    unreflected = np.zeros((len(below_m), len(below_m)))
    best_a = probe_channel(scenario, below_m, unreflected).los_a.max(initial=0)
    return best_a**2 / link_model(scenario).noise_a2()


def _limits_of_values(values: Floats, is_in_db: bool) -> tuple[float, float]:
    """Return whole numbers around the values: from 0, or in dB over a bounded range."""
    covered = values[~np.isnan(values)]
    if not covered.size:
        return 0, 1
    top = math.ceil(covered.max())
    if is_in_db:
        return min(top - 1, math.floor(max(covered.min(), top - _POWER_RANGE_DB))), top
    return 0, max(top, 1)
