import numpy as np

from tests.support.rooms import room
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.probe_grid import ProbeGrid


def test_in_a_hurry_shadows_follow_an_obstacle_and_afterwards_its_reflections_do():
    screen = {"x_m": 2, "y_m": 2, "width_m": 0.1, "depth_m": 2, "height_m": 2}
    before = room([(1, 2)], room={"width_m": 6, "depth_m": 4}, obstacles=[screen])
    after = before.with_fields({"obstacles.0.x_m": 4})
    exact = ProbeGrid(False).of(after, ILLUMINANCE).channel
    grid = ProbeGrid(False)
    old = grid.of(before, ILLUMINANCE).channel

    hurried = grid.of(after, ILLUMINANCE, is_hurried=True).channel
    assert np.array_equal(hurried.los_gain, exact.los_gain)
    assert not np.array_equal(hurried.los_gain, old.los_gain)
    assert np.array_equal(hurried.reflected_gain, old.reflected_gain)
    assert np.array_equal(grid.of(after, ILLUMINANCE).channel.reflected_gain, exact.reflected_gain)
