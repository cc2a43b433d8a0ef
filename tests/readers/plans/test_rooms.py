import numpy as np
import pytest
import shapely
from shapely import affinity

from tests.support.plans import ORIGIN_M, office, saved
from vlcgui.readers.plans.dxf.reader import read_dxf
from vlcgui.readers.plans.rooms.search import room_at, traced_room

NONE = np.empty((0, 2, 2))


def lines(*chains):
    return np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in chains], dtype=float)


def found_in(tmp_path, point_m, angle_deg=0, **options):
    sketch = read_dxf(saved(office(angle_deg=angle_deg, **options), tmp_path))
    turned = affinity.rotate(shapely.Point(point_m), angle_deg, (0, 0)).coords[0]
    return room_at(*sketch.walls_and_others_m(sketch.likely_walls, 0.001), np.add(turned, ORIGIN_M))


@pytest.mark.parametrize("angle_deg", [0, 17, 45])
@pytest.mark.parametrize("point_m", [(1, 1), (7.9, 5.9), (4.4, 3)])
def test_doors_and_a_window_are_closed_and_the_pillar_is_kept(tmp_path, angle_deg, point_m):
    room = found_in(tmp_path, point_m, angle_deg)
    assert room.outline.area == pytest.approx(48, rel=0.002)
    assert len(room.outline.exterior.coords) == 5
    assert [each.area for each in room.pillars] == pytest.approx([0.196], abs=0.003)
    assert room.widest_window_m == pytest.approx(1.8, abs=0.01)


def test_the_room_next_door_and_the_street(tmp_path):
    assert found_in(tmp_path, (10, 3)).outline.area == pytest.approx(24, rel=0.002)
    assert found_in(tmp_path, (4, 9)) is None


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
