"""A computed map of the floor, and the geometry of its cells."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.zones import light_target_of
from vlcgui.simulation.maps.layers import GLARE, ILLUMINANCE, THROUGHPUT, Layer


class Place(NamedTuple):
    """A seat or a listed UE, which has a value of its own."""

    at_m: tuple[float, float]
    share: float  # of the snapshots in which whoever is there is satisfied


class SeatGlare(NamedTuple):
    """A seat's own glare rating, as it faces."""

    at_m: tuple[float, float]
    ugr: float
    is_too_high: bool  # for a zone that it is in


@dataclass(frozen=True, eq=False)
class FloorMap:
    """The values of one layer on a grid over the room."""

    scenario: Scenario
    layer: Layer
    values: Floats  # [y, x], at the cells' centres; NaN where there is no coverage
    is_floor: Bools  # [y, x]: inside the outline, and in no obstacle
    limits: tuple[float, float]  # for the colour bar; the same in every slot
    is_fine: bool  # or else it is a draft
    sent: object = None  # the transmission that it is of, if its layer needs a slot
    places: tuple[Place, ...] = ()
    seat_glare: tuple[SeatGlare, ...] = ()
    remark: str = ""  # what the whole map comes to, where that is not its mean

    def is_final_for(self, scenario: Scenario, layer: Layer | None, sent: object) -> bool:
        """Return whether this is the fine map of that scenario, layer and transmission."""
        is_of_the_slot = not self.layer.needs_slot or self.sent is sent
        return self.is_fine and (self.scenario, self.layer) == (scenario, layer) and is_of_the_slot

    @property
    def requirement(self) -> float | None:
        """The value that the floor is judged by, if the layer has one that holds in all zones."""
        scenario = self.scenario
        if self.layer is THROUGHPUT:
            return scenario.requirements.throughput_mbps
        name = {ILLUMINANCE: "target_lx", GLARE: "max_ugr"}.get(self.layer)
        if name is None:
            return None
        work = [zone for zone in scenario.zones if zone.kind == "work"]
        targets = [light_target_of(scenario.lighting, zone) for zone in work]
        values = {getattr(each, name) for each in targets or [light_target_of(scenario.lighting)]}
        return values.pop() if len(values) == 1 else None

    def value_near(self, point_m: tuple[float, float]) -> float:
        """Return the value of the cell that the point lies in."""
        room = self.scenario.room
        rows, columns = self.values.shape
        row = min(rows - 1, int(point_m[1] / room.depth_m * rows))
        column = min(columns - 1, int(point_m[0] / room.width_m * columns))
        return self.values[row, column]


def cell_centres_m(scenario: Scenario, shape: tuple[int, ...]) -> Floats:
    """Return the centres [cell, 2] of a grid of that shape over the room, row by row."""
    rows, columns = shape
    x_m = (np.arange(columns) + 0.5) * scenario.room.width_m / columns
    y_m = (np.arange(rows) + 0.5) * scenario.room.depth_m / rows
    return np.column_stack([np.tile(x_m, rows), np.repeat(y_m, columns)])


def nearest_on(is_floor: Bools) -> Ints:
    """Return the row and the column of the nearest cell on the floor, [2, y, x], for each cell."""
    if is_floor.all() or not is_floor.any():
        return np.indices(is_floor.shape)
    from scipy import ndimage  # it would delay the window's start

    return ndimage.distance_transform_edt(~is_floor, return_distances=False, return_indices=True)
