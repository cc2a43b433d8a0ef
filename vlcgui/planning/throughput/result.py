"""A throughput map, as far as its trials have got."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from vlcgui._arrays import Floats, Ints
from vlcgui._errors import ScenarioError
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.throughput.budget import most_slots
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import cell_centres_m

GROUPS = 10  # of trials, in the jackknife; each costs one more fit of the map
ROUGH_OUTSIDE = "Outside the judged area, the throughput map is rough."
_GRIDS = ("throughput_mbps", "error_mbps", "served_share", "served_sinr_db")


@dataclass(frozen=True, eq=False)
class ThroughputMap:
    """The expected throughput of one more UE at each cell of a grid.

    Its arrays are [y, x], at the cells' centres, and NaN off the free floor. A cell's number counts
    row by row.
    """

    scenario: Scenario
    throughput_mbps: Floats
    error_mbps: Floats  # the standard error
    served_share: Floats  # of the slots
    served_sinr_db: Floats  # the mean; NaN also where it is never served
    trials: int
    is_settled: bool  # its standard errors are as small as is promised
    # It returns the jackknife's replicates of the throughput at some cells, [group, cell].
    replicates: Callable[[Ints], Floats] | None  # None where nothing is random
    has_own_precoder: bool  # the scheme made its own in some trial
    data_share: float = 1.0  # of the light's rate, after the protocol and the soundings
    is_judged_settled: bool = False
    is_judged_final: bool = False  # the judged area will not change any more

    @property
    def points_m(self) -> Floats:
        return cell_centres_m(self.scenario, self.throughput_mbps.shape)

    @property
    def notes(self) -> tuple[str, ...]:
        """The sentences that tell a user where the map's budget ran out."""
        notes = []
        if not self.is_settled and self.is_judged_settled:
            notes.append(ROUGH_OUTSIDE)
        elif not self.is_settled:
            notes.append(
                f"The throughput map is rough: {self.trials:,} trials were too few for this room."
            )
        if self.scenario.run.slots > (slots := most_slots(self.scenario)):
            notes.append(f"The throughput map is of the first {slots} slots of a snapshot.")
        return tuple(notes)

    def with_the_rest_of(self, other: "ThroughputMap", own_cells: Ints) -> "ThroughputMap":
        """Return a map with this one's values at `own_cells`, and the other's elsewhere."""
        grids: dict[str, Any] = {name: getattr(other, name).copy() for name in _GRIDS}
        for name, grid in grids.items():
            grid.ravel()[own_cells] = getattr(self, name).ravel()[own_cells]
        is_settled = self.is_judged_settled and other.is_settled
        return replace(self, trials=other.trials, is_settled=is_settled, **grids)

    def cells_in(self, area: shapely.Geometry) -> Ints:
        """Return the numbers of the free cells in an area, or of the nearest if it holds none."""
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
        """Return the share of those cells that get the required throughput.

        Each cell is first moved by `errors` standard errors, which gives the ends of an interval.
        """
        mbps = self.throughput_mbps.ravel()[cells]
        if errors:
            mbps = (mbps + errors * self.error_mbps.ravel()[cells]).clip(0)
        return float((mbps >= self.scenario.requirements.throughput_mbps).mean())
