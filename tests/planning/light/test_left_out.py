import json
import re
from pathlib import Path

import pytest

import vlcgui
from vlcgui.optics import left_out
from vlcgui.planning.light.figures import LightFigures
from vlcgui.planning.light.left_out import share_left_out
from vlcgui.planning.light.meter import LightMeter

CASE = json.loads((Path(__file__).parents[2] / "reference/lighting/bright.json").read_text())
BRIGHT = vlcgui.Scenario.from_dict(CASE["scenario"]).with_fields(
    {"ues": [], "random_ues": 0, "requirements.share": 0}
)
PAPERS_BOX = {"room.floor_reflectance": 0, "room.ceiling_reflectance": 0}
ZONES = [
    {"id": "Corner", "outline_m": [[0, 0], [1, 0], [1, 0.6], [0, 0.6]]},
    {"id": "Side", "outline_m": [[2, 3], [6, 3], [6, 4], [2, 4]]},
]


def test_a_verdict_says_how_much_light_three_bounces_leave_out():
    three, every = (vlcgui.check(BRIGHT.with_fields({"room.bounces": n})) for n in (3, "all"))
    (note,) = [each for each in three.notes if "left out" in each]
    assert note.startswith("With 3 bounces") and '"all"' in note
    said = int(re.search(r"(\d+)%", note)[1])
    assert said == round(100 * (1 - three.mean_lx / every.mean_lx)) == 10
    assert not any("left out" in each for each in every.notes)


def test_a_verdict_is_silent_where_little_is_left_out():
    verdict = vlcgui.check(BRIGHT.with_fields({"room.bounces": 8}))
    assert not any("left out" in each for each in verdict.notes)


@pytest.mark.parametrize(
    "fields",
    [
        {"room.bounces": 0},
        {"room.bounces": 1, "zones": ZONES, "obstacles": [{"x_m": 3, "y_m": 2, "height_m": 2}]},
        {"room.bounces": 0} | PAPERS_BOX,
        {"room.bounces": 1, "aps.tilt_deg": 50, "aps.azimuth_deg": 70, "zones": ZONES} | PAPERS_BOX,
        {"room.bounces": 1, "room.wall_reflectances": [0.9, 0.8, 0.1, 0.5], "zones": ZONES[:1]}
        | PAPERS_BOX,
    ],
)
def test_the_share_is_what_all_bounces_add(fields, monkeypatch):
    scenario = BRIGHT.with_fields(fields)
    if PAPERS_BOX.keys() < fields.keys():  # it must do without the kernels of radiosity
        monkeypatch.delattr(left_out, "later_reflections")
    lights = LightMeter().lights_of(scenario)
    converged = LightMeter().lights_of(scenario.with_fields({"room.bounces": "all"}))
    expected = 1 - LightFigures.of(lights).mean_lx / LightFigures.of(converged).mean_lx
    assert share_left_out(scenario, list(lights.values())) == pytest.approx(expected, rel=0.1)
