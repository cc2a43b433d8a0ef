"""The simulations behind the result figures of Li et al."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui.network.graph import components, count_choices
from vlcgui.network.site import Site
from vlcgui.scenario import layouts
from vlcgui.scenario.editing.generators import CircleAndCorners
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.presets import paper_grid
from vlcgui.schemes.registry import DEFAULT_NAMES, find_scheme
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.metrics.result import SchemeResult, samples_of
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import Progress, RunResult, run_cases
from vlcgui.studies.workload import Case, Workload

FULL_FOVS_DEG = (110, 115, 120, 125)
UE_COUNTS = (10, 15, 20, 25, 30, 35)
SEARCH_UE_COUNTS = (4, 8, 10, 12, 16, 20)
BLOCKING = (0, 0.25, 0.5, 0.75)
RADII_M = (4, 4.5)
DENSE_GRIDS = ((2, 2), (3, 2), (3, 3), (4, 3))

SEARCHED = ("exhaustive", "mwm", "greedy")
DENSE = ("exhaustive", "refined", "greedy", "mwm")

Key = tuple[Any, ...]


class Complexity(NamedTuple):
    """Per snapshot, the mean over its slots."""

    choices: Floats  # eq. 16
    kuhn_munkres: Floats  # Σ k² l over the components, with k ≤ l their two sizes


@dataclass(frozen=True)
class PaperResults:
    base: Scenario
    runs: dict[Key, RunResult]
    complexity: dict[int, Complexity]

    def of(self, scheme: str, *key: Any) -> SchemeResult:
        return self.runs[key].schemes[scheme]

    def throughputs(self, scheme: str, *key: Any) -> Floats:
        return samples_of(self.of(scheme, *key), "mean_throughput_mbps")


def grid_key(fov_deg: int = 120, ues: int = 25, blocking: float = 0) -> Key:
    return "grid", fov_deg, ues, blocking


def paper_cases(base: Scenario) -> dict[Key, Case]:
    return {
        key: Case(scenario, [find_scheme(name) for name in names])
        for key, scenario, names in _settings(base)
    }


def base_scenario(is_quick: bool) -> Scenario:
    return paper_grid().with_fields({"run.snapshots": 6, "run.slots": 10} if is_quick else {})


def simulate_paper(base: Scenario, executor: Executor, progress: Progress) -> PaperResults:
    cases = paper_cases(base)
    results = list(run_cases(cases.values(), Workload.of(cases.values()), executor, progress))
    # Only links count here, so the walls may as well be dark.
    widest = {"receiver.half_fov_deg": max(FULL_FOVS_DEG) / 2, "room.wall_reflectance": 0}
    rooms = [base.with_fields(widest | {"random_ues": count}) for count in SEARCH_UE_COUNTS]
    with doing("Counting the choices of a literal search"):
        complexity = dict(zip(SEARCH_UE_COUNTS, executor.map(_count, rooms), strict=True))
    return PaperResults(base, dict(zip(cases, results, strict=True)), complexity)


def _settings(base: Scenario) -> Iterator[tuple[Key, Scenario, tuple[str, ...]]]:
    def grid(*setting: Any) -> tuple[Key, Scenario]:
        _, fov_deg, ues, blocking = key = grid_key(*setting)
        fields = {"receiver.half_fov_deg": fov_deg / 2, "link.blocking_probability": blocking}
        return key, base.with_fields(fields | {"random_ues": ues})

    yield *grid(110, 10), SEARCHED
    for fov_deg in FULL_FOVS_DEG:
        yield *grid(fov_deg), DEFAULT_NAMES
        for blocking in BLOCKING[1:]:
            yield *grid(fov_deg, 25, blocking), DEFAULT_NAMES
        for radius_m in RADII_M:
            circle, _ = CircleAndCorners(radius_m=radius_m).apply(grid(fov_deg)[1], replace=True)
            circle = circle.with_fields({"name": "The paper's circle"})
            yield ("circle", fov_deg, radius_m), circle, DEFAULT_NAMES
    for ues in set(UE_COUNTS) - {25}:
        yield *grid(120, ues), DEFAULT_NAMES
    # A quarter of the paper's room, at its density of UEs: there the optimum can be proven.
    quarter = base.with_fields(
        {
            "name": "A quarter of the paper's room",
            "aps": [],
            "room.width_m": 7.5,
            "room.depth_m": 7.5,
            "random_ues": 6,
            "run.slots": math.ceil(base.run.slots / 2.5),
            "run.snapshots": math.ceil(base.run.snapshots / 2.5),
        }
    )
    for columns, rows in DENSE_GRIDS:
        points = layouts.grid(quarter.room, columns, rows)
        lamps = [{"x_m": x_m, "y_m": y_m, "power_w": 80 / len(points)} for x_m, y_m in points]
        yield ("dense", len(points)), quarter.with_fields({"aps": lamps}), DENSE


def _count(scenario: Scenario) -> Complexity:
    site = Site(scenario)
    means = []
    for snapshot in range(scenario.run.snapshots):
        by_graph: dict[bytes, tuple[int, int]] = {}
        counts = []
        environment = environment_of(site, [snapshot])
        for slot in range(scenario.run.slots):
            links = environment.channel_at(slot).links[0]
            if (graph := links.tobytes()) not in by_graph:
                sizes = (sorted(map(len, part)) for part in components(links))
                by_graph[graph] = count_choices(links), sum(k * k * n for k, n in sizes)
            counts.append(by_graph[graph])
        means.append(np.mean(np.array(counts, float), axis=0))
    return Complexity(*np.array(means).T)
