import math

import numpy as np
import pytest

from tests.support.rooms import room
from vlcgui.drawing.maps.shortfall import region_below, shortfall_shapes
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import ILLUMINANCE, THROUGHPUT
from vlcgui.simulation.maps.maker import MapMaker


def test_the_outline_of_the_lux_target_is_the_circle_of_the_inverse_square_law():
    lamp = {"x_m": 2.5, "y_m": 2.5, "z_m": 2.85, "semi_angle_deg": 60, "luminous_flux_lm": 10_000}
    floor = MapMaker(is_fine=True).make(room([lamp], room__width_m=5, room__depth_m=5), ILLUMINANCE)
    radius_squared = math.sqrt(10_000 / math.pi * 4 / 500) - 4
    assert region_below(floor, 500).area == pytest.approx(25 - math.pi * radius_squared, rel=1e-3)


@pytest.mark.parametrize(("mbps", "area_m2"), [(0, 225), (19.9, 225), (20, 0), (90, 0)])
def test_a_flat_map_is_all_or_nothing(mbps, area_m2):
    values = np.full((4, 4), float(mbps))
    floor = FloorMap(room([(1, 1)]), THROUGHPUT, values, values >= 0, (0, 100), True)
    assert region_below(floor, 20).area == pytest.approx(area_m2)
    assert (len(shortfall_shapes(floor)) > 1) == bool(area_m2)
