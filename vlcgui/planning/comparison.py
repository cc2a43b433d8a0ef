"""A paired comparison of two layouts: B − A, on the same UEs and the same requirements.

Both layouts meet the same snapshots (common random numbers), so the luck that they share drops out
of a difference.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui._results import Origin, Result
from vlcgui._wording import listed
from vlcgui.planning.assessment import Assessment
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.figures import LightFigures
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.throughput.grid import cells_at
from vlcgui.planning.throughput.result import GROUPS, ThroughputMap
from vlcgui.planning.verdict import Verdict, with_nulls
from vlcgui.scenario.lamps.output import input_w_per_m2, total_input_w, total_price
from vlcgui.scenario.lighting import HOW_LAMPS_ARE_RUN
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import title_of
from vlcgui.simulation.metrics.result import half_interval, half_interval_of_p5

_MOST_REFITTED_CELLS = 2000  # a sample of the map's cells, which bounds the time of the jackknife

# The fields that A takes from B, each with the words for it in a note.
_OF_ANY_ROOM = {
    "run": "run",
    "mobility": "speed",
    "traffic": "traffic",
    "lighting": "lighting target",
    "requirements": "data requirement",
}
_OF_THIS_ROOM = {
    "ues": "UEs",
    "random_ues": "UEs",
    "skipped_random_ues": "UEs",
    "seats": "seats",
    "zones": "work zones",
}
_UNPAIRED = (
    "B's UEs, seats or zones do not fit A's room, so each has its own, and the intervals are wider."
)


class Difference(NamedTuple):
    """One figure of both layouts, and the difference with its 95% confidence interval."""

    a: float
    b: float
    difference: float  # b − a
    ci95: float  # the half-width; 0 where nothing is random

    @property
    def is_noise(self) -> bool:
        """Whether the difference lies within its interval, and so may be sampling noise."""
        return self.ci95 > 0 and abs(self.difference) <= self.ci95

    @classmethod
    def of(cls, a: float, b: float, ci95: float = 0) -> "Difference":
        return cls(a=a, b=b, difference=b - a, ci95=ci95)


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """The verdicts on two layouts, and the differences B − A by the name of the figure."""

    a: Verdict
    b: Verdict
    differences: dict[str, Difference]
    difference_mbps: Floats  # [y, x], on the cells of b's map; NaN where either has no floor
    notes: tuple[str, ...]

    @property
    def _origin(self) -> Origin:
        return Origin(self.b.seed, self.a.plugins | self.b.plugins)

    def to_dict(self) -> dict[str, Any]:
        """Return the comparison as `vlcgui compare --json` prints it."""
        return {
            "differences": {
                name: each._asdict() | {"is_noise": each.is_noise}
                for name, each in self.differences.items()
            },
            "notes": list(self.notes),
            "difference_mbps": with_nulls(self.difference_mbps),
            "a": self.a.to_dict(),
            "b": self.b.to_dict(),
            **self._origin.to_dict(),
        }


def paired(a: Scenario, b: Scenario) -> tuple[Scenario, list[str]]:
    """Return A with B's people and requirements, and notes on what was changed in it.

    Where B's UEs, seats or zones do not fit A's room, A keeps its own.
    """
    try:
        return _with_those_of(b, a, _OF_ANY_ROOM | _OF_THIS_ROOM)
    except ScenarioError:
        a, notes = _with_those_of(b, a, _OF_ANY_ROOM)
        return a, [*notes, _UNPAIRED]


def _with_those_of(b: Scenario, a: Scenario, names: dict[str, str]) -> tuple[Scenario, list[str]]:
    """Return A with those fields of B, and a note that names the ones that differed.

    A keeps its own radios, link, dimmer and maintenance factor, which may be what is compared.
    """
    own = a.lighting.model_dump(include=HOW_LAMPS_ARE_RUN)
    b = b.model_copy(update={"lighting": b.lighting.model_copy(update=own)})

    def value(scenario: Scenario, name: str) -> object:
        if name == "zones":  # where no lamp may go changes no result
            return [zone for zone in scenario.zones if zone.kind == "work"]
        return getattr(scenario, name)

    taken = {name: getattr(b, name) for name in names if value(a, name) != value(b, name)}
    if not taken:
        return a, []
    if a.mobility.speed_m_per_s == b.mobility.speed_m_per_s:
        names = names | {"mobility": "way of walking"}
    words = listed(dict.fromkeys(names[name] for name in taken), most=9)
    return Scenario.from_dict(dict(a) | taken), [f"A is judged with B's {words}."]


def compared(a: Assessment, b: Assessment, notes: Sequence[str]) -> Comparison:
    """Compare two final assessments of paired scenarios, on equally many snapshots."""
    differences = differences_of(a.judgement, b.judgement)
    half_width = _half_interval_of_shares(a.floor_map, b.floor_map)
    differences["covered_share"] = Difference.of(
        a.verdict.covered_share, b.verdict.covered_share, half_width
    )
    notes = tuple(dict.fromkeys((*notes, *notes_on_the_schemes(a.judgement, b.judgement))))
    return Comparison(
        a=a.verdict,
        b=b.verdict,
        differences=differences,
        difference_mbps=difference_map(a, b),
        notes=notes,
    )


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
    if a.scenario.radios or b.scenario.radios:
        differences["radios"] = Difference.of(len(a.scenario.radios), len(b.scenario.radios))
    return differences | {
        name: Difference.of(of_a[name], of_b[name]) for name in of_a if name in of_b
    }


def notes_on_the_schemes(a: Judgement, b: Judgement) -> list[str]:
    """Return a note if the two layouts are judged under different schemes."""
    if a.scheme == b.scheme:
        return []
    return [f"A is judged under {title_of(a.scheme.name)}, and B under {title_of(b.scheme.name)}."]


def _certain_figures(judgement: Judgement) -> dict[str, float]:
    """Return the figures that have no sampling noise, as far as they are known."""
    scenario = judgement.scenario
    figures = LightFigures.of(judgement.lights)._asdict() | {
        "ugr": judgement.ugr,
        "lamps": len(scenario.aps),
        "power_w": math.fsum(ap.power_w for ap in scenario.aps),
        "input_w": total_input_w(scenario),
        "input_w_per_m2": input_w_per_m2(scenario),
        "price": total_price(scenario),
    }
    return {name: value for name, value in figures.items() if value is not None}


def difference_map(a: Assessment, b: Assessment) -> Floats:
    """Return B's throughput less A's, [y, x] on B's cells. It is NaN where either has no floor."""
    room = a.scenario.room
    points_m = b.floor_map.points_m
    of_a = a.floor_map.throughput_mbps
    on_b = of_a[cells_at(room, of_a.shape, points_m)]
    on_b[(points_m > (room.width_m, room.depth_m)).any(axis=1)] = np.nan
    return b.floor_map.throughput_mbps - on_b.reshape(b.floor_map.throughput_mbps.shape)


def _of_the_people(a: People, b: People) -> dict[str, Difference]:
    """Return the differences in what the people get, with paired intervals.

    The figures are the verdicts' own. The intervals come from the snapshots that both have.
    """
    # A layout in which nothing is random has one snapshot, which stands for all.
    count = min((each.snapshot_count for each in (a, b) if not each.is_exact), default=1)

    def shared(values: Floats) -> Floats:
        return np.broadcast_to(values[:count], (count, values.shape[1]))

    def interval(of_a: Floats, of_b: Floats) -> float:
        return half_interval(shared(of_b).mean(axis=1) - shared(of_a).mean(axis=1)) or 0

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
            half_interval_of_p5(shared(b_mbps), shared(a_mbps)),
        ),
    }


def _half_interval_of_shares(a: ThroughputMap, b: ThroughputMap) -> float:
    """Return the half-width for the difference of the covered shares, by the jackknife.

    Both maps are fitted again, each time without the same group of snapshots.
    """
    shares = []
    for floor_map in (a, b):
        shuffled = np.random.default_rng(0).permutation(floor_map.judged_cells())
        cells = shuffled[:_MOST_REFITTED_CELLS]
        wanted_mbps = floor_map.scenario.requirements.throughput_mbps
        mbps = floor_map.replicates(cells) if floor_map.replicates else np.zeros((GROUPS, 1))
        shares.append((mbps >= wanted_mbps).mean(axis=1))
    gaps = shares[1] - shares[0]
    return (len(gaps) - 1) * (half_interval(gaps) or 0) if np.ptp(gaps) else 0.0
