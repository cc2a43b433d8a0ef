import json
from pathlib import Path

import numpy as np
import pytest

import vlcgui
from vlcgui import Scenario
from vlcgui.drawing.comparison import difference_rows
from vlcgui.drawing.maps.captions import summary_of
from vlcgui.drawing.verdict import verdict_lines
from vlcgui.optics.glare import ugr_at
from vlcgui.planning.evidence import what_is_simulated
from vlcgui.planning.light.notes import notes_on_the_lamps
from vlcgui.planning.light.zone_glare import glare_by_area, highest_ugr, observers_in
from vlcgui.planning.verdict import judgement_of
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.layers import GLARE
from vlcgui.simulation.maps.maker import MapMaker

CASE = json.loads((Path(__file__).parents[2] / "reference/lighting/glare.json").read_text())
# Only the first bounce is followed, which is quick. Nothing is asked of the data.
OFFICE = Scenario.from_dict(CASE["scenario"]).with_fields(
    {
        "room.bounces": 1,
        "aps.power_w": 2,
        "aps.input_w": 30,
        "aps.price": 80,
        "requirements.share": 0,
        "lighting.target_lx": 200,
        "lighting.target_uniformity": 0.2,
    }
)
DOOR = {"id": "Door", "outline_m": [[0, 1], [1, 1], [1, 3], [0, 3]]}
DESKS = {"id": "Desks", "outline_m": [[3, 1], [5, 1], [5, 3], [3, 3]]}


def test_each_zone_is_judged_by_its_own_targets():
    zones = [DOOR | {"target_lx": 50}, DESKS | {"target_lx": 400}]
    passing = vlcgui.check(OFFICE.with_fields({"zones": zones}))
    assert passing.zones["Door"].mean_lx < 200 < 400 < passing.zones["Desks"].mean_lx
    assert passing.light_passed
    zones[1] |= {"target_lx": 750}
    failing = vlcgui.check(OFFICE.with_fields({"zones": zones}))
    assert [each.is_lit for each in failing.zones.values()] == [True, False]
    lux = int(failing.zones["Desks"].mean_lx)
    assert failing.shortfalls == (f"The mean illuminance is {lux} lx in Desks, below 750 lx.",)
    line = verdict_lines(judgement_of(failing))[0]
    assert line.startswith(f"Light fails: {lux} lx")
    assert line.endswith("750 lx, uniformity 0.2 in Desks; 50 lx, uniformity 0.2 in Door.")


def test_seats_are_rated_as_they_face_and_other_zones_in_four_directions():
    seats = [{"x_m": 0.25, "y_m": 2, "azimuth_deg": 30}, {"x_m": 0.5, "y_m": 2, "azimuth_deg": 180}]
    scenario = OFFICE.with_fields({"zones": [DOOR, DESKS], "seats": seats})
    looking_around = [
        vlcgui.glare(scenario, (x_m, y_m, 1.2), azimuth_deg)
        for x_m in (3.5, 4.5)
        for y_m in (1.5, 2.5)
        for azimuth_deg in (0, 90, 180, 270)
    ]
    assert glare_by_area(scenario) == pytest.approx(
        {"Door": vlcgui.glare(scenario, (0.25, 2, 1.2), 30), "Desks": max(looking_around)}
    )


def test_the_sampled_search_finds_the_worst_of_all_eyes_in_a_furnished_hall():
    rng = np.random.default_rng(1)
    lamp = {"z_m": 2.8, "luminous_flux_lm": 3600, "size_m": [0.6, 0.6]}
    hall = OFFICE.with_fields(
        {
            "room.width_m": 14,
            "room.depth_m": 9,
            "room.wall_reflectances": [0.1, 0.8, 0.5, 0.3],
            "aps": [lamp | {"x_m": x, "y_m": y} for x, y in rng.uniform(1, (13, 8), (10, 2))],
            "obstacles": [{"x_m": x, "y_m": y} for x, y in rng.uniform(1, (13, 8), (4, 2))],
        }
    )
    eyes = observers_in(hall, "Room")
    assert highest_ugr(hall, eyes) == pytest.approx(ugr_at(hall, eyes).max())


def test_glare_fails_a_layout_and_weaker_lamps_mend_it():
    rating = glare_by_area(OFFICE)["Room"]
    strict = OFFICE.with_fields({"lighting.max_ugr": rating - 1})
    verdict = vlcgui.check(strict, remedies=True)
    assert verdict.ugr == pytest.approx(rating)
    assert not verdict.passed
    assert "glare rating" in verdict.shortfalls[0]
    weaker = next(each for each in verdict.remedies if each.text.startswith("Use lamps of"))
    after = vlcgui.check(weaker.scenario)
    assert after.passed
    assert after.input_w < verdict.input_w


def test_the_verdict_has_the_watts_and_the_price():
    verdict = vlcgui.check(OFFICE.with_fields({"project.currency": "EUR"}))
    found = verdict.to_dict()
    assert (found["input_w"], found["input_w_per_m2"], found["price"]) == (120, 5, 320)
    assert "The lamps are rated at 120 W (5.0 W/m²) and cost 320 EUR." in verdict_lines(
        judgement_of(verdict)
    )


def test_a_verdict_says_what_it_could_not_judge_and_does_not_fail_for_it():
    unknown = {"aps.0.size_m": None, "aps.1.input_w": None, "aps.2.price": None}
    verdict = vlcgui.check(OFFICE.with_fields(unknown | {"lighting.max_ugr": 1}))
    assert verdict.passed
    assert verdict.ugr is verdict.input_w is verdict.input_w_per_m2 is verdict.price is None
    assert {
        "Glare is not judged, since the size of A1 is not given.",
        "The electrical power is not known, since no watts are given for A2.",
        "The price is not known, since none is given for A3.",
    } <= set(verdict.notes)


def test_a_signal_that_its_light_cannot_hold_gets_a_warning():
    assert not list(notes_on_the_lamps(OFFICE.with_fields({"aps.power_w": 24})))
    assert not list(notes_on_the_lamps(OFFICE.with_fields({"aps.0.luminous_flux_lm": 0})))
    assert not list(notes_on_the_lamps(vlcgui.load_scenario("paper-grid")))
    (warning,) = notes_on_the_lamps(OFFICE.with_fields({"aps.3.power_w": 25}))
    assert "A4 is stronger than the light allows: 3,600 lm hold at most 24 W" in warning


def test_a_dimmed_room_fails_and_the_first_remedy_is_the_dimmer():
    verdict = vlcgui.check(OFFICE.with_fields({"lighting.dimming": 0.1}), remedies=True)
    assert verdict.mean_lx == pytest.approx(vlcgui.check(OFFICE).mean_lx / 10)
    assert verdict.remedies[0].text == "Turn the dimmer up to 100%"
    assert verdict.remedies[0].passed


def test_a_comparison_keeps_each_layouts_dimmer_and_has_its_costs():
    other = {"lighting.dimming": 0.5, "lighting.target_lx": 100, "aps.input_w": 25}
    found = vlcgui.compare(OFFICE, OFFICE.with_fields(other | {"aps.size_m": [0.3, 0.3]}))
    assert found.b.mean_lx == pytest.approx(found.a.mean_lx / 2, rel=0.02)
    rows = {row[0]: row[1:] for row in difference_rows(found.differences)}
    assert rows["Electrical watts"] == ("120", "100", "−20", "fewer")
    assert rows["Glare, UGR"][2:] == ("+4.8", "worse")  # a quarter of the area: 8 log 4
    assert rows["Price"][-1] == "same"


def test_only_how_the_lamps_are_run_is_simulated_again():
    scenario = OFFICE.with_fields({"zones": [DESKS]})

    def key(fields):
        return what_is_simulated(scenario.with_fields(fields), BUILT_IN[0])

    wishes = {"zones.0.task": "office", "lighting.task": "store", "project.client": "A school"}
    assert key(wishes | {"aps.price": 1, "aps.input_w": 2}) == key({})
    assert key({"lighting.dimming": 0.5}) != key({})
    assert key({"lighting.maintenance_factor": 0.5}) != key({})


def test_the_map_of_glare_has_each_points_worst_direction():
    glare_map = MapMaker(is_fine=True).make(OFFICE, GLARE)
    points_m = cell_centres_m(OFFICE, glare_map.values.shape)
    for cell in np.random.default_rng(0).choice(len(points_m), 12):
        worst = max(vlcgui.glare(OFFICE, (*points_m[cell], 1.2), 90 * turn) for turn in range(4))
        assert glare_map.values.ravel()[cell] == pytest.approx(worst, abs=0.5)
    without_sizes = MapMaker(is_fine=False).make(OFFICE.with_fields({"aps.size_m": None}), GLARE)
    assert summary_of(without_sizes) == "not judged, since the size of the lamps is not given"


def test_the_map_of_glare_shows_each_seat_as_the_verdict_rates_it():
    seats = [{"x_m": 0.25, "y_m": 2}, {"x_m": 0.5, "y_m": 2, "azimuth_deg": 180}]
    scenario = OFFICE.with_fields({"zones": [DOOR | {"max_ugr": 10}], "seats": seats})
    facing, turned_away = MapMaker(is_fine=True).make(scenario, GLARE).seat_glare
    assert facing.ugr == pytest.approx(glare_by_area(scenario)["Door"])
    assert (facing.is_too_high, turned_away.is_too_high, turned_away.ugr) == (True, False, 0)
