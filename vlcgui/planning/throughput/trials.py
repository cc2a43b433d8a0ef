"""Snapshots with one UE more, in which everyone stands still."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Records
from vlcgui.network.channel import Channel, shape_at
from vlcgui.network.site import Site
from vlcgui.optics.direct import los_gain
from vlcgui.optics.reflected import reflected_gain
from vlcgui.planning.throughput.effort import gains_of_a_trial, is_upright, slots_of_a_trial
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.model import Scenario, without_plans
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.simulation.slots import run_on_channels
from vlcgui.studies.workload import link_cost

_MOST_GAINS_IN_PIECE, _MOST_TRIALS_IN_PIECE = 1_000_000, 50
SAMPLE = np.dtype(
    [
        ("position_m", float, 2),
        ("snapshot", np.int64),
        ("throughput_mbps", float),
        ("served_share", float),  # of the slots
        ("sinr_db_sum", float),  # over the slots in which it was served, per slot of the snapshot
    ]
)


class Trials(NamedTuple):
    scenario: Scenario  # with the probe as its last random UE
    scheme: Scheme
    slots: int
    first_snapshot: int
    poses: Records  # [trial, UE]
    is_drawn: Bools  # [trial]: the probe is like any random UE, so all of those are samples
    reflected: Floats | None  # [trial, random UE, AP], where they have been looked up
    shapes: Complexes | None  # of that light in the parts of the band, if they are known
    is_draft: bool


def planned_trials(
    scenario: Scenario,
    scheme: Scheme,
    first_snapshot: int,
    probes_m: Floats,
    reflections: Reflections,
    looks_up: bool,
) -> Iterator[Trials]:
    """In pieces for an executor. A probe that is NaN is drawn like the random UEs."""
    with_probe = without_plans(scenario).model_copy(update={"random_ues": scenario.random_ues + 1})
    slots = slots_of_a_trial(scenario, scheme)
    affordable = _MOST_GAINS_IN_PIECE // max(
        1, int(gains_of_a_trial(scenario) * link_cost(scenario))
    )
    size = max(1, min(affordable, _MOST_TRIALS_IN_PIECE))
    for start in range(0, len(probes_m), size):
        some_m, first = probes_m[start : start + size], first_snapshot + start
        poses = np.array([_poses(with_probe, *each) for each in enumerate(some_m, first)])
        points_m = poses["position_m"][:, len(scenario.ues) :, :2]
        reflected = reflections.at(points_m) if looks_up else None
        shapes = reflections.shapes_at(points_m) if looks_up else None
        is_drawn = np.isnan(some_m[:, 0])
        yield Trials(
            with_probe,
            scheme,
            slots,
            first,
            poses,
            is_drawn,
            reflected,
            shapes,
            reflections.is_draft,
        )


def run_trials(trials: Trials) -> Records:
    site, decide = _site_of(trials.scenario, trials.is_draft), trials.scheme.load()
    channels, ue_count, found = _channels(site, trials), trials.poses.shape[1], []
    for n, is_drawn in enumerate(trials.is_drawn):
        channel, snapshot = (
            channels.rows(n * ue_count, (n + 1) * ue_count),
            trials.first_snapshot + n,
        )
        records = run_on_channels(site, [decide], snapshot, itertools.repeat(channel, trials.slots))
        sinr, rate_mbps = np.array(
            [(each.received.sinr, each.received.rate_mbps) for (each,) in records]
        ).swapaxes(0, 1)
        samples = np.empty(ue_count, SAMPLE)
        samples["position_m"], samples["snapshot"] = channel.ue_position_m, snapshot
        samples["throughput_mbps"] = rate_mbps.mean(axis=0)
        samples["served_share"] = (sinr > 0).mean(axis=0)
        samples["sinr_db_sum"] = 10 * np.log10(np.where(sinr > 0, sinr, 1)).mean(axis=0)
        found.append(samples[len(site.scenario.ues) if is_drawn else -1 :])
    return np.concatenate(found)


_site_of = functools.lru_cache(maxsize=2)(Site)


def _poses(scenario: Scenario, snapshot: int, probe_m: Floats) -> Records:
    walk = Walk(scenario, snapshot)
    if not np.isnan(probe_m[0]):
        walk.start_m[-1] = probe_m
    return walk.poses(walk.start_m)


def _channels(site: Site, trials: Trials) -> Channel:
    """Trial after trial. Listed UEs that are held alike in all are worked out once."""
    scenario, poses = site.scenario, trials.poses
    are_held, fixed = scenario.receiver.body != "none", len(scenario.ues) * is_upright(scenario)
    reflected = np.empty((*poses.shape, len(scenario.aps)))
    reflected[:, :fixed] = _of_the_listed(site, fixed)
    if trials.reflected is None:
        rest = reflected_gain(site.optics, poses[:, fixed:].ravel(), are_held)
        reflected[:, fixed:] = rest.reshape(reflected[:, fixed:].shape)
    else:
        reflected[:, fixed:] = trials.reflected
    los, distance_m = los_gain(site.optics, poses.ravel(), poses.shape[1] * are_held)
    points_m = poses["position_m"][..., :2].reshape(-1, 2)
    shape = _shape(site, trials, fixed, distance_m.reshape(reflected.shape))
    return Channel.from_gains(
        scenario, points_m, distance_m, los, reflected.reshape(los.shape), shape
    )


def _shape(site: Site, trials: Trials, fixed: int, distance_m: Floats) -> Complexes | None:
    """As `Channel.from_gains` takes it, for distances [trial, UE, AP]."""
    link, poses, are_held = site.scenario.link, trials.poses, site.scenario.receiver.body != "none"
    if link.model == "paper":
        return None
    shape = np.empty((*distance_m.shape, link.subbands), complex)
    shape[:, :fixed] = shape_at(link, site.optics, poses[0, :fixed], False, distance_m[0, :fixed])
    if trials.shapes is not None:
        shape[:, fixed:] = trials.shapes
    else:
        optics = site.optics if trials.reflected is None else site.optics.as_draft()
        rest = shape_at(
            link, optics, poses[:, fixed:].ravel(), are_held, np.concatenate(distance_m[:, fixed:])
        )
        shape[:, fixed:] = np.reshape(np.asarray(rest), shape[:, fixed:].shape)
    return np.concatenate(shape)


@functools.lru_cache(maxsize=2)
def _of_the_listed(site: Site, count: int) -> Floats:
    walk = Walk(site.scenario, 0)
    return reflected_gain(site.optics, walk.poses(walk.start_m)[:count])
