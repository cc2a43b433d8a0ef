"""Runs, slots and the channel."""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._api.given import SchemeChoice, Source, check_workers, scenario_of, schemes_of
from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError, VlcguiError
from vlcgui.network.channel import Channel
from vlcgui.network.graph import groups
from vlcgui.network.reception.links import link_model
from vlcgui.network.site import Site
from vlcgui.optics.illuminance import illuminance_lx
from vlcgui.optics.poses import poses_at
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import DEFAULT_NAMES
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.simulation.slots import SlotRecord, run_snapshot
from vlcgui.studies.runs import RunResult, run_case
from vlcgui.studies.workload import Case, Workload, executor_for


@dataclass(frozen=True, eq=False)
class ChannelResult:
    los: Floats  # [point, AP]
    reflected: Floats  # [point, AP]
    illuminance_lx: Floats  # [point]
    notes: tuple[str, ...] = ()  # where the gains may be less accurate than the manual says

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui channel --json` prints it."""
        arrays = {
            name: getattr(self, name).tolist() for name in ("los", "reflected", "illuminance_lx")
        }
        return arrays | ({"notes": list(self.notes)} if self.notes else {})


class Cluster(NamedTuple):
    aps: tuple[int, ...]
    ues: tuple[int, ...]


class SlotResult:
    """What happened in one slot. Its arrays are the caller's own."""

    def __init__(self, scenario: Scenario, record: SlotRecord) -> None:
        self._scenario, self._sent = scenario, record.sent
        self.snapshot = record.snapshot
        self.slot = record.slot
        self.ue_position_m = record.channel.ue_position_m.copy()  # [UE, 2]
        self.los = record.channel.los_gain.copy()  # [UE, AP]
        self.reflected = record.channel.reflected_gain.copy()  # [UE, AP]
        self.clusters = [
            Cluster(*group) for group in groups(self._sent.cluster_of_ap, self._sent.cluster_of_ue)
        ]
        self.precoder = record.sent.precoder.copy()  # [AP, UE]
        self.sinr = record.received.sinr  # [UE], a power ratio
        self.rate_mbps = record.received.rate_mbps  # [UE], delivered
        self.average_mbps = record.average_mbps  # [UE], from before the slot
        self.utility = record.utility

    def sinr_at(self, points_m: ArrayLike) -> Floats:
        """The SINR map: what a probe receiver gets at each floor position (x, y)."""
        probes = Channel.at(self._scenario, _points(self._scenario, points_m))
        return link_model(self._scenario.link).probe_sinr(probes, self._sent)


def run(
    scenario: Source,
    schemes: SchemeChoice | Iterable[SchemeChoice] = DEFAULT_NAMES,
    *,
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> RunResult:
    """Simulate every snapshot. `progress(done, total)` counts slots, and may raise to stop."""
    check_workers(workers)
    case = Case(scenario_of(scenario), schemes_of(schemes))
    return run_case(case, executor_for(Workload.of([case]), workers), progress)


def slots(
    scenario: Source, scheme: SchemeChoice = "greedy", *, snapshot: int = 0
) -> Iterator[SlotResult]:
    """The slots of one snapshot, one by one, just as `run` and the window compute them."""
    if operator.index(snapshot) < 0:
        raise VlcguiError(f"snapshot: must be at least 0, not {snapshot}")
    site = Site(scenario_of(scenario))
    records = run_snapshot(site, [schemes_of(scheme)[0].load()], snapshot)
    return (SlotResult(site.scenario, record) for (record,) in records)


def channel(scenario: Source, points_m: ArrayLike | None = None) -> ChannelResult:
    """Gains and illuminance at the listed UEs, or at the floor positions (x, y) given."""
    scenario = scenario_of(scenario)
    if points_m is None:
        walk = Walk(scenario, 0)
        poses = walk.poses(walk.start_m)[: len(scenario.ues)]
    else:
        poses = poses_at(_points(scenario, points_m), scenario.receiver.height_m)
    gains = Channel.of_poses(scenario, poses, points_m is None and scenario.receiver.body != "none")
    lux = illuminance_lx(scenario, poses["position_m"])
    return ChannelResult(gains.los_gain, gains.reflected_gain, lux, accuracy_notes(scenario.room))


def _points(scenario: Scenario, points_m: ArrayLike) -> Floats:
    points = np.array(points_m, dtype=float, ndmin=2)
    if points.size == 0:
        return points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        raise ScenarioError(f"points_m: must be rows of (x, y), not of shape {points.shape}")
    size_m = (scenario.room.width_m, scenario.room.depth_m)
    if not ((points >= 0) & (points <= size_m)).all():
        raise ScenarioError(f"points_m: must be inside the room, from (0, 0) to {size_m}")
    return points
