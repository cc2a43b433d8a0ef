"""Snapshots with one UE more, in which everyone stands still."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Ints, Records
from vlcgui._cores import chunks_of
from vlcgui.network.channel import Channel, Nlos, build_channel, nlos_at
from vlcgui.network.site import Site
from vlcgui.planning.throughput.effort import gains_of_a_trial, is_upright, slots_of_a_trial
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario, seated_count, without_plans
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.environment import standing_still
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.metrics.service import Service
from vlcgui.simulation.metrics.throughput import Throughput
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.studies.batches import largest_batch
from vlcgui.studies.workload import link_cost

_MOST_GAINS_IN_PIECE = 1_000_000
_MOST_TRIALS_IN_PIECE = 50
SAMPLE = np.dtype(
    [
        ("position_m", float, 2),
        ("snapshot", np.int64),
        ("throughput_mbps", float),
        ("served_share", float),  # of the slots
        ("served_sinr_db", float),  # the mean over those slots; NaN if there are none
        ("has_own_precoder", bool),  # in any slot of its batch
    ]
)


class Trials(NamedTuple):
    scenario: Scenario  # with the probe as its last random UE
    scheme: Scheme
    slots: int
    snapshots: Ints  # [trial]
    poses: Records  # [trial, UE]
    is_drawn: Bools  # [trial]: the probe is like any random UE on foot, so those are samples
    reflected: Floats | None  # [trial, random UE, AP], where they have been looked up
    responses: Complexes | None  # of that light in the subbands, if they are known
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
        some_m = probes_m[start : start + size]
        snapshots = first_snapshot + start + np.arange(len(some_m))
        is_drawn = np.isnan(some_m[:, 0])
        walk = Walk(with_probe, snapshots, has_probe=True)
        walk.start_m[~is_drawn, -1] = some_m[~is_drawn]
        random_m = walk.start_m[:, len(scenario.ues) :]
        yield Trials(
            scenario=with_probe,
            scheme=scheme,
            slots=slots,
            snapshots=snapshots,
            poses=walk.poses(walk.start_m),
            is_drawn=is_drawn,
            reflected=reflections.at(random_m) if looks_up else None,
            responses=reflections.responses_at(random_m) if looks_up else None,
            is_draft=reflections.is_draft,
        )


def run_trials(trials: Trials) -> Records:
    """Return the samples of those trials, trial after trial."""
    site = _site_of(trials.scenario, trials.is_draft)
    channel = build_channel(
        site.scenario, site.optics, trials.poses, site.are_held, _nlos(site, trials)
    )
    samples = np.empty(trials.poses.shape, SAMPLE)
    batch_count = math.ceil(len(samples) / largest_batch(trials.scenario, [trials.scheme]))
    for batch in chunks_of(len(samples), math.ceil(len(samples) / batch_count)):
        _fill_samples(site, trials, batch, channel[batch], samples[batch])
    is_sample = np.zeros(samples.shape, bool)
    first_on_foot = len(site.scenario.ues) + seated_count(site.scenario)
    is_sample[trials.is_drawn, first_on_foot:] = True
    is_sample[:, -1] = True
    return samples[is_sample]


def _fill_samples(
    site: Site, trials: Trials, batch: slice, channel: Channel, samples: Records
) -> None:
    environment = standing_still(site, trials.snapshots[batch], channel, trials.slots)
    throughput = Throughput()
    service = Service()
    for (record,) in run_slots(environment, [trials.scheme.load()]):
        throughput.add(record)
        service.add(record)
    samples["position_m"] = channel.ue_position_m
    samples["snapshot"] = environment.snapshots[:, None]
    samples["throughput_mbps"] = throughput.rate_sum_mbps / trials.slots
    samples["served_share"] = service.served_slots / trials.slots
    samples["served_sinr_db"] = service.served_sinr_db
    samples["has_own_precoder"] = throughput.has_own_precoder


_site_of = functools.lru_cache(maxsize=2)(Site)


def _nlos(site: Site, trials: Trials) -> Nlos:
    """Listed UEs that are held alike in all trials are worked out once."""
    link = site.scenario.link
    listed_count = len(site.scenario.ues) if is_upright(site.scenario) else 0
    if trials.reflected is None:
        others = nlos_at(link, site.optics, trials.poses[:, listed_count:], site.are_held)
    elif trials.responses is None:
        others = Nlos(trials.reflected)
    else:
        others = Nlos(trials.reflected, np.insert(trials.responses, 0, 1, axis=-1))
    listed = _nlos_of_the_listed(site, listed_count)
    gain = np.empty((*trials.poses.shape, len(site.ap_ids)))
    spectrum = None
    if traits_of(link).has_subbands:
        spectrum = np.zeros((*gain.shape, 1 + link.subbands), complex)
    for ues, nlos in ((slice(listed_count), listed), (slice(listed_count, None), others)):
        gain[:, ues] = nlos.gain
        if spectrum is not None and nlos.spectrum is not None:
            spectrum[:, ues] = nlos.spectrum
    return Nlos(gain, spectrum)


@functools.lru_cache(maxsize=2)
def _nlos_of_the_listed(site: Site, count: int) -> Nlos:
    walk = Walk(site.scenario, 0)
    return nlos_at(site.scenario.link, site.optics, walk.poses(walk.start_m)[:count])
