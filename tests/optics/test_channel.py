from dataclasses import replace

import numpy as np
import pytest

import vlcgui
from tests.support import oracles, plain_slot
from tests.support.rooms import dense_room, random_room, room
from vlcgui.optics.direct import los_gain
from vlcgui.optics.paths import reflected_along_paths
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.simulation.mobility.walk import Walk

BARRY = {
    "aps": [{"x_m": 2.5, "y_m": 2.5, "z_m": 3, "power_w": 1, "semi_angle_deg": 60}],
    "ues": [(0.5, 1)],
    "room__width_m": 5,
    "room__depth_m": 5,
    "room__wall_reflectance": 0.8,
    "receiver__height_m": 0,
    "receiver__half_fov_deg": 85,
    "receiver__refractive_index": None,
}


def allowed_error(exact, order, drop_m, area_m2=1):
    return np.maximum(0.01 * exact, 1e-5 * area_m2 * (order + 1) / (2 * np.pi * drop_m**2))


def test_barrys_configuration_a():
    gains = vlcgui.channel(room(**BARRY))
    assert gains.los[0, 0] == pytest.approx(1.2318e-6, rel=1e-4)
    assert gains.reflected[0, 0] == pytest.approx(0.505e-6, rel=0.01)


@pytest.mark.parametrize("seed", range(10))
def test_los_follows_the_closed_form(seed):
    scenario = random_room(seed)
    expected, _ = plain_slot.los(scenario, [(ue.x_m, ue.y_m) for ue in scenario.ues])
    np.testing.assert_allclose(vlcgui.channel(scenario).los, expected, rtol=1e-12)


def test_the_edge_of_the_view_is_in_view():
    scenario = room(
        [(5, 5)], [(7, 5), (7.001, 5)], receiver__half_fov_deg=45, receiver__height_m=0.5
    )
    assert (vlcgui.channel(scenario).los[:, 0] > 0).tolist() == [True, False]


@pytest.mark.parametrize("height_m", [2.5, 2.9])
def test_a_ue_at_or_above_an_ap_gets_nothing(height_m):
    scenario = room([(1, 1)], [(1, 1)], receiver__height_m=height_m, room__wall_reflectance=0.8)
    gains = vlcgui.channel(scenario)
    assert (gains.los.item(), gains.reflected.item(), gains.illuminance_lx.item()) == (0, 0, 0)


def of_unit_area(scenario, is_empty_box=True):
    optics = Optics.of(scenario)
    return replace(
        optics, sensor=optics.sensor._replace(collecting_area_m2=1.0), is_empty_box=is_empty_box
    )


either_method = pytest.mark.parametrize("is_empty_box", [True, False], ids=["box", "real room"])


def one_link(seed, nearest_lamp_m, semi_angles):
    rng = np.random.default_rng(seed)
    size = np.array([*rng.uniform(2, 20, 2), rng.uniform(2.5, 5)])

    def near_wall(least, most):
        return np.exp(rng.uniform(np.log(least), np.log(most)))

    lamp = [
        near_wall(nearest_lamp_m, size[0] / 2),
        rng.uniform(0.5, 1.5),
        rng.uniform(1.6, size[2]),
    ]
    receiver = [near_wall(0.05, size[0] / 2), near_wall(0.05, size[1] / 2), rng.uniform(0, 1.4)]
    half_fov_deg = rng.choice([20, 45, 60, 75, 90])
    scenario = room(
        [
            {
                "x_m": lamp[0],
                "y_m": lamp[1],
                "z_m": lamp[2],
                "semi_angle_deg": rng.choice(semi_angles),
            }
        ],
        room={"width_m": size[0], "depth_m": size[1], "height_m": size[2]},
        room__wall_reflectance=1,
        receiver__half_fov_deg=half_fov_deg,
    ).with_fields({"room.wall_reflectance": 1})
    return size, scenario, np.array(lamp), np.array(receiver), np.radians(half_fov_deg)


@either_method
@pytest.mark.slow
def test_reflections_are_accurate_near_walls_and_for_any_beam(is_empty_box):
    lit = 0
    for seed in range(200):
        size, scenario, lamp, receiver, fov = one_link(seed, 0.01, [5, 15, 30, 60, 70, 88])
        optics = of_unit_area(scenario, is_empty_box)
        order = optics.lamps.each["order"][0]
        exact = oracles.reflection_over_walls(size, lamp, order, receiver, fov)
        gain = reflected_gain(optics, poses_at(receiver[None, :2], receiver[2])).item()
        assert abs(gain - exact) <= allowed_error(exact, order, lamp[2] - receiver[2]), seed
        lit += exact > 1e-4
    assert lit > 50


@pytest.mark.parametrize("seed", range(20))
@either_method
@pytest.mark.slow
def test_the_optics_take_tilted_lamps_and_receivers(seed, is_empty_box):
    size, scenario, lamp, receiver, fov = one_link(seed, 0.5, [30, 60, 70])
    tilt, turn = np.random.default_rng(seed).uniform(0, [[1.3], [6.3]], (2, 2))
    axes = np.column_stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])
    lamp_pose, receiver_pose = np.append(lamp, -axes[0]), np.append(receiver, axes[1])
    aimed = {"aps.0.tilt_deg": np.degrees(tilt[0]), "aps.0.azimuth_deg": np.degrees(turn[0]) - 180}
    optics = of_unit_area(scenario.with_fields(aimed), is_empty_box)
    order = optics.lamps.each["order"][0]
    exact = oracles.reflection_over_cone(size, lamp_pose, order, receiver_pose, fov)
    gain = reflected_gain(
        optics, poses_at(receiver[None, :2], receiver[2], tilt[1], turn[1])
    ).item()
    assert abs(gain - exact) <= allowed_error(exact, order, lamp[2] - receiver[2])


def test_los_with_both_ends_tilted_to_face_each_other():
    lamp = {
        "x_m": 0,
        "y_m": 0,
        "z_m": 4,
        "semi_angle_deg": 60,
        "tilt_deg": np.degrees(np.arcsin(0.6)),
    }
    facing = Optics.of(room(**BARRY | {"aps": [lamp]}, room__height_m=4))
    gain, distance_m = los_gain(facing, poses_at(np.array([[3.0, 0]]), 0, np.arcsin(0.6), np.pi))
    assert (gain.item(), distance_m.item()) == pytest.approx((1e-4 / (np.pi * 25), 5))


@pytest.mark.parametrize("speed", [0.3, 1, 4, 60])
def test_gains_along_a_path_match_those_at_each_step(speed):
    for seed in range(4):
        scenario = random_room(
            seed, room__wall_reflectance=0.8, mobility__speed_m_per_s=speed, random_ues=15
        )
        optics = Optics.of(scenario)
        poses = poses_at(Walk(scenario, 0).positions_m(np.arange(64)), 0.85)
        along = reflected_along_paths(optics, poses)
        exact = reflected_gain(optics, poses.ravel()).reshape(along.shape)
        drop_m = optics.lamps.each["position_m"][:, 2] - 0.85
        allowed = allowed_error(
            exact, optics.lamps.each["order"], drop_m, optics.sensor.collecting_area_m2
        )
        # Half of the allowance, because the integral itself uses some.
        assert (abs(along - exact) <= allowed / 2).all()


def test_illuminance_in_komines_room():
    lamps = [
        {"x_m": x, "y_m": y, "power_w": 72, "luminous_flux_lm": 10031}
        for x in (1.25, 3.75)
        for y in (1.25, 3.75)
    ]
    scenario = room(lamps, room__width_m=5, room__depth_m=5)
    steps = np.linspace(0, 5, 51)
    lux = vlcgui.channel(scenario, [(x, y) for x in steps for y in steps]).illuminance_lx
    assert (lux.min(), lux.mean(), lux.max()) == pytest.approx((310.7, 870.5, 1242.0), rel=1e-3)


def test_illuminance_counts_reflections_from_beyond_the_receivers_view():
    scenario = room(**BARRY | {"receiver__half_fov_deg": 10})
    reflected = 0.8 * oracles.reflection_over_walls(
        (5, 5), (2.5, 2.5, 3), 1, (0.5, 1, 0), np.pi / 2
    )
    expected = 300 * (1.2318e-2 + reflected)
    assert vlcgui.channel(scenario).illuminance_lx.item() == pytest.approx(expected, rel=2e-3)


def test_in_a_crowd_of_lamps_each_has_the_gain_that_it_has_alone():
    optics = Optics.of(dense_room(6, 0))
    poses = poses_at(np.random.default_rng(0).uniform(0, 4, (20, 2)), 0.85)
    alone = [reflected_gain(optics.with_lamps([n]), poses) for n in range(optics.lamp_count)]
    np.testing.assert_array_equal(reflected_gain(optics, poses), np.hstack(alone))
