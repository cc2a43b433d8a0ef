"""Whether a layout meets its requirements for light and for data."""

import collections
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._wording import listed, named, rounded_down
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.dead_spots import CAUSES, causes_at
from vlcgui.planning.lighting import STEP_M, Light, LightFigures
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.scenario.floor import points_of
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.result import SchemeResult

_ERRORS_IN_INTERVAL = 1.96
_NOISY = (
    "Sampling noise could overturn the verdict on data: the covered share may be {:.1%} to {:.1%}."
)
_COARSE = "In a room this large, the light was measured on a grid of {:.2g} m."


class ZoneFigures(NamedTuple):
    area_m2: float
    mean_lx: float
    min_lx: float
    uniformity: float
    is_lit: bool  # it reaches both lighting targets
    covered_share: float
    mean_throughput_mbps: float


@dataclass(frozen=True, eq=False)
class Verdict:
    passed: bool
    light_passed: bool
    data_passed: bool
    could_be_noise: bool  # sampling noise could overturn `data_passed`
    covered_share: float
    mean_lx: float
    min_lx: float
    uniformity: float  # of the zone where it is lowest
    zones: dict[str, ZoneFigures]
    dead_shares: dict[str, float]  # of the judged area, by cause; the largest first
    link: str  # "paper" or "practical"
    shortfalls: tuple[str, ...]  # a sentence for each requirement that is not met
    notes: tuple[str, ...]
    run: SchemeResult | None  # of the scenario's own UEs, if it has any
    x_m: Floats  # the centres of the map's cells
    y_m: Floats
    throughput_mbps: Floats  # [y, x]; NaN off the free floor
    served_sinr_db: Floats  # NaN also where nobody is ever served
    cause: list[list[str | None]]  # [y][x], of each dead cell

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui check --json` prints it."""
        arrays = ("x_m", "y_m", "throughput_mbps", "served_sinr_db")
        return {
            name: value for name, value in vars(self).items() if name not in (*arrays, "cause")
        } | {
            "zones": {name: each._asdict() for name, each in self.zones.items()},
            "shortfalls": list(self.shortfalls),
            "notes": list(self.notes),
            "run": self.run.to_dict() if self.run else None,
            "map": {name: with_nulls(getattr(self, name)) for name in arrays}
            | {"cause": self.cause},
        }


def with_nulls(values: Floats) -> Any:
    plain = values.astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def verdict_on(
    floor: ThroughputMap,
    lights: Mapping[str, Light],
    run: SchemeResult | None = None,
    notes: Sequence[str] = (),
) -> Verdict:
    scenario, mbps, cells = floor.scenario, floor.throughput_mbps, floor.judged_cells()
    zones = {
        name: ZoneFigures(
            area.area,
            light.mean_lx,
            light.min_lx,
            light.uniformity,
            light.reaches(scenario.lighting),
            floor.covered_share(inside),
            float(mbps.ravel()[inside].mean()),
        )
        for name, area in judged_areas(scenario).items()
        for light, inside in [(lights[name], floor.cells_in(area))]
    }
    low, share, high = (floor.covered_share(cells, n * _ERRORS_IN_INTERVAL) for n in (-1, 0, 1))
    wanted, step_m = scenario.requirements.share, max(each.step_m for each in lights.values())
    causes, columns = causes_at(floor, np.arange(mbps.size)), mbps.shape[1]
    counts = collections.Counter(filter(None, (causes[n] for n in cells)))
    dead_shares = {cause: count / len(cells) for cause, count in counts.most_common()}
    light_passed = all(each.is_lit for each in zones.values())
    return Verdict(
        passed=light_passed and share >= wanted,
        light_passed=light_passed,
        data_passed=share >= wanted,
        could_be_noise=low < wanted <= high,
        covered_share=share,
        **LightFigures.of(lights)._asdict(),
        zones=zones,
        dead_shares=dead_shares,
        link=scenario.link.model,
        shortfalls=tuple(_shortfalls(scenario, zones, share, dead_shares)),
        notes=(
            *[_NOISY.format(low, high)] * (low < wanted <= high),
            *lamps_out_of_place(scenario),
            *floor.notes,
            *notes,
            *[_COARSE.format(step_m)] * (step_m > STEP_M),
            *accuracy_notes(scenario.room),
        ),
        run=run,
        x_m=floor.points_m[:columns, 0],
        y_m=floor.points_m[::columns, 1],
        throughput_mbps=mbps,
        served_sinr_db=floor.served_sinr_db,
        cause=[causes[n : n + columns] for n in range(0, len(causes), columns)],
    )


def lamps_out_of_place(scenario: Scenario) -> Iterator[str]:
    for zone in (each for each in scenario.zones if each.kind == "no_lamps"):
        is_inside = shapely.contains(shapely.Polygon(zone.outline_m), points_of(scenario.aps))
        if is_inside.any():
            yield (
                f"No lamp should hang in {zone.id}, but it holds "
                f"{named(scenario.ap_ids, np.flatnonzero(is_inside))}."
            )


def _shortfalls(
    scenario: Scenario, zones: Mapping[str, ZoneFigures], share: float, dead: Mapping[str, float]
) -> Iterator[str]:
    light, data = scenario.lighting, scenario.requirements
    if dim := [
        f"{rounded_down(each.mean_lx, 0)} lx in {name}"
        for name, each in zones.items()
        if each.mean_lx < light.target_lx
    ]:
        yield f"The mean illuminance is {listed(dim)}, below {light.target_lx:g} lx."
    if uneven := [
        f"{rounded_down(each.uniformity, 2)} in {name}"
        for name, each in zones.items()
        if each.uniformity < light.target_uniformity
    ]:
        yield f"The uniformity of the light is {listed(uneven)}, below {light.target_uniformity:g}."
    if share < data.share:
        yield (
            f"The throughput reaches {data.throughput_mbps:g} Mbit/s on "
            f"{rounded_down(100 * share, 1)}% of the area, not on {100 * data.share:g}%. "
            f"The main cause is {CAUSES[next(iter(dead))]}."
        )
