"""Suggestions for lamps with a size: their fit, each zone's targets, glare, watts and prices."""

import itertools
import json

import pytest

import vlcgui
from tests.support.fit import LONG, assert_all_fit, sized_room, two_corridors
from tests.support.rooms import room, zone
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.suggestion import step_charts, step_rows
from vlcgui.planning.light.meter import LightMeter
from vlcgui.planning.light.zone_glare import glare_by_area
from vlcgui.scenario import layouts

pytestmark = pytest.mark.slow

NO_DATA = {"requirements": {"throughput_mbps": 0}}
PANEL = {
    "x_m": 1,
    "y_m": 1,
    "z_m": 2.8,
    "size_m": (0.6, 0.6),
    "luminous_flux_lm": 3000,
    "semi_angle_deg": 50,
    "input_w": 28,
    "price": 80,
}


def office(lamp=PANEL, **fields):
    size = {"width_m": 6, "depth_m": 4.8, "wall_reflectance": 0.6}
    return room([lamp], **{"room": size} | NO_DATA | fields)


@pytest.mark.parametrize("lamps", [None, 12])
def test_long_lamps_fit_in_a_turned_l_with_things_in_the_way(lamps):
    found = vlcgui.plan(sized_room(27, **NO_DATA), lamps=lamps, grid_m=0.3 if lamps else 0.6)
    assert len(found.scenario.aps) == lamps or found.verdict.passed
    for each in filter(None, (found, found.regular)):
        assert_all_fit(each.scenario)


def test_long_lamps_follow_both_corridors_and_a_note_says_so():
    found = vlcgui.plan(two_corridors(**NO_DATA, lighting={"task": "corridor"}))
    assert found.verdict.passed
    assert {ap.azimuth_deg for ap in found.scenario.aps} == {0, 90}
    assert "turned by 90°" in " ".join(found.notes)
    assert_all_fit(found.scenario)


def test_it_fills_the_ceiling_but_says_that_no_more_fit():
    size = {"width_m": 3.6, "depth_m": 1.8}  # two lamps end to end, in each of three rows
    scenario = room([LONG | {"x_m": 1, "y_m": 1}], room=size, **NO_DATA, lighting__target_lx=9000)
    found = vlcgui.plan(scenario)
    assert_all_fit(found.scenario)
    assert "The ceiling is full: no room was found for more than 6 lamps" in " ".join(found.notes)
    with pytest.raises(vlcgui.ScenarioError, match=r"has room for 6 lamps of 1\.5 × 0\.3 m"):
        vlcgui.plan(scenario, lamps=7)


@pytest.fixture(scope="module")
def for_two_tasks():
    zones = [
        zone(0.3, 0.3, 2, 2, id="Drawing", target_lx=750, target_uniformity=0.7),
        zone(3.5, 2, 2, 2.5, id="Store", target_lx=150, target_uniformity=0.4),
    ]
    return vlcgui.plan(office(zones=zones, lighting={"maintenance_factor": 0.8, "dimming": 0.9}))


def test_each_zone_gets_its_own_light_from_aged_and_dimmed_lamps(for_two_tasks):
    zones = vlcgui.check(for_two_tasks.scenario).zones
    assert zones["Drawing"].mean_lx > 750
    assert zones["Drawing"].uniformity > 0.7
    assert 150 < zones["Store"].mean_lx < 400  # the room's own target is 500


def test_the_chart_is_above_its_line_just_where_all_zones_are_bright_enough(for_two_tasks):
    found = for_two_tasks
    line, points, verdict = step_charts(found.steps, found.scenario, LIGHT)[0].series
    (required,) = {estimate.value for _, estimate in line.points}
    above = [estimate.value >= required for _, estimate in points.points]
    lux = [
        (step.zones["Drawing"]["mean_lx"], step.zones["Store"]["mean_lx"]) for step in found.steps
    ]
    assert above == [drawing >= 750 and store >= 150 for drawing, store in lux]
    assert set(above) == {False, True}
    zones = found.verdict.zones
    least = min(zones["Drawing"].mean_lx / 750, zones["Store"].mean_lx / 150)
    assert verdict.points[0][1].value == pytest.approx(least)


def test_each_step_and_the_offer_have_their_watts_and_price(for_two_tasks):
    found = for_two_tasks
    printed = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    for each in (printed, printed["regular"], *printed["steps"]):
        assert (each["input_w"], each["price"]) == (28 * each["lamps"], 80 * each["lamps"])
        assert each["input_w_per_m2"] == pytest.approx(each["input_w"] / 6 / 4.8)
    assert (found.input_w, found.price) == (printed["input_w"], printed["price"])
    headings, first, *_ = step_rows(found.steps, found.scenario)
    cells = dict(zip(headings, first, strict=True))
    assert cells["Electrical W"] == str(28 * found.steps[0].lamps)
    assert cells["Price"] == str(80 * found.steps[0].lamps)


def test_it_meets_the_lowest_glare_that_enumeration_finds():
    lighting = {"target_lx": 200, "target_uniformity": 0.1}
    size = {"width_m": 6, "depth_m": 3, "wall_reflectance": 0.6}
    scenario = office(room=size, lighting=lighting)
    ratings = []
    for pair in itertools.combinations(layouts.grid(scenario.room, 4, 2), 2):
        layout = scenario.with_fields({"aps": [PANEL | {"x_m": x, "y_m": y} for x, y in pair]})
        light = LightMeter().lights_of(layout)["Room"]
        if light.mean_lx >= 200 and light.uniformity >= 0.1:
            ratings.append(glare_by_area(layout)["Room"])
    limit = min(ratings) + 0.1
    assert vlcgui.plan(scenario, grid_m=1.5).verdict.ugr > limit
    found = vlcgui.plan(scenario.with_fields({"lighting.max_ugr": limit}), grid_m=1.5)
    assert (found.verdict.passed, len(found.scenario.aps)) == (True, 2)


def test_a_glaring_luminaire_gets_no_more_lamps_but_advice_that_works():
    small = {"room": {"width_m": 4.2, "depth_m": 3.6, "wall_reflectance": 0.6}}
    limited = small | {"lighting": {"max_ugr": 17}}
    found = vlcgui.plan(office(**limited))
    assert not found.verdict.passed
    assert not any(step.passes for step in found.steps)
    assert len(found.scenario.aps) == len(vlcgui.plan(office(**small)).scenario.aps)
    note = found.notes[0]
    assert found.verdict.shortfalls[0].split(" is ")[1].split(",")[0] in note
    share = int(note.split("% of the flux")[0].split()[-1]) / 100
    weaker = PANEL | {"luminous_flux_lm": 3000 * share}
    assert vlcgui.plan(office(weaker, **limited)).verdict.passed


def test_infrared_aps_are_placed_whatever_the_zones_ask_of_the_light():
    infrared = {"x_m": 1, "y_m": 1, "luminous_flux_lm": 0}
    found = vlcgui.plan(room([infrared], zones=[zone(1, 1, 2, 2, task="office")]))
    assert (found.verdict.data_passed, found.verdict.light_passed) == (True, False)
    assert len(found.scenario.aps) <= 2


def test_new_lamps_keep_the_first_ones_own_power_and_the_verdict_warns_of_it():
    found = vlcgui.plan(office(PANEL | {"luminous_flux_lm": 1000}), lamps=2)
    assert max(ap.power_w for ap in found.scenario.aps) == 20
    assert "stronger than the light" in " ".join(found.verdict.notes)
