"""What a researcher's scheduler is given."""

import copy
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlcgui.network.subbands import subbands_first
from vlcgui.schemes.memory import Memory
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.plugins.answers import broken_rule, mask_of
from vlcgui.schemes.plugins.graphs import link_graph
from vlcgui.schemes.search.utility import as_searched, utility_of

if TYPE_CHECKING:
    import networkx


class Slot:
    """What a scheduler knows. Matrices are [UE, AP]; all arrays are the scheduler's own copies."""

    def __init__(self, batch: Observation) -> None:
        self._batch = batch
        self._doubts: list[str] = []  # about indices that may have been meant as a mask
        now = batch[0]
        self.scenario = now.site.scenario
        self.snapshot = int(now.snapshot)
        self.slot = now.slot
        self.links = now.channel.links.copy()
        self.los = now.channel.los_gain.copy()
        self.reflected = now.channel.reflected_gain.copy()
        self.distance_m = now.channel.distance_m.copy()
        self.average_mbps = now.average_mbps.copy()  # [UE], r̂
        self.priority = now.priority.copy()  # ω, the paper's weights
        # The amplitudes at full power are complex and [subband, UE, AP] in the practical link.
        self.los_a = subbands_first(now.channel.subbands.los_a).copy()
        self.reflected_a = subbands_first(now.channel.subbands.reflected_a).copy()
        self.noise_a2 = now.csi.noise_a2.copy()  # [UE]
        self.ue_position_m = now.channel.ue_position_m.copy()  # [UE, 2], as old as the gains
        demand = batch.demand()[0]
        self.waiting_bits = demand.waiting_bits  # [UE]; infinite for full traffic
        self.wait_ms = demand.wait_ms  # [UE], of its oldest frame
        self.radio_mbps = demand.radio_mbps  # [UE], if its radio serves it
        memory = batch.memory or Memory()
        self._memory = memory
        self._make_previous = memory.previous

    @property
    def memory(self) -> dict[Any, Any]:
        """A dict that is empty at a snapshot's start, and lasts through it, for one scheme."""
        return self._memory.own

    @memory.setter
    def memory(self, own: dict[Any, Any]) -> None:
        self._memory.own = own

    @cached_property
    def previous(self) -> Any:
        """The `SlotResult` of the slot before, or None in a snapshot's first."""
        return self._make_previous() if self._make_previous else None

    @cached_property
    def rng(self) -> np.random.Generator:
        """A generator that the run's seed, the snapshot and the slot decide."""
        return np.random.default_rng([self.scenario.run.seed, self.snapshot, self.slot, 1])

    def graph(self) -> "networkx.Graph":
        """Return the bipartite link graph, as the APs know it."""
        now = self._batch[0]
        csi = now.channel
        return link_graph(self.scenario, csi.ue_position_m, csi.links, csi.los_gain, now.priority)

    def utility(self, aps: Iterable[int], ues: Iterable[int]) -> float:
        """Return the `worst_case` utility of a formation, or −inf if it breaks a rule."""
        batch = self._batch
        ap_on = mask_of("AP", aps, len(batch.site.ap_ids), self._doubts)
        ue_on = mask_of("UE", ues, len(batch.site.ue_ids), self._doubts)
        if broken_rule(batch, ap_on, ue_on):
            return -np.inf
        sent = as_searched(batch, batch.user_centric(ap_on[None], ue_on[None]))
        return utility_of(batch, sent).item()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Slot":
        """Copy its arrays, and share the engine behind it. A slot may be kept in `memory`."""
        twin = copy.copy(self)
        own = {name: each for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        vars(twin).update(copy.deepcopy(own, memo))
        return twin


def observation_of(slot: Slot) -> Observation:
    """Return the batch of one behind a slot, which the public `Slot` keeps private."""
    return slot._batch


def doubts_of(slot: Slot) -> list[str]:
    """Return the slot's list of doubts about what its scheduler meant."""
    return slot._doubts
