"""What a scheme is: a plain function from a Situation to a Formation."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.network.channel import Channel
from vlcgui.network.formation import Formation
from vlcgui.network.precoding.protocol import Knowledge
from vlcgui.network.precoding.transmission import Transmission, transmit
from vlcgui.network.site import Site
from vlcgui.schemes.steps import Matrix, Pair, Step, pairs_to_show


@dataclass(slots=True)
class Situation:
    """All that a scheme knows in one slot, and where it reports to."""

    site: Site
    channel: Channel  # as the APs know it
    average_mbps: Floats  # r̂, from before the slot
    snapshot: int = 0
    slot: int = 0
    story: list[Step] | None = None  # a list if the steps are wanted
    counters: dict[str, int] = field(default_factory=dict)
    tables: dict[str, list[Matrix]] = field(default_factory=dict)  # by title, for steps to share
    priority: Floats = field(init=False)  # ω = l⁻³ / r̂ on the links, [UE, AP] (eq. 17)

    def __post_init__(self) -> None:
        self.priority = np.zeros(self.channel.links.shape)
        _fill_priority(
            self.channel.links, self.channel.distance_m, self.average_mbps, self.priority
        )

    def user_centric(self, ap_on: Bools, ue_on: Bools) -> Formation:
        return Formation(self.channel.links, ap_on, ue_on)

    def transmit(self, formation: Formation) -> Transmission:
        """What would be sent for a formation. A scheme may ask in order to weigh one."""
        return transmit(formation, self.knowledge)

    @property
    def knowledge(self) -> Knowledge:
        return Knowledge(self.site.scenario.link, self.channel, self.average_mbps, self.priority)

    def pairs(self, links: Bools) -> tuple[Pair, ...]:
        """Those links, as a step shows them."""
        return pairs_to_show(links, self.channel.los_gain)

    def table(
        self, title: str, values: Floats, aps: Sequence[int], ues: Sequence[int], **marks: Any
    ) -> Matrix:
        """A matrix with a row for each of these APs and a column for each of these UEs."""
        return Matrix(
            title,
            values,
            tuple(("aps", ap) for ap in aps),
            tuple(("ues", ue) for ue in ues),
            **marks,
        )


def mask_of(indices: Ints | list[int], length: int) -> Bools:
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask


@kernel
def _fill_priority(links: Bools, distance_m: Floats, average: Floats, priority: Floats) -> None:
    for j in range(links.shape[0]):
        for i in range(links.shape[1]):
            if links[j, i]:
                priority[j, i] = 1 / (distance_m[j, i] ** 3 * average[j])
