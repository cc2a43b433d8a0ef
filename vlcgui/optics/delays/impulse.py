"""The impulse response of single links, and the figures that follow from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Complexes, Floats, Records
from vlcgui._checkpoint import doing
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.arithmetic import add_to_bins
from vlcgui.optics.delays.arrivals import FINE, ROUGH, Arrivals, arrivals_of
from vlcgui.optics.delays.first_delays import (
    LIGHT_M_PER_NS,
    bins_for,
    first_profiles,
    phasors_of_bins,
    radians_per_m,
)
from vlcgui.optics.delays.sight import sight_of
from vlcgui.optics.direct import los_gain
from vlcgui.optics.reflected import first_reflection, is_reflecting, later_reflections
from vlcgui.optics.setting import Optics

HIGHEST_MHZ = 1000
_STEP_NS = 0.25
_PANEL_M = 0.3
_RECEIVERS_AT_A_TIME = 256
_PADDING = 16  # of the transform, so that no dip falls between two of its frequencies


@dataclass(frozen=True, eq=False)
class ImpulseResponse:
    """One link in time. The direct light is one instant; reflected light comes in equal steps."""

    los: float
    los_delay_ns: float
    step_ns: float
    by_bounce: Floats  # [bounce − 1, step]: the gain that arrives in each step

    @property
    def time_ns(self) -> Floats:
        """[step], since the light left the lamp."""
        return self.step_ns * np.arange(self.by_bounce.shape[1], dtype=float)

    @property
    def gain(self) -> float:
        """H(0)."""
        return self.los + float(self.by_bounce.sum())

    @property
    def delay_spread_ns(self) -> float | None:
        """The RMS spread, weighted by h. None if no light arrives."""
        if not self.gain:
            return None
        shares = np.append(self.by_bounce.sum(axis=0), self.los) / self.gain
        times_ns = np.append(self.time_ns, self.los_delay_ns)
        return math.sqrt(shares @ (times_ns - shares @ times_ns) ** 2)

    @cached_property
    def bandwidth_mhz(self) -> float | None:
        """Where |H| first falls to H(0) / √2. None if it does not below 1 GHz."""
        level = self.gain / math.sqrt(2)
        reflected = self.by_bounce.sum(axis=0)
        if self.los - reflected.sum() >= level:
            return None
        count = 2 ** math.ceil(math.log2(_PADDING * len(reflected)))
        mhz = np.fft.rfftfreq(count, self.step_ns / 1000).astype(float)
        response = np.fft.rfft(reflected, count) / np.sinc(mhz * self.step_ns / 1000) ** 2
        size = abs(response + self._direct(mhz))[mhz <= HIGHEST_MHZ]
        if not (below := int((size <= level).argmax())):
            return None
        return float(np.interp(level, size[[below, below - 1]], mhz[[below, below - 1]]))

    def response(self, mhz: ArrayLike) -> Complexes:
        """H(f), [frequency]."""
        mhz = np.array(mhz, float, ndmin=1)
        reflected = self.by_bounce.sum(axis=0)
        phasors = phasors_of_bins(len(reflected), self.step_ns * LIGHT_M_PER_NS, abs(mhz))
        return self._direct(mhz) + reflected @ np.where(mhz < 0, phasors.conj(), phasors)

    def _direct(self, mhz: Floats) -> Any:
        return self.los * np.exp(-1j * radians_per_m(mhz) * self.los_delay_ns * LIGHT_M_PER_NS)


def impulse_responses(
    optics: Optics, receivers: Records, are_held: bool, wanted: slice = slice(None)
) -> Iterator[tuple[int, int, ImpulseResponse]]:
    """With the numbers of the receiver and the lamp. Holders not `wanted` still cast shadows."""
    los, distance_m = los_gain(optics, receivers, len(receivers) * are_held)
    numbers = np.arange(len(receivers))[wanted]
    with doing("Computing impulse responses") as reached:
        for start in range(0, len(numbers), _RECEIVERS_AT_A_TIME):
            some = numbers[start : start + _RECEIVERS_AT_A_TIME]
            found = _reflected(optics, receivers[some], are_held, distance_m[some])
            for done, (n, lamp, step_m, by_bounce) in enumerate(found, start * optics.lamp_count):
                reached(done / (len(numbers) * optics.lamp_count))
                delay_ns = distance_m[some[n], lamp] / LIGHT_M_PER_NS
                step_ns = step_m / LIGHT_M_PER_NS
                yield (
                    some[n],
                    lamp,
                    ImpulseResponse(float(los[some[n], lamp]), float(delay_ns), step_ns, by_bounce),
                )


def _reflected(
    optics: Optics, receivers: Records, are_held: bool, distance_m: Floats
) -> Iterator[tuple[int, int, float, Floats]]:
    """The first bounce and the later ones are each scaled to their accurate gain."""
    bounces = optics.room.bounces
    bins = bins_for(optics.room, _STEP_NS * LIGHT_M_PER_NS, _PANEL_M)
    first, later = (
        light(optics, receivers, are_held) for light in (first_reflection, later_reflections)
    )
    effort = ROUGH if optics.is_draft else FINE
    has_later = bounces > 1 and is_reflecting(optics)
    sight = sight_of(optics, receivers, are_held, effort) if has_later else None
    for lamp in range(optics.lamp_count):
        arrivals = list(arrivals_of(optics, lamp, effort, bounces)) if sight else []
        longest_m = max((each.lengths_m.max(initial=0) for each in arrivals), default=0)
        profiles = first_profiles(optics.with_lamps([lamp]), receivers, are_held, bins)[:, 0]
        for n, profile in enumerate(profiles):
            by_bounce = np.zeros((bounces, bins.number + int(longest_m / bins.width_m)))
            by_bounce[:1, : bins.number] = profile
            for row, each in zip(by_bounce[1:], arrivals, strict=False):
                assert sight
                _add_seen(each, sight.gain[n], sight.distance_m[n], bins.width_m, row)
            straight = int(distance_m[n, lamp] / bins.width_m) + 1
            for rows, gain in ((by_bounce[:1], first[n, lamp]), (by_bounce[1:], later[n, lamp])):
                if gain and not rows.any():  # too faint to be timed
                    rows[0, straight] = 1
                rows *= gain / (rows.sum() or 1)
            end = np.flatnonzero(by_bounce.any(axis=0)).max(initial=straight) + 2
            yield n, lamp, bins.width_m, by_bounce[:, :end].copy()


@kernel_without_heap
def _add_seen(
    arrivals: Arrivals, gain: Floats, distance_m: Floats, bin_m: float, bins: Floats
) -> None:
    for n, patch in enumerate(arrivals.patches):
        if gain[patch]:
            length_m = arrivals.lengths_m[n] + distance_m[patch]
            add_to_bins(bins, length_m / bin_m, gain[patch] * arrivals.exitance[n])
