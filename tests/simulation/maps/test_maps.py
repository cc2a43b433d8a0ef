import numpy as np
import pytest

import vlcgui
from tests.support import plain_slot
from tests.support.rooms import room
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
    assert floor.summary().startswith("17% covered")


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
