"""What the APs know of the channel: late, and with errors."""

import itertools
from collections.abc import Iterator

import numpy as np

from vlcgui.network.channel import Channel
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.channels import slot_channels

_LEAST_FACTOR = 1e-3  # a gain cannot be negative
_OF_ERRORS = 2  # tells their random numbers from a plug-in's


def earlier_channels(site: Site, snapshot: int, first_slot: int) -> Iterator[Channel] | None:
    """None if the APs are up to date. They are computed again, since any age may be asked for."""
    age = site.scenario.link.csi_age_slots
    if not (age and site.scenario.mobility.speed_m_per_s):
        return None
    channels = slot_channels(site, snapshot, max(0, first_slot - age))
    return itertools.chain(itertools.repeat(next(channels), 1 + max(0, age - first_slot)), channels)


def as_measured(scenario: Scenario, channel: Channel, snapshot: int, slot: int) -> Channel:
    if (error_db := scenario.link.csi_error_db) is None:
        return channel
    chance = np.random.default_rng([scenario.run.seed, snapshot, slot, _OF_ERRORS])
    factors = chance.normal(1, 10 ** (error_db / 20), channel.links.shape)
    return channel.scaled(np.maximum(factors, _LEAST_FACTOR))
