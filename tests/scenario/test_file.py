import functools
import json
import math
import operator
import os
import re
from pathlib import Path

import pytest

import vlcgui
from tests.support.rooms import random_room, room
from vlcgui import Scenario, ScenarioError, load_scenario, save_scenario
from vlcgui.cli import main
from vlcgui.scenario.presets import PRESETS


@pytest.fixture
def path(tmp_path):
    return tmp_path / "room.json"


def test_save_then_load_is_the_identity(path):
    odd = room(
        [{"x_m": 1, "y_m": 1, "id": 'Küche "1"', "band": 0}], receiver__refractive_index=None
    )
    for scenario in [odd, *map(random_room, range(30)), *map(load_scenario, PRESETS)]:
        save_scenario(scenario, path)
        assert load_scenario(path) == scenario


def test_the_defaults_are_those_of_the_contract():
    data = Scenario.from_dict({"version": 1, "aps": [{"x_m": 1, "y_m": 2}]}).to_dict()
    del data["run"]["search_budget_nodes"]
    assert data == json.loads("""{"version": 1, "name": "",
      "room": {"width_m": 15, "depth_m": 15, "height_m": 3, "wall_reflectance": 0.8},
      "receiver": {"height_m": 0.85, "half_fov_deg": 60, "area_cm2": 1, "refractive_index": 1.5,
                   "filter_gain": 1, "responsivity_a_per_w": 0.53},
      "link": {"bandwidth_mhz": 20, "noise_psd_a2_per_hz": 1e-22, "interference": "worst_case",
               "idle_aps": "transmit", "blocking_probability": 0},
      "aps": [{"id": "A1", "x_m": 1, "y_m": 2, "z_m": 2.5, "power_w": 20, "semi_angle_deg": 70}],
      "ues": [], "random_ues": 0, "mobility": {"speed_m_per_s": 1},
      "run": {"snapshots": 50, "slots": 50, "slot_ms": 1, "pf_window_slots": 50, "seed": 1}}""")


def test_missing_ids_avoid_those_in_use():
    scenario = room([(1, 1), {"x_m": 2, "y_m": 2, "id": "A1"}, (3, 3)])
    assert scenario.ap_ids == ("A2", "A1", "A3")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_as_editors_save_it(path, encoding):
    path.write_bytes('{"version": 1,\r\n"name": "Büro – 1", "aps": []}\r\n'.encode(encoding))
    assert load_scenario(path).name == "Büro – 1"


def test_a_code_page_that_cannot_be_told_is_not_guessed(path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "utf-8")
    path.write_bytes('{"version": 1,\n"name": "Комната", "aps": []}'.encode("cp1251"))
    with pytest.raises(ScenarioError, match="line 2 is in a code page"):
        load_scenario(path)
    monkeypatch.setattr("locale.getencoding", lambda: "cp1251")
    assert load_scenario(path).name == "Комната"


def with_ap(extra):
    return '{"version": 1, "aps": [{"x_m": 1, "y_m": 1' + extra + "}]}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("[]", "must be a JSON object"),
        ('{"version": 1,\n"aps": [}', "line 2"),
        ("[" * 100_000, "nested too deeply"),
        ('{"aps": []}', "version: is missing"),
        ('{"version": 2, "other": 0}', "version: 2 is from a newer vlcgui"),
        ('{"version": 1}', "aps: is missing"),
        ('{"version": 1, "aps": {}}', "aps: must be a list"),
        ('{"version": 1, "aps": [3]}', "aps[0]: must be an object"),
        ('{"version": 1, "aps": [], "recever": {}}', 'did you mean "receiver"?'),
        ('{"version": 1, "aps": [], "run": {"slots": 1.5}}', "run.slots: must be a whole number"),
        ('{"version": 1, "aps": [], "link": {"idle_aps": "x"}}', '"transmit" or "silent", not "x"'),
        ('{"version": 1, "aps": [], "name": "\\ud800"}', "name: "),
        (with_ap(', "power": 1'), 'aps[0].power: is not a known field; did you mean "power_w"?'),
        (with_ap(', "power_w": NaN'), "aps[0].power_w: must be a finite number from 0"),
        (with_ap(', "power_w": true'), "aps[0].power_w: must be a number"),
        (with_ap(', "semi_angle_deg": 90'), "must be at least 0.1 and below 90, not 90"),
        (with_ap(', "z_m": 4'), "aps[0].z_m (A1): must be inside the room, from 0 to 3 m, not 4"),
        (with_ap(', "x_m": 2'), '"x_m" is given twice'),
        (with_ap(', "id": "A"}, {"x_m": 1, "y_m": 1, "id": "A"'), "aps[1].id: must be unique"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_file_is_named_with_its_cause(path, text, message):
    path.write_text(text)
    with pytest.raises(ScenarioError) as error:
        load_scenario(path)
    assert str(error.value).startswith(f"{path}: ")
    assert message in str(error.value)


def test_a_failed_save_leaves_the_old_file_and_no_litter(path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match=r"room\.json: cannot be written: No space left"):
        save_scenario(room(), path)
    assert [(p.name, p.read_text()) for p in path.parent.iterdir()] == [("room.json", "old")]


def test_fields_are_set_by_path():
    scenario = room([(1, 1), (2, 2)]).with_fields({"aps.*.power_w": 9, "aps[1].x_m": 3})
    assert [(ap.x_m, ap.power_w) for ap in scenario.aps] == [(1, 9), (3, 9)]
    for bad, message in [("aps.2.x_m", "index from 0 to 1"), ("name.x", "not a field")]:
        with pytest.raises(ScenarioError, match=message):
            scenario.with_fields({bad: 1})


def test_a_file_is_validated_once(tmp_path, monkeypatch):
    vlcgui.save_scenario(vlcgui.load_scenario("paper-example"), tmp_path / "a.json")
    checked = []
    monkeypatch.setattr("vlcgui.scenario.model.broken_rules", checked.append)
    assert main(["channel", str(tmp_path / "a.json")]) == 0
    assert len(checked) == 1


def test_a_change_in_one_section_is_still_checked_against_the_others():
    scenario = room([(9, 9)], [(2, 2)], obstacles=[{"x_m": 2, "y_m": 2, "height_m": 0.7}])
    for fields, message in (
        ({"room.width_m": 5}, "aps.0..x_m"),
        ({"receiver.height_m": 0.5}, "is in O1"),
    ):
        with pytest.raises(vlcgui.ScenarioError, match=message):
            scenario.with_fields(fields)


def test_an_example_loads_by_its_name_unless_a_file_has_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_scenario("meeting-room").name == "Meeting room"
    with pytest.raises(ScenarioError, match=r"presets are paper-grid, .*, meeting-room"):
        load_scenario("meeting room")
    (tmp_path / "meeting-room").write_text('{"version": 1, "name": "Mine", "aps": []}')
    assert load_scenario("meeting-room").name == "Mine"


def places_in(data, path=()):
    items = data.items() if isinstance(data, dict) else enumerate(data[:1])
    for key, value in items:
        yield (*path, key)
        if isinstance(value, dict | list):
            yield from places_in(value, (*path, key))


def test_too_many_corners_are_refused_in_plain_words():
    corners = [(5 + math.cos(n / 32), 5 + math.sin(n / 32)) for n in range(201)]
    with pytest.raises(ScenarioError) as refused:
        Scenario.from_dict({"version": 1, "aps": [], "room": {"outline_m": corners}})
    assert str(refused.value) == "room.outline_m: must have at most 200 entries, not 201"


@pytest.mark.slow
def test_no_wrong_value_of_any_field_is_refused_in_the_validators_words():
    source = Path(__file__).parents[1] / "released" / "every-field-v1.json"
    text = json.dumps(load_scenario(source).to_dict() | {"seats": [{"x_m": 1, "y_m": 1}]})
    wrong = [None, True, -1e30, 1e30, 0.5, "", "x" * 5000, "\ud800", [], [[1, 2, 3]] * 300, {}]
    refusals = set()
    for *path, key in places_in(json.loads(text)):
        for value in wrong:
            data = json.loads(text)
            functools.reduce(operator.getitem, path, data)[key] = value
            try:
                Scenario.from_dict(data)
            except ScenarioError as error:
                refusals.update(str(error).splitlines())
    assert len(refusals) > 500
    assert [each for each in refusals if re.search("should|validation|Input|Tuple", each)] == []
