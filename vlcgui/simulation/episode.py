"""The slot loop: the one engine behind the window, the commands and the API."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.network.formation import Formation
from vlcgui.network.reception.protocol import Reception
from vlcgui.network.site import Site
from vlcgui.schemes.demand import Demand
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.registry import Scheduler, Scheme
from vlcgui.schemes.steps import Step
from vlcgui.schemes.story import narration
from vlcgui.schemes.story.outcome import outcome_steps
from vlcgui.schemes.story.plug_in import plug_in_step
from vlcgui.schemes.story.use import Carriage, absence_steps
from vlcgui.simulation.access import Access, access_in
from vlcgui.simulation.delivery import delivered
from vlcgui.simulation.demand import demand_of
from vlcgui.simulation.environment import Environment, standing_still
from vlcgui.simulation.record import SlotRecord
from vlcgui.simulation.slot_result import SlotResult
from vlcgui.simulation.sounding import age_of_csi_slots, share_left_for_data
from vlcgui.simulation.state import State, first_state

# A UE that goes unserved for long would otherwise reach r̂ = 0 and an infinite priority.
LEAST_AVERAGE_MBPS = 1e-12


class Episode:
    """One scheme's way through the slots of a batch of snapshots: observe, decide, step.

    With `tells_steps`, each record has the story of its decision, for the animation. The batch must
    then be of one snapshot.
    """

    def __init__(
        self,
        environment: Environment,
        scheme: Scheme,
        state: State | None = None,
        tells_steps: bool = False,
    ) -> None:
        self._environment = environment
        self._scheme = scheme
        self._tells_steps = tells_steps
        self._csi_at = environment.csi_at if scheme.needs_sounding else environment.unsounded_csi_at
        self._data_share = share_left_for_data(environment.site.scenario, scheme.needs_sounding)
        self._opening: tuple[Access, Observation] | None = None
        self.state = state or first_state(environment, scheme)

    @property
    def is_done(self) -> bool:
        return self.state.slot >= self._environment.slot_count

    def observe(self) -> Observation:
        """Return what the APs know before the next slot, of the UEs that the light may serve."""
        return self._opened()[1]

    def step(self, formation: Formation) -> SlotRecord:
        """Send what the formation calls for, see what arrives, and go on to the next slot."""
        access, now = self._opened()
        channel = self._environment.channel_at(now.slot)
        sent = now.transmit(formation)
        heard = now.site.link.receive(channel, sent)
        share = self._data_share
        offered_mbps = heard.rate_mbps if share == 1 else share * heard.rate_mbps
        if formation.on_wifi is not None and access.state.media is None:  # or else it takes time
            access = access._replace(by_radio=formation.on_wifi)
        delivery, queues = delivered(self._environment, access, offered_mbps)
        received = Reception(heard.sinr, delivery.total_mbps)
        next_state = State(
            slot=now.slot + 1,
            average_mbps=_next_average_mbps(now, received),
            queues=queues,
            cells=access.state.cells,
            media=access.state.media,
            wanted_on_wifi=formation.on_wifi,
            memory=self.state.memory,
        )
        record = SlotRecord(
            snapshot=now.snapshot,
            slot=now.slot,
            channel=channel,
            csi=now.channel,
            sent=sent,
            received=received,
            delivery=delivery,
            state=self.state,
            opened=access.state,
            link_mbps=heard.rate_mbps,
            next_state=next_state,
            priority=now.priority,
            counters=now.counters,
            story=(),
            whole_csi=None if access.by_light is None else self._csi_at(now.slot),
            formation=formation if self._scheme.is_plug_in else None,
        )
        if memory := self.state.memory:
            memory.previous = functools.partial(_result_of, now.site, record)
        if self._tells_steps:
            record.story = _story_of(now, record[0], self._scheme)
        self.state = next_state
        self._opening = None
        return record

    def _opened(self) -> tuple[Access, Observation]:
        """Return who may be served in the next slot, and what the scheme is told of them."""
        if self._opening is None:
            environment = self._environment
            csi = self._csi_at(self.state.slot)
            access = access_in(environment, self._scheme, self.state, csi)
            if access.by_light is not None:
                csi = csi.of_only(access.by_light)
            now = Observation(
                site=environment.site,
                channel=csi,
                average_mbps=self.state.average_mbps,
                snapshot=environment.snapshots,
                slot=self.state.slot,
                cell_of_ue=access.cell_of_ue,
                age_slots=age_of_csi_slots(
                    environment.site.scenario, self.state.slot, self._scheme.needs_sounding
                ),
                find_demand=functools.partial(_demand_in, environment, access.state),
                memory=self.state.memory,
                # Without a link, there is no choice to tell of.
                story=[] if self._tells_steps and csi.links.any() else None,
            )
            self._opening = (access, now)
        return self._opening


def _next_average_mbps(now: Observation, received: Reception) -> Floats:
    """Return r̂ after the slot: the exponential moving average of the delivered rate (eq. 11)."""
    weight = 1 / now.site.scenario.run.pf_window_slots
    average_mbps = (1 - weight) * now.average_mbps + weight * received.rate_mbps
    return np.maximum(average_mbps, LEAST_AVERAGE_MBPS, out=average_mbps)


def _result_of(site: Site, record: SlotRecord) -> SlotResult:
    return SlotResult(site, record[0])


def _demand_in(environment: Environment, opened: State) -> Demand:
    links_at = environment.radio_links_at
    return demand_of(environment.site.scenario, opened, links_at(opened.slot) if links_at else None)


def _story_of(now: Observation, record: SlotRecord, scheme: Scheme) -> tuple[Step, ...]:
    """Return the steps of a batch of one: its links, the scheme's choice, and the outcome."""
    scenario = now.site.scenario
    delivery = record.delivery
    carriage = Carriage(
        link_mbps=record.link_mbps,
        data_share=share_left_for_data(scenario, scheme.needs_sounding),
        light_mbps=delivery.light_mbps,
        radio_mbps=delivery.radio_mbps,
        radio_of_ue=delivery.radio_links.radio if delivery.radio_links else None,
    )
    absence = now.demand().absence[0]
    if record.formation and now.story is not None:
        now.story.append(plug_in_step(scheme.name, now[0], record.formation))
    cells = None if scheme.merges_cells else record.opened.cells
    return (
        *absence_steps(now[0], absence, None if cells is None else cells["place"]),
        narration.links_step(now[0], absence, now.age_slots),
        *(now.story or ()),
        *outcome_steps(now[0], record.sent, record.received, carriage, record.next_average_mbps),
    )


def run_slots(
    environment: Environment, schedulers: Sequence[Scheduler], states: Sequence[State] = ()
) -> Iterator[list[SlotRecord]]:
    """Yield one record a scheme for each slot, from the first or from the schemes' `states`."""
    episodes = [
        Episode(environment, each.scheme, states[n] if states else None)
        for n, each in enumerate(schedulers)
    ]
    while episodes and not episodes[0].is_done:
        checkpoint()
        yield [
            episode.step(scheduler.decide(episode.observe()))
            for episode, scheduler in zip(episodes, schedulers, strict=True)
        ]


def with_story(site: Site, scheduler: Scheduler, record: SlotRecord) -> SlotRecord:
    """Return one snapshot's record with its story, by deciding its slot again.

    A plug-in is not asked again, since its memory has moved on. Its record has its answer.
    """
    csi = (record.whole_csi or record.csi)[None]
    slot_count = site.scenario.run.slots
    environment = standing_still(site, record.snapshot[None], record.channel[None], slot_count)
    environment = environment._replace(csi_at=lambda _: csi, unsounded_csi_at=lambda _: csi)
    state = replace(record.state[None], memory=None)
    episode = Episode(environment, scheduler.scheme, state, tells_steps=True)
    formation = record.formation[None] if record.formation else scheduler.decide(episode.observe())
    return episode.step(formation)[0]
