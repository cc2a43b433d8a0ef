import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.simulation.mobility.walk import Walk

SQUARE = {"outline_m": [(1, 1), (3, 1), (3, 3), (1, 3)]}
HALF_OUTSIDE = {"outline_m": [(13, 5), (17, 5), (17, 9), (15, 9)], "weight": 3}
SHELF = {"x_m": 1.5, "y_m": 2, "width_m": 1, "depth_m": 2}


def test_random_ues_start_in_proportion_to_free_area_times_weight():
    zones = [SQUARE, HALF_OUTSIDE, {"kind": "no_lamps", "outline_m": [(5, 5), (9, 5), (9, 9)]}]
    x_m, y_m = Walk(room(random_ues=5000, zones=zones, obstacles=[SHELF]), 0).start_m.T
    in_square = (x_m > 2) & (x_m < 3) & (y_m > 1) & (y_m < 3)
    in_triangle = (x_m <= 15) & (y_m > 5) & (y_m - 5 < 2 * (x_m - 13))
    assert (in_square | in_triangle).all()
    assert in_square.mean() == pytest.approx(2 / (2 + 3 * 4), abs=0.015)
    assert (x_m[in_triangle].mean(), y_m[in_triangle].mean()) == pytest.approx(
        (43 / 3, 19 / 3), abs=0.04
    )


def test_an_obstacle_or_one_more_ue_moves_nobody_else():
    before = Walk(room(random_ues=40, zones=[SQUARE]), 3).start_m
    after = Walk(room(random_ues=41, zones=[SQUARE], obstacles=[SHELF]), 3).start_m[:40]
    np.testing.assert_array_equal((before == after).all(axis=1), before[:, 0] > 2)


def test_zones_are_saved_only_when_there_are_some(tmp_path):
    scenario = room(zones=[SQUARE], requirements__share=0.8)
    vlcgui.save_scenario(scenario, tmp_path / "a.json")
    assert vlcgui.load_scenario(tmp_path / "a.json") == scenario
    assert not {"zones", "requirements"} & room().to_dict().keys()


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        ([{"outline_m": [(0, 0), (2, 2), (2, 0), (0, 2)]}], r"\(Z1\): must enclose an area"),
        ([{"outline_m": [(1, 1), (1, 1), (1, 1)]}], "must enclose an area"),
        ([{"outline_m": [(1, 1), (2, 1), (2, 2)]}], "must hold some free floor"),
        ([SQUARE | {"weight": 0}], "a weight above 0"),
        ([SQUARE | {"id": "A"}] * 2, "must be unique"),
        ([SQUARE | {"kind": "desk"}], "work"),
    ],
)
def test_a_broken_zone_is_named(zones, message):
    with pytest.raises(vlcgui.ScenarioError, match=message):
        room(zones=zones, obstacles=[SHELF])
