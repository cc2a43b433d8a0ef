"""The cells of a map that lie on the free floor, each with the spot at its centre."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.planning.throughput.spots import Spots
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import cell_centres_m


class MapCells(NamedTuple):
    """A grid's cells, counted row by row. Only those on the free floor are mapped."""

    shape: tuple[int, int]
    is_mapped: Bools  # [cell]
    spots: Spots  # one for each mapped cell

    @classmethod
    def over(
        cls, scenario: Scenario, shape: tuple[int, int], spots_at: Callable[[Floats], Spots]
    ) -> "MapCells":
        """Return the cells of a grid of that shape over the scenario's room."""
        centres_m = cell_centres_m(scenario, shape)
        floor = floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)
        is_mapped = shapely.contains_xy(floor, *centres_m.T)
        return cls(shape, is_mapped, spots_at(centres_m[is_mapped]))

    @property
    def spot_of_cell(self) -> Ints:
        """The index of each mapped cell's spot, [cell]."""
        return np.cumsum(self.is_mapped) - 1

    def as_grid(self, values: Floats) -> Floats:
        """Return the values [spot] as a grid [y, x], with NaN at the cells that are not mapped."""
        grid = np.full(self.shape, np.nan)
        grid[self.is_mapped.reshape(self.shape)] = values
        return grid
