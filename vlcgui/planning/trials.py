"""Snapshots with one UE more, in which everyone stands still."""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui.network.channel import Channel
from vlcgui.network.site import Site
from vlcgui.optics.direct import los_gain
from vlcgui.optics.reflected import reflected_gain
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.simulation.slots import run_on_channels

MOST_SLOTS = 500
SAMPLE = np.dtype(
    [
        ("position_m", float, 2),
        ("throughput_mbps", float),
        ("served_share", float),  # of the slots
        ("sinr_db_sum", float),  # over the slots in which it was served, per slot of the snapshot
    ]
)


class Trials(NamedTuple):
    """Where a probe is NaN, it is drawn like the random UEs, and then all of those are samples."""

    scenario: Scenario
    scheme: Scheme
    first_snapshot: int
    probes_m: Floats  # [trial, 2]


def run_trials(trials: Trials) -> Records:
    site, decide = _site_with_a_probe(trials.scenario), trials.scheme.load()
    snapshots = range(trials.first_snapshot, trials.first_snapshot + len(trials.probes_m))
    poses = np.array([_poses(site, *each) for each in zip(snapshots, trials.probes_m, strict=True)])
    channels, ue_count, found = _channels(site, poses), poses.shape[1], []
    slots = min(site.scenario.run.slots, MOST_SLOTS)
    for n, snapshot in enumerate(snapshots):
        channel = channels.rows(n * ue_count, (n + 1) * ue_count)
        records = run_on_channels(site, [decide], snapshot, itertools.repeat(channel, slots))
        sinr, rate_mbps = np.array(
            [(each.received.sinr, each.received.rate_mbps) for (each,) in records]
        ).swapaxes(0, 1)
        samples = np.empty(ue_count, SAMPLE)
        samples["position_m"], samples["throughput_mbps"] = (
            channel.ue_position_m,
            rate_mbps.mean(axis=0),
        )
        samples["served_share"] = (sinr > 0).mean(axis=0)
        samples["sinr_db_sum"] = 10 * np.log10(np.where(sinr > 0, sinr, 1)).mean(axis=0)
        is_drawn = np.isnan(trials.probes_m[n, 0])
        found.append(samples[len(site.scenario.ues) if is_drawn else -1 :])
    return np.concatenate(found)


@functools.lru_cache(maxsize=2)
def _site_with_a_probe(scenario: Scenario) -> Site:
    return Site(scenario.model_copy(update={"random_ues": scenario.random_ues + 1}))


def _poses(site: Site, snapshot: int, probe_m: Floats) -> Records:
    walk = Walk(site.scenario, snapshot)
    if not np.isnan(probe_m[0]):
        walk.start_m[-1] = probe_m
    return walk.poses(walk.start_m)


def _channels(site: Site, poses: Records) -> Channel:
    """Trial after trial. Listed UEs that are held alike in all are worked out once."""
    scenario, ue_count = site.scenario, poses.shape[1]
    are_held = scenario.receiver.body != "none"
    fixed = 0 if are_held or scenario.receiver.orientation != "upright" else len(scenario.ues)
    reflected = np.empty((*poses.shape, len(scenario.aps)))
    reflected[:, :fixed] = _of_the_listed(site, fixed)
    reflected[:, fixed:] = reflected_gain(site.optics, poses[:, fixed:].ravel(), are_held).reshape(
        reflected[:, fixed:].shape
    )
    los, distance_m = los_gain(site.optics, poses.ravel(), ue_count * are_held)
    points_m = poses["position_m"][..., :2].reshape(-1, 2)
    return Channel.from_gains(scenario, points_m, distance_m, los, reflected.reshape(los.shape))


@functools.lru_cache(maxsize=2)
def _of_the_listed(site: Site, count: int) -> Floats:
    walk = Walk(site.scenario, 0)
    return reflected_gain(site.optics, walk.poses(walk.start_m)[:count])
