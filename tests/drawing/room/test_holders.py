"""A holder on the plan stays behind the device as it turns."""

import pytest
import shapely

from tests.support.rooms import room
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.room.furniture import bearings
from vlcgui.drawing.scene import scene_of
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.playback import Playback


def test_a_holder_follows_the_slot_forwards_and_back():
    walker = {"x_m": 1, "y_m": 1, "path": [(2, 3, 1), (4, 3, 3)]}
    scenario = room([(2, 2)], [walker], receiver__body="holder", run__slot_ms=1000, run__slots=4)
    greedy = find_scheme("greedy")
    playback = Playback(scenario, [greedy], greedy)
    for slot, behind_m in ((3, (3, 1.64)), (1, (1.64, 1))):
        (body,) = bearings(scene_of(scenario, playback.frame(slot)), LIGHT, 0.1)
        assert shapely.Polygon(body.rings[0]).centroid.coords[0] == pytest.approx(behind_m)
