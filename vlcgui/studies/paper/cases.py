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

FULL_FOVS_DEG = (110, 115, 120, 125)  # Figs. 7a, 8 and 10b
UE_COUNTS = (10, 15, 20, 25, 30, 35)  # Fig. 7b
SEARCH_UE_COUNTS = (4, 8, 10, 12, 16, 20)  # Fig. 6a
BLOCKING = (0, 0.25, 0.5, 0.75)  # the probabilities of Fig. 8
RADII_M = (4, 4.5)  # of the circle of lamps, in Fig. 10
DENSE_GRIDS = ((2, 2), (3, 2), (3, 3), (4, 3))  # columns and rows, in a figure that the paper lacks
_DENSE_POWER_W = 80  # shared by the lamps of a dense grid: a quarter of the paper's 16 × 20 W
_DENSE_SHORTER = 2.5  # times fewer slots and snapshots, since the exhaustive search is slow

SEARCHED = ("exhaustive", "mwm", "greedy")  # the schemes of Fig. 6b
DENSE = ("exhaustive", "refined", "greedy", "mwm")  # those of the dense grids

# A run is named by `grid_key`, by ("circle", full FOV, radius), or by ("dense", number of lamps).
Key = tuple[Any, ...]
_Setting = tuple[Key, Scenario, tuple[str, ...]]  # with the names of its schemes


class Complexity(NamedTuple):
    """The work of two ways to schedule a slot, as a mean over each snapshot's slots."""

    choices: Floats  # eq. 16
    kuhn_munkres: Floats  # Σ k² l over the components, with k ≤ l their two sizes


@dataclass(frozen=True)
class PaperResults:
    """The results of all runs behind the paper's figures."""

    base: Scenario
    runs: dict[Key, RunResult]
    complexity: dict[int, Complexity]  # by the number of UEs

    def of(self, scheme: str, *key: Any) -> SchemeResult:
        return self.runs[key].schemes[scheme]

    def throughputs(self, scheme: str, *key: Any) -> Floats:
        """Return a scheme's mean throughput in each snapshot of that run, in Mbit/s."""
        return samples_of(self.of(scheme, *key), "mean_throughput_mbps")


def grid_key(fov_deg: int = 120, ues: int = 25, blocking: float = 0) -> Key:
    """Return the key of a run on the paper's grid of lamps. `fov_deg` is the full angle."""
    return "grid", fov_deg, ues, blocking


def paper_cases(base: Scenario) -> dict[Key, Case]:
    return {
        key: Case(scenario, [find_scheme(name) for name in names])
        for key, scenario, names in _settings(base)
    }


def base_scenario(is_quick: bool) -> Scenario:
    return paper_grid().with_fields({"run.snapshots": 6, "run.slots": 10} if is_quick else {})


def simulate_paper(base: Scenario, executor: Executor, progress: Progress) -> PaperResults:
    """Run all cases, and count the complexity of the search for Fig. 6a."""
    cases = paper_cases(base)
    results = list(run_cases(cases.values(), Workload.of(cases.values()), executor, progress))
    # Only links count here, so the walls may as well be dark.
    widest = {"receiver.half_fov_deg": max(FULL_FOVS_DEG) / 2, "room.wall_reflectance": 0}
    rooms = [base.with_fields(widest | {"random_ues": count}) for count in SEARCH_UE_COUNTS]
    with doing("Counting the choices of a literal search"):
        counted = executor.map(_complexity_of, rooms)
        complexity = dict(zip(SEARCH_UE_COUNTS, counted, strict=True))
    return PaperResults(base, dict(zip(cases, results, strict=True)), complexity)


def _settings(base: Scenario) -> Iterator[_Setting]:
    """Yield every run that a figure needs."""

    def grid(fov_deg: int, ues: int = 25, blocking: float = 0) -> tuple[Key, Scenario]:
        fields = {"receiver.half_fov_deg": fov_deg / 2, "link.blocking_probability": blocking}
        return grid_key(fov_deg, ues, blocking), base.with_fields(fields | {"random_ues": ues})

    yield *grid(110, ues=10), SEARCHED
    for fov_deg in FULL_FOVS_DEG:
        key, on_the_grid = grid(fov_deg)
        yield key, on_the_grid, DEFAULT_NAMES
        for blocking in BLOCKING[1:]:
            yield *grid(fov_deg, blocking=blocking), DEFAULT_NAMES
        for radius_m in RADII_M:
            circle, _ = CircleAndCorners(radius_m=radius_m).apply(on_the_grid, replace=True)
            circle = circle.with_fields({"name": "The paper's circle"})
            yield ("circle", fov_deg, radius_m), circle, DEFAULT_NAMES
    for ues in set(UE_COUNTS) - {25}:
        yield *grid(120, ues), DEFAULT_NAMES
    yield from _dense_settings(base)


def _dense_settings(base: Scenario) -> Iterator[_Setting]:
    """Yield ever denser grids of lamps in a quarter of the paper's room, at its density of UEs.

    That is small enough for the optimum to be proven.
    """
    quarter = base.with_fields(
        {
            "name": "A quarter of the paper's room",
            "aps": [],
            "room.width_m": 7.5,
            "room.depth_m": 7.5,
            "random_ues": 6,
            "run.slots": math.ceil(base.run.slots / _DENSE_SHORTER),
            "run.snapshots": math.ceil(base.run.snapshots / _DENSE_SHORTER),
        }
    )
    for columns, rows in DENSE_GRIDS:
        points = layouts.grid(quarter.room, columns, rows)
        power_w = _DENSE_POWER_W / len(points)
        lamps = [{"x_m": x_m, "y_m": y_m, "power_w": power_w} for x_m, y_m in points]
        yield ("dense", len(points)), quarter.with_fields({"aps": lamps}), DENSE


def _complexity_of(scenario: Scenario) -> Complexity:
    """Return the complexity of a scenario's slots, which follows from their link graphs alone."""
    site = Site(scenario)
    means = []
    for snapshot in range(scenario.run.snapshots):
        by_graph: dict[bytes, tuple[int, int]] = {}
        counts = []
        environment = environment_of(site, [snapshot])
        for slot in range(scenario.run.slots):
            links = environment.channel_at(slot).links[0]
            graph = links.tobytes()
            if graph not in by_graph:
                sizes = (sorted(map(len, component)) for component in components(links))
                by_graph[graph] = count_choices(links), sum(k * k * n for k, n in sizes)
            counts.append(by_graph[graph])
        means.append(np.mean(np.array(counts, float), axis=0))
    return Complexity(*np.array(means).T)
