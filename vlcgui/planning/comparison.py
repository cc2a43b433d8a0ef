"""B − A, on the same UEs."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.planning.assessment import Assessment, affordable_run, result_of
from vlcgui.planning.pairing import is_random
from vlcgui.planning.throughput.reflections import cells_at
from vlcgui.planning.throughput.result import GROUPS, ThroughputMap
from vlcgui.planning.verdict import Verdict, with_nulls
from vlcgui.simulation.metrics.result import SchemeResult, half_interval, half_interval_of_p5
from vlcgui.studies.executors.in_process import Executor

FEWEST_SNAPSHOTS = 20
_OF_A_RUN = ("mean_throughput_mbps", "p5_throughput_mbps")
_MOST_REFITTED_CELLS = 2000


class Difference(NamedTuple):
    a: float
    b: float
    difference: float  # b − a
    ci95: float  # the half-width; 0 where nothing is random

    @property
    def is_noise(self) -> bool:
        return 0 < self.ci95 >= abs(self.difference)

    @classmethod
    def of(cls, a: float, b: float, ci95: float = 0) -> "Difference":
        return cls(a, b, b - a, ci95)


@dataclass(frozen=True, eq=False)
class Comparison:
    a: Verdict
    b: Verdict
    differences: dict[str, Difference]
    difference_mbps: Floats  # [y, x], on the cells of b's map; NaN where either has no floor
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui compare --json` prints it."""
        return {
            "differences": {
                name: each._asdict() | {"is_noise": each.is_noise}
                for name, each in self.differences.items()
            },
            "notes": list(self.notes),
            "difference_mbps": with_nulls(self.difference_mbps),
            "a": self.a.to_dict(),
            "b": self.b.to_dict(),
        }


def compared(a: Assessment, b: Assessment, notes: list[str], executor: Executor) -> Comparison:
    """Of two assessments with final verdicts, whose scenarios have been paired."""
    differences, runs = {}, [_long_enough(each, executor) for each in (a, b)]
    if runs[0] and runs[1]:
        differences = _of_the_runs(*(each.snapshot_throughput_mbps for each in runs if each))
        if len(runs[1].snapshot_throughput_mbps) > b.scenario.run.snapshots:
            notes = [
                *notes,
                f"The throughputs are of {FEWEST_SNAPSHOTS} snapshots, for an interval.",
            ]
    differences = without_intervals(a, b) | differences
    shares = differences["covered_share"]
    differences["covered_share"] = shares._replace(ci95=_half_interval_of_shares(a.floor, b.floor))
    return Comparison(a.verdict, b.verdict, differences, difference_map(a, b), tuple(notes))


def without_intervals(a: Assessment, b: Assessment) -> dict[str, Difference]:
    figures = [
        {
            name: getattr(each.verdict.run, name)
            for name in _OF_A_RUN
            if a.verdict.run and b.verdict.run
        }
        | {
            name: getattr(each.verdict, name)
            for name in ("covered_share", "mean_lx", "min_lx", "uniformity")
        }
        | {
            "lamps": len(each.scenario.aps),
            "power_w": math.fsum(ap.power_w for ap in each.scenario.aps),
        }
        for each in (a, b)
    ]
    return {name: Difference.of(figures[0][name], figures[1][name]) for name in figures[0]}


def difference_map(a: Assessment, b: Assessment) -> Floats:
    room, points_m, of_a = a.scenario.room, b.floor.points_m, a.floor.throughput_mbps
    on_b = of_a[cells_at(room, of_a.shape, points_m)]
    on_b[(points_m > (room.width_m, room.depth_m)).any(axis=1)] = np.nan
    return b.floor.throughput_mbps - on_b.reshape(b.floor.throughput_mbps.shape)


def _long_enough(assessed: Assessment, executor: Executor) -> SchemeResult | None:
    scenario = assessed.scenario
    if scenario.run.snapshots >= FEWEST_SNAPSHOTS or not is_random(scenario, assessed.scheme):
        return assessed.verdict.run
    longer, _ = affordable_run(
        scenario.with_fields({"run.snapshots": FEWEST_SNAPSHOTS}), assessed.scheme
    )
    return result_of(longer, executor)


def _of_the_runs(a_mbps: Floats, b_mbps: Floats) -> dict[str, Difference]:
    """Throughputs are [snapshot, UE]. Each snapshot of one is set against the same of the other."""
    count = min(len(a_mbps), len(b_mbps))
    pair = a_mbps[:count], b_mbps[:count]
    means = [each.mean(axis=1) for each in pair]
    return {
        "mean_throughput_mbps": Difference.of(
            float(means[0].mean()), float(means[1].mean()), half_interval(means[1] - means[0]) or 0
        ),
        "p5_throughput_mbps": Difference.of(
            float(np.percentile(pair[0], 5)),
            float(np.percentile(pair[1], 5)),
            half_interval_of_p5(pair[1], pair[0]),
        ),
    }


def _half_interval_of_shares(a: ThroughputMap, b: ThroughputMap) -> float:
    """By the jackknife: both maps are fitted again, each time without the same snapshots."""
    shares = []
    for floor in (a, b):
        cells = np.random.default_rng(0).permutation(floor.judged_cells())[:_MOST_REFITTED_CELLS]
        wanted_mbps = floor.scenario.requirements.throughput_mbps
        mbps = floor.replicates(cells) if floor.replicates else np.zeros((GROUPS, 1))
        shares.append((mbps >= wanted_mbps).mean(axis=1))
    gaps = shares[1] - shares[0]
    return (len(gaps) - 1) * (half_interval(gaps) or 0) if np.ptp(gaps) else 0.0
