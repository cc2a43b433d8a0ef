"""What the APs know of the channel (their CSI): sounded now and then, late, and with errors."""

import functools
from collections.abc import Callable

import numpy as np

from vlcgui._arrays import Ints
from vlcgui.network.channel import Channel
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario

_LEAST_FACTOR = 1e-3  # by which an error scales a gain, since a gain cannot be negative
_CSI_STREAM = 2  # in the seed, it keeps the errors' random numbers apart from a plug-in's

ChannelAt = Callable[[int], Channel]  # for a slot's number


def slots_between_soundings(scenario: Scenario) -> int:
    """Return the period of the soundings, which is one slot if the APs always know the channel."""
    sounding_ms = scenario.link.sounding_ms or 0
    return max(1, round(min(sounding_ms / scenario.run.slot_ms, scenario.run.slots)))


def age_of_csi_slots(scenario: Scenario, slot: int, needs_sounding: bool) -> int:
    """Return how long before that slot the channel was as the APs know it."""
    is_kept = needs_sounding and scenario.link.sounding_ms is not None
    sounded = slot - slot % slots_between_soundings(scenario) if is_kept else slot
    return slot - max(0, sounded - scenario.link.csi_age_slots)


def share_left_for_data(scenario: Scenario, needs_sounding: bool) -> float:
    """Return the share of the light's rate that the protocol and the soundings leave."""
    link = scenario.link
    if needs_sounding and link.sounding_ms is not None:
        return link.mac_efficiency * (1 - link.sounding_cost_ms / link.sounding_ms)
    return link.mac_efficiency


def at_the_last_sounding(scenario: Scenario, csi_at: ChannelAt) -> ChannelAt:
    """Return the CSI that is learnt in the first slot of each period, and kept until the next."""
    period = slots_between_soundings(scenario)
    if period == 1:
        return csi_at
    learnt_in = functools.lru_cache(maxsize=1)(csi_at)
    return lambda slot: learnt_in(slot - slot % period)


def delayed(channel_at: ChannelAt, age_slots: int) -> ChannelAt:
    """Return the outdated CSI: the channel of `age_slots` before, or else of the first slot.

    Old channels are computed again, and not kept, since any age may be asked for.
    """
    return lambda slot: channel_at(max(0, slot - age_slots))


def with_errors(site: Site, snapshots: Ints, channel_at: ChannelAt) -> ChannelAt:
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
