"""DC-biased OFDM in parts of the band, with clipping, the LED's roll-off and shot noise.

ξ = |a·w|² / (N B_c + Σ other streams |a·w|² + δ Σ_i |a_i|² ‖W(i,:)‖²) in each part.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Complexes, Floats, Ints
from vlcgui.network import hardware
from vlcgui.network.band_parts import Parts
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception import exact
from vlcgui.network.reception.in_parts import powers_heard, strongest_streams
from vlcgui.network.reception.protocol import Reception
from vlcgui.network.reception.streams import sending_of
from vlcgui.optics.setting import Optics
from vlcgui.scenario.model import Scenario

_LIGHT_IN_VIEW = 0.7  # of the light that falls on a receiver, roughly


class Budget(NamedTuple):
    """Powers in A², [part, receiver]."""

    signal: Floats
    interference: Floats
    distortion: Floats
    noise: Floats  # [receiver]

    @property
    def sinr(self) -> Floats:
        return self.signal / (self.noise + self.interference + self.distortion)


class PracticalLink:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._link = scenario, scenario.link
        self._distortion = hardware.clipping_of(scenario.link).distortion

    def budget(self, channel: Channel, sent: Transmission, wanted: Ints | None = None) -> Budget:
        parts = _parts_of(channel)
        return self._budget(parts.los_a + parts.reflected_a, parts.noise_a2, sent, wanted)

    def receive(self, channel: Channel, sent: Transmission) -> Reception:
        found = self._reception(self.budget(channel, sent), sent)
        if blocked := self._link.blocking_probability:
            parts = _parts_of(channel)
            shaded = self._reception(
                self._budget(parts.reflected_a, parts.shaded_noise_a2, sent, None), sent
            )
            return Reception(
                found.sinr, (1 - blocked) * found.rate_mbps + blocked * shaded.rate_mbps
            )
        return found

    def probe(self, probes: Channel, sent: Transmission) -> Reception:
        parts = _parts_of(probes)
        aimed_a = np.ascontiguousarray(
            parts.los_a + parts.reflected_a if sent.may_leak else parts.los_a
        )
        wanted = strongest_streams(sending_of(sent), self._weights(sent), aimed_a)
        return self._reception(self.budget(probes, sent, wanted), sent)

    def noise_a2(self, band_count: int = 1) -> float:
        return self._usual_noise_a2 / band_count

    def rate_mbps(self, sinr: Floats, band_count: int = 1) -> Floats:
        """The modes' steps are smoothed, so that a search can climb them."""
        link, sinr = self._link, sinr / (1 + self._distortion * sinr)
        bits = np.log2(1 + sinr / hardware.margin_of(link))
        if link.rate == "mcs":
            bits = np.interp(
                bits,
                np.log2(np.append(1, 1 + hardware.MCS_FROM)),
                np.append(0, hardware.MCS_BITS_PER_HZ),
            )
        return bits * link.bandwidth_mhz / band_count

    def sinr(self, channel: Channel, sent: Transmission, wanted: Ints) -> Floats:
        noise_a2 = self.noise_a2(sent.band_count)
        return exact.at_ues(sending_of(sent), channel.los_a, channel.reflected_a, noise_a2, wanted)

    @cached_property
    def _usual_noise_a2(self) -> float:
        """Under the room's mean light. The roll-off is counted as more noise."""
        scenario, room, link = self._scenario, self._scenario.room, self._link
        w_per_m2 = sum(ap.power_w for ap in scenario.aps) / (room.width_m * room.depth_m)
        watts = _LIGHT_IN_VIEW * w_per_m2 * Optics.of(scenario).sensor.collecting_area_m2
        light_a = np.array(
            watts * scenario.receiver.responsivity_a_per_w + scenario.receiver.ambient_ua * 1e-6
        )
        noise_a2 = hardware.fixed_noise_a2(link) + hardware.shot_noise_a2(link, light_a)
        return float(noise_a2 / np.exp(2 * np.log(abs(hardware.roll_off(link))).mean()))

    def _weights(self, sent: Transmission) -> Complexes:
        if sent.by_part is not None:
            return sent.by_part
        return np.tile(sent.precoder.astype(complex), (self._link.subbands, 1, 1))

    def _budget(
        self, a: Complexes, noise_a2: Floats, sent: Transmission, wanted: Ints | None
    ) -> Budget:
        wanted = np.arange(a.shape[1]) if wanted is None else wanted
        own, others, lamps = powers_heard(
            sending_of(sent), self._weights(sent), np.ascontiguousarray(a), wanted
        )
        return Budget(own, others, self._distortion * lamps, noise_a2 / sent.band_count)

    def _reception(self, budget: Budget, sent: Transmission) -> Reception:
        sinr, link = budget.sinr, self._link
        bits = hardware.bits_per_hz(link, sinr).sum(axis=0) / link.subbands
        effective = np.expm1(np.log1p(sinr).sum(axis=0) / link.subbands)
        return Reception(effective, bits * link.bandwidth_mhz / sent.band_count)


def _parts_of(channel: Channel) -> Parts:
    assert channel.parts is not None
    return channel.parts
