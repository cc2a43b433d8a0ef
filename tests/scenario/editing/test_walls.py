import math

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.shapes import outline
from vlcgui.scenario.editing.shapes.interior_walls import Snapper, ends_of, wall_between
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room, walls_of

UPRIGHT = Obstacle(id="W", x_m=5.03, y_m=4, width_m=0.1, depth_m=4)


@pytest.mark.parametrize(
    ("point_m", "start_m", "grid_m", "expected_m", "is_joined"),
    [
        ((2.02, 3.33), None, None, (2, 3.35), False),
        ((2.2, 3.33), None, 0.5, (2, 3.5), False),
        ((5.1, 5.9), None, 0.5, (5.03, 6), True),
        ((14.9, 0.1), (3, 3), None, (15, 0), True),
        ((0.1, 7.02), None, None, (0, 7), True),
        ((-3, 7.02), None, None, (0, 7), True),
        ((5.1, 3.21), None, None, (5.03, 3.2), True),
        ((3.02, 1.15), (1, 1), None, (3, 1), False),
        ((3.1, 2.9), (1, 1), None, (3, 3), False),
        ((4.9, 3.2), (1, 3.07), None, (5.03, 3.07), True),
        ((1.1, 14.9), (1.01, 3), None, (1.01, 15), True),
        ((4.01, 1.99), (1, 1), None, (4, 2), False),
    ],
)
def test_snapping(point_m, start_m, grid_m, expected_m, is_joined):
    aim = Snapper(Room(), [UPRIGHT], 0.2, grid_m).aim(point_m, start_m)
    assert (*aim.at_m, aim.is_joined) == pytest.approx((*expected_m, is_joined))


def test_a_wall_is_as_long_as_it_was_drawn():
    wall = Obstacle(id="W", **wall_between((2, 1), (2, 4), 0.1, []))
    assert (wall.width_m, ends_of(wall)) == (3, ((2, 1), (2, 4)))
    assert ends_of(Obstacle(id="Desk", x_m=1, y_m=1, width_m=1.6, depth_m=0.8)) is None


@pytest.mark.parametrize("seed", range(8))
def test_a_chain_from_wall_to_wall_lets_no_light_through(seed):
    rng = np.random.default_rng(seed)
    shape = {
        "width_m": 6,
        "depth_m": 4.0123457,
        "outline_m": [(0, 0.3), (6, 0), (6, 4.0123457), (0, 3.7)],
        "ceiling_reflectance": 0.8,
    }
    scenario = room(
        [(1, 2)],
        [(1, 1), *rng.uniform((4.5, 0.4), (5.9, 3.6), (9, 2)).tolist()],
        room=shape,
        receiver__half_fov_deg=90,
    )
    start_m = None
    for y_m in (-1, 1.3, 2.6, 5):
        snapper = Snapper(scenario.room, scenario.obstacles, 0.1, None)
        end_m = snapper.aim((rng.uniform(2.5, 3.5), y_m), start_m).at_m
        if start_m:
            box = wall_between(start_m, end_m, 0.05, scenario.obstacles) | {"height_m": 3}
            scenario, _ = edits.add(scenario, {"obstacles": [box]})
        start_m = end_m
    lux = vlcgui.channel(scenario).illuminance_lx
    assert lux[0] > 0
    assert not lux[1:].any()


def test_a_wall_up_to_the_ceiling_follows_it():
    scenario = room(obstacles=[{"x_m": 1, "y_m": 1, "height_m": top_m} for top_m in (3, 2)])
    higher = edits.set_fields(scenario, {"room.height_m": 4})
    assert [each.height_m for each in higher.obstacles] == [4, 2]


def reflectance_at(scenario, point_m):
    return walls_of(scenario.room)[outline.wall_at(scenario.room, point_m, 0.01)].reflectance


@pytest.mark.parametrize("corners", [None, [(0, 15), (15, 15), (15, 0), (0, 0), (0, 15)]])
def test_each_wall_keeps_its_reflectance_when_the_outline_changes(corners):
    scenario, spots_m = room(room__outline_m=corners), [(2, 0), (15, 2), (2, 15), (0, 2)]
    for spot_m, value in zip(spots_m, (0.1, 0.2, None, 0.4), strict=True):
        scenario = outline.with_wall_reflectance(
            scenario, outline.wall_at(scenario.room, spot_m, 0.1), value
        )
    for edit in (
        lambda now: outline.with_corner_toggled(now, (1, 0), 0.1),
        lambda now: outline.with_corner_toggled(now, (15, 9), 0.1),
        lambda now: outline.with_corner_toggled(now, (1, 0), 0.1),
        lambda now: edits.set_fields(now, {"room.height_m": math.pi}),
        outline.l_shaped,
        outline.rectangular,
    ):
        scenario = edit(scenario)
        assert [reflectance_at(scenario, spot_m) for spot_m in spots_m] == [0.1, 0.2, 0, 0.4]
