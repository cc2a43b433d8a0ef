"""A run is cut into batches of snapshots, and a batch goes through its slots in legs.

Between two legs a batch is plain data, so any worker can go on with it, and a journal can keep it.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.network.site import Site
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario, has_frames, is_real_room
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.channels import MOST_GAINS_IN_BLOCK, gains_in_slot, slots_in_block
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.metrics.tally import Tally
from vlcgui.simulation.record import SlotRecord
from vlcgui.simulation.state import State
from vlcgui.studies.effort import effort_of_a_slot
from vlcgui.studies.workload import Case

_SLOT_COLUMNS = ("x_m", "y_m", "cluster", "sinr", "rate_mbps", "average_mbps")
SLOTS_IN_LEG = (
    4096  # a shorter leg loses less when a study is killed, and is handed over more often
)
# So many rooms of the paper's size hide the time of a step's Python, and still fit the cache.
_ROOMS_IN_A_STEP = 125
_MOST_COST_IN_A_STEP = 4  # costlier schemes get smaller batches, so that progress moves
# Where each snapshot's optics take long, a larger batch saves nothing and hides the progress.
_MOST_WITH_SLOW_OPTICS = 16
_MOST_PAIRS_OF_UES = 1_000_000  # some schemes and precoders compare all UEs with each other


class Batch(NamedTuple):
    """Some snapshots of a case, and how far they have come. The lists have one entry a scheme."""

    case: Case
    snapshots: range
    states: list[State]  # none before the first slot
    tallies: list[Tally]
    slot_rows: list[Floats]  # for each slot, [scheme, column, snapshot, UE], if the case keeps them

    @property
    def slots_done(self) -> int:
        """The slots of all its snapshots that have been run."""
        return len(self.snapshots) * (self.tallies[0].throughput.slots if self.tallies else 0)

    @property
    def is_finished(self) -> bool:
        return self.slots_done == len(self.snapshots) * self.case.scenario.run.slots

    def to_plain(self) -> dict[str, Any]:
        """Return how far it has come, in types that JSON holds exactly."""
        states = [] if self.is_finished else self.states
        return {
            "states": [state.to_plain() for state in states],
            "tallies": [tally.to_plain() for tally in self.tallies],
        }

    def resumed(self, plain: dict[str, Any]) -> "Batch":
        """Return this batch as far as it had come when `to_plain` gave `plain`."""
        return self._replace(
            states=[State.from_plain(each) for each in plain["states"]],
            tallies=[Tally.from_plain(each) for each in plain["tallies"]],
        )


def batches_of(case: Case, worker_count: int) -> Iterator[Batch]:
    """Yield batches of about one size, and enough of them for so many workers."""
    snapshots = range(case.scenario.run.snapshots)
    largest = largest_batch(case.scenario, case.schemes)
    if is_real_room(case.scenario) or traits_of(case.scenario.link).has_subbands:
        largest = min(largest, _MOST_WITH_SLOW_OPTICS)
    rounds = math.ceil(len(snapshots) / (largest * worker_count))
    size = math.ceil(len(snapshots) / (rounds * worker_count))
    for first in snapshots[::size]:
        some = snapshots[first : first + size]
        yield Batch(case=case, snapshots=some, states=[], tallies=[], slot_rows=[])


def largest_batch(scenario: Scenario, schemes: Sequence[Scheme]) -> int:
    """Return the most snapshots that are run together. That bounds the memory of any run."""
    if any(scheme.is_plug_in for scheme in schemes):
        return 1
    ue_count = len(scenario.ues) + scenario.random_ues
    rooms = effort_of_a_slot(scenario, schemes=[])  # its size, in rooms like the paper's
    slowness = max(1, sum(scheme.cost for scheme in schemes) / _MOST_COST_IN_A_STEP)
    limits = [
        int(_ROOMS_IN_A_STEP / rooms / slowness),
        MOST_GAINS_IN_BLOCK // (gains_in_slot(scenario) * slots_in_block(scenario)),
        _MOST_PAIRS_OF_UES // max(1, ue_count**2),
    ]
    return max(1, min(limits))


def after_next_leg(batch: Batch, count: Callable[[int], None] | None = None) -> Batch:
    """Return the batch after its next leg of slots.

    `count` is called after each slot, with the number of snapshots that went through it.
    """
    case = batch.case
    environment = environment_of(_site_of(case.scenario, gains=case.gains), batch.snapshots)
    schedulers = [scheme.scheduler() for scheme in case.schemes]
    tallies = [tally.copy() for tally in batch.tallies]
    if not tallies:
        tallies = [Tally.empty(case.scenario.link.bandwidth_mhz) for _ in schedulers]
    slot_rows = batch.slot_rows.copy()
    # A plug-in may remember earlier slots, so its snapshot stays in one process.
    leg = None if any(scheme.is_plug_in for scheme in case.schemes) else SLOTS_IN_LEG
    for records in itertools.islice(run_slots(environment, schedulers, batch.states), leg):
        for tally, record in zip(tallies, records, strict=True):
            tally.add(record)
        if case.keeps_slots:
            slot_rows.append(np.array([_columns(record) for record in records]))
        if count:
            count(len(batch.snapshots))
    # A plug-in's memory ends with its snapshot, and need not be fit to travel.
    states = [record.next_state for record in records] if leg else []
    return batch._replace(states=states, tallies=tallies, slot_rows=slot_rows)


def slot_columns(scenario: Scenario) -> list[str]:
    """Return the names of the values that are kept of each slot and UE."""
    of_queues = ["waiting_bits"] if has_frames(scenario) else []
    of_radios = ["by_radio_mbps"] if scenario.radios else []
    return [*_SLOT_COLUMNS, *of_queues, *of_radios]


def _columns(record: SlotRecord) -> list[Any]:
    """Return one slot's values of `slot_columns`, each [snapshot, UE]."""
    queues = record.opened.queues
    radio_mbps = record.delivery.radio_mbps
    return [
        *np.moveaxis(record.channel.ue_position_m, -1, 0),
        record.sent.cluster_of_ue,
        record.received.sinr,
        record.received.rate_mbps,
        record.average_mbps,
        *([] if queues is None else [queues["waiting_bits"]]),
        *([] if radio_mbps is None else [radio_mbps]),
    ]


# The batches of a case share one site, and so what it has worked out.
_site_of = functools.lru_cache(maxsize=2)(Site)
