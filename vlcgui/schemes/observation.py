"""What a scheme is given. A scheme is a plain function from an Observation to a Formation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._batch import SHARED, Batched
from vlcgui._kernel import kernel_without_heap
from vlcgui.network.channel import Channel
from vlcgui.network.formation import Formation
from vlcgui.network.precoding.csi import Csi
from vlcgui.network.precoding.transmission import Transmission, transmit
from vlcgui.network.site import Site
from vlcgui.schemes.demand import Demand, unlimited_demand
from vlcgui.schemes.memory import Memory
from vlcgui.schemes.steps import Matrix, Pair, Step, pairs_to_show


@dataclass(eq=False)
class Observation(Batched):
    """All that the APs know in one slot of several snapshots, and where a scheme reports to.

    Steps are told only of a batch of one, and the code that tells them is given `now[0]`.
    """

    site: Site = field(metadata=SHARED)
    channel: Channel  # as the APs know it; a UE that is not to be served has no light in it
    average_mbps: Floats  # [snapshot, UE]: r̂, from before the slot
    snapshot: Ints  # [snapshot]: its number in the run
    slot: int = field(default=0, metadata=SHARED)
    cell_of_ue: Ints | None = None  # [snapshot, UE], under a scheme with cells; NONE is no cell
    age_slots: int = field(default=0, metadata=SHARED)  # since the channel was as the APs know it
    story: list[Step] | None = field(default=None, metadata=SHARED)  # a list if steps are wanted
    # What a search has counted, by name, each [snapshot].
    counters: dict[str, NDArray[Any]] = field(default_factory=dict)
    # The tables that steps share, by title.
    tables: dict[str, list[Matrix]] = field(default_factory=dict, metadata=SHARED)
    # It works out the whole batch's demand, which no built-in scheme needs.
    find_demand: Callable[[], Demand] | None = field(default=None, metadata=SHARED)
    memory: Memory | None = field(default=None, metadata=SHARED)  # a plug-in's
    priority: Floats = field(init=False)  # ω = l⁻³ / r̂ on the links, [snapshot, UE, AP] (eq. 17)

    def __post_init__(self) -> None:
        channel = self.channel
        if self.site.has_distances:
            self.priority = np.empty(channel.links.shape)
            _fill_priority(channel.links, channel.distance_m, self.average_mbps, self.priority)
        else:
            self.priority = channel.los_gain * channel.links / self.average_mbps[..., None]

    def demand(self) -> Demand:
        """Return the queues of the whole batch, what the radios offer, and who is absent."""
        if self.find_demand is None:
            return unlimited_demand(self.average_mbps.shape)
        return self.find_demand()

    def user_centric(self, ap_on: Bools, ue_on: Bools) -> Formation:
        """Return the formation whose clusters are the connected components of these devices."""
        return Formation(self.channel.links, ap_on, ue_on)

    def transmit(self, formation: Formation) -> Transmission:
        """Return what would be sent for a formation. A scheme may ask in order to weigh one."""
        return transmit(formation, self.csi)

    @property
    def csi(self) -> Csi:
        """The same knowledge, as a precoder is given it."""
        return Csi(
            link=self.site.scenario.link,
            channel=self.channel,
            average_mbps=self.average_mbps,
            priority=self.priority,
        )

    def pairs(self, links: Bools) -> tuple[Pair, ...]:
        """Return those links of one snapshot, as a step shows them."""
        return pairs_to_show(links, self.channel.los_gain)

    def table(
        self, title: str, values: Floats, aps: Sequence[int], ues: Sequence[int], **marks: Any
    ) -> Matrix:
        """Return a matrix with a row for each of these APs and a column for each of these UEs."""
        return Matrix(
            title=title,
            values=values,
            row_devices=tuple(("aps", ap) for ap in aps),
            column_devices=tuple(("ues", ue) for ue in ues),
            **marks,
        )


@kernel_without_heap
def _fill_priority(links: Bools, distance_m: Floats, average: Floats, priority: Floats) -> None:
    """Write ω = 1 / (distance³ · r̂) for each link, and 0 where there is none."""
    snapshot_count, ue_count, ap_count = links.shape
    for n in range(snapshot_count):
        for j in range(ue_count):
            average_mbps = average[n, j]
            for i in range(ap_count):
                on_a_link = 1 / (distance_m[n, j, i] ** 3 * average_mbps)
                priority[n, j, i] = on_a_link if links[n, j, i] else 0.0
