"""What a model of the link offers."""

from dataclasses import dataclass
from typing import Protocol

from vlcgui._arrays import Floats, Ints
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission


@dataclass(frozen=True, slots=True)
class Reception:
    sinr: Floats  # [UE]; 0 where not scheduled. Of several parts, the one with their mean capacity
    rate_mbps: Floats  # [UE]; delivered, so blocking is allowed for


class LinkModel(Protocol):
    def receive(self, channel: Channel, sent: Transmission) -> Reception: ...

    def probe(self, probes: Channel, sent: Transmission) -> Reception:
        """Each decodes the stream with the most LOS power, unblocked; 0 where there is none.

        A scheme's own precoder may aim with reflected light, so there all power counts.
        """

    # The rest takes the channel as flat. That is so in the paper's link, and else an estimate.

    def noise_a2(self, band_count: int = 1) -> float: ...

    def rate_mbps(self, sinr: Floats, band_count: int = 1) -> Floats: ...

    def sinr(self, channel: Channel, sent: Transmission, wanted: Ints) -> Floats:
        """Of each UE, if it decodes that column of the precoder; 0 where it wants NONE."""
