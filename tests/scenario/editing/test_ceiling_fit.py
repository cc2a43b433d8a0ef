"""Lamps with a size, against their outlines as polygons."""

import itertools

import numpy as np
import pytest

from tests.support.fit import assert_all_fit, sized_room, two_corridors
from tests.support.rooms import room, turned_room, zone
from vlcgui import ScenarioError
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid
from vlcgui.scenario.editing.swept_lamps import with_swept
from vlcgui.scenario.lamps.misfits import lamps_out_of_place
from vlcgui.scenario.lamps.shapes import lamp_footprint

PANEL = {"x_m": 2, "y_m": 2, "size_m": (0.6, 0.6)}
LONG = {"x_m": 2, "y_m": 2, "size_m": (1.5, 0.3)}


def filled(scenario, grid_m=0.6):
    ceiling = Ceiling(scenario)
    places_m = CeilingGrid(ceiling, grid_m).places_m()
    return ceiling.lit_by(places_m[ceiling.packed(places_m)].tolist())


@pytest.mark.parametrize("turn_deg", [0, 27, -40])
def test_panels_may_touch_on_every_tile(turn_deg):
    full = filled(turned_room(6, 4.2, turn_deg, [PANEL | {"x_m": 3, "y_m": 3}]))
    assert len(full.aps) == 10 * 7
    assert_all_fit(full)
    assert not list(lamps_out_of_place(full))


@pytest.mark.parametrize("turn_deg", [0, 27])
def test_a_ceiling_full_of_long_lamps_keeps_clear_of_everything(turn_deg):
    full = filled(sized_room(turn_deg), 0.3)
    assert len(full.aps) > 15
    assert_all_fit(full)
    assert not list(lamps_out_of_place(full))


def test_the_overlaps_are_those_of_the_outlines():
    scenario = two_corridors()
    ceiling = Ceiling(scenario)
    points_m = np.random.default_rng(0).uniform(0, 7, (1200, 2))
    points_m = points_m[ceiling.allows(points_m)]
    shapes = [lamp_footprint(scenario, ap).buffer(-0.003) for ap in ceiling.lamps_at(points_m)]
    pairs = itertools.combinations(range(len(shapes)), 2)
    expected = {(one, other) for one, other in pairs if shapes[one].intersects(shapes[other])}
    assert len(expected) > 100
    assert set(map(tuple, ceiling.overlaps(points_m).tolist())) == expected


@pytest.mark.parametrize("width_m", [1.2, 1.8])
def test_a_long_lamp_lies_along_each_corridor(width_m):
    full = filled(two_corridors(width_m))
    assert {ap.azimuth_deg for ap in full.aps if ap.x_m > 3} == {0}
    assert {ap.azimuth_deg for ap in full.aps if ap.y_m > 3} == {90}
    assert_all_fit(full)


def test_in_a_wide_room_no_lamp_is_turned():
    pillar = {"x_m": 1.2, "y_m": 2, "width_m": 0.4, "depth_m": 0.4, "height_m": 3}
    full = filled(room([LONG | {"x_m": 4}], obstacles=[pillar]), 0.3)
    assert {ap.azimuth_deg for ap in full.aps} == {0}


@pytest.mark.parametrize(
    "changes",
    [
        {"lamps.count": 5},
        {"lamps.count": 13},
        {"lamps.pitch_m": 1.6},
        {"lamps.count": 9, "aps.size_m": (2, 0.2)},
    ],
)
@pytest.mark.parametrize("turn_deg", [0, 27])
def test_a_sweep_lays_out_lamps_that_fit(changes, turn_deg):
    layout = with_swept(sized_room(turn_deg), changes)
    assert len(layout.aps) == changes.get("lamps.count", len(layout.aps)) > 3
    assert_all_fit(layout)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lamps.count": 200}, "no way was found to fit 200 lamps of 1.5 × 0.3 m"),
        ({"lamps.pitch_m": 1}, "would overlap at 1 m"),
        ({"lamps.pitch_m": 1, "aps.size_m": (7, 7)}, "0 lamps of 7 × 7 m fit"),
        ({"lamps.count": 24, "aps.azimuth_deg": 90}, "azimuth_deg: then .* would not fit"),
    ],
)
def test_a_sweep_says_what_cannot_fit(changes, words):
    with pytest.raises(ScenarioError, match=words):
        with_swept(room([LONG], room={"width_m": 6, "depth_m": 4}), changes)


def test_a_verdict_names_the_lamps_that_do_not_fit():
    lamps = [
        LONG | {"id": "Wall", "x_m": 0.5, "y_m": 0.5},
        LONG | {"id": "One"},
        LONG | {"id": "Other", "x_m": 3.4},
        LONG | {"id": "Below", "z_m": 2},
        LONG | {"id": "Pillar", "y_m": 4},
        LONG | {"id": "Zone", "y_m": 5},
        PANEL | {"id": "Sconce", "x_m": 0, "y_m": 3, "tilt_deg": 90},
        {"id": "Infrared", "x_m": 2, "y_m": 2, "luminous_flux_lm": 0},
    ]
    pillar = {"x_m": 2.8, "y_m": 4, "width_m": 0.4, "depth_m": 0.4, "height_m": 3}
    cupboard = pillar | {"y_m": 2, "height_m": 1.9}
    skylight = zone(2.6, 4.6, 1, 1, id="Skylight", kind="no_lamps")
    scenario = room(lamps, obstacles=[pillar, cupboard], zones=[skylight])
    assert list(lamps_out_of_place(scenario)) == [
        "No lamp should hang in Skylight, but it holds Zone.",
        "Wall would stick through a wall.",
        "Pillar would stick into an obstacle.",
        "One and Other would overlap.",
    ]
    assert not list(lamps_out_of_place(room(obstacles=[pillar], zones=[skylight])))
