"""A look-up table of NLOS gains, for rooms where computing them for each UE would take too long."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Records
from vlcgui.network.channel import Nlos
from vlcgui.planning.throughput.grid import cells_at, grid_shape
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room
from vlcgui.simulation.maps.floor_map import nearest_on
from vlcgui.simulation.maps.layers import THROUGHPUT
from vlcgui.simulation.maps.probe_grid import ProbeGrid

# Finer cells follow the light more closely, and take longer to fill.
_FINE_CELL_M = 0.125
_DRAFT_CELL_M = 0.2
_GAP_M = 0.6  # the widest between two exact values; what lies between may be interpolated


class Reflections(NamedTuple):
    """The reflected (NLOS) light of each lamp, at each cell of a grid over the room."""

    room: Room
    gains: Floats  # [y, x, lamp], for an upright receiver
    is_draft: bool
    responses: Complexes | None = None  # [y, x, lamp, subband]; without them, rough ones will do

    @classmethod
    def over(
        cls,
        room: Room,
        gains: Floats,
        is_free: Bools,
        is_draft: bool,
        responses: Complexes | None = None,
    ) -> "Reflections":
        """Return the table of the `gains` [cell, lamp], whose cells go row by row.

        A cell whose centre is off the free floor gets the light of the nearest that is on it.
        """
        nearest = nearest_on(is_free)
        if responses is not None:
            responses = responses.reshape(*is_free.shape, *responses.shape[1:])[*nearest]
        gains = gains.reshape(*is_free.shape, gains.shape[-1])[*nearest]
        return cls(room=room, gains=gains, is_draft=is_draft, responses=responses)

    def at(self, points_m: Floats) -> Floats:
        """Return the gains [..., lamp] of the cells that the points [..., 2] lie in."""
        return self.gains[cells_at(self.room, self.gains.shape[:2], points_m)]

    def nlos_at(self, poses: Records) -> Nlos:
        """Return the reflected light of the cells that upright receivers are in."""
        points_m = poses["position_m"][..., :2]
        return looked_up_nlos(self.at(points_m), self.responses_at(points_m))

    def responses_at(self, points_m: Floats) -> Complexes | None:
        """Return those cells' frequency responses [..., lamp, subband], if the table has any."""
        cells = cells_at(self.room, self.gains.shape[:2], points_m)
        return None if self.responses is None else self.responses[cells]


def looked_up_nlos(gains: Floats, responses: Complexes | None) -> Nlos:
    """Return the NLOS light of a table's gains and responses. A response is 1 at 0 Hz."""
    if responses is None:
        return Nlos(gains)
    return Nlos(gains, np.insert(responses, 0, 1, axis=-1))


class ReflectionsMaker:
    """A maker of tables, for one thread. After a lamp has moved, it recomputes only that one."""

    def __init__(self, is_fine: bool) -> None:
        self._is_fine = is_fine
        cell_m = _FINE_CELL_M if is_fine else _DRAFT_CELL_M
        self._grid = ProbeGrid(is_fine, lambda scenario: grid_shape(scenario, cell_m), _GAP_M)

    def of(self, scenario: Scenario, is_hurried: bool = False) -> Reflections:
        probes, is_free, responses = self._grid.of(scenario, THROUGHPUT, is_hurried)
        return Reflections.over(
            scenario.room, probes.reflected_gain, is_free, not self._is_fine, responses
        )
