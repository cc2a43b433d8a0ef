"""The channel in each subband. Under the paper's link there is one, and its numbers are real."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vlcgui._arrays import Amplitudes, Complexes, Floats
from vlcgui._batch import Batched
from vlcgui._kernel import kernel_without_heap
from vlcgui.network.front_end import (
    centres_mhz,
    fixed_noise_a2,
    roll_off,
    shot_noise_a2,
    signal_share,
)
from vlcgui.optics.delays.first_delays import radians_per_m
from vlcgui.optics.delays.spectrum import fill_phasors
from vlcgui.scenario.link import Link
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True, eq=False)
class Subbands(Batched):
    """The amplitudes a = γ μ K P H(f) / (1 + jf / f_LED), and the noise over the whole band.

    γ is the responsivity, μ the modulation depth, K the clipping gain, P the AP's optical power,
    and H(f) the optical channel at the subband's centre.
    """

    los_a: Amplitudes  # [snapshot, UE, AP, subband]
    reflected_a: Amplitudes
    noise_a2: Floats  # [snapshot, UE]
    shaded_noise_a2: Floats  # while the UE's direct light is blocked

    @cached_property
    def total_a(self) -> Amplitudes:
        return self.los_a + self.reflected_a


def flat_band(link: Link, los_a: Floats, reflected_a: Floats) -> Subbands:
    """Return one subband with the amplitudes at 0 Hz, and with the receiver's noise alone."""
    noise_a2 = np.full(los_a.shape[:-1], fixed_noise_a2(link))
    return Subbands(
        los_a=los_a[..., None],
        reflected_a=reflected_a[..., None],
        noise_a2=noise_a2,
        shaded_noise_a2=noise_a2,
    )


def subbands_of(
    scenario: Scenario, distance_m: Floats, los_a: Floats, reflected_a: Floats, response: Complexes
) -> Subbands:
    """Return the subbands for amplitudes at 0 Hz, and the reflected light's H(f) / H(0)."""
    link = scenario.link
    led = roll_off(link)
    direct_a = np.zeros(response.shape, complex)
    per_m = radians_per_m(centres_mhz(link))
    _fill_direct(distance_m.ravel(), los_a.ravel(), per_m, led, direct_a.reshape(-1, len(led)))
    nlos_a = np.multiply(reflected_a[..., None], response, order="C")
    nlos_a *= led
    daylight_a = scenario.receiver.ambient_ua * 1e-6
    other_light_a = reflected_a.sum(axis=-1) / signal_share(link) + daylight_a
    shaded_a2 = fixed_noise_a2(link) + shot_noise_a2(link, other_light_a)
    noise_a2 = shaded_a2 + shot_noise_a2(link, los_a.sum(axis=-1) / signal_share(link))
    return Subbands(
        los_a=direct_a, reflected_a=nlos_a, noise_a2=noise_a2, shaded_noise_a2=shaded_a2
    )


def subbands_first(amplitudes: Amplitudes) -> Amplitudes:
    """Return a matrix [row, column, subband] as users get it.

    That is [subband, row, column] under the practical link, and [row, column] under the paper's.
    """
    if np.iscomplexobj(amplitudes):
        return np.moveaxis(amplitudes, -1, -3)
    return amplitudes[..., 0]


@kernel_without_heap
def _fill_direct(
    distance_m: Floats, los_a: Floats, per_m: Floats, led: Complexes, direct_a: Complexes
) -> None:
    """Write the LOS amplitudes [link, subband], with the phase of the delay and the roll-off."""
    for link in range(len(los_a)):
        if los_a[link]:
            fill_phasors(distance_m[link], per_m, direct_a[link])
            for subband in range(len(led)):
                direct_a[link, subband] = los_a[link] * direct_a[link, subband] * led[subband]
