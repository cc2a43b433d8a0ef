"""The reflected light's spectra along the UEs' paths. They change little in a hand's width."""

import numpy as np

from vlcgui._arrays import Complexes, Floats, Records
from vlcgui.optics.delays.first_delays import radians_per_m
from vlcgui.optics.delays.spectrum import reflected_spectrum
from vlcgui.optics.paths import motions_of
from vlcgui.optics.setting import Optics

_MOST_PHASE_RAD = 0.2  # over a stretch, at the highest frequency


class SpectraAlongPaths:
    """The spectra for poses [step, UE] at equal time steps: exact at some, and linear between."""

    def __init__(self, optics: Optics, poses: Records, are_held: bool, mhz: Floats) -> None:
        walking, *turning = motions_of(poses)
        stretch_m = min(walking.longest_stretch, _MOST_PHASE_RAD / radians_per_m(mhz).max())
        motions = [walking._replace(longest_stretch=stretch_m), *turning]
        steps_apart = min(each.longest_stretch / each.stride.max(initial=1e-9) for each in motions)
        self._steps = np.arange(len(poses))
        self._exact = np.union1d(self._steps[:: max(1, int(steps_apart))], self._steps[-1])
        spectra = reflected_spectrum(optics, poses[self._exact].ravel(), are_held, mhz)
        self._spectra = spectra.reshape(len(self._exact), poses.shape[1], *spectra.shape[1:])

    def at(self, steps: slice) -> Complexes:
        """Return the spectra [step, UE, lamp, 1 + frequency] at those steps."""
        places = np.interp(self._steps[steps], self._exact, np.arange(len(self._exact)))
        before = self._spectra[np.floor(places).astype(int)]
        after = self._spectra[np.ceil(places).astype(int)]
        return before + (places % 1)[:, None, None, None] * (after - before)
