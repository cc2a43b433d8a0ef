"""What happens in a batch of snapshots whatever is scheduled: channels, CSI and traffic."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Ints, Records
from vlcgui.network.channel import Channel
from vlcgui.network.radios.coverage import RadioLinks
from vlcgui.network.site import Site
from vlcgui.scenario.model import has_a_changing_channel, has_moving_ues
from vlcgui.simulation.channels import NlosAt, channels_along_walks
from vlcgui.simulation.sounding import ChannelAt, at_the_last_sounding, delayed, with_errors
from vlcgui.simulation.traffic.sources import sources_of


class Environment(NamedTuple):
    """The true channel, the CSI, the radio links and the traffic of a batch of snapshots.

    Several schemes may share one. Its slots may be asked for in any order.
    """

    site: Site
    snapshots: Ints  # their numbers in the run
    slot_count: int
    channel_at: ChannelAt
    csi_at: ChannelAt  # the channel as the APs know it: sounded, late, and with errors
    unsounded_csi_at: ChannelAt  # likewise, for a scheme that needs no sounding
    radio_links_at: Callable[[int], RadioLinks] | None  # None in a room without radios
    sources: Records | None  # [snapshot, UE]; None if all UEs have full traffic


def environment_of(
    site: Site, snapshots: Sequence[int], looked_up: NlosAt | None = None
) -> Environment:
    """Return the environment of those snapshots of the scenario's run.

    The reflected light is computed, unless it is `looked_up`.
    """
    scenario = site.scenario
    numbers = np.array(snapshots)
    channel_at = channels_along_walks(site, numbers, looked_up)
    measured_at = channel_at
    if scenario.link.csi_age_slots and (has_a_changing_channel(scenario) or site.gains):
        measured_at = channels_along_walks(site, numbers, looked_up)
        measured_at = delayed(measured_at, scenario.link.csi_age_slots)
    return _around(site, numbers, scenario.run.slots, channel_at, measured_at)


def standing_still(site: Site, snapshots: Ints, channel: Channel, slot_count: int) -> Environment:
    """Return an environment in which that channel never changes."""
    return _around(site, snapshots, slot_count, lambda _: channel, lambda _: channel)


def _around(
    site: Site, snapshots: Ints, slot_count: int, channel_at: ChannelAt, measured_at: ChannelAt
) -> Environment:
    """Return the environment of a channel, which the APs measure as `measured_at` gives it."""
    csi_at = with_errors(site, snapshots, measured_at)
    return Environment(
        site=site,
        snapshots=snapshots,
        slot_count=slot_count,
        channel_at=channel_at,
        csi_at=at_the_last_sounding(site.scenario, csi_at),
        unsounded_csi_at=csi_at,
        radio_links_at=_radio_links(site, channel_at),
        sources=sources_of(site.scenario, snapshots),
    )


def _radio_links(site: Site, channel_at: ChannelAt) -> Callable[[int], RadioLinks] | None:
    """Return a function from a slot to the UEs' radio links, or None if there are no radios."""
    if (radios := site.radios) is None:
        return None

    @functools.lru_cache(maxsize=1)
    def links_in(slot: int) -> RadioLinks:
        points_m = channel_at(slot).ue_position_m
        heights_m = np.broadcast_to(site.ue_heights_m[:, None], (*points_m.shape[:-1], 1))
        return radios.links_at(np.concatenate([points_m, heights_m], axis=-1))

    return links_in if has_moving_ues(site.scenario) else lambda _: links_in(0)
