"""Whether a layout meets its requirements for light and for data."""

import collections
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats, Ints
from vlcgui._errors import ScenarioError
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.lighting import STEP_M, Light, light_on
from vlcgui.planning.throughput_map import ThroughputMap, throughput_maps
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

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
    covered_share: float
    mean_lx: float
    min_lx: float
    zones: dict[str, ZoneFigures]
    notes: tuple[str, ...]
    x_m: Floats  # the centres of the map's cells
    y_m: Floats
    throughput_mbps: Floats  # [y, x]; NaN off the free floor
    served_sinr_db: Floats  # NaN also where nobody is ever served

    def to_dict(self) -> dict[str, Any]:
        """As `vlcgui check --json` prints it."""
        plain = ("passed", "light_passed", "data_passed", "covered_share", "mean_lx", "min_lx")
        arrays = {
            name: getattr(self, name)
            for name in ("x_m", "y_m", "throughput_mbps", "served_sinr_db")
        }
        return {name: getattr(self, name) for name in plain} | {
            "zones": {name: each._asdict() for name, each in self.zones.items()},
            "notes": list(self.notes),
            "map": {name: _with_nulls(each) for name, each in arrays.items()},
        }


def _with_nulls(values: Floats) -> Any:
    plain = values.astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def judge(scenario: Scenario, scheme: Scheme, executor: Executor) -> Verdict:
    areas = judged_areas(scenario)
    if not all(area.area for area in areas.values()):
        raise ScenarioError("obstacles: they cover the whole floor, so there is nothing to judge")
    with executor:
        (floor,) = collections.deque(throughput_maps(scenario, scheme, executor), maxlen=1)
    lights = {name: light_on(area, scenario) for name, area in areas.items()}
    zones = {name: _figures(area, lights[name], floor) for name, area in areas.items()}
    cells = np.unique(np.concatenate([_cells_in(area, floor) for area in areas.values()]))
    low, share, high = (
        _covered_share(floor, cells, errors)
        for errors in (-_ERRORS_IN_INTERVAL, 0, _ERRORS_IN_INTERVAL)
    )
    wanted, step_m = scenario.requirements.share, max(each.step_m for each in lights.values())
    light_passed, columns = (
        all(each.is_lit for each in zones.values()),
        floor.throughput_mbps.shape[1],
    )
    return Verdict(
        passed=light_passed and share >= wanted,
        light_passed=light_passed,
        data_passed=share >= wanted,
        covered_share=share,
        mean_lx=float(
            np.average(
                [each.mean_lx for each in zones.values()],
                weights=[each.area_m2 for each in zones.values()],
            )
        ),
        min_lx=min(each.min_lx for each in zones.values()),
        zones=zones,
        notes=(
            *[_NOISY.format(low, high)] * (low < wanted <= high),
            *floor.notes,
            *[_COARSE.format(step_m)] * (step_m > STEP_M),
            *accuracy_notes(scenario.room),
        ),
        x_m=floor.points_m[:columns, 0],
        y_m=floor.points_m[::columns, 1],
        throughput_mbps=floor.throughput_mbps,
        served_sinr_db=floor.served_sinr_db,
    )


def _figures(area: shapely.Geometry, light: Light, floor: ThroughputMap) -> ZoneFigures:
    target, cells = floor.scenario.lighting, _cells_in(area, floor)
    return ZoneFigures(
        area.area,
        light.mean_lx,
        light.min_lx,
        light.uniformity,
        light.mean_lx >= target.target_lx and light.uniformity >= target.target_uniformity,
        _covered_share(floor, cells, 0),
        float(floor.throughput_mbps.ravel()[cells].mean()),
    )


def _cells_in(area: shapely.Geometry, floor: ThroughputMap) -> Ints:
    """An area that is too small to hold a centre gets the nearest."""
    free = np.flatnonzero(~np.isnan(floor.throughput_mbps))
    if not len(free):
        raise ScenarioError("obstacles: they leave too little free floor for a map")
    points_m = floor.points_m[free]
    is_inside = shapely.intersects_xy(area, *points_m.T)
    return (
        free[is_inside]
        if is_inside.any()
        else free[[shapely.distance(area, shapely.points(points_m)).argmin()]]
    )


def _covered_share(floor: ThroughputMap, cells: Ints, errors: float) -> float:
    """With every cell moved by that many standard errors."""
    mbps = floor.throughput_mbps.ravel()[cells] + (
        errors * floor.error_mbps.ravel()[cells] if errors else 0
    )
    return float((mbps.clip(0) >= floor.scenario.requirements.throughput_mbps).mean())
