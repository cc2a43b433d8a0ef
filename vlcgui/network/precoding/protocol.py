"""What a precoder is: a plain function from the clusters, and what the APs know, to weights."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Amplitudes, Floats, Ints
from vlcgui.network.channel import Channel
from vlcgui.network.hardware import clipping_of, fixed_noise_a2
from vlcgui.scenario.link import Link


class Knowledge(NamedTuple):
    link: Link
    channel: Channel  # as the APs know it
    average_mbps: Floats  # [UE], r̂
    priority: Floats  # [UE, AP], ω
    idle_streams: bool = False

    def amplitudes_a(self, is_total: bool = False) -> Amplitudes:
        """What is inverted: [UE, AP], or under the practical link [part, UE, AP]."""
        light = self.channel.parts or self.channel
        return (
            light.los_a + light.reflected_a if is_total or self.link.csi == "total" else light.los_a
        )

    @property
    def noise_a2(self) -> Floats:
        """[UE]."""
        parts = self.channel.parts
        return parts.noise_a2 if parts else np.full(len(self.priority), fixed_noise_a2(self.link))

    @property
    def error_variance(self) -> float:
        return 0.0 if self.link.csi_error_db is None else 10 ** (self.link.csi_error_db / 10)

    @property
    def distortion(self) -> float:
        return clipping_of(self.link).distortion if self.channel.parts else 0.0


class Precoded(NamedTuple):
    weights: Amplitudes  # [AP, UE], or [part, AP, UE]; a row's norm is at most 1
    inseparable_ues: list[int]  # if there are any, they go, and the clusters are formed again


Precoder = Callable[[Knowledge, Ints, Ints], Precoded]  # with the cluster of each AP and each UE


def part_by_part(precode: Callable[..., Precoded], *arrays: Amplitudes) -> Precoded:
    """The first is [UE, AP], or has the parts before that, as then all have."""
    if arrays[0].ndim == 2:
        return precode(*arrays)
    weights = []
    for each in zip(*arrays, strict=True):
        if (found := precode(*each)).inseparable_ues:
            return found
        weights.append(found.weights)
    return Precoded(np.array(weights), [])
