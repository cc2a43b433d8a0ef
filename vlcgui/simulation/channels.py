"""The channel of every slot of a snapshot."""

import itertools
from collections.abc import Iterator

import numpy as np

from vlcgui.network.channel import Channel
from vlcgui.network.site import Site
from vlcgui.optics.direct import los_gain
from vlcgui.optics.paths import reflected_along_paths
from vlcgui.optics.reflected import reflected_gain
from vlcgui.simulation.mobility.walk import Walk

_MOST_SLOTS_IN_BLOCK = 64
_MOST_GAINS_IN_BLOCK = 2_500_000
_MOST_GAINS_IN_BATCH = 30_000


def slot_channels(site: Site, snapshot: int, first_slot: int = 0) -> Iterator[Channel]:
    """Computed a block at a time. Blocks are fixed, so `first_slot` changes no number."""
    scenario = site.scenario
    walk = Walk(scenario, snapshot)
    slot_count, ue_count = scenario.run.slots, len(site.ue_ids)
    are_held = scenario.receiver.body != "none"
    if walk.is_still:
        poses = walk.poses(walk.start_m)
        channel = Channel.of_poses(
            scenario, poses, are_held, reflected_gain(site.optics, poses, are_held)
        )
        yield from itertools.repeat(channel, slot_count - first_slot)
        return
    gains_in_slot = max(1, ue_count * len(site.ap_ids))
    size = min(_MOST_SLOTS_IN_BLOCK, max(1, _MOST_GAINS_IN_BLOCK // gains_in_slot))
    for start in range(first_slot - first_slot % size, slot_count, size):
        slots = np.arange(start, min(start + size, slot_count))
        points_m = walk.positions_m(slots)
        poses = walk.poses(points_m)
        reflected = reflected_along_paths(site.optics, poses, are_held)
        # The rest goes in batches that fit the processor's cache.
        batch = max(1, _MOST_GAINS_IN_BATCH // gains_in_slot)
        for offset in range(max(0, first_slot - start), len(slots), batch):
            part = slice(offset, offset + batch)
            los, distance_m = los_gain(site.optics, poses[part].ravel(), ue_count * are_held)
            gains = (distance_m, los, reflected[part].reshape(los.shape))
            channel = Channel.from_gains(scenario, points_m[part].reshape(-1, 2), *gains)
            for n in range(len(slots[part])):
                yield channel.rows(n * ue_count, (n + 1) * ue_count)
