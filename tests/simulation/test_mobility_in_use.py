"""Paths, waypoints and trembling hands, against closed forms."""

import math

import numpy as np
import pytest
import shapely
from scipy import stats

from tests.support.rooms import furnished_room, room, zone
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.simulation.mobility.shortest_ways import CLEARANCE_M, ways_in
from vlcgui.simulation.mobility.walk import Walk

ROAMING = {
    "mobility": {"model": "waypoint", "speed_m_per_s": 1.2, "pause_s": 3},
    "run__slot_ms": 100,
}


def headings_of(poses):
    return np.exp(1j * (poses["azimuth"] + np.pi))


def test_a_ue_follows_its_path_faces_the_way_it_goes_and_stays_at_the_end():
    ue = {"x_m": 1, "y_m": 1, "path": [[1, 1, 1], [3, 5, 1], [4, 5, 1], [5, 5, 3]]}
    walk = Walk(room([], [ue, (7, 7)], run__slot_ms=500), np.arange(2))
    slots = np.array([0, 4, 7, 9, 99])
    poses = walk.poses(walk.positions_m(slots), slots)
    assert poses["position_m"][:, 1, 0, :2].tolist() == [[1, 1], [3, 1], [5, 1], [5, 2], [5, 3]]
    assert headings_of(poses)[:, 1, 0] == pytest.approx([1, 1, 1, 1j, 1j])
    assert (poses["position_m"][:, :, 1, :2] == 7).all()


def test_the_shortest_way_goes_round_the_nearer_end_of_a_shelf():
    scenario = room(obstacles=[{"x_m": 5, "y_m": 6, "width_m": 1, "depth_m": 4}])
    (ways,) = ways_in(scenario.room, scenario.obstacles)
    low_m = 4 - CLEARANCE_M
    corners_m = [(4.5 - CLEARANCE_M, low_m), (5.5 + CLEARANCE_M, low_m)]
    way_m = ways.way_m(np.array([2.0, 5]), np.array([9.0, 5]))
    assert way_m == pytest.approx(np.array([(2, 5), *corners_m, (9, 5)]))


@pytest.mark.parametrize("seed", range(4))
def test_walkers_keep_their_speed_face_their_way_and_meet_no_furniture(seed):
    scenario = furnished_room(seed, ue_count=0, random_ues=5, **ROAMING)
    walk = Walk(scenario, 0)
    slots = np.arange(600)
    poses = walk.poses(walk.positions_m(slots), slots)
    points_m = poses["position_m"][..., :2]
    furniture = [footprint_of(each) for each in scenario.obstacles if each.height_m > 0.25]
    free = outline_of(scenario.room) - shapely.union_all(furniture)
    assert shapely.contains_xy(free, *points_m.T).all()
    steps_m = np.diff(points_m[..., 0] + 1j * points_m[..., 1], axis=0)
    assert abs(steps_m).max() == pytest.approx(0.12)
    is_straight = np.isclose(abs(steps_m), 0.12, rtol=1e-9)
    assert is_straight.mean() > 0.2
    assert steps_m[is_straight] / 0.12 == pytest.approx(headings_of(poses)[:-1][is_straight])
    again = Walk(scenario, np.arange(2))
    assert (again.positions_m(slots[400:])[:, 0] == points_m[400:]).all()
    assert (again.positions_m(slots[:9])[:, 0] == points_m[:9]).all()


def test_waypoint_walks_start_in_the_steady_state():
    scenario = room(random_ues=40, zones=[zone(2, 2, 10, 10)], **ROAMING)
    walk = Walk(scenario, np.arange(50))
    first_m, second_m = walk.positions_m(np.array([0, 1]))
    mean_trip_s = 10 * (2 + math.sqrt(2) + 5 * math.asinh(1)) / 15 / 1.2  # within a square
    share_walking = (first_m != second_m).any(axis=-1).mean()
    still_resting = 3 / (mean_trip_s + 3) * math.exp(-0.1 / 3)
    assert share_walking == pytest.approx(1 - still_resting, abs=0.03)
    (later_m,) = walk.positions_m(np.array([200]))
    off_centre_m = [np.hypot(*(each - 7).reshape(-1, 2).T) for each in (first_m, later_m)]
    assert stats.ks_2samp(*off_centre_m).pvalue > 0.01
    assert off_centre_m[0].mean() < 3.5  # for points that are spread evenly, it would be 3.83


@pytest.mark.parametrize(
    ("held", "distribution"),
    [
        ("sitting", stats.laplace(41.39, 7.68 / math.sqrt(2))),
        ("walking", stats.norm(29.67, 7.78)),
    ],
)
def test_a_tremble_keeps_the_tilts_distribution_and_forgets_in_its_coherence_time(
    held, distribution
):
    fixed = {"x_m": 1, "y_m": 1, "tilt_deg": 10}
    scenario = room([], [fixed], random_ues=100, receiver__orientation=held, run__slot_ms=2)
    walk = Walk(scenario.with_fields({"receiver.tilt_coherence_ms": 400}), np.arange(40))
    slots = np.array([0, 1, 700, 800, 900])
    tilts_deg = np.degrees(np.arccos(walk.poses(walk.positions_m(slots), slots)["axis"][..., 2]))
    assert tilts_deg[..., 0] == pytest.approx(10)
    gaussian = stats.norm.ppf(distribution.cdf(tilts_deg[..., 1:].reshape(len(slots), -1)))
    assert stats.kstest(gaussian[-1], "norm").pvalue > 0.01
    correlation = np.corrcoef(gaussian)
    assert correlation[0, 1] == pytest.approx(0.05 ** (1 / 200), abs=0.002)
    assert correlation[2, 3:] == pytest.approx([0.05**0.5, 0.05], abs=0.04)
    steady = Walk(scenario, np.arange(40))
    assert steady.poses(steady.start_m)["axis"] == pytest.approx(walk.poses(walk.start_m)["axis"])
