"""What each layer measures at a probe. NaN is where the probe gets nothing."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Complexes, Floats
from vlcgui.network.bands import among_senders, split_bands
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.links import probed
from vlcgui.optics.delays.first_delays import radians_per_m
from vlcgui.optics.delays.spectrum import slow_mhz, spread_ns
from vlcgui.scenario.lamps.output import fluxes_lm, signal_powers_w
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps import layers
from vlcgui.simulation.maps.layers import Layer


class Probing(NamedTuple):
    """All that a layer's function may read."""

    scenario: Scenario
    probes: Channel
    sent: Transmission | None  # this slot's, for the layers that need it
    response: Complexes | None  # of the reflected light, likewise


def layer_values(
    scenario: Scenario,
    layer: Layer,
    probes: Channel,
    sent: Transmission | None,
    response: Complexes | None = None,
) -> Floats:
    """Return the layer's value at each of the probes, [probe]."""
    return _QUANTITIES[layer](
        Probing(scenario=scenario, probes=probes, sent=sent, response=response)
    )


def _aps_in_view(at: Probing) -> Floats:
    return _where_positive(at.probes.links.sum(axis=1).astype(float))


def _illuminance_lx(at: Probing) -> Floats:
    """Return the illuminance. For this layer, the probes' gains are those of lux meters."""
    return (at.probes.los_gain + at.probes.reflected_gain) @ fluxes_lm(at.scenario)


def _power_dbm(at: Probing) -> Floats:
    powers_mw = 1000 * signal_powers_w(at.scenario)
    return _decibels((at.probes.los_gain + at.probes.reflected_gain) @ powers_mw)


def _sinr_db(at: Probing) -> Floats:
    sent = at.sent or _all_aps_sending(at, band_count=1)
    return _decibels(probed(at.scenario, at.probes, sent).sinr)


def _unscheduled_sinr_db(band_count: int, at: Probing) -> Floats:
    """Return the SINR while all APs send, in one band (UFR) or in two (FR-2)."""
    return _sinr_db(at._replace(sent=_all_aps_sending(at, band_count)))


def _rate_mbps(at: Probing) -> Floats:
    heard = probed(at.scenario, at.probes, at.sent or _all_aps_sending(at, band_count=1))
    return np.where(heard.sinr > 0, heard.rate_mbps, np.nan)


def _delay_spread_ns(at: Probing) -> Floats:
    """Return the RMS delay spread of each probe's strongest link.

    It follows from how far |H(f)| / H(0) has fallen at one low frequency.
    """
    probes = at.probes
    room = at.scenario.room
    if at.response is None or not probes.los_a.size:
        return np.full(len(probes.los_a), np.nan)
    link = np.arange(len(probes.los_a)), (probes.los_a + probes.reflected_a).argmax(axis=1)
    los_a = probes.los_a[link]
    reflected_a = probes.reflected_a[link]
    los_phasor = np.exp(-1j * probes.distance_m[link] * radians_per_m(np.array(slow_mhz(room))))
    total_a = los_a + reflected_a
    at_slow_mhz_a = los_a * los_phasor + reflected_a * at.response[link][:, 0]
    response = at_slow_mhz_a / np.where(total_a > 0, total_a, 1)
    return np.where(total_a > 0, spread_ns(room, response), np.nan)


_QUANTITIES: dict[Layer, Callable[[Probing], Floats]] = {
    layers.SINR: _sinr_db,
    layers.RATE: _rate_mbps,
    layers.POWER: _power_dbm,
    layers.APS_IN_VIEW: _aps_in_view,
    layers.SINR_UFR: functools.partial(_unscheduled_sinr_db, 1),
    layers.SINR_FR2: functools.partial(_unscheduled_sinr_db, 2),
    layers.ILLUMINANCE: _illuminance_lx,
    layers.DELAY_SPREAD: _delay_spread_ns,
}


def _all_aps_sending(at: Probing, band_count: int) -> Transmission:
    """Return a transmission without UEs, in which every AP is idle and sends its own stream."""
    nobody = np.full(len(at.scenario.aps), NONE)
    bands = among_senders(split_bands, at.scenario) if band_count == 2 else np.zeros_like(nobody)
    return Transmission(
        cluster_of_ap=nobody,
        cluster_of_ue=nobody[:0],
        stream_weights=at.probes.subbands.los_a[:0].copy(),
        band_of_ap=bands,
        band_count=band_count,
        idle_streams=True,
    )


def _where_positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _decibels(ratio: Floats) -> Floats:
    return 10 * np.log10(_where_positive(ratio))
