"""The channel between every UE and every AP at one instant, and the one place that builds it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Records
from vlcgui._batch import Batched
from vlcgui.network.front_end import centres_mhz, signal_share
from vlcgui.network.subbands import Subbands, flat_band, subbands_of
from vlcgui.optics.delays.spectrum import gain_and_spectrum, response_of, rough_response
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.lamps.output import signal_powers_w
from vlcgui.scenario.link import Link, traits_of
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True, eq=False)
class Channel(Batched):
    """The line-of-sight (LOS) and reflected (NLOS) channel, as optical gains and photocurrents.

    Matrices are [snapshot, UE, AP], at 0 Hz. Schemes share one channel, so nobody may write to it.
    """

    ue_position_m: Floats  # [snapshot, UE, 2]
    distance_m: Floats
    los_gain: Floats
    reflected_gain: Floats
    los_a: Floats  # s, the signal's photocurrent at full power; γ √π P h in the paper
    reflected_a: Floats  # e, likewise
    links: Bools  # the link graph's edges
    subbands: Subbands

    @cached_property
    def total_a(self) -> Floats:
        return self.los_a + self.reflected_a

    @property
    def is_flat(self) -> bool:
        """Whether it has the amplitudes at 0 Hz alone, as under the paper's link."""
        return self.subbands.los_a.dtype.kind == "f"

    def flattened(self, link: Link) -> "Channel":
        """Return the channel with its amplitudes at 0 Hz as its only subband."""
        if self.is_flat:
            return self
        return replace(self, subbands=flat_band(link, self.los_a, self.reflected_a))

    def scaled(self, factors: Floats | Bools) -> "Channel":
        """Return the channel with each link's light multiplied by its factor."""
        subbands = replace(
            self.subbands,
            los_a=self.subbands.los_a * factors[..., None],
            reflected_a=self.subbands.reflected_a * factors[..., None],
        )
        return replace(
            self,
            los_gain=self.los_gain * factors,
            reflected_gain=self.reflected_gain * factors,
            los_a=self.los_a * factors,
            reflected_a=self.reflected_a * factors,
            subbands=subbands,
        )

    def of_only(self, is_present: Bools) -> "Channel":
        """Return the channel in which only those UEs [snapshot, UE] have any light or links."""
        if is_present.all():
            return self
        is_kept = is_present[..., None]
        return replace(self.scaled(is_kept), links=self.links & is_kept)


class Nlos(NamedTuple):
    """The reflected (NLOS) light at some poses: computed, interpolated or looked up."""

    gain: Floats  # [..., UE, AP]
    # The spectrum is [..., UE, AP, 1 + subband], with 0 Hz first, and in any scale. Where it is
    # 0 or missing, a rough frequency response stands in.
    spectrum: Complexes | None = None


def build_channel(
    scenario: Scenario,
    optics: Optics,
    poses: Records,
    are_held: bool = False,
    nlos: Nlos | None = None,
    is_flat: bool = False,
) -> Channel:
    """Return the channel of receivers at the poses [..., UE].

    The direct light is always exact. The reflected light takes far longer, so a caller that has it
    already gives it as `nlos`. Receivers that `are_held` have people's bodies beside them. A
    channel that `is_flat` has no subbands, and serves for estimates.
    """
    crowd = poses.shape[-1] if are_held else 0
    los, distance_m = los_gain(optics, poses.ravel(), crowd)
    los = los.reshape(*poses.shape, optics.lamp_count)
    distance_m = distance_m.reshape(los.shape)
    if nlos is None:
        nlos = nlos_at(scenario.link, optics, poses, are_held)
    response = None
    if traits_of(scenario.link).has_subbands and not is_flat:
        mhz = centres_mhz(scenario.link)
        if nlos.spectrum is None:
            response = rough_response(optics.room, distance_m, mhz)
        else:
            response = response_of(nlos.spectrum, optics.room, distance_m, mhz)
    points_m = poses["position_m"][..., :2].copy()
    return channel_of_gains(scenario, points_m, distance_m, los, nlos.gain, response)


def nlos_at(link: Link, optics: Optics, poses: Records, are_held: bool = False) -> Nlos:
    """Compute the reflected light at the poses [..., UE]. A draft gets no spectrum."""
    shape = (*poses.shape, optics.lamp_count)
    if optics.is_draft or not traits_of(link).has_subbands:
        return Nlos(reflected_gain(optics, poses.ravel(), are_held).reshape(shape))
    gain, spectrum = gain_and_spectrum(optics, poses.ravel(), are_held, centres_mhz(link))
    return Nlos(gain.reshape(shape), spectrum.reshape(*shape, spectrum.shape[-1]))


def probe_channel(scenario: Scenario, points_m: Floats, reflected: Floats | None = None) -> Channel:
    """Return the channel of probes that face up at the floor positions [point, 2].

    With the `reflected` gains given, it is flat.
    """
    poses = poses_at(points_m, scenario.receiver.height_m)
    nlos = None if reflected is None else Nlos(reflected)
    return build_channel(scenario, Optics.of(scenario), poses, nlos=nlos, is_flat=nlos is not None)


def channel_of_gains(
    scenario: Scenario,
    points_m: Floats,
    distance_m: Floats,
    los: Floats,
    reflected: Floats,
    response: Complexes | None = None,
) -> Channel:
    """Return the channel with these optical gains [..., UE, AP], and their photocurrents.

    `response` [..., UE, AP, subband] is the reflected light's H(f) / H(0). Without it, the channel
    is flat.
    """
    scale_a = signal_powers_w(scenario)
    scale_a *= scenario.receiver.responsivity_a_per_w * signal_share(scenario.link)
    los_a = np.multiply(los, scale_a, order="C")
    reflected_a = np.multiply(reflected, scale_a, order="C")
    if response is None:
        subbands = flat_band(scenario.link, los_a, reflected_a)
    else:
        subbands = subbands_of(scenario, distance_m, los_a, reflected_a, response)
    return Channel(
        ue_position_m=points_m,
        distance_m=distance_m,
        los_gain=los,
        reflected_gain=reflected,
        los_a=los_a,
        reflected_a=reflected_a,
        links=los_a > 0,
        subbands=subbands,
    )
