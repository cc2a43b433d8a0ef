import json

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui import Scenario, ScenarioError
from vlcgui.planning.areas import light_targets
from vlcgui.scenario.file import scenario_text

SQUARE_M = [[1, 1], [3, 1], [3, 3], [1, 3]]


def reopened(scenario):
    return Scenario.from_dict(json.loads(scenario_text(scenario)))


def test_a_task_gives_the_targets_that_are_not_stated():
    zones = [
        {"id": "Boards", "outline_m": SQUARE_M, "task": "technical drawing", "target_lx": 1000},
        {"id": "Rest", "outline_m": SQUARE_M, "max_ugr": 22},
    ]
    scenario = Scenario.from_dict(
        {"version": 1, "aps": [], "zones": zones, "lighting": {"task": "corridor"}}
    )
    assert light_targets(scenario) == {"Boards": (1000, 0.7, 16), "Rest": (100, 0.4, 22)}
    assert reopened(scenario) == scenario


def test_setting_a_task_sets_its_targets_and_a_lifted_limit_stays_lifted():
    scenario = room().with_fields({"lighting.task": "reception"})
    assert light_targets(scenario) == {"Room": (300, 0.6, 22)}
    unlimited = scenario.with_fields({"lighting.max_ugr": None})
    assert reopened(unlimited).lighting.max_ugr is None


def test_a_file_gains_no_field_that_is_not_in_use():
    scenario = room([(1, 1)], zones=[{"outline_m": SQUARE_M}], lighting__target_lx=300)
    saved = scenario.to_dict()
    assert saved["lighting"] == {"target_lx": 300, "target_uniformity": 0.6}
    assert set(saved["zones"][0]) == {"id", "kind", "outline_m", "weight"}
    assert set(saved["aps"][0]) == {"id", "x_m", "y_m", "z_m", "power_w", "semi_angle_deg"}
    assert "project" not in saved


@pytest.mark.parametrize(
    ("path", "value", "allowed"),
    [
        ("room.bounces", "many", 'from 0 to 20, or "all", not "many"'),
        ("room.bounces", 21, 'from 0 to 20, or "all", not 21'),
        ("room.bounces", True, 'from 0 to 20, or "all", not true'),
        ("lighting.dimming", 0, "from 0.01 to 1"),
        ("lighting.maintenance_factor", 80, "at most 1"),
        ("lighting.task", "disco", '"office"'),
        ("aps.0.size_m", [600, 600], "at most 20"),
        ("aps.0.size_m", 0.6, "a list"),
        ("aps.0.input_w", -1, "from 0"),
    ],
)
def test_a_bad_value_is_refused_in_one_line_for_each(path, value, allowed):
    with pytest.raises(ScenarioError) as refusal:
        room([(1, 1)]).with_fields({path: value})
    assert all(allowed in line for line in str(refusal.value).splitlines())


@pytest.mark.parametrize("link", ["paper", "practical"])
def test_aged_and_dimmed_lamps_are_weaker_lamps_but_infrared_is_not_dimmed(link):
    def layout(lamp_share, infrared_share, **fields):
        lamps = [
            {"x_m": 5, "y_m": 5, "power_w": 0.2 * lamp_share},
            {"x_m": 7, "y_m": 5, "power_w": 0, "luminous_flux_lm": 3000 * lamp_share},
            {"x_m": 9, "y_m": 5, "power_w": 0.1 * infrared_share, "luminous_flux_lm": 0},
        ]
        return room(lamps, [(5, 6), (9, 6)], link__model=link, link__rate="shannon", **fields)

    def results(scenario):
        mbps = vlcgui.run(scenario, ["greedy"]).schemes["greedy"].ue_throughput_mbps
        return np.append(mbps, vlcgui.channel(scenario).illuminance_lx)

    tired = results(layout(1, 1, lighting__maintenance_factor=0.8, lighting__dimming=0.25))
    assert tired == pytest.approx(results(layout(0.2, 0.8)), rel=1e-9)
    assert (tired < results(layout(1, 1))).all()
