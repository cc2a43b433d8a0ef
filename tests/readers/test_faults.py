"""Small drawings and lists with the quirks of real ones, and the right value of each."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import vlcgui
from vlcgui.cli import main
from vlcgui.scenario.floor import outline_of

FAULTS = Path(__file__).parent / "faults"
EXPECTED = json.loads((FAULTS / "expected.json").read_text())


def imported(name, folder, *flags):
    out = folder / "room.json"
    code = main(["import", str(FAULTS / name), "--out", str(out), *flags])
    return None if code else vlcgui.load_scenario(out)


@pytest.mark.parametrize(("name", "expected"), EXPECTED.items())
def test_each_file_gives_its_right_value(tmp_path, name, expected):
    flags = expected["args"]
    if name == "cm_says_inches.dxf":
        assert imported(name, tmp_path, *flags) is None
        flags = [*flags, "--units", "cm"]
    scenario = imported(name, tmp_path, *flags)
    found = {
        "area_m2": outline_of(scenario.room).area,
        "lamps": len(scenario.aps),
        "lamps_m": [(ap.x_m, ap.y_m) for ap in scenario.aps],
        "z_m": [ap.z_m for ap in scenario.aps],
    }
    for key in found.keys() & expected.keys():
        np.testing.assert_allclose(found[key], expected[key], atol=0.005, err_msg=key)


def test_hidden_rows_are_named(tmp_path, capsys):
    imported("filtered_rows.xlsx", tmp_path)
    assert "hidden or struck out was left out: row" in capsys.readouterr().err


def test_a_scenario_remembers_its_drawings_unit(tmp_path):
    first = imported("cm_says_inches.dxf", tmp_path, "--units", "cm")
    assert imported("cm_says_inches.dxf", tmp_path, "--into", str(tmp_path / "room.json")) == first


@pytest.mark.slow
def test_suggested_rows_follow_the_walls_of_a_turned_room(tmp_path):
    scenario = imported("rotated_room.dxf", tmp_path, "--lamp-layer", "E-LITE")
    found = vlcgui.plan(scenario.with_fields({"random_ues": 2}), lamps=4)
    first, *others = (found.regular or found).scenario.aps
    angles = (math.atan2(each.y_m - first.y_m, each.x_m - first.x_m) for each in others)
    assert any(abs(math.degrees(angle) % 90 - 27) < 0.5 for angle in angles)
