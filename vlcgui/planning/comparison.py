"""B − A, on the same UEs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.planning.assessment import Assessment
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.lighting import LightFigures
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.throughput.grid import cells_at
from vlcgui.planning.throughput.result import GROUPS, ThroughputMap
from vlcgui.planning.verdict import Verdict, with_nulls
from vlcgui.schemes.registry import title_of
from vlcgui.simulation.metrics.result import half_interval, half_interval_of_p5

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


def compared(a: Assessment, b: Assessment, notes: Sequence[str]) -> Comparison:
    """Compare two final assessments of paired scenarios, on equally many snapshots."""
    differences = differences_of(a.judgement, b.judgement)
    half_width = _half_interval_of_shares(a.floor_map, b.floor_map)
    differences["covered_share"] = Difference.of(
        a.verdict.covered_share, b.verdict.covered_share, half_width
    )
    notes = tuple(dict.fromkeys((*notes, *notes_on_the_schemes(a.judgement, b.judgement))))
    return Comparison(a.verdict, b.verdict, differences, difference_map(a, b), notes)


def on_equally_many(judged: Callable[[int], tuple[Judgement, Judgement]]) -> int:
    """Return the least number of snapshots at which both verdicts end.

    `judged` judges both layouts on at least so many.
    """
    fewest = 0
    while True:
        counts = [each.people.snapshot_count for each in judged(fewest) if each.people]
        if max(counts, default=0) <= fewest:
            return fewest
        fewest = max(counts)


def differences_of(a: Judgement, b: Judgement) -> dict[str, Difference]:
    """Return the differences that need no map, as far as both judgements have come."""
    differences = {}
    if a.people and b.people and a.is_people_final and b.is_people_final:
        differences = _of_the_people(a.people, b.people)
    if a.reach and b.reach:
        doubts = [(each.high - each.low) / 2 for each in (a.reach, b.reach)]
        differences["reached_share"] = Difference.of(
            a.reach.share, b.reach.share, math.hypot(*doubts)
        )
    of_a = _certain_figures(a)
    of_b = _certain_figures(b)
    return differences | {name: Difference.of(of_a[name], of_b[name]) for name in of_a}


def notes_on_the_schemes(a: Judgement, b: Judgement) -> list[str]:
    if a.scheme == b.scheme:
        return []
    return [f"A is judged under {title_of(a.scheme.name)}, and B under {title_of(b.scheme.name)}."]


def _certain_figures(judgement: Judgement) -> dict[str, float]:
    aps = judgement.scenario.aps
    figures = LightFigures.of(judgement.lights)._asdict()
    return figures | {"lamps": len(aps), "power_w": math.fsum(ap.power_w for ap in aps)}


def difference_map(a: Assessment, b: Assessment) -> Floats:
    room = a.scenario.room
    points_m = b.floor_map.points_m
    of_a = a.floor_map.throughput_mbps
    on_b = of_a[cells_at(room, of_a.shape, points_m)]
    on_b[(points_m > (room.width_m, room.depth_m)).any(axis=1)] = np.nan
    return b.floor_map.throughput_mbps - on_b.reshape(b.floor_map.throughput_mbps.shape)


def _of_the_people(a: People, b: People) -> dict[str, Difference]:
    """The figures are the verdicts' own. The intervals come from the snapshots that both have."""
    # A layout in which nothing is random has one snapshot, which stands for all.
    count = min((each.snapshot_count for each in (a, b) if not each.is_exact), default=1)

    def paired(values: Floats) -> Floats:
        return np.broadcast_to(values[:count], (count, values.shape[1]))

    def interval(of_a: Floats, of_b: Floats) -> float:
        return half_interval(paired(of_b).mean(axis=1) - paired(of_a).mean(axis=1)) or 0

    a_mbps = a.run.snapshot_throughput_mbps
    b_mbps = b.run.snapshot_throughput_mbps
    return {
        "satisfied_share": Difference.of(
            a.share, b.share, interval(a.is_satisfied.astype(float), b.is_satisfied.astype(float))
        ),
        "mean_throughput_mbps": Difference.of(
            float(a_mbps.mean()), float(b_mbps.mean()), interval(a_mbps, b_mbps)
        ),
        "p5_throughput_mbps": Difference.of(
            float(np.percentile(a_mbps, 5)),
            float(np.percentile(b_mbps, 5)),
            half_interval_of_p5(paired(b_mbps), paired(a_mbps)),
        ),
    }


def _half_interval_of_shares(a: ThroughputMap, b: ThroughputMap) -> float:
    """By the jackknife: both maps are fitted again, each time without the same snapshots."""
    shares = []
    for floor_map in (a, b):
        cells = np.random.default_rng(0).permutation(floor_map.judged_cells())[
            :_MOST_REFITTED_CELLS
        ]
        wanted_mbps = floor_map.scenario.requirements.throughput_mbps
        mbps = floor_map.replicates(cells) if floor_map.replicates else np.zeros((GROUPS, 1))
        shares.append((mbps >= wanted_mbps).mean(axis=1))
    gaps = shares[1] - shares[0]
    return (len(gaps) - 1) * (half_interval(gaps) or 0) if np.ptp(gaps) else 0.0
