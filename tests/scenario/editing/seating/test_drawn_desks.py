import cmath
import math

import numpy as np
import pytest
import shapely

import vlcgui
from tests.support.plans import classroom, imported
from tests.support.rooms import room
from vlcgui.scenario.drawing import text_of
from vlcgui.scenario.editing.seating.desks import with_desks
from vlcgui.scenario.editing.seating.drawn_desks import desks_drawn_like


def drawn(*lines):
    """A room over those shapes' outlines, or lines."""
    paths = [shapely.get_coordinates(each) for each in lines]
    segments_m = np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
    return room(drawing={"lines_mm": text_of(segments_m)})


def seats_of(found, count, is_turned=False):
    seats = (seat for each in found for seat in each.seats(count, is_turned))
    return np.array(sorted(tuple(seat.values()) for seat in seats))


@pytest.mark.parametrize("style", ["block", "polyline", "lines"])
@pytest.mark.parametrize(("angle_deg", "pitch_m"), [(0, (1.8, 1.7)), (27, (1.2, 1.4))])
def test_one_click_finds_every_desk_with_its_chairs(style, angle_deg, pitch_m, tmp_path):
    document, middles_m = classroom(style, angle_deg=angle_deg, chairs=2, pitch_m=pitch_m)
    scenario = imported(document, tmp_path)
    middles_m = np.array(middles_m) - complex(scenario.drawing.x_m, scenario.drawing.y_m)
    found = desks_drawn_like(scenario, (middles_m[0].real, middles_m[0].imag))
    assert len(found) == 48
    assert {(each.desk.width_m, each.desk.depth_m) for each in found} == {(1.2, 0.6)}
    turn = cmath.rect(1, math.radians(angle_deg))
    wanted_m = np.add.outer(middles_m, np.array([-0.3 - 0.15j, 0.3 - 0.15j]) * turn).ravel()
    x_m, y_m, azimuth_deg = seats_of(found, None).T
    assert len(x_m) == 96
    assert abs(np.subtract.outer(wanted_m, x_m + 1j * y_m)).min(axis=1).max() < 0.02
    assert azimuth_deg == pytest.approx(90 + angle_deg, abs=0.6)


def test_without_chairs_people_sit_on_the_side_clicked_unless_it_is_taken():
    alone, on_the_wall = shapely.box(2, 2, 3.4, 2.7), shapely.box(5, 0, 6.4, 0.7)
    pair = shapely.box(8, 4, 9.4, 4.7), shapely.box(8, 4.7, 9.4, 5.4)
    other_size = shapely.box(11, 2, 12.6, 2.7)
    found = desks_drawn_like(drawn(alone, on_the_wall, *pair, other_size), (2.5, 2.1))
    fixed = [(5.7, 0.55, 270), (8.7, 4.15, 90), (8.7, 5.25, 270)]
    np.testing.assert_allclose(seats_of(found, 1), [(2.7, 2.15, 90), *fixed])
    np.testing.assert_allclose(seats_of(found, 1, is_turned=True), [(2.7, 2.55, 270), *fixed])


def test_desks_that_share_long_lines_which_overshoot():
    along = [shapely.LineString([(1.9, y_m), (5.7, y_m)]) for y_m in (2, 2.6)]
    across = [shapely.LineString([(x_m, 1.997), (x_m, 2.596)]) for x_m in (2, 3.2, 4.4, 5.6)]
    found = desks_drawn_like(drawn(*along, *across), (2.5, 2.1))
    assert [each.desk.centre_m for each in found] == pytest.approx(
        [2.6 + 2.3j, 3.8 + 2.3j, 5 + 2.3j]
    )


def test_square_desks_in_a_row_have_their_seats_along_it_wherever_the_click_is():
    desks = [shapely.box(2 + 0.7 * n, 2, 2.7 + 0.7 * n, 2.7) for n in range(6)]
    found = desks_drawn_like(drawn(*desks), (3.45, 2.3))
    assert set(seats_of(found, 1)[:, 2]) == {90}


def test_round_tables_become_cylinders_with_seats_all_around():
    tables = [shapely.Point(x_m, 5).buffer(0.6) for x_m in (3, 7)]
    scenario = drawn(*tables)
    found = desks_drawn_like(scenario, (3, 4.9))
    scenario, _ = with_desks(scenario, [each.desk for each in found], found[0].seats(4, False))
    assert [(each.kind, each.radius_m) for each in scenario.obstacles] == [("cylinder", 0.6)] * 2
    wanted = [(2.55, 5, 0), (3, 4.55, 90), (3, 5.45, 270), (3.45, 5, 180)]
    np.testing.assert_allclose(seats_of(found[:1], 4), wanted, atol=0.002)


def test_the_floor_a_chair_and_a_desk_that_is_taken_offer_nothing():
    desks = [shapely.box(x_m, 2, x_m + 1.4, 2.7) for x_m in (2, 5, 8, 16)]
    scenario = drawn(*desks, shapely.box(2, 5, 2.45, 5.45))
    assert not desks_drawn_like(scenario, (4, 9))
    assert not desks_drawn_like(scenario, (2.2, 5.2))
    scenario = scenario.with_fields(
        {"obstacles": [{"x_m": 2.7, "y_m": 2.35}], "seats": [{"x_m": 8.5, "y_m": 2.2}]}
    )
    assert not desks_drawn_like(scenario, (8.5, 2.2))
    assert len(desks_drawn_like(scenario, (5.5, 2.2))) == 1


def test_a_door_and_the_tiles_of_the_floor_are_no_desks_but_one_on_the_tiles_is():
    door = shapely.Point(10, 10).buffer(0.9) & shapely.box(10, 10, 11, 11)
    tiles = [
        shapely.box(x, y, x + 0.6, y + 0.6) for x in np.arange(9) * 0.6 for y in np.arange(9) * 0.6
    ]
    scenario = drawn(door, *tiles, shapely.box(2, 2, 3.4, 2.7))
    assert not desks_drawn_like(scenario, (10.3, 10.3))
    assert not desks_drawn_like(scenario, (4, 4))
    assert [each.desk.width_m for each in desks_drawn_like(scenario, (2.6, 2.2))] == [1.4]


def test_too_many_desks_are_refused_by_the_limit_but_not_their_seats():
    desks = [
        shapely.box(x, y, x + 0.6, y + 0.4)
        for x in np.arange(21) * 0.7
        for y in np.arange(24) * 0.8
    ]
    scenario = drawn(*desks).with_fields({"room.depth_m": 20})
    found = desks_drawn_like(scenario, (0.3, 0.1))
    seats = [seat for each in found for seat in each.seats(1, False)]
    with pytest.raises(
        vlcgui.ScenarioError, match=r"at most 500\. This one can take 500 more, not 504"
    ):
        with_desks(scenario, [each.desk for each in found], seats)
    assert len(with_desks(scenario, [], seats)[0].seats) == 504
