"""Reflected gains on a grid, to look up where computing them for each UE would take too long."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Ints, Records
from vlcgui.network.channel import Nlos
from vlcgui.planning.throughput.effort import grid_shape
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room
from vlcgui.simulation.maps.floor_map import nearest_on
from vlcgui.simulation.maps.layers import THROUGHPUT
from vlcgui.simulation.maps.probe_grid import ProbeGrid

_CELL_M = {True: 0.125, False: 0.2}  # fine, and in a draft
_GAP_M = 0.6


class Reflections(NamedTuple):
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
        """A cell whose centre is off the floor gets the gains of the nearest that is on it."""
        nearest = nearest_on(is_free)
        if responses is not None:
            responses = responses.reshape(*is_free.shape, *responses.shape[1:])[*nearest]
        return cls(
            room, gains.reshape(*is_free.shape, gains.shape[-1])[*nearest], is_draft, responses
        )

    def at(self, points_m: Floats) -> Floats:
        """[..., lamp], for points [..., 2]."""
        return self.gains[cells_at(self.room, self.gains.shape[:2], points_m)]

    def nlos_at(self, poses: Records) -> Nlos:
        """Return the reflected light of the cells that upright receivers are in."""
        points_m = poses["position_m"][..., :2]
        responses = self.responses_at(points_m)
        return Nlos(
            self.at(points_m), None if responses is None else np.insert(responses, 0, 1, -1)
        )

    def responses_at(self, points_m: Floats) -> Complexes | None:
        cells = cells_at(self.room, self.gains.shape[:2], points_m)
        return None if self.responses is None else self.responses[cells]


class ReflectionsMaker:
    """For one thread. After a lamp has moved, it recomputes only that one."""

    def __init__(self, is_fine: bool) -> None:
        self._is_fine = is_fine
        self._grid = ProbeGrid(
            is_fine, lambda scenario: grid_shape(scenario, _CELL_M[is_fine]), _GAP_M
        )

    def of(self, scenario: Scenario) -> Reflections:
        probes, is_free, responses = self._grid.of(scenario, THROUGHPUT)
        return Reflections.over(
            scenario.room, probes.reflected_gain, is_free, not self._is_fine, responses
        )


def cells_at(room: Room, shape: tuple[int, ...], points_m: Floats) -> tuple[Ints, Ints]:
    """Their rows and their columns."""
    rows, columns = shape
    row = (points_m[..., 1] / room.depth_m * rows).astype(int)
    column = (points_m[..., 0] / room.width_m * columns).astype(int)
    return np.clip(row, 0, rows - 1), np.clip(column, 0, columns - 1)
