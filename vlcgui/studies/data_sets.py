"""A data set for learning: what a scheme knew in many slots, and what it made of that."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import NONE
from vlcgui._checkpoint import doing
from vlcgui._errors import VlcguiError
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.channels import gains_in_slot
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.record import SlotRecord
from vlcgui.studies.batches import Batch, batches_of
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.workload import Case

_MOST_BYTES = 2 * 2**30  # of all arrays, which are in memory twice while they are written
_BYTES_FOR_A_GAIN = 24  # roughly: the gains, the priority and the precoder

Arrays = dict[str, Any]


class Wanted(NamedTuple):
    """A data set that is to be made: so many samples of a case's slots."""

    case: Case
    sample_count: int


def wanted_data_set(scenario: Scenario, scheme: Scheme, samples: int, slots: int) -> Wanted:
    """Return the data set of the first so many `slots` of as many snapshots as it takes."""
    if min(samples, slots) < 1:
        raise VlcguiError("--samples and --slots: must be at least 1")
    most = _MOST_BYTES // (_BYTES_FOR_A_GAIN * gains_in_slot(scenario))
    if samples > most:
        raise VlcguiError(
            f"--samples: this scenario allows at most {most:,} in one file; "
            "make several, each with its own run.seed"
        )
    slots = min(slots, samples)
    run = {"run.snapshots": math.ceil(samples / slots), "run.slots": slots}
    return Wanted(Case(scenario.with_fields(run), [scheme]), samples)


def data_set(wanted: Wanted, executor: Executor) -> Arrays:
    """Return the samples' arrays by name. Each has the samples as its first axis."""
    case = wanted.case
    parts: list[Arrays] = []
    with doing("Making samples") as reached:
        for part in executor.map(_samples_in, batches_of(case, executor.worker_count)):
            parts.append(part)
            reached((part["snapshot"][-1] + 1) / case.scenario.run.snapshots)
    names = list(parts[0])
    return {
        n: np.concatenate([part.pop(n) for part in parts])[: wanted.sample_count] for n in names
    }


def _samples_in(batch: Batch) -> Arrays:
    """Return the samples of one batch, snapshot by snapshot."""
    scenario = batch.case.scenario
    environment = environment_of(Site(scenario), batch.snapshots)
    records = run_slots(environment, [batch.case.schemes[0].scheduler()])
    by_slot = [dict(_columns(scenario, record)) for (record,) in records]
    return {
        name: np.concatenate(np.stack([each[name] for each in by_slot], axis=1))
        for name in by_slot[0]
    }


def _columns(scenario: Scenario, record: SlotRecord) -> Iterator[tuple[str, Any]]:
    """Yield one slot's arrays, each with the axis of snapshots first."""
    sent = record.sent
    count = len(record.snapshot)
    yield "snapshot", record.snapshot
    yield "slot", np.full(count, record.slot)
    yield "ue_position_m", record.channel.ue_position_m
    yield "los", record.csi.los_gain
    yield "reflected", record.csi.reflected_gain
    yield "priority", record.priority
    yield "average_mbps", record.average_mbps
    if record.opened.queues is not None:
        demand = record.demand(scenario)
        yield "waiting_bits", demand.waiting_bits
        yield "wait_ms", demand.wait_ms
    yield "ap_on", sent.cluster_of_ap != NONE
    yield "ue_on", sent.cluster_of_ue != NONE
    yield "cluster_of_ap", sent.cluster_of_ap
    yield "cluster_of_ue", sent.cluster_of_ue
    yield "precoder", sent.weights
    yield "sinr", record.received.sinr
    yield "rate_mbps", record.received.rate_mbps
    yield "utility", record.utility
    yield "is_proven", np.logical_not(record.counters.get("unproven", np.ones(count)))
