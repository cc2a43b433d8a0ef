import json
import math
from pathlib import Path

import numpy as np
import pytest

import vlcgui
from vlcgui import Scenario, ScenarioError
from vlcgui.optics.glare import eyes_at, guth_index, source_sum_at

CASE = json.loads((Path(__file__).parents[1] / "reference/lighting/glare.json").read_text())
OFFICE = Scenario.from_dict(CASE["scenario"])
EYE_M = CASE["eye_m"]
PANEL = {"z_m": 3, "semi_angle_deg": 60, "luminous_flux_lm": 1000 * math.pi, "size_m": [0.5, 0.5]}


def hall(*lamps, **fields):
    aps = [PANEL | lamp for lamp in lamps]
    return Scenario.from_dict({"version": 1, "aps": aps, **fields})


def source_sum(scenario, azimuth_deg=0):
    return source_sum_at(scenario, eyes_at(np.array([[1.0, 7.0]]), azimuth_deg))[0]


def test_the_rating_is_that_of_radiance():
    assert vlcgui.glare(OFFICE, EYE_M, CASE["azimuth_deg"]) == pytest.approx(CASE["ugr"], abs=0.15)


@pytest.mark.parametrize(
    ("aside", "up", "index"),
    # Levin's formula, worked out for σ = 0, and for σ = 45° straight up and to either side.
    [(0, 0, 1), (0, 1, 7.059), (1, 0, 2.050), (-1, 0, 2.050)],
)
def test_a_lamp_above_the_gaze_disturbs_less_than_one_beside_it(aside, up, index):
    assert guth_index(np.array(1), np.array(aside), np.array(up)) == pytest.approx(index, abs=1e-3)


def test_a_lambertian_panel_has_the_same_luminance_from_everywhere():
    luminance = 1000 / 0.25
    for ahead_m, aside_m in [(3, 0), (6, 2), (2, -4)]:
        r_m = math.hypot(ahead_m, aside_m, 1.8)
        solid_angle = 0.25 * (1.8 / r_m) / r_m**2
        index = guth_index(np.array(ahead_m), np.array(aside_m), np.array(1.8))
        found = source_sum(hall({"x_m": 1 + ahead_m, "y_m": 7 + aside_m}))
        assert found == pytest.approx(luminance**2 * solid_angle / index**2)


@pytest.mark.parametrize(
    "lamp",
    [
        {"x_m": 0.5, "y_m": 7},  # behind
        {"x_m": 1.9, "y_m": 7},  # up by 2 R
        {"x_m": 3, "y_m": 13.1},  # aside by more than 3 R
        {"x_m": 4, "y_m": 7, "z_m": 1.1, "tilt_deg": 180},  # below the eye
        {"x_m": 4, "y_m": 7, "luminous_flux_lm": 0},  # infrared
    ],
)
def test_a_lamp_outside_the_standards_range_does_not_count(lamp):
    assert source_sum(hall(lamp)) == 0


def test_a_lamp_behind_a_cupboard_does_not_glare():
    lamp = {"x_m": 5, "y_m": 7}
    cupboard = {"x_m": 3, "y_m": 7, "width_m": 0.4, "height_m": 2.2}
    assert source_sum(hall(lamp, obstacles=[cupboard])) == 0
    assert source_sum(hall(lamp, obstacles=[cupboard | {"height_m": 1.6}])) > 0
    assert vlcgui.glare(hall(lamp), (1, 7, 1.2), 180) == 0


@pytest.mark.parametrize(("azimuth_deg", "side_m2"), [(0, 0.2 * 0.03), (90, 1.2 * 0.02)])
def test_luminous_sides_spread_the_same_intensity_over_more_area(azimuth_deg, side_m2):
    table = {"name": "L", "c_deg": [0], "gamma_deg": [0, 90], "candela": [[500, 500]]}
    lamp = {"x_m": 5, "y_m": 7, "photometry": "L", "size_m": [1.2, 0.2], "azimuth_deg": azimuth_deg}
    flat = source_sum(hall(lamp, luminaires=[table]))
    deep = source_sum(hall(lamp, luminaires=[table | {"side_heights_m": [0.01, 0.02, 0.03, 0.04]}]))
    face_m2 = 1.2 * 0.2 * 1.8  # times cos γ, and the side times sin γ, both times the distance
    assert flat / deep == pytest.approx((face_m2 + 4 * side_m2) / face_m2)


def test_twice_the_flux_adds_eight_times_log_two_and_ageing_or_dimming_nothing():
    rating = vlcgui.glare(OFFICE, EYE_M, 0)
    doubled = OFFICE.with_fields({"aps.luminous_flux_lm": 7200})
    tired = OFFICE.with_fields({"lighting.maintenance_factor": 0.7, "lighting.dimming": 0.2})
    assert vlcgui.glare(doubled, EYE_M, 0) == pytest.approx(rating + 8 * math.log10(2))
    assert vlcgui.glare(tired, EYE_M, 0) == rating


@pytest.mark.parametrize(
    ("fields", "eye_m", "azimuth_deg", "cause"),
    [
        ({"aps.1.size_m": None}, EYE_M, 0, "the size of A2 is not given"),
        ({"room.bounces": 0}, EYE_M, 0, "no light is reflected"),
        ({}, (1, 2), 0, "three numbers"),
        ({}, "here", 0, "three numbers"),
        ({}, (7, 2, 1.2), 0, "inside the room"),
        ({}, (1, 2, math.nan), 0, "inside the room"),
        ({}, EYE_M, math.nan, "azimuth_deg"),
    ],
)
def test_what_cannot_be_rated_is_refused_with_its_cause(fields, eye_m, azimuth_deg, cause):
    with pytest.raises(ScenarioError, match=cause):
        vlcgui.glare(OFFICE.with_fields(fields), eye_m, azimuth_deg)
