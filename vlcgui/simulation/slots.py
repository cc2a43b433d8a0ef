"""The slot loop: the one engine behind the window, the commands and the API."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.network.channel import Channel
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.network.reception.protocol import Reception
from vlcgui.network.site import Site
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.registry import Decide
from vlcgui.schemes.steps import Step
from vlcgui.schemes.story import narration
from vlcgui.schemes.story.outcome import outcome_steps
from vlcgui.simulation.channels import slot_channels
from vlcgui.simulation.feedback import as_measured, earlier_channels

FIRST_AVERAGE_MBPS = 1.0
# A UE that goes unserved for long would otherwise reach r̂ = 0 and an infinite priority.
LEAST_AVERAGE_MBPS = 1e-12


@dataclass(frozen=True, slots=True)
class SlotRecord:
    snapshot: int
    slot: int
    channel: Channel
    known: Channel  # to the APs
    sent: Transmission
    received: Reception
    average_mbps: Floats  # r̂ before the slot
    next_average_mbps: Floats
    priority: Floats
    utility: float  # Σ delivered rate / r̂ (eq. 12)
    counters: dict[str, int]
    story: tuple[Step, ...]  # empty unless it was asked for


def run_slot(decide: Decide, now: Situation, truth: Channel | None = None) -> SlotRecord:
    """Without the `truth`, the APs know the channel as it is."""
    scenario, truth = now.site.scenario, truth or now.channel
    story = now.story
    if story is not None:
        story.append(narration.links_step(now))
        now.story = story if now.channel.links.any() else None  # no link, no choice to tell of
    formation = decide(now)  # who is served
    sent = now.transmit(formation)  # what is sent
    received = now.site.link.receive(truth, sent)  # what arrives
    weight = 1 / scenario.run.pf_window_slots
    next_average = (1 - weight) * now.average_mbps + weight * received.rate_mbps  # eq. 11
    np.maximum(next_average, LEAST_AVERAGE_MBPS, out=next_average)
    if story is not None:
        story += outcome_steps(now, sent, received, next_average)
    return SlotRecord(
        now.snapshot,
        now.slot,
        truth,
        now.channel,
        sent,
        received,
        now.average_mbps,
        next_average,
        now.priority,
        float((received.rate_mbps / now.average_mbps).sum()),
        now.counters,
        tuple(story or ()),
    )


def run_snapshot(
    site: Site,
    schemes: Sequence[Decide],
    snapshot: int,
    resume: tuple[int, Sequence[Floats]] | None = None,
) -> Iterator[list[SlotRecord]]:
    """For each slot, one record a scheme, all on the same channel.

    `resume` is a slot to start from, with each scheme's averages from before it.
    """
    first = resume[0] if resume else 0
    channels, earlier = (
        slot_channels(site, snapshot, first),
        earlier_channels(site, snapshot, first),
    )
    return run_on_channels(site, schemes, snapshot, channels, resume, earlier)


def run_on_channels(
    site: Site,
    schemes: Sequence[Decide],
    snapshot: int,
    channels: Iterable[Channel],
    resume: tuple[int, Sequence[Floats]] | None = None,
    earlier: Iterator[Channel] | None = None,
) -> Iterator[list[SlotRecord]]:
    """The same, for a caller that has the channel of each slot."""
    fresh = [np.full(len(site.ue_ids), FIRST_AVERAGE_MBPS) for _ in schemes]
    first_slot, averages = resume or (0, fresh)
    for slot, channel in enumerate(channels, first_slot):
        checkpoint()
        known = as_measured(site.scenario, next(earlier) if earlier else channel, snapshot, slot)
        records = [
            run_slot(decide, Situation(site, known, average, snapshot, slot), channel)
            for decide, average in zip(schemes, averages, strict=True)
        ]
        averages = [record.next_average_mbps for record in records]
        yield records


def with_story(
    site: Site,
    decide: Decide,
    record: SlotRecord,
) -> SlotRecord:
    """Decide a slot again, this time recording the steps."""
    now = Situation(site, record.known, record.average_mbps, record.snapshot, record.slot, [])
    return run_slot(decide, now, record.channel)
