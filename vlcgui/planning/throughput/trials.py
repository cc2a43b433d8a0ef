"""The Monte Carlo trials of a map: snapshots with one more UE, in which everyone stands still."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Ints, Records
from vlcgui._cores import chunks_of
from vlcgui.network.channel import Channel, Nlos, build_channel, nlos_at
from vlcgui.network.site import Site
from vlcgui.planning.throughput.budget import slots_of_a_trial
from vlcgui.planning.throughput.randomness import is_upright
from vlcgui.planning.throughput.reflections import Reflections, looked_up_nlos
from vlcgui.planning.throughput.standing import standing_with_full_traffic
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario, seated_count, without_plans
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.environment import standing_still
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.metrics.service_counts import ServiceCounts
from vlcgui.simulation.metrics.throughput import Throughput
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.studies.batches import largest_batch
from vlcgui.studies.effort import gain_count, link_cost

_MOST_GAINS_IN_CHUNK = 1_000_000  # bounds the memory of a worker's task
_MOST_TRIALS_IN_CHUNK = 50  # so that a round can be shared among workers, and shows progress
# A sample is what one UE got in one trial.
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
    """A chunk of trials, with all that a worker needs to run them."""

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
    """Yield a trial for each of the probes [trial, 2], in chunks for an executor.

    A probe whose position is NaN is drawn like the random UEs. With `looks_up`, the NLOS light of
    the random UEs comes from `reflections`, and otherwise the worker computes it.
    """
    standing = standing_with_full_traffic(without_plans(scenario))
    with_probe = standing.model_copy(update={"random_ues": scenario.random_ues + 1})
    slots = slots_of_a_trial(scenario, scheme)
    size = _trials_in_a_chunk(scenario)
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


def _trials_in_a_chunk(scenario: Scenario) -> int:
    gains = max(1, int(gain_count(scenario, more_ues=1) * link_cost(scenario)))
    return max(1, min(_MOST_GAINS_IN_CHUNK // gains, _MOST_TRIALS_IN_CHUNK))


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
    return samples[_is_sample(trials)]


def _is_sample(trials: Trials) -> Bools:
    """Return which UEs give a sample, [trial, UE].

    The probe always does. Where it was drawn like the random UEs on foot, any of those could as
    well have been the probe, so they all do.
    """
    is_sample = np.zeros(trials.poses.shape, bool)
    first_on_foot = len(trials.scenario.ues) + seated_count(trials.scenario)
    is_sample[trials.is_drawn, first_on_foot:] = True
    is_sample[:, -1] = True
    return is_sample


def _fill_samples(
    site: Site, trials: Trials, batch: slice, channel: Channel, samples: Records
) -> None:
    """Run the slots of one batch of the trials, and write what each UE got into `samples`."""
    environment = standing_still(site, trials.snapshots[batch], channel, trials.slots)
    throughput = Throughput()
    service = ServiceCounts()
    for (record,) in run_slots(environment, [trials.scheme.scheduler()]):
        throughput.add(record)
        service.add(record)
    samples["position_m"] = channel.ue_position_m
    samples["snapshot"] = environment.snapshots[:, None]
    samples["throughput_mbps"] = throughput.rate_sum_mbps / trials.slots
    samples["served_share"] = service.served_slots / trials.slots
    samples["served_sinr_db"] = service.served_sinr_db
    samples["has_own_precoder"] = throughput.has_own_precoder


# The chunks of a survey share one site, and so what it has worked out.
_site_of = functools.lru_cache(maxsize=2)(Site)


def _nlos(site: Site, trials: Trials) -> Nlos:
    """Return the NLOS light of all UEs in all trials.

    Listed UEs that are held alike in all trials are worked out once.
    """
    link = site.scenario.link
    listed_count = len(site.scenario.ues) if is_upright(site.scenario) else 0
    if trials.reflected is None:
        others = nlos_at(link, site.optics, trials.poses[:, listed_count:], site.are_held)
    else:
        others = looked_up_nlos(trials.reflected, trials.responses)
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
