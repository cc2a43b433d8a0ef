"""The grid of equal cells that a map lays over the room."""

import math

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room
from vlcgui.studies.effort import link_cost

CELL_M = 0.25  # the usual width of a cell; finer cells show more, and take longer
_FEWEST_CELLS = 700  # so that the map of a small room does not look coarse
# These two bound the time and the memory of a very large room's map.
_MOST_CELLS = 40_000
_MOST_GAINS = 4_000_000  # cells × APs, under the paper's link


def grid_shape(scenario: Scenario, cell_m: float) -> tuple[int, int]:
    """Return the numbers of rows and columns of a grid whose cells are about `cell_m` wide.

    Cells are finer than that in a small room, and coarser in a very large one.
    """
    room = scenario.room
    area_m2 = room.width_m * room.depth_m
    cell_m = max(
        min(cell_m, math.sqrt(area_m2 / _FEWEST_CELLS)),
        math.sqrt(area_m2 / _MOST_CELLS),
        math.sqrt(area_m2 * len(scenario.aps) * link_cost(scenario) / _MOST_GAINS),
    )
    return max(2, math.ceil(room.depth_m / cell_m)), max(2, math.ceil(room.width_m / cell_m))


def cells_at(room: Room, shape: tuple[int, ...], points_m: Floats) -> tuple[Ints, Ints]:
    """Return the rows and the columns of the cells that the points [..., 2] lie in."""
    rows, columns = shape
    row = (points_m[..., 1] / room.depth_m * rows).astype(int)
    column = (points_m[..., 0] / room.width_m * columns).astype(int)
    return np.clip(row, 0, rows - 1), np.clip(column, 0, columns - 1)
