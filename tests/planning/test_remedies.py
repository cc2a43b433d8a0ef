import json

import pytest

import vlcgui
from tests.support.fit import assert_all_fit, sized_room
from tests.support.rooms import room, zone
from vlcgui.cli import main
from vlcgui.planning.advice import judgement_after
from vlcgui.planning.remedies.changes import groups_of_changes
from vlcgui.planning.verdict import judgement_of

pytestmark = pytest.mark.slow

SIZE = {"room": {"width_m": 6, "depth_m": 4, "wall_reflectance": 0}, "zones": [zone(1, 1, 4, 2)]}
NO_LIGHT = {"lighting": {"target_lx": 0, "target_uniformity": 0}}
# Under `ufr` the two lamps jam each other, and the UE between them gets next to nothing.
JAMMED = room([(2.5, 2), (3.5, 2)], [(3, 2)], scheme="ufr", **SIZE, **NO_LIGHT)


def test_each_remedy_that_passes_passes_check_and_settings_come_before_hardware():
    verdict = vlcgui.check(JAMMED, remedies=True)
    texts = [each.text for each in verdict.remedies]
    assert (verdict.passed, verdict.scheme, verdict.serves) == (False, "ufr", None)
    assert texts[0] == "Use Joint"
    one_lamp = texts.index("Let only 1 of the 2 lamps carry data")
    assert (
        texts.index("Use Refined") < one_lamp < next(n for n, t in enumerate(texts) if "down" in t)
    )
    for remedy in verdict.remedies:
        again = vlcgui.check(remedy.scenario)
        assert (remedy.passed, again.passed) == (True, True)
        assert again.satisfied_share == remedy.satisfied_share
    assert vlcgui.check(verdict.remedies[one_lamp].scenario).mean_lx == verdict.mean_lx


def test_a_lamp_is_added_where_nobody_is_reached():
    scenario = room([(1.5, 2)], [(1.5, 2), (4.8, 2)], **SIZE, **NO_LIGHT)
    remedies = vlcgui.check(scenario, remedies=True).remedies
    added = next(each for each in remedies if each.text.startswith("Add 1 lamp"))
    assert added.passed
    assert added.scenario.aps[0] == scenario.aps[0]
    assert added.scenario.aps[1].x_m > 3.5


def test_light_that_just_falls_short_gets_remedies_for_the_light_alone():
    scenario = room([(2, 2), (4, 2)], **SIZE, lighting={"target_uniformity": 0})
    lux = vlcgui.check(scenario).mean_lx
    dim = scenario.with_fields({"lighting.target_lx": 1.19 * lux})
    texts = [each.text for each in vlcgui.check(dim, remedies=True).remedies]
    assert texts[0] == "Use lamps of 7,200 lm"  # from 6,000
    assert all(text.startswith("Add") for text in texts[1:]) and len(texts) > 1


def test_where_nothing_helps_it_says_what_the_layout_does_serve():
    scenario = room([(3, 2)], random_ues=12, **SIZE, **NO_LIGHT)
    scenario = scenario.with_fields({"requirements.throughput_mbps": 45})
    verdict = vlcgui.check(scenario, remedies=True)
    assert [each.passed for each in verdict.remedies] in ([], [False])
    rate_mbps = float(verdict.serves.split()[6])
    people = int(verdict.serves.split()[-2])
    for fields, passes in (
        ({"requirements.throughput_mbps": 0.97 * rate_mbps}, True),
        ({"requirements.throughput_mbps": 1.2 * rate_mbps}, False),
        ({"random_ues": people}, True),
        ({"random_ues": people + 1}, False),
    ):
        assert vlcgui.check(scenario.with_fields(fields)).passed == passes, fields


def test_the_command_lists_them_only_when_asked(tmp_path, capsys):
    path = str(tmp_path / "a.json")
    vlcgui.save_scenario(JAMMED, path)
    assert main(["check", path, "--json"]) == 1
    assert "remedies" not in json.loads(capsys.readouterr().out)
    assert main(["check", path, "--remedies", "--json"]) == 1
    first = json.loads(capsys.readouterr().out)["remedies"][0]
    assert (first["passed"], first["satisfied_share"], first["scenario"]["scheme"]) == (
        True,
        1,
        "joint",
    )
    assert main(["check", path, "--remedies", "--out", str(tmp_path)]) == 1
    words = "Use Joint. Then it passes, with 1 of 1 people served."
    assert words in capsys.readouterr().out
    assert ">passes, with 1 of 1 people served<" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )
    assert main(["check", path, "--scheme", "joint", "--remedies", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["remedies"] == []


def test_a_file_names_a_plug_in_but_never_loads_one(tmp_path, capsys):
    path = str(tmp_path / "a.json")
    vlcgui.save_scenario(JAMMED.with_fields({"scheme": "first"}), path)
    assert main(["check", path]) == 2
    assert "does not load it" in capsys.readouterr().err
    (tmp_path / "mine.py").write_text("def first(slot):\n    return [], []\n")
    assert main(["check", path, "--plugin", str(tmp_path / "mine.py"), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["scheme"] == "first"


def test_two_files_are_compared_each_under_its_own_scheme():
    found = vlcgui.compare(JAMMED, JAMMED.with_fields({"scheme": "fr2"}))
    assert found.differences["satisfied_share"] == (0, 1, 1, 0)
    assert found.notes == (
        "A is judged under Unity frequency reuse, and B under Frequency reuse 2.",
    )
    assert vlcgui.compare(JAMMED, JAMMED, "fr2").a.satisfied_share == 1


def test_a_lamp_without_data_is_told_to_carry_some():
    plain = {"x_m": 1, "y_m": 1, "power_w": 0, "luminous_flux_lm": 3000}
    unlit = {"target_lx": 0, "target_uniformity": 0}
    scenario = room([plain], [(1, 1)], room={"width_m": 2, "depth_m": 2}, lighting=unlit)
    remedies = vlcgui.check(scenario, remedies=True).remedies
    assert [each.text for each in remedies if each.passed] == [
        "Let the lamp carry data",
        "Add a WiFi radio at (1.0, 1.0) m, for use beside the light",
    ]


def changes_to(scenario):
    failed = judgement_of(vlcgui.check(scenario))
    return [change for group in groups_of_changes(failed) for change in group]


def test_added_lamps_fit_and_a_plain_lamp_is_given_no_more_signal_than_its_light_holds():
    scenario = sized_room(27, requirements={"throughput_mbps": 900})
    scenario = scenario.with_fields({"aps.luminous_flux_lm": 1500, "aps.1.power_w": 0})
    changes = changes_to(scenario)
    assert {len(each.scenario.aps) for each in changes} == {2, 3, 4}
    given_w = set()
    for change in changes:
        assert_all_fit(change.scenario)
        given_w |= {ap.power_w for ap in change.scenario.aps[1:2]}
    assert given_w == {0, 5}


def test_dimmed_lamps_that_glare_are_replaced_by_weaker_ones_and_not_turned_up():
    panel = {"y_m": 2, "size_m": (0.6, 0.6), "luminous_flux_lm": 8000, "power_w": 40, "input_w": 80}
    scenario = room([panel | {"x_m": 2}, panel | {"x_m": 4}], **SIZE).with_fields(
        {"room.wall_reflectance": 0.6, "lighting.target_uniformity": 0, "lighting.dimming": 0.5}
    )
    before = vlcgui.check(scenario)
    wishes = {"lighting.target_lx": 0.99 * before.mean_lx, "lighting.max_ugr": before.ugr - 2}
    (remedy,) = vlcgui.check(scenario.with_fields(wishes), remedies=True).remedies
    assert remedy.passed
    assert remedy.text.startswith("Use lamps of 4,000 lm, with up to 13 W of optical power")
    assert (remedy.scenario.lighting.dimming, remedy.scenario.aps[0].input_w) == (1, 40)


@pytest.mark.parametrize("target_lx", [400, 5000])
def test_where_light_and_data_both_fail_the_best_of_all_changes_is_given(target_lx):
    scenario = JAMMED.with_fields(
        {"lighting.target_lx": target_lx, "lighting.target_uniformity": 0.9}
    )
    shortfalls = [
        judgement_of(vlcgui.check(each.scenario)).shortfall for each in changes_to(scenario)
    ]
    (best,) = vlcgui.check(scenario, remedies=True).remedies
    assert judgement_after(best).shortfall == pytest.approx(min(shortfalls))
