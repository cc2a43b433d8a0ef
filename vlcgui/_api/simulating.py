"""The public functions that simulate: a whole run, and the slots of one snapshot."""

import operator
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from numpy.typing import ArrayLike

from vlcgui._api.channels import points_in
from vlcgui._api.given import (
    SchemeChoice,
    SchemeChoices,
    Source,
    check_workers,
    scenario_of,
    schemes_of,
)
from vlcgui._arrays import Floats
from vlcgui._errors import VlcguiError
from vlcgui.network.channel import probe_channel
from vlcgui.network.graph import groups
from vlcgui.network.reception.links import probed
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import DEFAULT_NAMES
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import SlotRecord, run_slots
from vlcgui.studies.runs import RunResult, run_case
from vlcgui.studies.workload import Case, Workload, executor_for

_CUT_SHORT = (
    "The search of slot {} was cut short, so its choice is not proven best. "
    "`is_cut_short` marks each such slot."
)


class Cluster(NamedTuple):
    """The indices of some APs that transmit together, and of the UEs that they serve."""

    aps: tuple[int, ...]
    ues: tuple[int, ...]


class SlotResult:
    """What happened in one slot. Its arrays are the caller's own."""

    def __init__(self, scenario: Scenario, record: SlotRecord) -> None:
        self._scenario = scenario
        self._sent = record.sent
        self.snapshot = int(record.snapshot)
        self.slot = record.slot
        self.ue_position_m = record.channel.ue_position_m.copy()  # [UE, 2]
        self.los = record.channel.los_gain.copy()  # [UE, AP]
        self.reflected = record.channel.reflected_gain.copy()  # [UE, AP]
        self.clusters = [
            Cluster(*group) for group in groups(self._sent.cluster_of_ap, self._sent.cluster_of_ue)
        ]
        self.precoder = record.sent.weights.copy()  # [AP, UE]; or complex, [subband, AP, UE]
        self.sinr = record.received.sinr  # [UE], a power ratio
        self.rate_mbps = record.received.rate_mbps  # [UE], delivered
        self.average_mbps = record.average_mbps  # [UE], the PF average before the slot
        demand = record.demand(scenario)  # as a plug-in's `Slot` has it
        self.waiting_bits = demand.waiting_bits  # [UE]
        self.wait_ms = demand.wait_ms  # [UE]
        self.radio_mbps = demand.radio_mbps  # [UE], offered
        self.by_radio_mbps = self.rate_mbps - record.delivery.light_mbps  # [UE], delivered
        self.utility = float(record.utility)
        counters = record.counters
        # It is None under a scheme that does not seek the optimum.
        self.is_proven = not counters["unproven"] if "unproven" in counters else None
        self.is_cut_short = bool(counters.get("unproven") or counters.get("cut_short"))

    def sinr_at(self, points_m: ArrayLike) -> Floats:
        """Return the SINR that a probe would have in this slot at each floor position (x, y)."""
        probes = probe_channel(self._scenario, points_in(self._scenario, points_m))
        return probed(self._scenario, probes, self._sent).sinr


def run(
    scenario: Source,
    schemes: SchemeChoices = DEFAULT_NAMES,
    *,
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> RunResult:
    """Simulate every snapshot. A dict of schemes gives each its name in the result.

    `progress(done, total)` counts slots, and may raise to stop.
    """
    check_workers(workers)
    case = Case(scenario_of(scenario), schemes_of(schemes))
    return run_case(case, executor_for(Workload.of([case]), workers), progress)


def slots(
    scenario: Source, scheme: SchemeChoice = "greedy", *, snapshot: int = 0
) -> Iterator[SlotResult]:
    """Yield the slots of one snapshot, just as `run` and the window compute them."""
    if operator.index(snapshot) < 0:
        raise VlcguiError(f"snapshot: must be at least 0, not {snapshot}")
    site = Site(scenario_of(scenario))
    records = run_slots(environment_of(site, [snapshot]), [schemes_of(scheme)[0].scheduler()])
    return _with_a_warning(SlotResult(site.scenario, record[0]) for (record,) in records)


def _with_a_warning(results: Iterable[SlotResult]) -> Iterator[SlotResult]:
    """Yield the slots, and warn at the first whose search did not get to its end."""
    has_warned = False
    for result in results:
        if result.is_cut_short and not has_warned:
            has_warned = True
            warnings.warn(_CUT_SHORT.format(result.slot), stacklevel=2)
        yield result
