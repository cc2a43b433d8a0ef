import numpy as np
import pytest
import shapely
from scipy import stats

import vlcgui
from tests.support.rooms import room
from vlcgui.network.site import Site
from vlcgui.scenario.floor import free_floor
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.mobility.walk import Walk


def test_ues_walk_at_their_speed_and_bounce_off_walls():
    scenario = room(ues=[(0.01, 0.01)], random_ues=30, mobility__speed_m_per_s=2, run__slot_ms=50)
    path = Walk(scenario, 3).positions_m(np.arange(400))
    stride = np.linalg.norm(np.diff(path, axis=0), axis=2)
    clear_of_walls = (abs(path[1:] - 7.5) < 7.4).all(axis=2)
    assert path[0, 0].tolist() == [0.01, 0.01]
    assert ((path >= 0) & (path <= 15)).all()
    assert stride[clear_of_walls] == pytest.approx(0.1)
    assert stride.max() < 0.1 + 1e-9
    assert (stride < 0.099).any()


def test_random_ues_are_uniform_and_new_in_each_snapshot():
    scenario = room(random_ues=2000, room__depth_m=5)
    start = Walk(scenario, 0).start_m
    assert stats.kstest((start / (15, 5)).ravel(), "uniform").pvalue > 0.01
    assert not np.isin(Walk(scenario, 1).start_m, start).any()


def test_adding_or_skipping_a_ue_moves_no_other():
    before = Walk(room(random_ues=4), 0).start_m
    after = Walk(room(ues=[(1, 1)], random_ues=4, skipped_random_ues=[2]), 0).start_m
    assert (after[1:4] == before[[0, 2, 3]]).all()


def test_every_scheme_sees_the_same_ues():
    last = [list(vlcgui.slots("paper-grid", name, snapshot=7))[-1] for name in ("greedy", "fr2")]
    assert (last[0].ue_position_m == last[1].ue_position_m).all()


def test_resuming_in_mid_snapshot_changes_no_gain():
    site = Site(vlcgui.load_scenario("paper-grid").with_fields({"run.slots": 100}))
    from_the_start = environment_of(site, [0])
    whole = [from_the_start.channel_at(slot) for slot in range(100)]
    resumed = environment_of(site, [0]).channel_at(70)
    assert (whole[70].reflected_gain == resumed.reflected_gain).all()


def test_after_a_million_bounces_a_furnished_box_still_agrees_with_the_folded_path():
    plain = room(
        random_ues=2,
        room__width_m=1,
        room__depth_m=2,
        mobility__speed_m_per_s=1000,
        run__slot_ms=1000,
    )
    with_a_rug = plain.with_fields({"obstacles": [{"x_m": 0.5, "y_m": 1, "height_m": 0.01}]})
    slots = np.array([1, 500, 1000])
    walk = Walk(with_a_rug, 0)
    np.testing.assert_allclose(
        walk.positions_m(slots), Walk(plain, 0).positions_m(slots), atol=0.01
    )
    np.testing.assert_array_equal(
        walk.positions_m(slots[:1]), Walk(with_a_rug, 0).positions_m(slots[:1])
    )


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.slow
def test_among_obstacles_no_ue_ever_stops_or_escapes(seed):
    rng = np.random.default_rng(seed)
    obstacles = [
        {
            "x_m": x,
            "y_m": y,
            "kind": str(rng.choice(["box", "person"])),
            "rotation_deg": 45 * (n % 8),
        }
        for n, (x, y) in enumerate(rng.uniform(0, 15, (30, 2)))
    ]
    scenario = room(random_ues=4, obstacles=obstacles, mobility__speed_m_per_s=1)
    path = Walk(scenario, 0).positions_m(10**8 + np.arange(9))
    assert np.median(np.linalg.norm(np.diff(path, axis=0), axis=2), axis=0) == pytest.approx(1e-3)
    assert shapely.contains_xy(
        free_floor(scenario.room, scenario.obstacles, 0.85), *path[0].T
    ).all()
