"""What a precoder is: a plain function from the clusters, and what the APs know, to weights."""

from collections.abc import Callable
from typing import NamedTuple

from vlcgui._arrays import Floats, Ints
from vlcgui.network.channel import Channel
from vlcgui.scenario.parts import Link


class Knowledge(NamedTuple):
    link: Link
    channel: Channel
    average_mbps: Floats  # [UE], r̂
    priority: Floats  # [UE, AP], ω


class Precoded(NamedTuple):
    weights: Floats  # [AP, UE]; a row's norm is at most 1
    inseparable_ues: list[int]  # if there are any, they go, and the clusters are formed again


Precoder = Callable[[Knowledge, Ints, Ints], Precoded]  # with the cluster of each AP and each UE
