"""For every scheme, precoder and link, against a plain reading of the formulas."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.rooms import random_room, records_of
from vlcgui._files import resource_path
from vlcgui.network.site import Site
from vlcgui.schemes.plugins.loading import schemes_in_file
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.simulation.episode import with_story

SCHEMES = [*BUILT_IN, *schemes_in_file(resource_path("examples") / "own_precoder.py")]
MODES = {
    -0.5: 1 / 2,
    2.5: 1,
    5: 3 / 2,
    8: 2,
    11: 3,
    15.25: 4,
    16.5: 4.5,
    18: 5,
    21.75: 6,
    23.5: 20 / 3,
    27: 7.5,
    29: 25 / 3,
}


def plain_rates(scenario, record, is_worst_case, is_blocked=False):
    link, sent, channel = scenario.link, record.sent, record.channel
    direct = channel.los_gain * (not is_blocked)
    light_a = scenario.receiver.responsivity_a_per_w * np.array([ap.power_w for ap in scenario.aps])
    band_hz, density = (
        link.bandwidth_mhz * 1e6 / sent.band_count,
        np.full(len(direct), link.noise_psd_a2_per_hz),
    )
    if link.model == "paper":
        s, e, distortion = (
            *(math.sqrt(math.pi) * light_a * h[None] for h in (direct, channel.reflected_gain)),
            0,
        )
    else:
        level, mhz = (
            1 / link.modulation_depth,
            (np.arange(link.subbands) + 0.5) * link.bandwidth_mhz / link.subbands,
        )
        k = math.erf(level / math.sqrt(2))
        distortion = (k - 2 * level * stats.norm.pdf(level) + level**2 * (1 - k)) / k**2 - 1
        led = (k / level / (1 + 1j * mhz / link.led_bandwidth_mhz))[:, None, None]
        s = (
            led
            * light_a
            * direct
            * np.exp(-2j * np.pi * mhz[:, None, None] * channel.distance_m / 299.792458)
        )
        e = np.moveaxis(channel.subbands.reflected_a, -1, 0)
        density += (
            2
            * 1.602176634e-19
            * ((direct + channel.reflected_gain) @ light_a + scenario.receiver.ambient_ua * 1e-6)
        )
    idle, rates = np.diag(sent.idle_streams & (sent.cluster_of_ap < 0)), np.zeros(len(direct))
    for part, weights in enumerate(np.array(sent.weights, ndmin=3)):
        assert (abs(weights) ** 2).sum(axis=1).max(initial=0) <= 1 + 1e-9
        for j in np.flatnonzero(weights.any(axis=0)):
            in_band = sent.band_of_ap == sent.band_of_ap[weights[:, j].nonzero()[0][0]]
            streams, a = np.hstack([weights, idle]) * in_band[:, None], s[part, j] + e[part, j]
            heard = abs(a @ streams) ** 2
            signal, unwanted = (
                heard[j],
                np.delete(heard, j).sum()
                + distortion * abs(a) ** 2 @ (abs(streams) ** 2).sum(axis=1),
            )
            if is_worst_case:
                outside, sends = (
                    in_band & (sent.cluster_of_ap != sent.cluster_of_ue[j]),
                    (sent.cluster_of_ap >= 0) | sent.idle_streams,
                )
                signal, unwanted = (
                    (s[0, j] @ weights[:, j]) ** 2,
                    ((sends * s[0, j] + e[0, j])[outside] ** 2).sum(),
                )
            sinr = signal / (unwanted + density[j] * band_hz)
            rates[j] += band_hz / 1e6 * bits_per_hz(link, sinr) / len(s)
    return rates


def bits_per_hz(link, sinr):
    if link.model == "paper":
        return math.log2(1 + sinr) / 4
    sinr /= 10 ** (link.margin_db / 10)
    if link.rate == "shannon":
        return math.log2(1 + sinr)
    return max([0, *(bits * 234 / 272 for db, bits in MODES.items() if sinr >= 10 ** (db / 10))])


@pytest.mark.parametrize("model", ["paper", "practical"])
@pytest.mark.parametrize("precoding", ["zf", "zf_power", "rzf"])
@pytest.mark.parametrize("seed", range(6))
def test_the_rate_follows_from_the_precoder_and_the_true_channel(model, precoding, seed):
    chance = np.random.default_rng([seed, len(model), len(precoding)])
    doubts = [{}, {}, {}, {"csi": "total"}, {"csi_error_db": -15}, {"csi_age_slots": 2}][seed]
    settings = {
        "model": model,
        "precoding": precoding,
        "rate": str(chance.choice(["mcs", "shannon"])),
    } | doubts
    settings |= {
        "subbands": int(chance.choice([1, 3, 8, 11])),
        "modulation_depth": chance.uniform(0.2, 0.6),
    }
    fields = {f"link__{name}": value for name, value in settings.items()}
    fields |= {"mobility__speed_m_per_s": 30, "run__slots": 4, "receiver__ambient_ua": 740}
    scenario = random_room(chance.integers(1000), 6, 8, **fields)
    link, site = scenario.link, Site(scenario)
    may_be_worst_case = (
        (link.interference, model) == ("worst_case", "paper") and precoding != "rzf" and not doubts
    )
    for records in records_of(site, SCHEMES, 0):
        for scheme, record in zip(SCHEMES, records, strict=True):
            is_worst_case = may_be_worst_case and scheme.name not in ("joint", "ridge")
            clear, shaded = (
                plain_rates(scenario, record, is_worst_case),
                plain_rates(scenario, record, False, True),
            )
            expected = clear + link.blocking_probability * (shaded - clear)
            assert record.received.rate_mbps == pytest.approx(expected, rel=1e-6, abs=1e-9), (
                scheme.name
            )
    for scheme, record in zip(SCHEMES, records, strict=True):
        told = with_story(site, scheme.scheduler(), record)
        assert np.array_equal(told.received.rate_mbps, record.received.rate_mbps)
        assert all(step.caption and "nan" not in step.caption for step in told.story)
