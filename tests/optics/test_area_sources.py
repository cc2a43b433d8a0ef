import numpy as np
import pytest

import vlcgui
from tests.support.oracles import under_a_diffuse_rectangle
from tests.support.rooms import room
from vlcgui.optics.illuminance import direct_lx, illuminance_lx
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.light.meter import LightMeter, measuring_points_m
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.layers import ILLUMINANCE, POWER
from vlcgui.simulation.maps.maker import MapMaker

BLACK = {"width_m": 5, "depth_m": 4, "height_m": 2.8, "wall_reflectance": 0}
GREY = BLACK | {"wall_reflectance": 0.6, "ceiling_reflectance": 0.7, "floor_reflectance": 0.2}
LAMP = {"x_m": 2, "y_m": 2, "z_m": 2.8, "semi_angle_deg": 60, "luminous_flux_lm": 1}
SCREEN = {"x_m": 3, "y_m": 2, "width_m": 0.06, "depth_m": 4, "height_m": 1.6, "reflectance": 0.5}
CLUTTER = [
    SCREEN | {"depth_m": 1.5, "rotation_deg": 25},
    {"kind": "cylinder", "x_m": 1.2, "y_m": 2.8, "radius_m": 0.04, "height_m": 2.8},
]
POSITIONS_M = np.random.default_rng(1).random((120, 3)) * (5, 4, 0) + (0, 0, 0.85)


def _on_the_face(lamp, shares):
    """The points at those shares [point, 2] of its length and its width, from its middle."""
    tilt, azimuth = np.radians([lamp.get("tilt_deg", 0), lamp.get("azimuth_deg", 0)])
    along = [np.cos(tilt) * np.cos(azimuth), np.cos(tilt) * np.sin(azimuth), np.sin(tilt)]
    across = [-np.sin(azimuth), np.cos(azimuth), 0]
    steps_m = np.multiply(shares, lamp["size_m"]) @ [along, across]
    return steps_m + [lamp[name] for name in ("x_m", "y_m", "z_m")]


def _as_points(lamp, step, count):
    """Point lamps on a Fibonacci lattice over the face, without those beyond the wall at x = 0."""
    numbers = np.arange(count)
    shares = (np.column_stack([numbers, numbers * step % count]) + 0.5) / count - 0.5
    point = lamp | {"size_m": None, "luminous_flux_lm": 1 / count}
    places_m = _on_the_face(lamp, shares).round(9).tolist()
    return [point | {"x_m": x, "y_m": y, "z_m": z} for x, y, z in places_m if x >= 0]


@pytest.mark.parametrize(
    "fields",
    [
        {"size_m": [3, 0.1], "z_m": 0.9, "azimuth_deg": 30},
        {"size_m": [3.8, 3.8], "z_m": 0.86},
        {"size_m": [1.2, 0.3], "z_m": 2.5, "tilt_deg": 20, "azimuth_deg": 200},
        {"size_m": [0.001, 0.001]},
    ],
)
def test_a_diffuse_face_follows_lamberts_formula(fields):
    lamp = LAMP | fields
    corners_m = _on_the_face(lamp, [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
    found = illuminance_lx(room([lamp], room=BLACK), POSITIONS_M)
    np.testing.assert_allclose(found, under_a_diffuse_rectangle(corners_m, POSITIONS_M), rtol=5e-3)


@pytest.mark.parametrize(
    ("x_m", "first_seen_m"), [(3.3, 2.3), (3.55, 2.25), (3.7, 2.025), (4, 1.7)]
)
def test_a_penumbra_has_the_light_of_the_part_that_shows_over_a_screen(x_m, first_seen_m):
    scenario = room([LAMP | {"size_m": [0.6, 0.6]}], room=BLACK, obstacles=[SCREEN])
    at_m = np.array([(x_m, 1.5, 0.8)])
    seen_m = [(first_seen_m, 1.7, 2.8), (2.3, 1.7, 2.8), (2.3, 2.3, 2.8), (first_seen_m, 2.3, 2.8)]
    share = (2.3 - first_seen_m) / 0.6
    expected = share * under_a_diffuse_rectangle(seen_m, at_m) if share else 0
    assert direct_lx(scenario, at_m)[0] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    "fields",
    [
        {"size_m": [1.2, 0.6], "semi_angle_deg": 8},
        {"size_m": [1.5, 0.1], "z_m": 2, "tilt_deg": 50, "azimuth_deg": 20},
        {"size_m": [0.6, 1], "x_m": 0, "z_m": 1, "tilt_deg": 90},  # set into a wall, half too low
        {"size_m": [0.6, 0.6], "x_m": 0.1},  # a third is beyond the wall
    ],
)
@pytest.mark.parametrize(("obstacles", "allowed"), [([], 0.02), (CLUTTER, 0.05)])
def test_a_face_gives_the_direct_light_of_many_points(fields, obstacles, allowed):
    lamp = LAMP | fields
    found, expected = (
        illuminance_lx(room(lamps, room=BLACK, obstacles=obstacles), POSITIONS_M)
        for lamps in ([lamp], _as_points(lamp, 610, 987))
    )
    np.testing.assert_allclose(found, expected, rtol=allowed, atol=1e-3 * expected.max())


@pytest.mark.parametrize(
    "fields",
    [
        {"size_m": [1.5, 0.1], "z_m": 2.3, "tilt_deg": 180},  # as a point, it is over 5% off
        {"size_m": [3, 0.1], "azimuth_deg": 10},
        {"size_m": [1.2, 0.1], "x_m": 0.2},
        {"size_m": [0.1, 1.2], "x_m": 0, "z_m": 2, "tilt_deg": 90},
    ],
)
def test_a_face_gives_the_reflected_light_of_many_points(fields):
    lamp = LAMP | fields
    longest = int(np.argmax(lamp["size_m"]))
    shares = np.zeros((12, 2))
    shares[:, longest] = (np.arange(12) + 0.5) / 12 - 0.5
    point = lamp | {"size_m": None, "luminous_flux_lm": 1 / 12}
    places_m = _on_the_face(lamp, shares).round(9).tolist()
    points = [point | {"x_m": x, "y_m": y, "z_m": z} for x, y, z in places_m if x >= 0]
    sized, many = (room(each, room=GREY | {"bounces": "all"}) for each in ([lamp], points))
    total = illuminance_lx(many, POSITIONS_M)
    expected = total - direct_lx(many, POSITIONS_M).sum(axis=1)
    found = illuminance_lx(sized, POSITIONS_M) - direct_lx(sized, POSITIONS_M)[:, 0]
    assert abs((found - expected) / total).max() < 0.02


def test_a_lamp_lights_both_sides_of_a_wall_only_if_it_reaches_through():
    sealed = [SCREEN | {"height_m": 2.8}]
    beyond_m = np.array([(3.5, 2, 0.85), (4.5, 1, 0.85)])

    def lux(x_m, length_m, flux_lm=1, **fields):
        lamp = LAMP | fields | {"x_m": x_m, "size_m": [length_m, 0.2], "luminous_flux_lm": flux_lm}
        scenario = room([lamp], room=GREY | {"bounces": "all"}, obstacles=sealed)
        return illuminance_lx(scenario, beyond_m)

    assert not lux(2.4, 1).any()
    assert not lux(2.5, 1, tilt_deg=45).any()  # its raised end is above the top of the wall
    np.testing.assert_allclose(lux(2.83, 1), lux(3.18, 0.3, flux_lm=0.3), rtol=0.02)


def test_a_size_changes_the_light_and_no_data():
    points = room([LAMP], [(3.6, 2)], room=GREY, obstacles=CLUTTER)
    sized = points.with_fields({"aps.size_m": [1.2, 0.6]})
    before, after = (vlcgui.channel(each, POSITIONS_M[:, :2]) for each in (points, sized))
    np.testing.assert_array_equal(after.los, before.los)
    np.testing.assert_array_equal(after.reflected, before.reflected)
    assert abs(after.illuminance_lx / before.illuminance_lx - 1).max() > 0.2
    powers = [MapMaker(is_fine=True).make(each, POWER).values for each in (points, sized)]
    np.testing.assert_array_equal(*powers)
    assert set(kernel_sets([], sized)) - set(kernel_sets([], points)) == {"soft-shadows"}


@pytest.mark.parametrize(
    ("surfaces", "obstacles"), [(GREY, CLUTTER), ({"wall_reflectance": 0.8}, [])]
)
def test_the_map_and_the_verdicts_meter_have_the_same_light(surfaces, obstacles):
    lamps = [LAMP | {"size_m": [1.2, 0.6]}, LAMP | {"x_m": 4, "y_m": 3}]
    scenario = room(lamps, room=BLACK | surfaces, obstacles=obstacles)
    lux = MapMaker(is_fine=True).make(scenario, ILLUMINANCE)
    cells = np.flatnonzero(lux.is_floor)[::97]
    centres_m = cell_centres_m(scenario, lux.values.shape)[cells]
    exact = vlcgui.channel(scenario, centres_m).illuminance_lx
    np.testing.assert_allclose(lux.values.ravel()[cells], exact, rtol=0.02)
    if not obstacles:
        (measured,) = LightMeter().lux_of(scenario).values()
        (area,) = judged_areas(scenario).values()
        points_m = measuring_points_m(area)
        np.testing.assert_allclose(measured, vlcgui.channel(scenario, points_m).illuminance_lx)
