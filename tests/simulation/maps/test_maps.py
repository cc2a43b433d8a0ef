import numpy as np
import pytest

import vlcgui
from tests.support import plain_slot
from tests.support.rooms import furnished_room, room
from vlcgui.drawing.maps.captions import summary_of
from vlcgui.simulation.maps import layers
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.maker import MapMaker, value_at

TWO_LAMPS = room([(5, 5), (8, 5)])


def test_layers_at_one_point_by_hand():
    gain = plain_slot.los(TWO_LAMPS, [(6, 5)])[0][0]
    near, far = plain_slot.amplitudes(TWO_LAMPS, gain)
    expected = {
        layers.APS_IN_VIEW: 2,
        layers.POWER: 10 * np.log10(20_000 * gain.sum()),
        layers.SINR_UFR: 10 * np.log10(near**2 / (far**2 + 2e-15)),
        layers.SINR_FR2: 10 * np.log10(near**2 / 1e-15),
    }
    assert {layer: value_at(TWO_LAMPS, layer, (6, 5), None) for layer in expected} == pytest.approx(
        expected
    )


def test_the_covered_share_is_the_footprint():
    floor = MapMaker(is_fine=True).make(room([(4, 9)], room__width_m=10), layers.APS_IN_VIEW)
    covered = ~np.isnan(floor.values.ravel())
    assert covered.mean() == pytest.approx(np.pi * 3 * 1.65**2 / 150, rel=0.01)
    centres = cell_centres_m(floor.scenario, floor.values.shape)
    assert centres[covered].mean(axis=0) == pytest.approx((4, 9), abs=0.02)
    assert summary_of(floor).startswith("17% covered")


@pytest.mark.parametrize(
    "change",
    [
        {"aps.0.x_m": 3},
        {"aps.0.power_w": 5},
        {"aps.0.semi_angle_deg": 30},
        {"room.wall_reflectance": 0.1},
        {"receiver.half_fov_deg": 70},
    ],
    ids=str,
)
def test_kept_gains_never_go_stale(change):
    before, maker = vlcgui.load_scenario("paper-grid"), MapMaker(is_fine=False)
    maker.make(before, layers.POWER)
    after = before.with_fields(change)
    fresh = MapMaker(is_fine=False).make(after, layers.POWER)
    np.testing.assert_array_equal(maker.make(after, layers.POWER).values, fresh.values)


@pytest.mark.slow
@pytest.mark.parametrize("bounces", [1, 3])
def test_a_real_rooms_map_is_what_a_receiver_gets_at_each_cell(bounces):
    scenario = furnished_room(4, room__bounces=bounces, receiver__half_fov_deg=60)
    floor = MapMaker(is_fine=True).make(scenario, layers.ILLUMINANCE)
    cells = np.random.default_rng(0).choice(np.flatnonzero(floor.is_floor), 400)
    points_m = cell_centres_m(scenario, floor.values.shape)[cells]
    exact = vlcgui.channel(scenario, points_m)
    np.testing.assert_allclose(
        floor.values.ravel()[cells], exact.illuminance_lx, rtol=0.03, atol=0.5
    )
    power_mw = 10 ** (
        MapMaker(is_fine=True).make(scenario, layers.POWER).values.ravel()[cells] / 10
    )
    exact_mw = 20_000 * (exact.los + exact.reflected).sum(axis=1)
    np.testing.assert_allclose(
        np.nan_to_num(power_mw), exact_mw, rtol=0.03, atol=1e-3 * exact_mw.mean()
    )


@pytest.mark.parametrize("is_fine", [False, True])
def test_the_map_is_black_behind_a_thin_sealed_wall(is_fine):
    seal = {"x_m": 7.3, "y_m": 7.5, "width_m": 0.01, "depth_m": 16, "height_m": 3}
    scenario = room(
        [{"x_m": 7, "y_m": 7, "tilt_deg": 180}], obstacles=[seal], room__ceiling_reflectance=0.8
    )
    floor = MapMaker(is_fine).make(scenario, layers.ILLUMINANCE)
    is_behind = cell_centres_m(scenario, floor.values.shape)[:, 0] > 7.3
    assert not np.nan_to_num(floor.values.ravel()[is_behind]).any()
    assert floor.values.ravel()[~is_behind].min() > 0


def test_in_a_real_room_a_moved_lamp_gives_the_map_that_a_fresh_start_gives():
    before, maker = furnished_room(1), MapMaker(is_fine=True)
    maker.make(before, layers.POWER)
    after = before.with_fields({"aps.0.z_m": 2})
    np.testing.assert_array_equal(
        maker.make(after, layers.POWER).values,
        MapMaker(is_fine=True).make(after, layers.POWER).values,
    )
