"""What a precoder is: a plain function from the clusters, and what the APs know, to weights."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from vlcgui._arrays import Amplitudes, Bools, Floats, Ints
from vlcgui._batch import SHARED, Batched
from vlcgui.network.channel import Channel
from vlcgui.network.front_end import clipping_of
from vlcgui.scenario.link import Link


@dataclass(eq=False)
class Csi(Batched):
    """The channel state information (CSI) that the APs have, and the UEs' claims."""

    link: Link = field(metadata=SHARED)
    channel: Channel
    average_mbps: Floats  # [snapshot, UE], r̂
    priority: Floats  # [snapshot, UE, AP], ω
    idle_streams: bool = field(default=False, metadata=SHARED)

    def amplitudes_a(self, is_total: bool = False) -> Amplitudes:
        """Return the amplitudes that are inverted, [snapshot, UE, AP, subband]."""
        subbands = self.channel.subbands
        return subbands.total_a if is_total or self.link.csi == "total" else subbands.los_a

    @property
    def noise_a2(self) -> Floats:
        return self.channel.subbands.noise_a2

    @property
    def error_variance(self) -> float:
        return 0.0 if self.link.csi_error_db is None else 10 ** (self.link.csi_error_db / 10)

    @property
    def distortion(self) -> float:
        return clipping_of(self.link).distortion


class Precoded(NamedTuple):
    weights: Amplitudes  # [snapshot, UE, AP, subband]; an AP's squares add up to at most 1
    is_inseparable: Bools  # [snapshot, UE]; these UEs go, and their snapshot is precoded again


Precoder = Callable[[Csi, Ints, Ints], Precoded]  # with the cluster of each AP and each UE
