import numpy as np
import pytest
import shapely
from shapely import affinity

from tests.support.buildings import random_floor
from tests.support.plans import ORIGIN_M, office, saved
from vlcgui.readers.lengths import METRES_IN
from vlcgui.readers.plans.dxf.reader import read_dxf
from vlcgui.readers.plans.rooms import search
from vlcgui.readers.plans.rooms.furnishing import traced_room
from vlcgui.readers.plans.rooms.plan import Plan, plan_of
from vlcgui.readers.plans.units import unit_opinion
from vlcgui.readers.plans.wall_layers import likely_walls

NONE = np.empty((0, 2, 2))


def lines(*chains):
    return np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in chains], dtype=float)


def box(x0, y0, x1, y1):
    return np.array(shapely.box(x0, y0, x1, y1).exterior.coords)


def room_at(walls, others, point):
    return search.room_at(Plan(walls, others), point).room


def found_in(tmp_path, point_m, angle_deg=0, **options):
    sketch = read_dxf(saved(office(angle_deg=angle_deg, **options), tmp_path))
    turned = affinity.rotate(shapely.Point(point_m), angle_deg, (0, 0)).coords[0]
    plan = plan_of(sketch, likely_walls(sketch, 0.001), 0.001)
    return search.room_at(plan, np.add(turned, ORIGIN_M))


@pytest.mark.parametrize("angle_deg", [0, 17, 45])
@pytest.mark.parametrize("point_m", [(1, 1), (7.9, 5.9), (4.4, 3)])
def test_doors_and_a_window_are_closed_and_the_pillar_is_kept(tmp_path, angle_deg, point_m):
    room, closed, _ = found_in(tmp_path, point_m, angle_deg)
    assert room.outline.area == pytest.approx(48, rel=0.002)
    assert len(room.outline.exterior.coords) == 5
    assert [each.area for each in room.pillars] == pytest.approx([0.196], abs=0.003)
    assert max(gap.width_m for gap in closed) == pytest.approx(1.8, abs=0.01)


def test_the_room_next_door_and_the_street(tmp_path):
    assert found_in(tmp_path, (10, 3)).room.outline.area == pytest.approx(24, rel=0.002)
    assert found_in(tmp_path, (4, 9)).room is None


def test_a_wide_gap_is_a_window_only_where_one_is_drawn():
    walls = lines([(2, 0), (0, 0), (0, 6), (9, 6), (9, 0), (7, 0)])
    assert room_at(walls, NONE, np.array([4, 3])) is None
    assert room_at(walls, lines([(-3, 0.1), (12, 0.1)]), np.array([4, 3])) is None
    glazed = room_at(walls, lines([(2, 0.1), (7, 0.1)]), np.array([4, 3]))
    assert glazed.outline.area == pytest.approx(54, rel=0.002)


@pytest.mark.parametrize(
    "shape",
    [
        shapely.Point(0, 0).buffer(5, 32),
        shapely.Polygon([(0, 0), (9, 0), (9, 3), (4, 3), (4, 8), (0, 8)]),
        shapely.Polygon([(0, 0), (9, 0), (7, 5), (1, 6)]),
        shapely.box(0, 0, 30, 1.2),
        shapely.box(0, 0, 200, 120),
    ],
    ids=["round", "L", "skew", "corridor", "hall"],
)
def test_a_closed_shape_comes_back(shape):
    room = room_at(lines(np.array(shape.exterior.coords)), NONE, np.array([1, 0.6]))
    assert (room.outline ^ shape).area < 0.005 * shape.area


@pytest.mark.slow
def test_any_heap_of_lines_gives_a_valid_room_or_none():
    chance, found = np.random.default_rng(16), 0
    for _ in range(40):
        walls = chance.uniform(0, 12, (chance.integers(1, 25), 2, 2)).round(chance.integers(0, 3))
        if room := room_at(walls, NONE, chance.uniform(3, 9, 2)):
            assert room.outline.is_valid
            assert shapely.box(-1, -1, 13, 13).contains(room.outline)
            found += 1
    assert found > 5


def test_a_narrow_corridor_does_not_run_into_the_rooms_along_it():
    north = [[(0, 1), (1, 1)], [(2.1, 1), (5, 1)], [(6.1, 1), (8, 1)], [(4, 1), (4, 5)]]
    walls = lines([(0, 0), (8, 0), (8, 5), (0, 5), (0, 0)], *north)
    assert room_at(walls, NONE, np.array([3, 0.5])).outline.area == pytest.approx(8, rel=0.01)


def test_a_traced_room_has_what_stands_in_it():
    walls = lines(
        [(1, 1), (1.4, 1), (1.4, 1.4), (1, 1.4), (1, 1)], [(3, 2), (9, 2)], [(0, 0), (5, 0)]
    )
    room = traced_room(shapely.box(0, 0, 5, 4), walls)
    assert [each.area for each in room.pillars] == pytest.approx([0.16])
    assert room.walls_m.tolist() == [[[3, 2], [5, 2]]]
    assert not traced_room(shapely.box(0, 0, 5, 4), NONE).pillars


def test_a_window_onto_a_closed_court_is_closed_too():
    walls = lines([(0, 0), (6, 0), (6, 9), (0, 9), (0, 0)], [(0, 4), (2, 4)], [(4, 4), (6, 4)])
    assert room_at(walls, NONE, np.array([3, 2])).outline.area == pytest.approx(54, rel=0.01)
    assert room_at(
        walls, lines([(2, 4.1), (4, 4.1)]), np.array([3, 2])
    ).outline.area == pytest.approx(24, rel=0.01)


@pytest.mark.parametrize("seed", range(25))
def test_every_room_of_a_random_floor_is_found_in_its_unit(tmp_path, seed):
    floor = random_floor(seed)
    sketch = read_dxf(saved(floor.document, tmp_path))
    assert unit_opinion(sketch) == ([floor.unit], "")
    unit_m = METRES_IN[floor.unit]
    plan = plan_of(sketch, likely_walls(sketch, unit_m), unit_m)
    for outline, how in floor.rooms:
        room = search.room_at(plan, np.array(outline.centroid.coords[0])).room
        assert (room.outline ^ outline).area < 0.015 * outline.area, how
        assert (room.pillars, len(room.walls_m)) == ([], 0), how


def test_a_solid_wall_between_columns_has_no_gaps():
    columns = [box(x, y, x + 0.4, y + 0.4) for x in (0, 8, 16) for y in (-0.25, 7.45)]
    walls = lines(box(0, 0, 16.4, 7.6), box(-0.2, -0.2, 16.6, 7.8), *columns)
    skirtings = lines(*([(x, y), (x + 7.6, y)] for x in (0.4, 8.4) for y in (0.02, 7.58)))
    found = search.room_at(Plan(walls, skirtings), np.array([4, 4]))
    assert (found.closed, found.left_open) == ([], [])
    assert found.room.outline.area == pytest.approx(16.4 * 7.6 - 6 * 0.4 * 0.15)


def test_the_glass_between_columns_is_the_rooms_side_and_desks_between_them_are_not():
    walls = lines([(0, 0), (0, 6), (12.4, 6), (12.4, 0)])
    columns = lines(*(box(x, -0.2, x + 0.4, 0.2) for x in (0, 6, 12)))
    glass = lines([(0.4, -0.1), (6, -0.1)], [(6.4, -0.1), (12, -0.1)])
    inner = lines(box(3, 3, 3.4, 3.4), box(8, 3, 8.4, 3.4))
    desks = lines(box(3.4, 3, 8, 3.4))
    plan = Plan(np.concatenate([walls, columns, inner]), desks, glass)
    room = search.room_at(plan, np.array([5, 1.5])).room
    assert room.outline.area == pytest.approx(12.4 * 6.1 - 3 * 0.4 * 0.3)
    assert (len(room.pillars), len(room.walls_m)) == (2, 0)


@pytest.mark.parametrize("is_glazed", [False, True])
def test_a_window_goes_round_a_corner(is_glazed):
    wall = shapely.box(-0.3, -0.3, 7.3, 5.3) - shapely.box(0, 0, 7, 5) - shapely.box(4.5, 3, 8, 6)
    glass = lines([(4.5, 5), (7, 5), (7, 3)]) if is_glazed else NONE
    plan = Plan(lines(np.array(wall.exterior.coords)), glass_m=glass)
    assert search.room_at(plan, np.array([2, 2])).room.outline.area == pytest.approx(35)


def test_a_curved_front_of_round_posts_closes_a_room_but_a_row_of_pillars_parts_none():
    angles = np.radians(np.arange(15, 180, 15))
    posts = [shapely.Point(6 * np.cos(a), 6 * np.sin(a)).buffer(0.05, 4) for a in angles]
    pillars = [shapely.Point(x, -1).buffer(0.2, 4) for x in (-3.6, -1.2, 1.2, 3.6)]
    rings = [np.array(each.exterior.coords) for each in posts + pillars]
    room = room_at(lines([(6, 0.6), (6, -4), (-6, -4), (-6, 0.6)], *rings), NONE, np.array([0, 2]))
    assert room.outline.area == pytest.approx(48 + np.pi * 18, rel=0.02)
    assert len(room.pillars) == 4


def test_a_gap_that_is_too_wide_is_offered_and_closed_on_request():
    plan = Plan(lines([(2, 0), (0, 0), (0, 6), (9, 6), (9, 0), (7, 0)]))
    (gap,) = search.room_at(plan, np.array([4, 3])).left_open
    for wishes in (search.Wishes([search.Choice(gap.ends_m, True)]), search.Wishes(widest_m=5)):
        assert search.room_at(plan, np.array([4, 3]), wishes).room.outline.area == pytest.approx(54)


def test_a_bay_window_belongs_to_its_room():
    walls = lines([(3, 0), (0, 0), (0, 6), (12, 6), (12, 0), (6, 0)])
    plan = Plan(walls, glass_m=lines([(3, 0), (3, -1), (6, -1), (6, 0)]))
    assert search.room_at(plan, np.array([4, 3])).room.outline.area == pytest.approx(75)
