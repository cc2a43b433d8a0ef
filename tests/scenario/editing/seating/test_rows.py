import numpy as np
import pytest
import shapely

import vlcgui
from tests.support.rooms import room
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.seating.desks import Desk, usual_azimuth_deg, with_desks
from vlcgui.scenario.editing.seating.rows import RowsOfDesks, RowsOfSeats
from vlcgui.scenario.floor import footprint_of

ZONE = {"outline_m": [(2, 2), (8, 2), (8, 6), (2, 6)]}


def places(scenario):
    return np.array([(seat.x_m, seat.y_m, seat.azimuth_deg) for seat in scenario.seats])


def test_rows_are_centred_in_a_zone_and_leave_out_what_a_pillar_takes():
    scenario = room(
        zones=[ZONE], obstacles=[{"x_m": 5, "y_m": 4.5, "width_m": 0.3, "depth_m": 0.3}]
    )
    placed = RowsOfSeats(rows=2, columns=3, column_pitch_m=2).apply(
        scenario, scenario.zones[0], True
    )
    wanted = [(3, 4.79, 90), (7, 4.79, 90), (3, 3.79, 90), (5, 3.79, 90), (7, 3.79, 90)]
    np.testing.assert_allclose(places(placed.scenario), wanted)
    assert (placed.added, placed.left_out) == (5, 1)


def test_rows_follow_the_walls_of_a_turned_room():
    turned = shapely.affinity.rotate(shapely.box(3, 4, 12, 10), 27)
    scenario = room(room__outline_m=turned.exterior.coords[:-1])
    placed = RowsOfDesks(azimuth_deg=usual_azimuth_deg(scenario), seats=2).apply(
        scenario, None, True
    )
    assert (placed.added, placed.left_out) == (12, 0)
    assert {each.rotation_deg for each in placed.scenario.obstacles} == {27}
    for desk in map(footprint_of, placed.scenario.obstacles):
        assert turned.contains(desk)
        assert shapely.contains_xy(desk, *places(placed.scenario).T[:2]).sum() == 2


def test_rows_replace_only_the_seats_and_desks_of_their_zone():
    desks = [Desk(3 + 3j, 90), Desk(12 + 12j, 90)]
    scenario, _ = with_desks(room(zones=[ZONE]), desks, desks[0].seats(1) + desks[1].seats(1))
    after = RowsOfSeats(rows=1, columns=1).apply(scenario, scenario.zones[0], True).scenario
    assert [each.x_m for each in (*after.obstacles, *after.seats)] == [12, 12, 5]


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        (RowsOfDesks(column_pitch_m=1), "would overlap"),
        (RowsOfDesks(seats=4), "wide for each of its seats"),
        (RowsOfSeats(rows=100, columns=100), "at most 5,000 seats"),
        (RowsOfDesks(depth_m=20, row_pitch_m=30), "no free floor for a desk"),
    ],
)
def test_rows_that_cannot_be_say_why(recipe, message):
    with pytest.raises(vlcgui.ScenarioError, match=message):
        recipe.apply(room(), None, True)


def test_a_desk_stays_below_low_receivers_and_carries_its_seats():
    desk = Desk(5 + 5j, 90)
    scenario, keys = with_desks(room(receiver__height_m=0.7), [desk], desk.seats(2))
    assert scenario.obstacles[0].height_m == 0.69
    moved = edits.update(scenario, {keys[0]: {"x_m": 9, "rotation_deg": 90, "width_m": 2.8}})
    np.testing.assert_allclose(places(moved), [(9.2, 4.3, 180), (9.2, 5.7, 180)])
    with pytest.raises(vlcgui.ScenarioError, match="width_m: must be"):
        edits.update(scenario, {keys[0]: {"width_m": -1}})
