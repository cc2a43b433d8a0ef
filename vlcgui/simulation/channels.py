"""The channel in every slot of a batch of snapshots, as the UEs walk."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Ints, Records
from vlcgui._checkpoint import doing
from vlcgui.network.channel import Channel, Nlos, build_channel, channel_of_gains, nlos_at
from vlcgui.network.front_end import centres_mhz
from vlcgui.network.own_gains import OwnGains
from vlcgui.network.site import Site
from vlcgui.optics.delays.along_paths import SpectraAlongPaths
from vlcgui.optics.paths import reflected_along_paths
from vlcgui.optics.stations.legs import LightAlongLegs
from vlcgui.optics.stations.tables import Stations
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.kernel_sets import needs_stations
from vlcgui.simulation.mobility.walk import Walk

# NLOS gains are interpolated within a block of slots, so results depend on these two. A longer
# block needs more memory, and a longer wait for its first slot.
_MOST_SLOTS_IN_BLOCK = 64
MOST_GAINS_IN_BLOCK = 10_000_000
_FEWEST_SLOTS_FOR_STATIONS = 32  # in a block; a larger network's tables would take gigabytes
_MOST_GAINS_BUILT_AT_ONCE = 30_000  # so many fit the processor's cache
_NEAREST_M = 1e-3  # a UE with gains of its own may be listed right at a lamp

NlosAt = Callable[[Records], Nlos]  # for poses [..., UE]


def channels_along_walks(
    site: Site, snapshots: Ints, looked_up: NlosAt | None = None
) -> Callable[[int], Channel]:
    """Return a function from a slot's number to its channel. Nothing is computed before a call.

    The NLOS light comes from `looked_up` if that is given.
    """
    walk = Walk(site.scenario, snapshots)
    if site.gains:
        return _of_own_gains(site, walk, site.gains)
    if walk.is_still:
        channel = functools.cache(lambda: _standing_channel(site, walk, looked_up))
        return lambda _: channel()
    return _MovingChannels(site, walk, looked_up).channel_at


def gains_in_slot(scenario: Scenario) -> int:
    """Return the number of gains in one snapshot's channel: UEs × APs, at 0 Hz and each subband."""
    ue_count = len(scenario.ues) + scenario.random_ues
    return max(1, ue_count * len(scenario.aps)) * (1 + len(centres_mhz(scenario.link)))


def slots_in_block(scenario: Scenario) -> int:
    """Return the number of slots whose reflected light is worked out together."""
    return min(_MOST_SLOTS_IN_BLOCK, max(1, MOST_GAINS_IN_BLOCK // gains_in_slot(scenario)))


def _of_own_gains(site: Site, walk: Walk, gains: OwnGains) -> Callable[[int], Channel]:
    """Return the same for the user's own gains, which are the direct light, and all the light."""
    subband_count = len(centres_mhz(site.scenario.link))
    lamps_m = np.reshape([(ap.x_m, ap.y_m, ap.z_m) for ap in site.scenario.aps], (-1, 3))

    @functools.lru_cache(maxsize=1)
    def channel_at(slot: int) -> Channel:
        points_m = walk.positions_m(np.array([slot]))[0]
        los = np.repeat(gains.in_slot(slot)[None], len(points_m), axis=0)
        distance_m = np.zeros(los.shape)  # so that no phase is made up
        if site.has_distances:
            flat_m2 = ((points_m[..., None, :] - lamps_m[:, :2]) ** 2).sum(axis=-1)
            drop_m = lamps_m[:, 2] - site.ue_heights_m[:, None]
            distance_m = np.sqrt(flat_m2 + drop_m**2).clip(min=_NEAREST_M)
        response = np.zeros((*los.shape, subband_count), complex) if subband_count else None
        channel = channel_of_gains(site.scenario, points_m, distance_m, los, 0 * los, response)
        return channel if site.has_distances else replace(channel, distance_m=np.nan * los)

    is_still = walk.is_still and gains.values.ndim == 2
    return (lambda _: channel_at(0)) if is_still else channel_at


def _standing_channel(site: Site, walk: Walk, looked_up: NlosAt | None) -> Channel:
    """Return the one channel of a batch in which nobody moves."""
    link = site.scenario.link
    poses = walk.poses(walk.start_m)
    if looked_up:
        return build_channel(site.scenario, site.optics, poses, site.are_held, looked_up(poses))
    with doing("Computing reflected light") as reached:
        found = []
        for group in _computed_together(site, len(poses)):
            reached(group.start / len(poses))
            found.append(nlos_at(link, site.optics, poses[group], site.are_held))
    spectra = [each.spectrum for each in found if each.spectrum is not None]
    gain = np.concatenate([each.gain for each in found])
    nlos = Nlos(gain, np.concatenate(spectra) if spectra else None)
    return build_channel(site.scenario, site.optics, poses, site.are_held, nlos)


def _computed_together(site: Site, snapshot_count: int) -> list[slice]:
    """Return the groups of snapshots that go through the optics in one call.

    Beyond the paper's box the optics multiply matrices, whose last bits depend on their sizes.
    There each snapshot goes alone, so that no result depends on the batch.
    """
    if site.optics.is_empty_box and not traits_of(site.scenario.link).has_subbands:
        return [slice(0, snapshot_count)]
    return [slice(n, n + 1) for n in range(snapshot_count)]


class _Block(NamedTuple):
    """Consecutive slots whose NLOS light is worked out together."""

    slots: range
    poses: Records  # [slot, snapshot, UE]
    nlos_in: Callable[[slice], Nlos]  # it returns the NLOS light in some of those slots


class _MovingChannels:
    """The channels of UEs that walk, of which it keeps one block at a time.

    Blocks start at fixed slots, so the order in which slots are asked for changes no number.
    """

    def __init__(self, site: Site, walk: Walk, looked_up: NlosAt | None) -> None:
        self._looked_up = looked_up
        self._site = site
        self._walk = walk
        self._stations = _stations_for(site)
        self._block: _Block | None = None
        self._built: dict[int, Channel] = {}  # by slot

    def channel_at(self, slot: int) -> Channel:
        if slot not in self._built:
            if self._block is None or slot not in self._block.slots:
                self._block = None  # so that two are never in memory at once
                self._block = self._block_around(slot)
            self._built = self._channels_from(self._block, slot)
        return self._built[slot]

    def _block_around(self, slot: int) -> _Block:
        """Work out the poses and the NLOS light of the block that holds that slot."""
        site = self._site
        size = slots_in_block(site.scenario)
        start = slot - slot % size
        slots = range(start, min(start + size, site.scenario.run.slots))
        if looked_up := self._looked_up:
            poses = self._poses_in(slots)
            return _Block(slots, poses, lambda some: looked_up(poses[some]))
        if self._stations is None:
            poses = self._poses_in(slots)
            return _Block(slots, poses, _interpolated(site, poses))
        # Its legs reach to the first slot of the next block, so that the two share that station.
        poses = self._poses_in(range(start, min(slots.stop + 1, site.scenario.run.slots)))
        return _Block(slots, poses, _from_stations(self._stations, poses))

    def _poses_in(self, slots: range) -> Records:
        numbers = np.array(slots)
        return self._walk.poses(self._walk.positions_m(numbers), numbers)

    def _channels_from(self, block: _Block, slot: int) -> dict[int, Channel]:
        """Build that slot's channel, and in a small batch those of the next few with it."""
        site = self._site
        gain_count = gains_in_slot(site.scenario) * block.poses.shape[1]
        first = slot - block.slots.start
        count = max(1, _MOST_GAINS_BUILT_AT_ONCE // gain_count)
        some = slice(first, min(first + count, len(block.slots)))
        nlos = block.nlos_in(some)
        channels = build_channel(site.scenario, site.optics, block.poses[some], site.are_held, nlos)
        return {number: channels[n] for n, number in enumerate(block.slots[some])}


def _stations_for(site: Site) -> Stations | None:
    """Return an empty store of stations, or None if the light is to follow each path by itself."""
    scenario = site.scenario
    has_links = bool(site.ue_ids and site.ap_ids)
    fits = slots_in_block(scenario) >= _FEWEST_SLOTS_FOR_STATIONS
    if not (needs_stations(scenario) and has_links and fits):
        return None
    mhz = np.empty(0) if site.optics.is_draft else centres_mhz(scenario.link)
    return Stations(site.optics, site.are_held, mhz)


def _from_stations(stations: Stations, poses: Records) -> Callable[[slice], Nlos]:
    """Return what `_interpolated` does, for people who rest, turn or tremble."""
    stations.forget_the_unused()
    with doing("Computing reflected light"):
        light = LightAlongLegs(stations, poses.reshape(len(poses), -1))

    def nlos_in(slots: slice) -> Nlos:
        gain, spectrum = light.at(slots)
        gain = gain.reshape(*poses[slots].shape, -1)
        return Nlos(gain, None if spectrum is None else spectrum.reshape(*gain.shape, -1))

    return nlos_in


def _interpolated(site: Site, poses: Records) -> Callable[[slice], Nlos]:
    """Return a function from some of a block's slots to their NLOS light.

    The light is interpolated along each UE's path. `poses` is [slot, snapshot, UE].
    """
    mhz = centres_mhz(site.scenario.link)
    gains = []
    spectra = []
    with doing("Computing reflected light") as reached:
        for some in _computed_together(site, poses.shape[1]):
            reached(some.start / poses.shape[1])
            paths = poses[:, some].reshape(len(poses), -1)
            gain = reflected_along_paths(site.optics, paths, site.are_held)
            gains.append(gain.reshape(*poses[:, some].shape, len(site.ap_ids)))
            if len(mhz) and not site.optics.is_draft:
                spectra.append(SpectraAlongPaths(site.optics, paths, site.are_held, mhz))
    reflected = gains[0] if len(gains) == 1 else np.concatenate(gains, axis=1)

    def nlos_in(slots: slice) -> Nlos:
        spectrum = np.stack([each.at(slots) for each in spectra], axis=1) if spectra else None
        return Nlos(reflected[slots], spectrum)

    return nlos_in
