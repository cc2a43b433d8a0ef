"""The channel in each part of the practical link's band."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Complexes, Floats
from vlcgui._kernel import kernel_without_heap
from vlcgui.network.hardware import (
    centres_mhz,
    fixed_noise_a2,
    roll_off,
    shot_noise_a2,
    signal_share,
)
from vlcgui.optics.delays.first_delays import radians_per_m
from vlcgui.optics.delays.spectrum import fill_phasors
from vlcgui.scenario.model import Scenario


class Parts(NamedTuple):
    """Amplitudes a = γ μ K P H(f) / (1 + jf / f_LED), and noise over the whole band."""

    los_a: Complexes  # [part, UE, AP]
    reflected_a: Complexes
    noise_a2: Floats  # [UE]
    shaded_noise_a2: Floats  # while its direct light is blocked

    def rows(self, start: int, stop: int) -> "Parts":
        ues = slice(start, stop)
        return Parts(
            self.los_a[:, ues],
            self.reflected_a[:, ues],
            self.noise_a2[ues],
            self.shaded_noise_a2[ues],
        )


def parts_of(
    scenario: Scenario, distance_m: Floats, los_a: Floats, reflected_a: Floats, shape: Complexes
) -> Parts:
    """From the amplitudes at 0 Hz, and the reflected light's H(f) / H(0) [UE, AP, part]."""
    link, amplitudes_a = scenario.link, np.zeros((2, shape.shape[2], *los_a.shape), complex)
    per_m, phasors = radians_per_m(centres_mhz(link)), np.empty(link.subbands, complex)
    shape = np.ascontiguousarray(shape)
    _fill(distance_m, los_a, reflected_a, shape, per_m, roll_off(link), phasors, amplitudes_a)
    other_light_a = (
        reflected_a.sum(axis=1) / signal_share(link) + scenario.receiver.ambient_ua * 1e-6
    )
    shaded_a2 = fixed_noise_a2(link) + shot_noise_a2(link, other_light_a)
    noise_a2 = shaded_a2 + shot_noise_a2(link, los_a.sum(axis=1) / signal_share(link))
    return Parts(amplitudes_a[0], amplitudes_a[1], noise_a2, shaded_a2)


@kernel_without_heap
def _fill(
    distance_m: Floats,
    los_a: Floats,
    reflected_a: Floats,
    shape: Complexes,
    per_m: Floats,
    led: Complexes,
    phasors: Complexes,
    amplitudes_a: Complexes,
) -> None:
    for j in range(los_a.shape[0]):
        for i in range(los_a.shape[1]):
            if los_a[j, i]:
                fill_phasors(distance_m[j, i], per_m, phasors)
                for k in range(len(led)):
                    amplitudes_a[0, k, j, i] = los_a[j, i] * phasors[k] * led[k]
            if reflected_a[j, i]:
                for k in range(len(led)):
                    amplitudes_a[1, k, j, i] = reflected_a[j, i] * shape[j, i, k] * led[k]
