"""The channel of every slot of a snapshot."""

import itertools
from collections.abc import Iterator

import numpy as np

from vlcgui.network.channel import Channel, shape_at
from vlcgui.network.hardware import centres_mhz
from vlcgui.network.site import Site
from vlcgui.optics.delays.along_paths import SpectraAlongPaths
from vlcgui.optics.delays.spectrum import shape_of
from vlcgui.optics.direct import los_gain
from vlcgui.optics.paths import reflected_along_paths
from vlcgui.simulation.mobility.walk import Walk

_MOST_SLOTS_IN_BLOCK = 64
_MOST_GAINS_IN_BLOCK = 10_000_000
_MOST_GAINS_IN_BATCH = 30_000


def slot_channels(site: Site, snapshot: int, first_slot: int = 0) -> Iterator[Channel]:
    """Computed a block at a time. Blocks are fixed, so `first_slot` changes no number."""
    scenario = site.scenario
    walk = Walk(scenario, snapshot)
    slot_count, ue_count = scenario.run.slots, len(site.ue_ids)
    are_held = scenario.receiver.body != "none"
    if walk.is_still:
        channel = Channel.of_poses(scenario, site.optics, walk.poses(walk.start_m), are_held)
        yield from itertools.repeat(channel, slot_count - first_slot)
        return
    gains_in_slot = max(1, ue_count * len(site.ap_ids)) * (
        1 + len(mhz := centres_mhz(scenario.link))
    )
    size = min(_MOST_SLOTS_IN_BLOCK, max(1, _MOST_GAINS_IN_BLOCK // gains_in_slot))
    for start in range(first_slot - first_slot % size, slot_count, size):
        slots = np.arange(start, min(start + size, slot_count))
        points_m = walk.positions_m(slots)
        poses = walk.poses(points_m)
        reflected = reflected_along_paths(site.optics, poses, are_held)
        is_timed = len(mhz) and not site.optics.is_draft
        spectra = SpectraAlongPaths(site.optics, poses, are_held, mhz) if is_timed else None
        # The rest goes in batches that fit the processor's cache.
        batch = max(1, _MOST_GAINS_IN_BATCH // gains_in_slot)
        for offset in range(max(0, first_slot - start), len(slots), batch):
            part = slice(offset, offset + batch)
            los, distance_m = los_gain(site.optics, poses[part].ravel(), ue_count * are_held)
            gains = (distance_m, los, reflected[part].reshape(los.shape))
            shape = (
                shape_of(spectra.at(part), scenario.room, distance_m, mhz)
                if spectra
                else shape_at(scenario.link, site.optics, poses[part].ravel(), are_held, distance_m)
            )
            channel = Channel.from_gains(scenario, points_m[part].reshape(-1, 2), *gains, shape)
            for n in range(len(slots[part])):
                yield channel.rows(n * ue_count, (n + 1) * ue_count)
