"""The channel between every UE and every AP at one instant."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Records
from vlcgui.network.band_parts import Parts, parts_of
from vlcgui.network.hardware import centres_mhz, signal_share
from vlcgui.optics.delays.spectrum import reflected_spectrum, rough_shape, shape_of
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.link import Link
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True, slots=True)
class Channel:
    """Matrices are [UE, AP]. Several schemes share one channel, so nobody may write to it."""

    ue_position_m: Floats  # [UE, 2]
    distance_m: Floats
    los_gain: Floats
    reflected_gain: Floats
    los_a: Floats  # s, the signal's photocurrent at full power; γ √π P h in the paper
    reflected_a: Floats  # e, likewise
    links: Bools  # the link graph's edges
    parts: Parts | None = None  # for the practical link

    @classmethod
    def from_gains(
        cls,
        scenario: Scenario,
        points_m: Floats,
        distance_m: Floats,
        los: Floats,
        reflected: Floats,
        shape: Complexes | None = None,
    ) -> Self:
        """`shape` is the reflected light's H(f) / H(0), [UE, AP, part]."""
        scale_a = np.array([ap.power_w for ap in scenario.aps])
        scale_a *= scenario.receiver.responsivity_a_per_w * signal_share(scenario.link)
        los_a, reflected_a = los * scale_a, reflected * scale_a
        parts = None if shape is None else parts_of(scenario, distance_m, los_a, reflected_a, shape)
        return cls(points_m, distance_m, los, reflected, los_a, reflected_a, los_a > 0, parts)

    @classmethod
    def at(cls, scenario: Scenario, points_m: Floats, reflected: Floats | None = None) -> Self:
        """For probes that face up at the floor positions [point, 2].

        With `reflected` given, it has no parts, and so serves for estimates only.
        """
        optics, poses = Optics.of(scenario), poses_at(points_m, scenario.receiver.height_m)
        if reflected is None:
            return cls.of_poses(scenario, optics, poses, False)
        los, distance_m = los_gain(optics, poses)
        return cls.from_gains(
            scenario, poses["position_m"][:, :2].copy(), distance_m, los, reflected
        )

    @classmethod
    def of_poses(cls, scenario: Scenario, optics: Optics, poses: Records, are_held: bool) -> Self:
        los, distance_m = los_gain(optics, poses, len(poses) * are_held)
        reflected = reflected_gain(optics, poses, are_held)
        shape = shape_at(scenario.link, optics, poses, are_held, distance_m)
        return cls.from_gains(
            scenario, poses["position_m"][:, :2].copy(), distance_m, los, reflected, shape
        )

    def rows(self, start: int, stop: int) -> "Channel":
        return Channel(
            self.ue_position_m[start:stop],
            self.distance_m[start:stop],
            self.los_gain[start:stop],
            self.reflected_gain[start:stop],
            self.los_a[start:stop],
            self.reflected_a[start:stop],
            self.links[start:stop],
            self.parts and self.parts.rows(start, stop),
        )

    def scaled(self, factors: Floats) -> "Channel":
        """With each link's light multiplied."""
        parts = self.parts and self.parts._replace(
            los_a=self.parts.los_a * factors, reflected_a=self.parts.reflected_a * factors
        )
        names = ("los_gain", "reflected_gain", "los_a", "reflected_a")
        return replace(self, parts=parts, **{name: getattr(self, name) * factors for name in names})


def shape_at(
    link: Link, optics: Optics, poses: Records, are_held: bool, distance_m: Floats
) -> Complexes | None:
    """As `Channel.from_gains` takes it. That of a draft is rough."""
    if link.model == "paper":
        return None
    mhz = centres_mhz(link)
    if optics.is_draft:
        return rough_shape(optics.room, distance_m, mhz)
    return shape_of(reflected_spectrum(optics, poses, are_held, mhz), optics.room, distance_m, mhz)
