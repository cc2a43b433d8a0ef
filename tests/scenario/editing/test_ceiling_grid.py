"""The ceiling's tiles against distances to the walls."""

import numpy as np
import pytest
import shapely

from tests.support.rooms import room, turned_room, zone
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid
from vlcgui.scenario.floor import direction_of_walls_deg


@pytest.mark.parametrize("turn_deg", [0, 27, -10, 44, 63])
def test_whole_tiles_fill_a_turned_rectangle(turn_deg):
    scenario = turned_room(6, 4.2, turn_deg)
    places_m = CeilingGrid(Ceiling(scenario), 0.6).places_m()
    walls = shapely.LinearRing(scenario.room.outline_m)
    tiles = shapely.distance(walls, shapely.points(places_m)) / 0.6 - 0.5
    assert len(places_m) == 10 * 7
    assert tiles == pytest.approx(tiles.round(), abs=0.005)


def outlined(corners_m):
    return room(room={"width_m": 8, "depth_m": 8, "outline_m": corners_m}).room


def test_neither_one_slanted_wall_nor_a_round_room_turns_the_grid():
    assert direction_of_walls_deg(outlined([(0, 0), (8, 0), (8, 3), (0, 8)])) == 0
    angles = np.radians(np.arange(0, 360, 15))
    circle_m = 4 + 4 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert direction_of_walls_deg(outlined(circle_m.round(3).tolist())) == 0


def test_a_lamp_keeps_its_body_out_of_a_no_lamp_zone():
    barred = zone(1, 0, 0.9, 0.6, kind="no_lamps")
    scenario = room(room={"width_m": 3, "depth_m": 0.6}, zones=[barred])
    assert CeilingGrid(Ceiling(scenario), 0.6).places_m()[:, 0].tolist() == [0.3, 2.1, 2.7]
