"""The channel impulse response (CIR) of single links, its delay spread and its bandwidth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Complexes, Floats, Records
from vlcgui._checkpoint import doing
from vlcgui._kernel import kernel_without_heap
from vlcgui._results import Origin, Result
from vlcgui.optics.arithmetic import add_to_bins
from vlcgui.optics.delays.arrivals import FINE, ROUGH, Arrivals, arrivals_of
from vlcgui.optics.delays.first_delays import (
    LIGHT_M_PER_NS,
    bins_for,
    first_profiles,
    phasors_of_bins,
    radians_per_m,
)
from vlcgui.optics.delays.view_factors import view_factors_of
from vlcgui.optics.direct import los_gain
from vlcgui.optics.reflected import first_reflection, is_reflecting, later_reflections
from vlcgui.optics.setting import Optics
from vlcgui.scenario.parts import counted_bounces

HIGHEST_MHZ = 1000  # at which a response is given; half the Nyquist frequency of the steps
_STEP_NS = 0.25  # of an impulse response, which is 7.5 cm of path
_PANEL_M = 0.3  # the widest of the first bounce's quadrature; its nodes are about a step apart
_RECEIVERS_AT_A_TIME = 256  # they share a lamp's photons, but all their view factors are in memory
_PADDING = 16  # of the transform, so that no dip falls between two of its frequencies


@dataclass(frozen=True, eq=False)
class ImpulseResponse(Result):
    """One link's impulse response. Direct light is one instant, and reflected light is in steps."""

    los: float
    los_delay_ns: float
    step_ns: float
    # [bounce − 1, step]: the gain that arrives in each step. If the room has "all" bounces, the
    # last row holds the twentieth and all after it.
    by_bounce: Floats
    _origin: Origin = field(default_factory=Origin, repr=False)
    _link: Any = field(default=None, repr=False)  # what its figures say of it

    @property
    def time_ns(self) -> Floats:
        """The time of each step, since the light left the lamp."""
        return self.step_ns * np.arange(self.by_bounce.shape[1], dtype=float)

    @property
    def gain(self) -> float:
        """The DC gain H(0)."""
        return self.los + float(self.by_bounce.sum())

    @property
    def delay_spread_ns(self) -> float | None:
        """The RMS delay spread, weighted by h. It is None if no light arrives."""
        if not self.gain:
            return None
        shares = np.append(self.by_bounce.sum(axis=0), self.los) / self.gain
        times_ns = np.append(self.time_ns, self.los_delay_ns)
        return math.sqrt(shares @ (times_ns - shares @ times_ns) ** 2)

    @cached_property
    def bandwidth_mhz(self) -> float | None:
        """The frequency at which |H| first falls to H(0) / √2, or None if that is above 1 GHz."""
        level = self.gain / math.sqrt(2)
        reflected = self.by_bounce.sum(axis=0)
        if self.los - reflected.sum() >= level:
            return None
        count = 2 ** math.ceil(math.log2(_PADDING * len(reflected)))
        mhz = np.fft.rfftfreq(count, self.step_ns / 1000).astype(float)
        response = np.fft.rfft(reflected, count) / np.sinc(mhz * self.step_ns / 1000) ** 2
        magnitude = abs(response + self._direct(mhz))[mhz <= HIGHEST_MHZ]
        below = int((magnitude <= level).argmax())
        if not below:
            return None
        return float(np.interp(level, magnitude[[below, below - 1]], mhz[[below, below - 1]]))

    def response(self, mhz: ArrayLike) -> Complexes:
        """Return the frequency response H(f) at each frequency."""
        mhz = np.array(mhz, float, ndmin=1)
        reflected = self.by_bounce.sum(axis=0)
        phasors = phasors_of_bins(len(reflected), self.step_ns * LIGHT_M_PER_NS, abs(mhz))
        return self._direct(mhz) + reflected @ np.where(mhz < 0, phasors.conj(), phasors)

    def _direct(self, mhz: Floats) -> Any:
        return self.los * np.exp(-1j * radians_per_m(mhz) * self.los_delay_ns * LIGHT_M_PER_NS)


def impulse_responses(
    optics: Optics, receivers: Records, are_held: bool, wanted: slice = slice(None)
) -> Iterator[tuple[int, int, ImpulseResponse]]:
    """Yield the receiver's number, the lamp's number and the impulse response of each link.

    Only the `wanted` receivers are yielded, but the holders of all of them shade the direct light.
    """
    los, distance_m = los_gain(optics, receivers, crowd=len(receivers) if are_held else 0)
    numbers = np.arange(len(receivers))[wanted]
    with doing("Computing impulse responses") as reached:
        for start in range(0, len(numbers), _RECEIVERS_AT_A_TIME):
            some = numbers[start : start + _RECEIVERS_AT_A_TIME]
            found = _reflected_profiles(optics, receivers[some], are_held, distance_m[some])
            for done, (n, lamp, step_m, by_bounce) in enumerate(found, start * optics.lamp_count):
                reached(done / (len(numbers) * optics.lamp_count))
                receiver = some[n]
                response = ImpulseResponse(
                    los=float(los[receiver, lamp]),
                    los_delay_ns=float(distance_m[receiver, lamp] / LIGHT_M_PER_NS),
                    step_ns=step_m / LIGHT_M_PER_NS,
                    by_bounce=by_bounce,
                )
                yield receiver, lamp, response


def _reflected_profiles(
    optics: Optics, receivers: Records, are_held: bool, distance_m: Floats
) -> Iterator[tuple[int, int, float, Floats]]:
    """Yield each link's receiver, lamp, bin width in metres and reflected gain [bounce − 1, bin].

    The first bounce and the later ones are each scaled to their accurate gain.
    """
    bounces = counted_bounces(optics.room)
    bins = bins_for(optics.room, _STEP_NS * LIGHT_M_PER_NS, _PANEL_M)
    first = first_reflection(optics, receivers, are_held)
    later = later_reflections(optics, receivers, are_held)
    effort = ROUGH if optics.is_draft else FINE
    has_later = bounces > 1 and is_reflecting(optics)
    views = view_factors_of(optics, receivers, are_held, effort) if has_later else None
    for lamp in range(optics.lamp_count):
        arrivals = list(arrivals_of(optics, lamp, effort, optics.room.bounces)) if views else []
        longest_m = max((each.lengths_m.max(initial=0) for each in arrivals), default=0)
        profiles = first_profiles(optics.with_lamps([lamp]), receivers, are_held, bins)[:, 0]
        for n, profile in enumerate(profiles):
            by_bounce = np.zeros((bounces, bins.number + int(longest_m / bins.width_m)))
            by_bounce[:1, : bins.number] = profile
            for bounce, each in enumerate(arrivals, start=2):
                assert views
                row = by_bounce[min(bounce, bounces) - 1]
                _add_seen(each, views.gain[n], views.distance_m[n], bins.width_m, row)
            straight = int(distance_m[n, lamp] / bins.width_m) + 1
            _scale_to(first[n, lamp], by_bounce[:1], straight)
            _scale_to(later[n, lamp], by_bounce[1:], straight)
            end = np.flatnonzero(by_bounce.any(axis=0)).max(initial=straight) + 2
            yield n, lamp, bins.width_m, by_bounce[:, :end].copy()


def _scale_to(gain: float, profiles: Floats, straight: int) -> None:
    """Scale profiles [bounce, bin] so that they add up to the gain.

    Light that was too faint to be timed goes into the bin `straight`, just after the direct light.
    """
    if gain and not profiles.any():
        profiles[0, straight] = 1
    profiles *= gain / (profiles.sum() or 1)


@kernel_without_heap
def _add_seen(
    arrivals: Arrivals, gain: Floats, distance_m: Floats, bin_m: float, bins: Floats
) -> None:
    """Add the arrivals to one receiver's `bins`, by its `gain` and its distance to each patch."""
    for n, patch in enumerate(arrivals.patches):
        if gain[patch]:
            length_m = arrivals.lengths_m[n] + distance_m[patch]
            add_to_bins(bins, length_m / bin_m, gain[patch] * arrivals.exitance[n])
