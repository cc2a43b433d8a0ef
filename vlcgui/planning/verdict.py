"""The public result of judging a layout: the judgement, with the throughput map beside it."""

import collections
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._results import Origin, Result
from vlcgui._wording import counted
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.planning.advice import Remedy
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.dead_spots import causes_at
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.figures import STEP_M, LightFigures
from vlcgui.planning.light.notes import light_left_out, notes_on_the_lamps
from vlcgui.planning.people.notes import notes_on_the_turns, notes_on_the_use
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.scenario.lamps.misfits import lamps_out_of_place
from vlcgui.scenario.lamps.output import input_w_per_m2, total_input_w, total_price
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.simulation.origins import origin_of

_COARSE = "In a room this large, the light was measured on a grid of {:.2g} m."
_BY_REFLECTIONS = "On {:.0%} of the area no AP is in view, and data comes by reflected light alone."
_WORTH_A_NOTE = 0.05  # of the area, which is what the usual requirement lets go
_CUT_SHORT = "In {} the scheme's search was cut short, so it might do better than this."
_OF_THE_CAPACITY = (
    "capacity_ues",
    "capacity_interval",
    "wifi_capacity_ues",
    "wifi_capacity_interval",
)


class ZoneFigures(NamedTuple):
    """The light and the throughput map's figures in one judged area."""

    area_m2: float
    mean_lx: float
    min_lx: float
    uniformity: float
    is_lit: bool  # it meets its lighting targets
    covered_share: float
    mean_throughput_mbps: float


@dataclass(frozen=True, eq=False)
class Verdict(Result):
    """Whether a layout meets its requirements for light, people and reach, with the figures."""

    passed: bool
    light_passed: bool
    data_passed: bool
    could_be_noise: bool  # sampling noise could overturn `data_passed`
    satisfied_share: float | None  # of the scenario's own UEs, if it has any
    satisfied_ci95: float | None  # the half-width
    reached_share: float  # of the judged area, for a UE that is alone
    covered_share: float  # likewise, for one more UE among the others
    mean_lx: float
    min_lx: float
    uniformity: float  # of the zone where it is lowest
    zones: dict[str, ZoneFigures]
    dead_shares: dict[str, float]  # of the judged area, by cause; the largest first
    scheme: str
    link: str  # "paper" or "practical"
    shortfalls: tuple[str, ...]  # a sentence for each requirement that is not met
    notes: tuple[str, ...]
    run: SchemeResult | None  # of the snapshots in which the people were judged
    x_m: Floats  # the centres of the map's cells
    y_m: Floats
    throughput_mbps: Floats  # [y, x]; NaN off the free floor
    served_sinr_db: Floats  # NaN also where nobody is ever served
    cause: list[list[str | None]]  # [y][x], of each dead cell
    _judgement: Judgement = field(repr=False)
    remedies: tuple[Remedy, ...] | None = None  # None unless they were asked for
    serves: str | None = None  # where no remedy passes: what this layout does serve
    # Each of these is None where the lamps' sizes, watts or prices are not all given.
    ugr: float | None = None  # the unified glare rating of the zone where it is highest
    zone_ugr: dict[str, float | None] = field(default_factory=dict)
    input_w: float | None = None  # the installed electrical power
    input_w_per_m2: float | None = None
    price: float | None = None
    # These are None unless the capacity was asked for. They count random UEs.
    capacity_ues: int | None = None
    capacity_interval: tuple[int, int | None] | None = None  # its end is None if none was found
    wifi_capacity_ues: int | None = None  # if the lamps sent nothing
    wifi_capacity_interval: tuple[int, int | None] | None = None
    _floor_map: ThroughputMap | None = field(default=None, repr=False)

    @property
    def _origin(self) -> Origin:
        return origin_of(self._judgement.scenario, [self._judgement.scheme])

    def to_dict(self) -> dict[str, Any]:
        """Return the verdict as `vlcgui check --json` prints it."""
        arrays = ("x_m", "y_m", "throughput_mbps", "served_sinr_db")
        left_out = (*arrays, "cause", "_judgement", "_floor_map", "remedies", "serves")
        plain = {name: value for name, value in vars(self).items() if name not in left_out}
        plain["zones"] = {name: each._asdict() for name, each in self.zones.items()}
        plain["shortfalls"] = list(self.shortfalls)
        plain["notes"] = list(self.notes)
        plain["run"] = self.run.to_dict() if self.run else None
        for name in _OF_THE_CAPACITY:
            if (value := plain.pop(name)) is not None:
                plain[name] = list(value) if isinstance(value, tuple) else value
        if self.remedies is not None:
            plain["remedies"] = [each.to_dict() for each in self.remedies]
            plain["serves"] = self.serves
        plain["map"] = {name: with_nulls(getattr(self, name)) for name in arrays}
        plain["map"]["cause"] = self.cause
        return plain | self._origin.to_dict()


def judgement_of(verdict: Verdict) -> Judgement:
    """Return the judgement behind a verdict, which the public `Verdict` keeps private."""
    return verdict._judgement


def floor_map_of(verdict: Verdict) -> ThroughputMap:
    """Return the map behind a verdict, likewise."""
    assert verdict._floor_map is not None
    return verdict._floor_map


def with_nulls(values: Floats) -> Any:
    """Return the array as nested lists for JSON, with None in place of NaN."""
    plain = values.astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def verdict_on(judgement: Judgement, floor_map: ThroughputMap) -> Verdict:
    """Return the verdict of a final judgement."""
    assert judgement.reach is not None
    people = judgement.people
    mbps = floor_map.throughput_mbps
    columns = mbps.shape[1]
    cells = floor_map.judged_cells()
    causes = causes_at(floor_map, np.arange(mbps.size))
    counts = collections.Counter(filter(None, (causes[n] for n in cells)))
    return Verdict(
        passed=judgement.passed,
        light_passed=judgement.light_passed,
        data_passed=judgement.data_passed,
        could_be_noise=judgement.could_be_noise,
        satisfied_share=people.share if people else None,
        satisfied_ci95=people.ci95 if people else None,
        reached_share=judgement.reach.share,
        covered_share=floor_map.covered_share(cells),
        **LightFigures.of(judgement.lights)._asdict(),
        zones=_zone_figures(judgement, floor_map),
        dead_shares={cause: count / len(cells) for cause, count in counts.most_common()},
        scheme=judgement.scheme.name,
        link=judgement.scenario.link.model,
        shortfalls=judgement.shortfalls,
        notes=(*notes_on(judgement), *floor_map.notes),
        run=people.run if people else None,
        x_m=floor_map.points_m[:columns, 0],
        y_m=floor_map.points_m[::columns, 1],
        throughput_mbps=mbps,
        served_sinr_db=floor_map.served_sinr_db,
        cause=[causes[n : n + columns] for n in range(0, len(causes), columns)],
        _judgement=judgement,
        _floor_map=floor_map,
        ugr=judgement.ugr,
        zone_ugr={name: light.ugr for name, light in judgement.lights.items()},
        input_w=total_input_w(judgement.scenario),
        input_w_per_m2=input_w_per_m2(judgement.scenario),
        price=total_price(judgement.scenario),
        **_capacity_figures(judgement),
    )


def _capacity_figures(judgement: Judgement) -> dict[str, Any]:
    if judgement.capacities is None:
        return {}
    whole, wifi = judgement.capacities
    figures = (whole.ues, (whole.low, whole.high), wifi.ues, (wifi.low, wifi.high))
    return dict(zip(_OF_THE_CAPACITY, figures, strict=True))


def notes_on(judgement: Judgement) -> Iterator[str]:
    """Yield what makes a judgement less sure than usual."""
    yield from judgement.noise_notes
    yield from lamps_out_of_place(judgement.scenario)
    yield from notes_on_the_lamps(judgement.scenario)
    yield from light_left_out(judgement.scenario.room, judgement.share_left_out)
    if judgement.share_reached_by_reflections >= _WORTH_A_NOTE:
        yield _BY_REFLECTIONS.format(judgement.share_reached_by_reflections)
    yield from judgement.people.notes if judgement.people else ()
    yield from notes_on_the_use(judgement.scenario, judgement.scheme)
    if judgement.capacities:
        yield from notes_on_the_turns(judgement.scenario, judgement.capacities.wifi.ues)
    if judgement.people:
        run = judgement.people.run
        if slots := run.unproven_slots or run.cut_short_slots:
            yield _CUT_SHORT.format(counted(slots, "slot"))
    step_m = max(each.step_m for each in judgement.lights.values())
    if step_m > STEP_M:
        yield _COARSE.format(step_m)
    yield from accuracy_notes(judgement.scenario.room)


def _zone_figures(judgement: Judgement, floor_map: ThroughputMap) -> dict[str, ZoneFigures]:
    zones = {}
    for name, area in judged_areas(judgement.scenario).items():
        light = judgement.lights[name]
        inside = floor_map.cells_in(area)
        zones[name] = ZoneFigures(
            area_m2=area.area,
            mean_lx=light.mean_lx,
            min_lx=light.min_lx,
            uniformity=light.uniformity,
            is_lit=light.reaches(judgement.light_targets[name]),
            covered_share=floor_map.covered_share(inside),
            mean_throughput_mbps=float(floor_map.throughput_mbps.ravel()[inside].mean()),
        )
    return zones
