"""A throughput map, as far as its trials have got."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from vlcgui._arrays import Floats, Ints
from vlcgui._errors import ScenarioError
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.throughput.effort import MOST_SLOTS
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import cell_centres_m

GROUPS = 10
ROUGH_OUTSIDE = "Outside the judged area, the throughput map is rough."
_GRIDS = ("throughput_mbps", "error_mbps", "served_share", "served_sinr_db")


@dataclass(frozen=True, eq=False)
class ThroughputMap:
    """Arrays are [y, x], at the cells' centres, and NaN off the free floor."""

    scenario: Scenario
    throughput_mbps: Floats
    error_mbps: Floats  # the standard error
    served_share: Floats
    served_sinr_db: Floats  # the mean; NaN also where it is never served
    trials: int
    is_settled: bool
    # Throughputs [group, cell] at those cells, each time without one group of the snapshots.
    replicates: Callable[[Ints], Floats] | None  # None where nothing is random
    has_own_precoder: bool  # the scheme made its own in some trial
    is_judged_settled: bool = False
    is_judged_final: bool = False  # the judged area will not change any more

    @property
    def points_m(self) -> Floats:
        return cell_centres_m(self.scenario, self.throughput_mbps.shape)

    @property
    def notes(self) -> tuple[str, ...]:
        rough = f"The throughput map is rough: {self.trials:,} trials were too few for this room."
        short = f"The throughput map is of the first {MOST_SLOTS} slots of a snapshot."
        doubt = () if self.is_settled else (ROUGH_OUTSIDE if self.is_judged_settled else rough,)
        return doubt + (short,) * (self.scenario.run.slots > MOST_SLOTS)

    def with_the_rest_of(self, other: "ThroughputMap", own_cells: Ints) -> "ThroughputMap":
        grids: dict[str, Any] = {name: getattr(other, name).copy() for name in _GRIDS}
        for name, grid in grids.items():
            grid.ravel()[own_cells] = getattr(self, name).ravel()[own_cells]
        is_settled = self.is_judged_settled and other.is_settled
        return replace(self, trials=other.trials, is_settled=is_settled, **grids)

    def cells_in(self, area: shapely.Geometry) -> Ints:
        """Counted row by row. An area that is too small to hold a centre gets the nearest."""
        free = np.flatnonzero(~np.isnan(self.throughput_mbps))
        if not len(free):
            raise ScenarioError("obstacles: they leave too little free floor for a map")
        points_m = self.points_m[free]
        is_inside = shapely.intersects_xy(area, *points_m.T)
        if is_inside.any():
            return free[is_inside]
        return free[[shapely.distance(area, shapely.points(points_m)).argmin()]]

    def judged_cells(self) -> Ints:
        areas = judged_areas(self.scenario).values()
        return np.unique(np.concatenate([self.cells_in(area) for area in areas]))

    def covered_share(self, cells: Ints, errors: float = 0) -> float:
        """With every cell moved by that many standard errors."""
        mbps = self.throughput_mbps.ravel()[cells]
        if errors:
            mbps = (mbps + errors * self.error_mbps.ravel()[cells]).clip(0)
        return float((mbps >= self.scenario.requirements.throughput_mbps).mean())
