"""Spectra along the UEs' paths. They change little within a hand's width."""

import numpy as np

from vlcgui._arrays import Complexes, Floats, Records
from vlcgui.optics.delays.first_delays import radians_per_m
from vlcgui.optics.delays.spectrum import reflected_spectrum
from vlcgui.optics.setting import Optics

_LONGEST_STRETCH_M, _LONGEST_STRETCH_RAD = 0.07, 0.2


class SpectraAlongPaths:
    def __init__(self, optics: Optics, poses: Records, are_held: bool, mhz: Floats) -> None:
        """For poses [step, UE] at equal time steps."""
        stride_m = np.linalg.norm(np.diff(poses["position_m"], axis=0), axis=2).max(initial=1e-9)
        stretch_m = min(_LONGEST_STRETCH_M, _LONGEST_STRETCH_RAD / radians_per_m(mhz).max())
        self._steps = np.arange(len(poses))
        self._exact = np.union1d(
            self._steps[:: max(1, int(stretch_m / max(stride_m, 1e-9)))], self._steps[-1]
        )
        spectra = reflected_spectrum(optics, poses[self._exact].ravel(), are_held, mhz)
        self._spectra = spectra.reshape(len(self._exact), poses.shape[1], *spectra.shape[1:])

    def at(self, steps: slice) -> Complexes:
        """[step × UE, lamp, 1 + frequency]."""
        places = np.interp(self._steps[steps], self._exact, np.arange(len(self._exact)))
        before, after = (self._spectra[each(places).astype(int)] for each in (np.floor, np.ceil))
        return np.concatenate(before + (places % 1)[:, None, None, None] * (after - before))
