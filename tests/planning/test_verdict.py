import json
import math

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main

SMALL = {"width_m": 5, "depth_m": 5, "wall_reflectance": 0}
LAMP = {"x_m": 2.5, "y_m": 2.5, "z_m": 2.85, "semi_angle_deg": 60, "luminous_flux_lm": 10_000}


def square(x_m, y_m, side_m, **fields):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    return {"outline_m": [(x_m + side_m * x, y_m + side_m * y) for x, y in corners], **fields}


def test_one_lamp_over_an_empty_room_by_formula():
    """The judged 4 × 4 m get the flux times their form factor, and the footprint is a disc."""
    verdict = vlcgui.check(room([LAMP], room=SMALL, receiver__half_fov_deg=40))
    form_factor = 4 / math.pi / math.sqrt(2) * math.atan(1 / math.sqrt(2))
    assert verdict.mean_lx == pytest.approx(10_000 * form_factor / 16, rel=2e-3)
    assert verdict.min_lx == pytest.approx(10_000 / math.pi * 4 / (4 + 2 * 1.875**2) ** 2)
    assert verdict.covered_share == pytest.approx(
        math.pi * (2 * math.tan(math.radians(40))) ** 2 / 16, abs=0.04
    )
    assert (verdict.passed, verdict.light_passed, verdict.data_passed, verdict.notes) == (
        False,
        False,
        False,
        (),
    )


@pytest.mark.slow
def test_each_work_zone_must_be_lit_and_only_those_are_judged():
    zones = [square(2, 2, 1, id="Desk"), square(0, 0, 1, kind="no_lamps")]
    scenario = room(
        [LAMP], room=SMALL, zones=zones, obstacles=[{"x_m": 3.25, "y_m": 2.5, "height_m": 0.85}]
    )
    verdict = vlcgui.check(scenario)
    assert (verdict.passed, list(verdict.zones), verdict.zones["Desk"].area_m2) == (
        True,
        ["Desk"],
        0.75,
    )
    verdict = vlcgui.check(scenario.with_fields({"zones": [*zones, square(0.6, 2.5, 0.04)]}))
    assert [each.is_lit for each in verdict.zones.values()] == [True, False]
    assert (verdict.passed, verdict.data_passed, verdict.mean_lx > 500) == (False, True, True)


@pytest.mark.slow
def test_the_command_exits_with_the_verdict(tmp_path, capsys):
    pillar = {"x_m": 0.5, "y_m": 4.5}
    vlcgui.save_scenario(
        room([LAMP], room=SMALL, zones=[square(2, 2, 1)], obstacles=[pillar]), tmp_path / "a.json"
    )
    assert main(["check", str(tmp_path / "a.json")]) == 0
    assert "The layout passes" in capsys.readouterr().out
    assert (
        main(
            [
                "check",
                str(tmp_path / "a.json"),
                "--json",
                "--set",
                "requirements.throughput_mbps=900",
            ]
        )
        == 1
    )
    found = json.loads(capsys.readouterr().out)
    assert (found["passed"], found["light_passed"], found["covered_share"]) == (False, True, 0)
    values = found["map"]["throughput_mbps"]
    assert values[-1][0] is None
    assert values[0][-1] > 0
    assert np.shape(values) == (len(found["map"]["y_m"]), len(found["map"]["x_m"]))


def test_a_room_without_lamps_fails_and_one_without_floor_is_refused():
    verdict = vlcgui.check(room(random_ues=3))
    assert (verdict.passed, verdict.covered_share, verdict.mean_lx) == (False, 0, 0)
    with pytest.raises(vlcgui.ScenarioError, match="nothing to judge"):
        vlcgui.check(room(obstacles=[{"x_m": 7, "y_m": 7, "width_m": 20, "depth_m": 20}]))


@pytest.mark.slow
def test_workers_change_nothing():
    scenario = room([LAMP, (1, 1)], room=SMALL, random_ues=3, run__slots=3)
    assert vlcgui.check(scenario, workers=2).to_dict() == vlcgui.check(scenario).to_dict()


def test_a_lamp_in_a_no_lamp_zone_is_pointed_out():
    zones = [square(2, 2, 1, id="Projector", kind="no_lamps")]
    verdict = vlcgui.check(room([LAMP, (1, 1)], room=SMALL, zones=zones))
    assert verdict.notes == ("No lamp should hang in Projector, but it holds A1.",)
