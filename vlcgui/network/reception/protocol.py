"""The interface of a model of the link, and the reception that it returns."""

from dataclasses import dataclass
from typing import Protocol

from vlcgui._arrays import Floats, Ints
from vlcgui._batch import Batched
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission


@dataclass(eq=False)
class Reception(Batched):
    """The SINR and the rate that each receiver gets in a slot."""

    # The SINR is [snapshot, UE], and 0 where the UE is not scheduled. Over several subbands, it is
    # the one that has their mean capacity.
    sinr: Floats
    rate_mbps: Floats  # as delivered, so blocking is allowed for


class LinkModel(Protocol):
    """A model of the link, which turns a channel and a transmission into SINRs and rates."""

    def receive(self, channel: Channel, sent: Transmission) -> Reception:
        """Return what each UE gets of its own stream."""

    def probe(self, probes: Channel, sent: Transmission) -> Reception:
        """Return what each probe gets, unblocked, of the stream with the most LOS power.

        A scheme's own precoder may aim with reflected light, so there all power counts.
        """

    # The rest takes the channel as flat. That is so in the paper's link, and else an estimate.

    def noise_a2(self, band_count: int = 1) -> float:
        """Return the noise power in one of so many equal bands."""

    def rate_mbps(self, sinr: Floats, band_count: int = 1) -> Floats:
        """Return the rate at each SINR, in one of so many equal bands."""

    def sinr(self, channel: Channel, sent: Transmission, wanted: Ints) -> Floats:
        """Return each UE's SINR if it decodes that stream; 0 where it wants NONE."""
