"""The frequency response of the NLOS light at a few frequencies, for many receivers at once.

A spectrum is [receiver, lamp, 1 + frequency], with 0 Hz first. It is right to a few percent, so
only its `response_of` is used, together with the accurate gain.
"""

import cmath
import functools
import threading
import zlib
from collections import OrderedDict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import Complexes, Floats, Records
from vlcgui._checkpoint import holding, in_chunks
from vlcgui._cores import chunks_of, in_rounds
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.delays.arrivals import USUAL, Arrivals, arrivals_of, coarse_mesh
from vlcgui.optics.delays.first_delays import (
    bins_for,
    diagonal_m,
    first_profiles,
    phasors_of_bins,
    radians_per_m,
)
from vlcgui.optics.delays.view_factors import ViewFactors, view_factors_of
from vlcgui.optics.reflected import first_reflection, is_reflecting, later_reflections, lifted_lamps
from vlcgui.optics.setting import Optics
from vlcgui.scenario.parts import Room, counted_bounces

_LEAST_RESOLVED_MHZ = 20  # bins and panels are at least fine enough for this frequency
_BIN_RAD = 0.15  # the phase over one bin, at the highest frequency
_PANEL_RAD = 2.0  # the phase over one panel of four Gauss nodes, likewise
_SLOW_RAD = 0.02  # the phase over the room's diagonal at `slow_mhz`
_BINS_AT_A_TIME = 2_000_000  # of all links' profiles together, which is 16 MB
_VIEWS_AT_A_TIME = 32  # receivers between two checkpoints
_MOST_BYTES_KEPT = 300 * 2**20  # of the lamps' spectra, however many lamps there are
_ROOMS_KEPT = 40  # nor are more kept than so many times what the lamps at hand take

# The exitance [patch, 1 + frequency]. Each frequency is kept less the value at 0 Hz.
PatchSpectra = NDArray[np.complex64]
_spectra_by_lamp: OrderedDict[Any, PatchSpectra] = OrderedDict()
_lock = threading.Lock()  # the map and the run ask at the same time


def reflected_spectrum(
    optics: Optics, receivers: Records, are_held: bool, mhz: Floats
) -> Complexes:
    """Return the spectrum of all bounces. The first and the later ones are mixed by their gains."""
    if counted_bounces(optics.room) < 2:
        return first_spectrum(optics, receivers, are_held, mhz)
    return gain_and_spectrum(optics, receivers, are_held, mhz)[1]


def gain_and_spectrum(
    optics: Optics, receivers: Records, are_held: bool, mhz: Floats
) -> tuple[Floats, Complexes]:
    """Return what `reflected_gain` and `reflected_spectrum` do, in less time than both take."""
    first_gain = first_reflection(optics, receivers, are_held)
    first = first_spectrum(optics, receivers, are_held, mhz)
    if counted_bounces(optics.room) < 2:
        return first_gain, first
    later_gain = later_reflections(optics, receivers, are_held)
    later = later_spectrum(optics, receivers, are_held, mhz)
    _scale_to(first_gain, first)
    _scale_to(later_gain, later)
    return first_gain + later_gain, first + later


def _scale_to(gain: Floats, spectrum: Complexes) -> None:
    """Scale each link's spectrum so that its value at 0 Hz is the gain, unless that value is 0."""
    at_dc = spectrum[..., 0].real
    spectrum *= (gain / np.where(at_dc > 0, at_dc, 1))[..., None]


def first_spectrum(optics: Optics, receivers: Records, are_held: bool, mhz: Floats) -> Complexes:
    """Return the first bounce's spectrum, as the Fourier transform of its delay profile."""
    per_m = float(radians_per_m(np.append(mhz, _LEAST_RESOLVED_MHZ)).max())
    bins = bins_for(optics.room, _BIN_RAD / per_m, _PANEL_RAD / per_m)
    phasors = phasors_of_bins(bins.number, bins.width_m, np.append(0, mhz)).view(float)
    spectrum = np.zeros((len(receivers), optics.lamp_count, 1 + len(mhz)), complex)

    def work(chunk: slice) -> None:
        profiles = first_profiles(optics, receivers[chunk], are_held, bins)
        spectrum[chunk] = (profiles @ phasors).view(complex)

    size = _BINS_AT_A_TIME // (bins.number * (1 + optics.lamp_count))
    count = len(receivers) if is_reflecting(optics) else 0
    in_chunks("Timing reflected light", count, size, work)
    return spectrum


def later_spectrum(optics: Optics, receivers: Records, are_held: bool, mhz: Floats) -> Complexes:
    """Return the later bounces' spectrum, which each receiver gathers from the patches."""
    spectrum = np.zeros((len(receivers), optics.lamp_count, 1 + len(mhz)), complex)
    if spectrum.size and counted_bounces(optics.room) > 1 and is_reflecting(optics):
        of_patches = patch_spectra(optics, tuple(mhz.tolist()))
        per_m = radians_per_m(mhz)

        def work(chunk: slice) -> None:
            views = view_factors_of(optics, receivers[chunk], are_held, USUAL)
            _gather(views, of_patches, per_m, np.empty(len(mhz), complex), spectrum[chunk])

        in_rounds("Timing reflected light", work, chunks_of(len(receivers), _VIEWS_AT_A_TIME))
    return spectrum


def response_of(spectrum: Complexes, room: Room, distance_m: Floats, mhz: Floats) -> Complexes:
    """Return H(f) / H(0), [..., frequency]. It is rough where light was too faint to be timed."""
    at_dc = spectrum[..., :1].real
    response = spectrum[..., 1:] / np.where(at_dc > 0, at_dc, 1)
    is_missed = at_dc[..., 0] <= 0
    if is_missed.any():
        response[is_missed] = rough_response(room, distance_m[is_missed], mhz)
    return response


def rough_response(room: Room, distance_m: Floats, mhz: Floats) -> Complexes:
    """Return a rough H(f) / H(0), [..., frequency], for drafts.

    It is that of an exponential decay, which starts with the direct light and lasts for the room's
    mean free path, 4V / S.
    """
    free_path_m = 2 / (1 / room.width_m + 1 / room.depth_m + 1 / room.height_m)
    per_m = radians_per_m(mhz)
    return np.exp(-1j * distance_m[..., None] * per_m) / (1 + 1j * per_m * free_path_m)


def slow_mhz(room: Room) -> float:
    """Return a frequency so low that |H(f)| / H(0) is exp(−(2πf σ)² / 2), for a delay spread σ."""
    return float(_SLOW_RAD / diagonal_m(room) / radians_per_m(np.ones(1))[0])


def spread_ns(room: Room, response: Complexes) -> Floats:
    """Return the RMS delay spread, from H(f) / H(0) at `slow_mhz`."""
    return np.sqrt(-2 * np.log(abs(response).clip(1e-300, 1))) / (2e-3 * np.pi * slow_mhz(room))


@functools.lru_cache(maxsize=2)
def patch_spectra(optics: Optics, mhz: tuple[float, ...]) -> PatchSpectra:
    """Return the exitance [patch, lamp, 1 + frequency] of later bounces.

    Each lamp's is kept, so moving one lamp recomputes one.
    """
    mesh = coarse_mesh(optics, USUAL)
    lamps = lifted_lamps(optics)
    key_of_room = (optics.room, optics.obstacles, zlib.crc32(lamps.patterns.data), mhz)
    of_patches = np.empty((len(mesh.patches), optics.lamp_count, 1 + len(mhz)), np.complex64)
    per_m = radians_per_m(np.array(mhz))
    keys = [(key_of_room, each.tobytes()) for each in lamps.each]

    def trace_lamp(number: int) -> None:
        sums = np.zeros(of_patches[:, 0].shape, complex)
        phasors = np.empty(len(mhz), complex)
        for each in arrivals_of(optics, number, USUAL, optics.room.bounces):
            _add_arrivals(each, per_m, phasors, sums)
        _spectra_by_lamp[keys[number]] = sums.astype(np.complex64)

    with holding(_lock):
        missing = [number for number, key in enumerate(keys) if key not in _spectra_by_lamp]
        in_rounds("Timing later bounces", trace_lamp, missing)
        for number, key in enumerate(keys):
            of_patches[:, number] = _spectra_by_lamp[key]
            _spectra_by_lamp.move_to_end(key)
        kept_bytes = sum(each.nbytes for each in _spectra_by_lamp.values())
        while kept_bytes > min(_MOST_BYTES_KEPT, _ROOMS_KEPT * of_patches.nbytes):
            kept_bytes -= _spectra_by_lamp.popitem(last=False)[1].nbytes
    return of_patches


@kernel_without_heap
def _add_arrivals(arrivals: Arrivals, per_m: Floats, phasors: Complexes, sums: Complexes) -> None:
    """Add one bounce's arrivals to `sums` [patch, 1 + frequency]. `phasors` is scratch."""
    for n, patch in enumerate(arrivals.patches):
        fill_phasors(arrivals.lengths_m[n], per_m, phasors)
        sums[patch, 0] += arrivals.exitance[n]
        for k in range(len(per_m)):
            sums[patch, 1 + k] += arrivals.exitance[n] * (phasors[k] - 1)


@kernel_without_heap
def _gather(
    views: ViewFactors,
    of_patches: PatchSpectra,
    per_m: Floats,
    phasors: Complexes,
    spectrum: Complexes,
) -> None:
    """Add the light of each patch to each receiver's spectrum, delayed by the way between them."""
    for j in range(len(spectrum)):
        for patch in range(len(of_patches)):
            gain = views.gain[j, patch]
            if gain:
                fill_phasors(views.distance_m[j, patch], per_m, phasors)
                for lamp in range(of_patches.shape[1]):
                    at_dc = np.float64(of_patches[patch, lamp, 0].real)
                    spectrum[j, lamp, 0] += gain * at_dc
                    for k in range(len(per_m)):
                        spectrum[j, lamp, 1 + k] += (
                            gain * phasors[k] * (at_dc + of_patches[patch, lamp, 1 + k])
                        )


@kernel_inlined
def fill_phasors(length_m: float, per_m: Floats, phasors: Complexes) -> None:
    """Write exp(−jkl) for each wavenumber k. Equal steps of k cost only a multiplication each."""
    phasor = 1 + 0j
    before = 0.0
    step = 0.0
    turn = 1 + 0j
    for k in range(len(per_m)):
        if abs(per_m[k] - before - step) > 1e-12 * abs(step):
            step = per_m[k] - before
            turn = cmath.rect(1.0, -step * length_m)
        phasor = phasor * turn
        before = per_m[k]
        phasors[k] = phasor
