"""What happens in a batch of snapshots whatever is scheduled: the channel, and the APs' CSI."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Ints
from vlcgui.network.channel import Channel
from vlcgui.network.site import Site
from vlcgui.scenario.model import has_moving_ues
from vlcgui.simulation.channels import NlosAt, channels_along_walks

_LEAST_FACTOR = 1e-3  # by which an error scales a gain, since a gain cannot be negative
_CSI_STREAM = 2  # in the seed, it keeps the errors' random numbers apart from a plug-in's

ChannelAt = Callable[[int], Channel]  # for a slot's number


class Environment(NamedTuple):
    """The true channel and the CSI of each slot, in a batch of snapshots.

    Several schemes may share one. Its slots may be asked for in any order.
    """

    site: Site
    snapshots: Ints  # their numbers in the run
    slot_count: int
    channel_at: ChannelAt
    csi_at: ChannelAt  # the channel as the APs know it: late, and with errors


def environment_of(
    site: Site, snapshots: Sequence[int], looked_up: NlosAt | None = None
) -> Environment:
    """Return the environment of those snapshots of the scenario's run.

    The reflected light is computed, unless it is `looked_up`.
    """
    scenario = site.scenario
    numbers = np.array(snapshots)
    channel_at = channels_along_walks(site, numbers, looked_up)
    sounded_at = channel_at
    if scenario.link.csi_age_slots and has_moving_ues(scenario):
        sounded_at = channels_along_walks(site, numbers, looked_up)
        sounded_at = _delayed(sounded_at, scenario.link.csi_age_slots)
    csi_at = _with_errors(site, numbers, sounded_at)
    return Environment(
        site=site,
        snapshots=numbers,
        slot_count=scenario.run.slots,
        channel_at=channel_at,
        csi_at=csi_at,
    )


def standing_still(site: Site, snapshots: Ints, channel: Channel, slot_count: int) -> Environment:
    """Return an environment in which that channel never changes."""

    def channel_at(_: int) -> Channel:
        return channel

    csi_at = _with_errors(site, snapshots, channel_at)
    return Environment(
        site=site, snapshots=snapshots, slot_count=slot_count, channel_at=channel_at, csi_at=csi_at
    )


def _delayed(channel_at: ChannelAt, age_slots: int) -> ChannelAt:
    """Return the outdated CSI: the channel of `age_slots` before, or else of the first slot.

    Old channels are computed again, and not kept, since any age may be asked for.
    """
    return lambda slot: channel_at(max(0, slot - age_slots))


def _with_errors(site: Site, snapshots: Ints, channel_at: ChannelAt) -> ChannelAt:
    """Return the CSI with estimation errors: each gain times a normal factor with a mean of 1.

    The factors' variance is `link.csi_error_db`. They are drawn anew in each slot, from a seed of
    that slot's own.
    """
    error_db = site.scenario.link.csi_error_db
    if error_db is None:
        return channel_at
    deviation = 10 ** (error_db / 20)

    @functools.lru_cache(maxsize=1)
    def csi_at(slot: int) -> Channel:
        channel = channel_at(slot)
        factors = np.empty(channel.links.shape)
        for n, snapshot in enumerate(snapshots.tolist()):
            rng = np.random.default_rng([site.scenario.run.seed, snapshot, slot, _CSI_STREAM])
            factors[n] = rng.normal(1, deviation, factors.shape[1:])
        return channel.scaled(np.maximum(factors, _LEAST_FACTOR))

    return csi_at
