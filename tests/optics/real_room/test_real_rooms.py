"""Against published figures, and against a Monte Carlo path tracer that shares no code."""

import numpy as np
import pytest
import shapely
from scipy import stats

import vlcgui
from tests.optics.test_channel import BARRY
from tests.support.path_tracer import traced_gain, traced_paths
from tests.support.rooms import room
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.simulation.mobility.walk import Walk

L_SHAPE = [(0, 0), (8, 0), (8, 3), (4, 3), (4, 6), (0, 6)]
FURNITURE = [
    {
        "kind": "box",
        "x_m": 2,
        "y_m": 2,
        "width_m": 1.5,
        "depth_m": 0.2,
        "height_m": 1.9,
        "rotation_deg": 30,
    },
    {"kind": "person", "x_m": 0.9, "y_m": 3.6},
    {"kind": "box", "x_m": 5, "y_m": 1, "height_m": 0.7},
]


def office(aps=((3, 3.5), (6, 1.5)), ues=((1.2, 3.2), (5, 1), (3, 0.6)), **fields):
    shape = {
        "room__width_m": 8,
        "room__depth_m": 6,
        "room__outline_m": L_SHAPE,
        "room__wall_reflectance": 0.8,
    }
    return room(aps, ues, **shape | {"obstacles": FURNITURE} | fields)


@pytest.mark.slow
def test_each_bounce_of_barrys_configuration_a():
    """Barry et al. publish 0.505, 0.430 and 0.269 µW, from patches of a finite size.

    Patches approach the third bounce from above, so it is held to the path tracer, which has none.
    """
    surfaces = BARRY | {"room__ceiling_reflectance": 0.8, "room__floor_reflectance": 0.3}
    totals = [vlcgui.channel(room(**surfaces, room__bounces=n)).reflected.item() for n in range(4)]
    found_uw = np.diff(totals) * 1e6
    scenario = room(**surfaces, room__bounces=3)
    ((gains, _),) = traced_paths(scenario, scenario.ues[0], count=2**18)
    traced_uw = gains.sum(axis=1) * 1e6
    assert found_uw[:2] == pytest.approx([0.505, 0.430], rel=0.02)
    assert found_uw == pytest.approx(traced_uw, rel=0.02)
    assert 0.95 * 0.269 < traced_uw[2] < 0.269


TILTED = [{"x_m": 3, "y_m": 4, "z_m": 1.2, "tilt_deg": 50, "azimuth_deg": 200}]


@pytest.mark.parametrize(
    ("fields", "tolerance"),
    [
        ({}, 0.01),
        ({"ues": TILTED, "aps__0__tilt_deg": 40, "aps__0__azimuth_deg": 150}, 0.01),
        (
            {"room__bounces": 3, "room__floor_reflectance": 0.3, "room__ceiling_reflectance": 0.7},
            0.03,
        ),
    ],
    ids=["shadows", "tilt", "three bounces"],
)
@pytest.mark.slow
def test_a_furnished_l_shaped_room_against_path_tracing(fields, tolerance):
    scenario = office(**fields)
    traced = np.array([traced_gain(scenario, ue) for ue in scenario.ues])
    assert traced.max() > 1e-8
    np.testing.assert_allclose(
        vlcgui.channel(scenario).reflected, traced, rtol=tolerance, atol=3e-10
    )


@pytest.mark.slow
def test_the_order_of_the_corners_changes_nothing():
    one, other = (office(room__bounces=2, room__outline_m=c) for c in (L_SHAPE, L_SHAPE[::-1]))
    assert (vlcgui.channel(one).reflected == vlcgui.channel(other).reflected).all()


@pytest.mark.slow
def test_a_holder_shades_direct_and_reflected_light():
    scenario = office(
        [(3, 5), (0.2, 5)], [{"x_m": 1.6, "y_m": 5, "azimuth_deg": 180}], receiver__body="holder"
    )
    holder = Obstacle(id="Holder", kind="person", x_m=1.24, y_m=5)
    gains = vlcgui.channel(scenario)
    assert (gains.los[0] > 0).tolist() == [True, False]
    assert gains.reflected[0] == pytest.approx(
        traced_gain(scenario, scenario.ues[0], holder=holder), rel=0.015
    )


@pytest.mark.parametrize(("height_m", "is_free"), [(0.75, True), (1.55, True), (1.65, False)])
def test_only_what_reaches_the_ray_blocks_it(height_m, is_free):
    # The ray is 1.59 m high at the box's near face.
    box = {"kind": "box", "x_m": 2, "y_m": 2, "width_m": 0.2, "depth_m": 1, "height_m": height_m}
    assert (vlcgui.channel(room([(1, 2)], [(3, 2)], obstacles=[box])).los.item() > 0) == is_free


def test_a_corner_of_the_outline_blocks_the_direct_light():
    assert (vlcgui.channel(office([(5, 2.5)], [(3.5, 4), (3.5, 2.5)])).los[:, 0] > 0).tolist() == [
        False,
        True,
    ]


def test_an_obstacle_that_shades_nothing_changes_no_gain():
    plain = vlcgui.load_scenario("paper-example")
    rug = plain.with_fields({"obstacles": [{"x_m": 7, "y_m": 2, "height_m": 0.01}]})
    with_rug, without = vlcgui.channel(rug), vlcgui.channel(plain)
    np.testing.assert_array_equal(with_rug.los, without.los)
    # Two separate methods, each good to 1% or to 1e-5 of the gain below a lamp.
    np.testing.assert_allclose(
        with_rug.reflected, without.reflected, rtol=0.005, atol=5e-6 * without.los.max()
    )


def test_ues_neither_start_in_obstacles_nor_walk_through_them():
    scenario = office(random_ues=60, mobility__speed_m_per_s=1, run__slot_ms=50)
    path = Walk(scenario, 0).positions_m(np.arange(600))
    free = free_floor(scenario.room, scenario.obstacles, 0.85).buffer(1e-6)
    assert shapely.contains_xy(free, *path.reshape(-1, 2).T).all()
    stride = np.linalg.norm(np.diff(path, axis=0), axis=2)
    assert np.median(stride, axis=0) == pytest.approx(0.05)
    assert stride.max() < 0.05 + 1e-9
    with pytest.raises(vlcgui.ScenarioError, match="is in O1"):
        office(ues=[(2, 2)])


@pytest.mark.parametrize(
    ("orientation", "law"),
    [("sitting", stats.laplace(41.39, 7.68 / 2**0.5)), ("walking", stats.norm(29.67, 7.78))],
)
def test_hand_held_tilts_follow_the_published_laws(orientation, law):
    walk = Walk(room(random_ues=3000, receiver__orientation=orientation), 0)
    assert (
        stats.kstest(np.degrees(np.arccos(walk.poses(walk.start_m)["axis"][:, 2])), law.cdf).pvalue
        > 0.01
    )


def test_every_scheme_runs_in_a_real_room():
    fields = {"receiver__orientation": "walking", "receiver__body": "holder", "room__bounces": 2}
    scenario = office(random_ues=3, mobility__speed_m_per_s=1, run__slots=5, **fields)
    results = vlcgui.run(scenario, ["greedy", "exhaustive", "uc_ct", "nc_vt", "fr2"]).schemes
    assert all(result.mean_throughput_mbps > 1 for result in results.values())
