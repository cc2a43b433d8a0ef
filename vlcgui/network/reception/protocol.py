"""What a model of the link offers."""

from dataclasses import dataclass
from typing import Protocol

from vlcgui._arrays import Floats, Ints
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission


@dataclass(frozen=True, slots=True)
class Reception:
    sinr: Floats  # [UE]; 0 where not scheduled
    rate_mbps: Floats  # [UE]; delivered, so blocking is allowed for


class LinkModel(Protocol):
    def noise_a2(self, band_count: int = 1) -> float: ...

    def rate_mbps(self, sinr: Floats, band_count: int = 1) -> Floats: ...

    def receive(self, channel: Channel, sent: Transmission) -> Reception: ...

    def sinr(self, channel: Channel, sent: Transmission, wanted: Ints) -> Floats:
        """Of each UE, if it decodes that column of the precoder; 0 where it wants NONE."""

    def probe_sinr(self, probes: Channel, sent: Transmission) -> Floats:
        """At each probe, that of the stream with the most LOS power; 0 where there is none."""
