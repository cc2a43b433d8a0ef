"""The paper's link: a flat channel, a fixed noise, and Shannon's rate."""

import math
from types import ModuleType

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.network.channel import Channel
from vlcgui.network.hardware import fixed_noise_a2
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception import exact, worst_case
from vlcgui.network.reception.protocol import Reception
from vlcgui.network.reception.streams import sending_of
from vlcgui.scenario.link import Link, measure_of


class PaperLink:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._noise_a2 = fixed_noise_a2(link)
        self._is_exact = measure_of(link) == "exact"

    def noise_a2(self, band_count: int = 1) -> float:
        return self._noise_a2 / band_count

    def rate_mbps(self, sinr: Floats, band_count: int = 1) -> Floats:
        """R = B_c / 4 · log₂(1 + ξ)."""
        return np.log1p(sinr) * (self._link.bandwidth_mhz / band_count / 4 / math.log(2))

    def receive(self, channel: Channel, sent: Transmission) -> Reception:
        """The delivered rate is (1 − P_b) R + P_b R_r, where R_r is the exact rate without LOS."""
        own = np.arange(len(sent.cluster_of_ue))
        sinr = self.sinr(channel, sent, own)
        rate = self.rate_mbps(sinr, sent.band_count)
        if blocked := self._link.blocking_probability:
            dark, noise_a2 = np.zeros_like(channel.los_a), self.noise_a2(sent.band_count)
            in_shadow = exact.at_ues(sending_of(sent), dark, channel.reflected_a, noise_a2, own)
            rate = (1 - blocked) * rate + blocked * self.rate_mbps(in_shadow, sent.band_count)
        return Reception(sinr, rate)

    def sinr(self, channel: Channel, sent: Transmission, wanted: Ints) -> Floats:
        s, e, noise_a2 = channel.los_a, channel.reflected_a, self.noise_a2(sent.band_count)
        return self._measure(sent).at_ues(sending_of(sent), s, e, noise_a2, wanted)

    def probe(self, probes: Channel, sent: Transmission) -> Reception:
        s, e, noise_a2 = probes.los_a, probes.reflected_a, self.noise_a2(sent.band_count)
        if sent.may_leak:
            s, e = s + e, np.zeros_like(e)
        sinr = self._measure(sent).at_probes(sending_of(sent), s, e, noise_a2)
        return Reception(sinr, self.rate_mbps(sinr, sent.band_count))

    def _measure(self, sent: Transmission) -> ModuleType:
        return exact if self._is_exact or sent.may_leak else worst_case
