"""Reflected light at a few frequencies, for many receivers at once.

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
from vlcgui.optics.delays.sight import Sight, sight_of
from vlcgui.optics.reflected import first_reflection, is_reflecting, later_reflections, lifted_lamps
from vlcgui.optics.setting import Optics
from vlcgui.scenario.parts import Room

_LEAST_RESOLVED_MHZ = 20
_BIN_RAD, _PANEL_RAD = 0.15, 2.0  # at the highest frequency
_SLOW_RAD = 0.02  # over the room's diagonal
_BINS_AT_A_TIME = 2_000_000
_VIEWS_AT_A_TIME = 32
_MOST_BYTES_KEPT = 300 * 2**20

Glow = NDArray[np.complex64]  # [patch, 1 + frequency]; each frequency less the value at 0 Hz
_glows: OrderedDict[Any, Glow] = OrderedDict()
_lock = threading.Lock()  # the map and the run ask at the same time


def reflected_spectrum(
    optics: Optics, receivers: Records, are_held: bool, mhz: Floats
) -> Complexes:
    first = first_spectrum(optics, receivers, are_held, mhz)
    if optics.room.bounces < 2:
        return first
    later = later_spectrum(optics, receivers, are_held, mhz)
    for spectrum, light in ((first, first_reflection), (later, later_reflections)):
        at_rest = spectrum[..., 0].real
        spectrum *= (light(optics, receivers, are_held) / np.where(at_rest > 0, at_rest, 1))[
            ..., None
        ]
    return first + later


def first_spectrum(optics: Optics, receivers: Records, are_held: bool, mhz: Floats) -> Complexes:
    per_m = float(radians_per_m(np.append(mhz, _LEAST_RESOLVED_MHZ)).max())
    bins = bins_for(optics.room, _BIN_RAD / per_m, _PANEL_RAD / per_m)
    phasors = phasors_of_bins(bins.number, bins.width_m, np.append(0, mhz)).view(float)
    spectrum = np.zeros((len(receivers), optics.lamp_count, 1 + len(mhz)), complex)

    def work(part: slice) -> None:
        spectrum[part] = (first_profiles(optics, receivers[part], are_held, bins) @ phasors).view(
            complex
        )

    size = _BINS_AT_A_TIME // (bins.number * (1 + optics.lamp_count))
    in_chunks("Timing reflected light", len(receivers) * is_reflecting(optics), size, work)
    return spectrum


def later_spectrum(optics: Optics, receivers: Records, are_held: bool, mhz: Floats) -> Complexes:
    spectrum = np.zeros((len(receivers), optics.lamp_count, 1 + len(mhz)), complex)
    if spectrum.size and optics.room.bounces > 1 and is_reflecting(optics):
        glows = _glows_of(optics, tuple(mhz.tolist()))
        per_m = radians_per_m(mhz)

        def work(part: slice) -> None:
            sight = sight_of(optics, receivers[part], are_held, USUAL)
            _gather(sight, glows, per_m, np.empty(len(mhz), complex), spectrum[part])

        in_rounds("Timing reflected light", work, chunks_of(len(receivers), _VIEWS_AT_A_TIME))
    return spectrum


def response_of(spectrum: Complexes, room: Room, distance_m: Floats, mhz: Floats) -> Complexes:
    """H(f) / H(0), [..., frequency]. It is rough where the light was too faint to be timed."""
    at_rest = spectrum[..., :1].real
    response = spectrum[..., 1:] / np.where(at_rest > 0, at_rest, 1)
    if (is_missed := at_rest[..., 0] <= 0).any():
        response[is_missed] = rough_response(room, distance_m[is_missed], mhz)
    return response


def rough_response(room: Room, distance_m: Floats, mhz: Floats) -> Complexes:
    """For drafts: it starts with the direct light, and dies away over the mean free path."""
    free_path_m = 2 / (1 / room.width_m + 1 / room.depth_m + 1 / room.height_m)
    per_m = radians_per_m(mhz)
    return np.exp(-1j * distance_m[..., None] * per_m) / (1 + 1j * per_m * free_path_m)


def slow_mhz(room: Room) -> float:
    """So low that |H(f)| / H(0) is exp(−(2πf σ)² / 2), for the delay spread σ."""
    return float(_SLOW_RAD / diagonal_m(room) / radians_per_m(np.ones(1))[0])


def spread_ns(room: Room, response: Complexes) -> Floats:
    """From H(f) / H(0) at `slow_mhz`."""
    return np.sqrt(-2 * np.log(abs(response).clip(1e-300, 1))) / (2e-3 * np.pi * slow_mhz(room))


@functools.lru_cache(maxsize=2)
def _glows_of(optics: Optics, mhz: tuple[float, ...]) -> Glow:
    """[patch, lamp, 1 + frequency]. Each lamp's is kept, so moving one recomputes one."""
    mesh = coarse_mesh(optics, USUAL)
    lamps = lifted_lamps(optics)
    setting = (optics.room, optics.obstacles, zlib.crc32(lamps.patterns.data), mhz)
    glows = np.empty((len(mesh.patches), optics.lamp_count, 1 + len(mhz)), np.complex64)
    per_m = radians_per_m(np.array(mhz))
    keys = [(setting, each.tobytes()) for each in lamps.each]

    def time_one(number: int) -> None:
        sums = np.zeros(glows[:, 0].shape, complex)
        phasors = np.empty(len(mhz), complex)
        for each in arrivals_of(optics, number, USUAL, optics.room.bounces):
            _add_arrivals(each, per_m, phasors, sums)
        _glows[keys[number]] = sums.astype(np.complex64)

    with holding(_lock):
        missing = [number for number, key in enumerate(keys) if key not in _glows]
        in_rounds("Timing later bounces", time_one, missing)
        for number, key in enumerate(keys):
            glows[:, number] = _glows[key]
            _glows.move_to_end(key)
        kept_bytes = sum(each.nbytes for each in _glows.values())
        while kept_bytes > min(_MOST_BYTES_KEPT, 40 * glows.nbytes):
            kept_bytes -= _glows.popitem(last=False)[1].nbytes
    return glows


@kernel_without_heap
def _add_arrivals(arrivals: Arrivals, per_m: Floats, phasors: Complexes, sums: Complexes) -> None:
    for n, patch in enumerate(arrivals.patches):
        fill_phasors(arrivals.lengths_m[n], per_m, phasors)
        sums[patch, 0] += arrivals.exitance[n]
        for k in range(len(per_m)):
            sums[patch, 1 + k] += arrivals.exitance[n] * (phasors[k] - 1)


@kernel_without_heap
def _gather(
    sight: Sight, glows: Glow, per_m: Floats, phasors: Complexes, spectrum: Complexes
) -> None:
    for j in range(len(spectrum)):
        for patch in range(len(glows)):
            gain = sight.gain[j, patch]
            if gain:
                fill_phasors(sight.distance_m[j, patch], per_m, phasors)
                for lamp in range(glows.shape[1]):
                    at_rest = np.float64(glows[patch, lamp, 0].real)
                    spectrum[j, lamp, 0] += gain * at_rest
                    for k in range(len(per_m)):
                        spectrum[j, lamp, 1 + k] += (
                            gain * phasors[k] * (at_rest + glows[patch, lamp, 1 + k])
                        )


@kernel_inlined
def fill_phasors(length_m: float, per_m: Floats, phasors: Complexes) -> None:
    """exp(−jkl) for each k. Equal steps of k cost only a multiplication each."""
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
