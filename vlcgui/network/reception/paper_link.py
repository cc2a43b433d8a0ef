"""The paper's link: a flat channel, a fixed noise, and Shannon's rate."""

import math

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.network.channel import Channel
from vlcgui.network.front_end import fixed_noise_a2
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception import worst_case
from vlcgui.network.reception.exact import exact_sinr
from vlcgui.network.reception.powers import own_streams, strongest_streams
from vlcgui.network.reception.protocol import Reception
from vlcgui.scenario.link import Link, measure_of


class PaperLink:
    """The `LinkModel` of Li et al.: ACO-OFDM, with `worst_case` or `exact` interference."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._noise_a2 = fixed_noise_a2(link)
        self._is_exact = measure_of(link) == "exact"

    def noise_a2(self, band_count: int = 1) -> float:
        return self._noise_a2 / band_count

    def rate_mbps(self, sinr: Floats, band_count: int = 1) -> Floats:
        """Return R = B_c / 4 · log₂(1 + ξ). ACO-OFDM has data on a quarter of its subcarriers."""
        return np.log1p(sinr) * (self._link.bandwidth_mhz / band_count / 4 / math.log(2))

    def receive(self, channel: Channel, sent: Transmission) -> Reception:
        """Return each UE's SINR, and its delivered rate (1 − P_b) R + P_b R_r (eq. 22).

        P_b is the probability of blocking, and R_r is the `exact` rate without the direct light.
        """
        own = own_streams(sent)
        sinr = self.sinr(channel, sent, own)
        rate = self.rate_mbps(sinr, sent.band_count)
        if blocked := self._link.blocking_probability:
            shaded = exact_sinr(channel.reflected_a, sent, self.noise_a2(sent.band_count), own)
            rate = (1 - blocked) * rate + blocked * self.rate_mbps(shaded, sent.band_count)
        return Reception(sinr, rate)

    def sinr(self, channel: Channel, sent: Transmission, wanted: Ints) -> Floats:
        noise_a2 = self.noise_a2(sent.band_count)
        if self._is_exact or sent.has_own_precoder:
            return exact_sinr(channel.total_a, sent, noise_a2, wanted)
        return worst_case.at_ues(channel, sent, noise_a2, wanted)

    def probe(self, probes: Channel, sent: Transmission) -> Reception:
        if self._is_exact or sent.has_own_precoder:
            aimed_a = probes.total_a if sent.has_own_precoder else probes.los_a
            sinr = self.sinr(probes, sent, strongest_streams(sent, aimed_a[..., None]))
        else:
            sinr = worst_case.at_probes(probes, sent, self.noise_a2(sent.band_count))
        return Reception(sinr, self.rate_mbps(sinr, sent.band_count))
