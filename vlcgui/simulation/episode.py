"""The slot loop: the one engine behind the window, the commands and the API."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import Floats, Ints
from vlcgui._batch import SHARED, Batched
from vlcgui._checkpoint import checkpoint
from vlcgui.network.channel import Channel
from vlcgui.network.formation import Formation
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.protocol import Reception
from vlcgui.network.site import Site
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.registry import Decide
from vlcgui.schemes.steps import Step
from vlcgui.schemes.story import narration
from vlcgui.schemes.story.outcome import outcome_steps
from vlcgui.simulation.environment import Environment

FIRST_AVERAGE_MBPS = 1.0  # r̂ at the start: above 0 and the same for all, so that none is favoured
# A UE that goes unserved for long would otherwise reach r̂ = 0 and an infinite priority.
LEAST_AVERAGE_MBPS = 1e-12


class State(NamedTuple):
    """All that one slot hands to the next. Poses and CSI follow from the slot's number."""

    slot: int  # the one that comes next
    average_mbps: Floats  # [snapshot, UE]: r̂, the moving average of proportional fairness (PF)


def first_state(snapshot_count: int, ue_count: int) -> State:
    return State(0, np.full((snapshot_count, ue_count), FIRST_AVERAGE_MBPS))


@dataclass(eq=False)
class SlotRecord(Batched):
    """What happened in one slot of several snapshots. Metrics, panels and exports read it."""

    snapshot: Ints  # [snapshot]: its number in the run
    slot: int = field(metadata=SHARED)
    channel: Channel
    csi: Channel  # the channel as the APs know it
    sent: Transmission
    received: Reception
    average_mbps: Floats  # r̂ before the slot
    next_average_mbps: Floats
    priority: Floats  # [snapshot, UE, AP]: the PF metric ω of each link (eq. 17)
    counters: dict[str, NDArray[Any]]  # what a searching scheme reports of its search
    story: tuple[Step, ...] = field(metadata=SHARED)  # empty unless it was asked for

    @property
    def utility(self) -> Floats:
        """The PF utility of each snapshot: Σ delivered rate / r̂ over the UEs (eq. 12)."""
        return (self.received.rate_mbps / self.average_mbps).sum(axis=-1)

    @property
    def next_state(self) -> State:
        return State(self.slot + 1, self.next_average_mbps)


class Episode:
    """One scheme's way through the slots of a batch of snapshots: observe, decide, step.

    With `tells_steps`, each record has the story of its decision, for the animation. The batch must
    then be of one snapshot.
    """

    def __init__(
        self, environment: Environment, state: State | None = None, tells_steps: bool = False
    ) -> None:
        self._environment = environment
        self._tells_steps = tells_steps
        self._observation: Observation | None = None
        self.state = state or first_state(len(environment.snapshots), len(environment.site.ue_ids))

    @property
    def is_done(self) -> bool:
        return self.state.slot >= self._environment.slot_count

    def observe(self) -> Observation:
        """Return what the APs know before the next slot."""
        if self._observation is None:
            environment = self._environment
            csi = environment.csi_at(self.state.slot)
            self._observation = Observation(
                site=environment.site,
                channel=csi,
                average_mbps=self.state.average_mbps,
                snapshot=environment.snapshots,
                slot=self.state.slot,
                # Without a link, there is no choice to tell of.
                story=[] if self._tells_steps and csi.links.any() else None,
            )
        return self._observation

    def step(self, formation: Formation) -> SlotRecord:
        """Send what the formation calls for, see what arrives, and go on to the next slot."""
        now = self.observe()
        channel = self._environment.channel_at(now.slot)
        sent = now.transmit(formation)
        received = now.site.link.receive(channel, sent)
        next_average = _next_average_mbps(now, received)
        story: tuple[Step, ...] = ()
        if self._tells_steps:
            outcome = outcome_steps(now[0], sent[0], received[0], next_average[0])
            story = (narration.links_step(now[0]), *(now.story or ()), *outcome)
        record = SlotRecord(
            snapshot=now.snapshot,
            slot=now.slot,
            channel=channel,
            csi=now.channel,
            sent=sent,
            received=received,
            average_mbps=now.average_mbps,
            next_average_mbps=next_average,
            priority=now.priority,
            counters=now.counters,
            story=story,
        )
        self.state = record.next_state
        self._observation = None
        return record


def _next_average_mbps(now: Observation, received: Reception) -> Floats:
    """Return r̂ after the slot: the exponential moving average of the delivered rate (eq. 11)."""
    weight = 1 / now.site.scenario.run.pf_window_slots
    average_mbps = (1 - weight) * now.average_mbps + weight * received.rate_mbps
    return np.maximum(average_mbps, LEAST_AVERAGE_MBPS, out=average_mbps)


def run_slots(
    environment: Environment, schemes: Sequence[Decide], states: Sequence[State] = ()
) -> Iterator[list[SlotRecord]]:
    """Yield one record a scheme for each slot, from the first or from the schemes' `states`."""
    episodes = [Episode(environment, states[n] if states else None) for n in range(len(schemes))]
    while episodes and not episodes[0].is_done:
        checkpoint()
        yield [
            episode.step(decide(episode.observe()))
            for episode, decide in zip(episodes, schemes, strict=True)
        ]


def with_story(site: Site, decide: Decide, record: SlotRecord) -> SlotRecord:
    """Return one snapshot's record with its story, by deciding its slot again."""
    environment = Environment(
        site=site,
        snapshots=record.snapshot[None],
        slot_count=record.slot + 1,
        channel_at=lambda _: record.channel[None],
        csi_at=lambda _: record.csi[None],
    )
    episode = Episode(environment, State(record.slot, record.average_mbps[None]), tells_steps=True)
    return episode.step(decide(episode.observe()))[0]
