import numpy as np
import pytest

from tests.support.rooms import room, zone
from vlcgui import ScenarioError
from vlcgui.scenario.editing.generators import HotSpot, Uniform

CUPBOARD = {"x_m": 2, "y_m": 2, "width_m": 1, "depth_m": 2, "height_m": 2}
OFFICE = room(zones=[zone(1, 1, 3, 2), zone(10, 10, 2, 2, weight=3)], obstacles=[CUPBOARD])


def scattered_m(recipe, scenario):
    placed, _ = recipe.apply(scenario, replace=True)
    return np.array([(ue.x_m, ue.y_m) for ue in placed.ues])


def test_ues_are_scattered_over_the_free_part_of_the_work_zones_by_their_weights():
    x_m, y_m = scattered_m(Uniform(count=2000), OFFICE).T
    in_the_first = (x_m > 1) & (x_m < 4) & (y_m > 1) & (y_m < 3)
    in_the_second = (x_m > 10) & (x_m < 12) & (y_m > 10) & (y_m < 12)
    assert in_the_first.sum() + in_the_second.sum() == 2000
    assert not (abs(x_m - 2) < 0.5).any()
    assert in_the_first.mean() == pytest.approx(4 / (4 + 3 * 4), abs=0.03)


def test_a_hot_spot_keeps_to_the_work_zones_or_says_that_it_cannot():
    points_m = scattered_m(HotSpot(count=50, x_m=10, y_m=10), OFFICE)
    assert len(points_m) == 50
    assert (abs(points_m - 11) < 1).all()
    with pytest.raises(ScenarioError, match="Hardly any of them would stand in a work zone"):
        scattered_m(HotSpot(x_m=2, y_m=13, spread_m=0.5), OFFICE)


def test_an_l_shaped_room_gets_all_the_ues_that_were_asked_for():
    outline_m = [(0, 0), (15, 0), (15, 2), (2, 2), (2, 15), (0, 15)]
    assert len(scattered_m(Uniform(count=30), room(room__outline_m=outline_m))) == 30
