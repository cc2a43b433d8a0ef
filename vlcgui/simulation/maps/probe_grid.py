"""The channel of a grid of probes over the floor, kept from one map to the next."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Complexes
from vlcgui._checkpoint import doing
from vlcgui.network.channel import Channel, channel_of_gains
from vlcgui.network.front_end import centres_mhz
from vlcgui.optics.delays.spectrum import slow_mhz
from vlcgui.optics.illuminance import lux_meter_of
from vlcgui.optics.setting import Optics
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.lamp_gains import GainGrid, LampGains
from vlcgui.simulation.maps.layers import DELAY_SPREAD, ILLUMINANCE, Layer

# More cells show more, and take longer.
_DRAFT_CELLS = 48**2
_FINE_CELLS = 136**2
_MOST_GAINS = 4_000_000  # cells × lamps × frequencies; it bounds the memory of a map
_NOT_IN_A_GAIN = {"id", "power_w", "luminous_flux_lm", "input_w", "price"}  # fields of an AP
_WIDEST_GAP_M = 0.45  # between exact NLOS gains in a real room; a wider one may miss a bright spot

ShapeOf = Callable[[Scenario], tuple[int, int]]  # rows and columns


class Probes(NamedTuple):
    """What the probes of a grid receive."""

    channel: Channel  # row by row
    is_free: Bools  # [y, x]
    response: Complexes | None  # the reflected light's H(f) / H(0), [probe, lamp, frequency]


class _Measurement(NamedTuple):
    """What a layer needs its probes to measure."""

    is_for_lux: bool
    mhz: tuple[float, ...]  # where the frequency response is needed


class ProbeGrid:
    """A grid of probes that keeps each lamp's gains, so that moving a lamp recomputes only its own.

    `size_of` gives the grid's shape for a scenario. `gap_m` is that of `GainGrid`.
    """

    def __init__(
        self, is_fine: bool, size_of: ShapeOf | None = None, gap_m: float = _WIDEST_GAP_M
    ) -> None:
        self._is_fine = is_fine
        self._gap_m = gap_m
        self._size_of = size_of or functools.partial(map_shape, is_fine)
        self._surroundings: object = None  # those in which the kept gains hold
        self._by_lamp: dict[str, LampGains] = {}
        self._latest: tuple[object, Probes] | None = None  # with all that they depend on
        self._computed_for: Scenario | None = None  # that of the latest

    def is_ready_for(self, scenario: Scenario, layer: Layer) -> bool:
        """Return whether `of` would compute nothing."""
        return self._latest is not None and self._latest[0] == _inputs_of(scenario, layer)

    def of(self, scenario: Scenario, layer: Layer, is_hurried: bool = False) -> Probes:
        """Return the probes that the layer needs in that scenario.

        In a hurry, an obstacle that has moved casts new shadows, but reflects as it did before.
        """
        if self._latest and self.is_ready_for(scenario, layer):
            return self._latest[1]
        if is_hurried and (probes := self._with_new_shadows(scenario, layer)):
            return probes
        self._latest = _inputs_of(scenario, layer), self._computed(scenario, layer)
        self._computed_for = scenario
        return self._latest[1]

    def _with_new_shadows(self, scenario: Scenario, layer: Layer) -> Probes | None:
        """Return probes from the kept reflections, or None if more than obstacles has changed."""
        before = self._computed_for
        if before is None or len(before.obstacles) != len(scenario.obstacles):
            return None
        unmoved = scenario.model_copy(update={"obstacles": before.obstacles})
        if not self.is_ready_for(unmoved, layer):
            return None
        optics = self._optics_of(scenario, _measurement_for(scenario, layer).is_for_lux)
        grid = GainGrid(scenario, optics, self._size_of(scenario), self._gap_m)
        kept = [self._by_lamp[key] for key in _keys_of(scenario)]
        return _probes_of(scenario, layer, grid, list(grid.with_new_shadows(kept)))

    def _computed(self, scenario: Scenario, layer: Layer) -> Probes:
        """Return new probes, for which only the lamps that have changed are computed."""
        self._computed_for = None  # until it is done, since it may be stopped
        is_for_lux, mhz = _measurement_for(scenario, layer)
        shape = self._size_of(scenario)
        keys = _keys_of(scenario)
        self._keep_only(keys, (_surroundings_of(scenario, layer), shape))
        missing = [n for n, key in enumerate(keys) if key not in self._by_lamp]
        optics = self._optics_of(scenario, is_for_lux)
        with doing("Computing the map") as reached:
            grid = GainGrid(scenario, optics, shape, self._gap_m)
            for count, gains in enumerate(grid.gains_of(missing, np.array(mhz))):
                self._by_lamp[keys[missing[count]]] = gains
                reached(count / len(missing))
        return _probes_of(scenario, layer, grid, [self._by_lamp[key] for key in keys])

    def _optics_of(self, scenario: Scenario, is_for_lux: bool) -> Optics:
        """Return the probes' optics. A draft takes every lamp as a point, which is quicker."""
        optics = Optics.of(scenario)
        if self._is_fine:
            return lux_meter_of(scenario) if is_for_lux else optics
        return (optics.as_lux_meter() if is_for_lux else optics).as_draft()

    def _keep_only(self, keys: list[str], surroundings: object) -> None:
        """Forget the gains of all other lamps, or of all lamps if the surroundings have changed."""
        kept = self._by_lamp if surroundings == self._surroundings else {}
        self._surroundings = surroundings
        self._by_lamp = {key: kept[key] for key in keys if key in kept}


def _probes_of(scenario: Scenario, layer: Layer, grid: GainGrid, lamps: list[LampGains]) -> Probes:
    """Return the probes' channel, put together from the gains of each lamp."""
    cell_count = len(grid.points_m)
    by_lamp = np.array([(each.distance_m, each.los, each.nlos) for each in lamps])
    distance_m, los, nlos = by_lamp.reshape(-1, 3, cell_count).transpose(1, 2, 0).copy()
    response = None
    if mhz := _measurement_for(scenario, layer).mhz:
        responses = np.array([each.response for each in lamps], complex)
        response = responses.reshape(len(lamps), cell_count, len(mhz)).swapaxes(0, 1)
    # The delay spread and the trials read the response itself, and need no subbands in the channel.
    of_subbands = None if layer is DELAY_SPREAD or layer.is_of_trials else response
    channel = channel_of_gains(scenario, grid.points_m, distance_m, los, nlos, of_subbands)
    return Probes(channel, grid.mask.is_free, response)


def _keys_of(scenario: Scenario) -> list[str]:
    return [ap.model_dump_json(exclude=_NOT_IN_A_GAIN) for ap in scenario.aps]


def _measurement_for(scenario: Scenario, layer: Layer) -> _Measurement:
    mhz: tuple[float, ...] = ()
    if layer is DELAY_SPREAD:
        mhz = (slow_mhz(scenario.room),)
    elif layer.quantity in ("SINR", "Rate", "Throughput"):
        mhz = tuple(centres_mhz(scenario.link).tolist())
    return _Measurement(layer is ILLUMINANCE, mhz)


def _surroundings_of(scenario: Scenario, layer: Layer) -> tuple[object, ...]:
    """Return all that a lamp's gains depend on, besides the lamp and the grid."""
    return (
        scenario.room,
        scenario.receiver,
        scenario.obstacles,
        scenario.luminaires,
        _measurement_for(scenario, layer),
    )


def _inputs_of(scenario: Scenario, layer: Layer) -> tuple[object, ...]:
    """Return all that the probes' channel depends on."""
    return scenario.aps, _surroundings_of(scenario, layer), scenario.link, scenario.lighting


def map_shape(is_fine: bool, scenario: Scenario) -> tuple[int, int]:
    """Return the rows and columns of a map's square cells. There are fewer among many lamps."""
    room = scenario.room
    gains_in_a_cell = len(scenario.aps) * (1 + len(centres_mhz(scenario.link)))
    cells = _FINE_CELLS if is_fine else _DRAFT_CELLS
    cells = min(cells, _MOST_GAINS // max(1, gains_in_a_cell))
    cell_m = math.sqrt(room.width_m * room.depth_m / cells)
    return max(2, round(room.depth_m / cell_m)), max(2, round(room.width_m / cell_m))
