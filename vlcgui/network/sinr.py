"""SINR and rate, at the UEs and at any probe point."""

import math
from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.network.channel import Channel
from vlcgui.network.transmission import Transmission
from vlcgui.scenario.parts import Link

_STRONGEST = -2  # in place of a UE's index: decode whichever stream is strongest


def noise_a2(link: Link, band_count: int = 1) -> float:
    return link.noise_psd_a2_per_hz * link.bandwidth_mhz * 1e6 / band_count


def rate_mbps(link: Link, band_count: int, sinr: Floats) -> Floats:
    """R = B_c / 4 · log₂(1 + ξ)."""
    return np.log1p(sinr) * (link.bandwidth_mhz / band_count / 4 / math.log(2))


@dataclass(frozen=True, slots=True)
class Reception:
    sinr: Floats  # [UE]; 0 where not scheduled
    rate_mbps: Floats  # [UE]; delivered, so blocking is allowed for


def receive(link: Link, channel: Channel, sent: Transmission) -> Reception:
    """The delivered rate is (1 − P_b) R + P_b R_r, where R_r is the exact rate without LOS."""
    own = np.arange(len(sent.cluster_of_ue))
    exact = link.interference == "exact"
    sinr = _sinr(link, channel.los_a, channel.reflected_a, sent, own, exact)
    rate = rate_mbps(link, sent.band_count, sinr)
    if blocked := link.blocking_probability:
        in_shadow = _sinr(link, np.zeros_like(channel.los_a), channel.reflected_a, sent, own, True)
        rate = (1 - blocked) * rate + blocked * rate_mbps(link, sent.band_count, in_shadow)
    return Reception(sinr, rate)


def worst_case_sinr(link: Link, channel: Channel, sent: Transmission) -> Floats:
    own = np.arange(len(sent.cluster_of_ue))
    return _sinr(link, channel.los_a, channel.reflected_a, sent, own, False)


def probe_sinr(link: Link, probes: Channel, sent: Transmission) -> Floats:
    """At each probe, the SINR of the stream with the most LOS power; 0 where there is none."""
    wanted = np.full(len(probes.los_a), _STRONGEST)
    return _sinr(link, probes.los_a, probes.reflected_a, sent, wanted, link.interference == "exact")


def _sinr(
    link: Link, los_a: Floats, reflected_a: Floats, sent: Transmission, wanted: Ints, exact: bool
) -> Floats:
    sinr = np.zeros(len(wanted))
    _fill_sinr(
        los_a,
        reflected_a,
        sent.precoder,
        sent.cluster_of_ap,
        sent.band_of_ap,
        sent.idle_streams,
        wanted,
        exact,
        noise_a2(link, sent.band_count),
        sinr,
    )
    return sinr


@kernel
def _fill_sinr(
    los_a: Floats,
    reflected_a: Floats,
    precoder: Floats,
    of_ap: Ints,
    band_of_ap: Ints,
    idle_streams: bool,
    wanted: Ints,
    exact: bool,
    noise: float,
    sinr: Floats,
) -> None:
    """Streams are numbered by UE, and then by idle AP."""
    ap_count, ue_count = precoder.shape
    streams = ue_count + ap_count
    lead_ap = np.empty(streams, np.int64)  # the first AP that sends the stream
    lead_ap.fill(NONE)
    for i in range(ap_count - 1, -1, -1):
        if of_ap[i] == NONE and idle_streams:
            lead_ap[ue_count + i] = i
        for k in range(ue_count):
            if precoder[i, k] != 0:
                lead_ap[k] = i
    direct, echo = np.empty(streams), np.empty(streams)
    echo.fill(0.0)
    for j in range(len(wanted)):
        own = wanted[j]
        if own != _STRONGEST and lead_ap[own] == NONE:
            continue
        is_probe = own == _STRONGEST
        if is_probe or exact:
            _hear(los_a[j], precoder, of_ap, idle_streams, direct)
        if is_probe:
            own = _strongest(direct, lead_ap)
            if own == NONE:
                continue
        cluster, band = of_ap[lead_ap[own]], band_of_ap[lead_ap[own]]
        signal, unwanted = 0.0, noise
        if exact:
            _hear(reflected_a[j], precoder, of_ap, idle_streams, echo)
        else:
            for i in range(ap_count):
                is_inside = of_ap[i] == cluster if cluster != NONE else i == lead_ap[own]
                if is_inside and not is_probe:
                    signal += los_a[j, i] * precoder[i, own]
                elif not is_inside and band_of_ap[i] == band:
                    # (t s + e)², but a probe hears the s² part through the precoders, below.
                    sent_a = los_a[j, i] if idle_streams or of_ap[i] != NONE else 0.0
                    unwanted += reflected_a[j, i] * (2 * sent_a + reflected_a[j, i])
                    unwanted += 0.0 if is_probe else sent_a**2
        if is_probe or exact:
            signal = direct[own] + echo[own]
            for k in range(streams):
                if k != own and lead_ap[k] != NONE and band_of_ap[lead_ap[k]] == band:
                    unwanted += (direct[k] + echo[k]) ** 2
        sinr[j] = signal**2 / unwanted


@kernel
def _hear(
    amplitude_a: Floats, precoder: Floats, of_ap: Ints, idle_streams: bool, heard: Floats
) -> None:
    """Each stream's amplitude at one receiver."""
    ap_count, ue_count = precoder.shape
    heard.fill(0.0)
    for i in range(ap_count):
        amplitude = amplitude_a[i]
        if amplitude == 0:
            continue
        if of_ap[i] != NONE:
            for k in range(ue_count):
                heard[k] += amplitude * precoder[i, k]
        elif idle_streams:
            heard[ue_count + i] = amplitude


@kernel
def _strongest(direct: Floats, lead_ap: Ints) -> int:
    """A tie goes to the lower AP, as it does when a UE joins one."""
    best, best_a = NONE, 0.0
    for k in range(len(direct)):
        heard_a = abs(direct[k])
        if heard_a > best_a or (heard_a == best_a > 0 and lead_ap[k] < lead_ap[best]):
            best, best_a = k, heard_a
    return best
