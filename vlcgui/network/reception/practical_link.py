"""The practical link: DC-biased OFDM in subbands, with clipping, roll-off and shot noise.

In each subband, ξ = |a·w|² / (N B_c + Σ other streams |a·w|² + δ Σ_i |a_i|² ‖W(i,:)‖²), where N is
the noise density, B_c the band's width, and δ the clipping distortion.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Complexes, Floats, Ints
from vlcgui._kernel import kernel_without_heap
from vlcgui._lanes import LANES, Lanes, any_lane, load, sum_of_lanes, where, zero_for
from vlcgui.network import front_end
from vlcgui.network.channel import Channel
from vlcgui.network.link_adaptation import MCS_BITS_PER_HZ, MCS_FROM, margin_of, uses_mcs
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.exact import exact_sinr
from vlcgui.network.reception.powers import Powers, own_streams, powers_heard, strongest_streams
from vlcgui.network.reception.protocol import Reception
from vlcgui.optics.setting import Optics
from vlcgui.scenario.lamps.output import signal_powers_w
from vlcgui.scenario.model import Scenario

_LIGHT_IN_VIEW = 0.7  # roughly the share of the light on a receiver that is in its field of view


class _Modem(NamedTuple):
    """The settings that turn received powers into a rate, in a form that a kernel can take."""

    distortion: float  # δ
    margin: float  # a power ratio
    uses_mcs: bool


class PracticalLink:
    """The `LinkModel` with link adaptation in each subband. Its interference is always `exact`."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        link = scenario.link
        self._link = link
        distortion = front_end.clipping_of(link).distortion
        self._modem = _Modem(distortion, margin_of(link), uses_mcs(link))

    def receive(self, channel: Channel, sent: Transmission) -> Reception:
        subbands = channel.subbands
        own = own_streams(sent)
        clear = self._decode(subbands.total_a, subbands.noise_a2, sent, own)
        if blocked := self._link.blocking_probability:
            shaded = self._decode(subbands.reflected_a, subbands.shaded_noise_a2, sent, own)
            rate_mbps = (1 - blocked) * clear.rate_mbps + blocked * shaded.rate_mbps
            return Reception(clear.sinr, rate_mbps)
        return clear

    def probe(self, probes: Channel, sent: Transmission) -> Reception:
        subbands = probes.subbands
        aimed_a = subbands.total_a if sent.has_own_precoder else subbands.los_a
        wanted = strongest_streams(sent, aimed_a)
        return self._decode(subbands.total_a, subbands.noise_a2, sent, wanted)

    def noise_a2(self, band_count: int = 1) -> float:
        return self._usual_noise_a2 / band_count

    def rate_mbps(self, sinr: Floats, band_count: int = 1) -> Floats:
        """Return an estimate of the rate at a flat channel's SINR, by which schemes rank UEs.

        The steps from one MCS to the next are smoothed, so that a search can climb them.
        """
        sinr = sinr / (1 + self._modem.distortion * sinr)
        bits = np.log2(1 + sinr / self._modem.margin)
        if self._modem.uses_mcs:
            shannon_bits = np.log2(np.append(1, 1 + MCS_FROM))
            bits = np.interp(bits, shannon_bits, np.append(0, MCS_BITS_PER_HZ))
        return bits * self._link.bandwidth_mhz / band_count

    def sinr(self, channel: Channel, sent: Transmission, wanted: Ints) -> Floats:
        return exact_sinr(channel.total_a, sent, self.noise_a2(sent.band_count), wanted)

    @cached_property
    def _usual_noise_a2(self) -> float:
        """The noise under the room's mean light. The roll-off is counted as more noise."""
        scenario = self._scenario
        link = self._link
        floor_m2 = scenario.room.width_m * scenario.room.depth_m
        w_per_m2 = sum(signal_powers_w(scenario).tolist()) / floor_m2
        watts = _LIGHT_IN_VIEW * w_per_m2 * Optics.of(scenario).sensor.collecting_area_m2
        light_a = np.array(
            watts * scenario.receiver.responsivity_a_per_w + scenario.receiver.ambient_ua * 1e-6
        )
        noise_a2 = front_end.fixed_noise_a2(link) + front_end.shot_noise_a2(link, light_a)
        return float(noise_a2 / np.exp(2 * np.log(abs(front_end.roll_off(link))).mean()))

    def _decode(
        self, amplitudes_a: Complexes, noise_a2: Floats, sent: Transmission, wanted: Ints
    ) -> Reception:
        """Return the effective SINR and the rate of the stream that each receiver wants."""
        heard = powers_heard(sent, amplitudes_a, wanted)
        sinr = np.zeros(wanted.shape)
        bits_per_hz = np.zeros(wanted.shape)
        noise_a2 = noise_a2 / sent.band_count
        _adapt_link(self._modem, amplitudes_a, heard, noise_a2, sinr, bits_per_hz)
        return Reception(sinr, bits_per_hz * self._link.bandwidth_mhz / sent.band_count)


@kernel_without_heap
def _adapt_link(
    modem: _Modem, a: Complexes, heard: Powers, noise_a2: Floats, sinr: Floats, bits_per_hz: Floats
) -> None:
    """Write each receiver's effective SINR, and its mean spectral efficiency over the subbands.

    The effective SINR is the one whose capacity is the mean of the subbands' capacities. The
    amplitudes `a` only tell the kernel which kind of number to work in.
    """
    zero = zero_for(a)
    snapshot_count, receiver_count, subband_count = heard.signal.shape
    for n in range(snapshot_count):
        for j in range(receiver_count):
            nats = 0.0
            bits = 0.0
            for first in range(0, subband_count, LANES):
                signal_a2 = load(heard.signal[n, j], first, zero)
                if not any_lane(signal_a2):
                    continue
                unwanted_a2 = noise_a2[n, j] + load(heard.interference[n, j], first, zero)
                unwanted_a2 += modem.distortion * load(heard.of_lamps[n, j], first, zero)
                in_subbands = signal_a2 / unwanted_a2
                nats += sum_of_lanes(math.log1p(in_subbands), subband_count - first)
                bits += sum_of_lanes(_bits_per_hz(modem, in_subbands, zero), subband_count - first)
            if nats:
                sinr[n, j] = math.expm1(nats / subband_count)
                bits_per_hz[n, j] = bits / subband_count


@kernel_without_heap
def _bits_per_hz(modem: _Modem, sinr: Lanes, zero: Lanes) -> Lanes:
    """Return what `link_adaptation.bits_per_hz` does, for lanes of subbands."""
    usable = sinr / modem.margin
    if not modem.uses_mcs:
        return math.log1p(usable) / math.log(2)
    bits = zero
    for mcs in range(len(MCS_FROM)):
        bits = where(usable >= MCS_FROM[mcs], MCS_BITS_PER_HZ[mcs], bits)
    return bits
