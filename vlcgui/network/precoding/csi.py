"""What a precoder is given and what it returns.

A precoder is a plain function from the CSI and the clusters to weights.
"""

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
    """The channel state information (CSI) of the APs, with the UEs' averages and priorities."""

    link: Link = field(metadata=SHARED)
    channel: Channel
    average_mbps: Floats  # [snapshot, UE], r̂
    priority: Floats  # [snapshot, UE, AP], ω
    idle_streams: bool = field(default=False, metadata=SHARED)

    def amplitudes_a(self, is_total: bool = False) -> Amplitudes:
        """Return the amplitudes that a precoder inverts, [snapshot, UE, AP, subband].

        They are those of the direct light alone, unless the link's `csi` or `is_total` asks for
        all.
        """
        subbands = self.channel.subbands
        return subbands.total_a if is_total or self.link.csi == "total" else subbands.los_a

    @property
    def noise_a2(self) -> Floats:
        return self.channel.subbands.noise_a2

    @property
    def error_variance(self) -> float:
        """The variance of each known gain's relative error."""
        return 0.0 if self.link.csi_error_db is None else 10 ** (self.link.csi_error_db / 10)

    @property
    def distortion(self) -> float:
        """The power δ of the clipping distortion, over that of the signal."""
        return clipping_of(self.link).distortion


class Precoded(NamedTuple):
    """A precoder's weights, and the UEs that it cannot separate from the rest of their cluster."""

    weights: Amplitudes  # [snapshot, UE, AP, subband]; an AP's squares add up to at most 1
    is_inseparable: Bools  # [snapshot, UE]; these UEs go, and their snapshot is precoded again


Precoder = Callable[[Csi, Ints, Ints], Precoded]  # with the cluster of each AP and each UE
