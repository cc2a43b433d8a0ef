"""The verdict on people in the window: its remedies, its scheme, and what it shows meanwhile."""

import pytest

import vlcgui
from tests.support.rooms import room, zone
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.episode import Episode
from vlcgui.simulation.maps.layers import SATISFIED

pytestmark = pytest.mark.slow

JAMMED = room(
    [(2.5, 2), (3.5, 2)],
    [(3, 2)],
    scheme="ufr",
    room={"width_m": 6, "depth_m": 4, "wall_reflectance": 0},
    zones=[zone(1, 1, 4, 2)],
    lighting={"target_lx": 0, "target_uniformity": 0},
)


def test_a_remedy_is_applied_with_one_click_and_undone_with_one(open_window):
    user = open_window(JAMMED, is_designing=True)
    panel = user.window.verdict
    user.wait_for_the_verdict()
    assert panel.finding_labels[1].found.text() == "0 of 1 person gets 20\xa0Mbit/s"
    assert (user.mapper.floor_map.layer, user.mapper.floor_map.places) == (
        SATISFIED,
        (((3, 2), 0),),
    )
    assert panel.remedies.rows[0].text.text() == "Use Joint"
    user.push("Apply", panel.remedies.rows[0])
    assert user.wait_for_the_verdict().passed
    assert (user.window.toolbar.scheme.currentText(), panel.remedies.isVisible()) == (
        "Joint",
        False,
    )
    assert user.mapper.floor_map.places == (((3, 2), 1),)
    user.focus_room()
    user.press("Ctrl+Z")
    assert (user.scenario, user.schemes.watched.name) == (JAMMED, "ufr")


def test_a_room_with_traffic_says_how_many_it_holds_and_plots_late_frames(open_window):
    stream = {"kind": "stream", "rate_mbps": 100}
    fields = {"traffic": stream, "run.slot_ms": 5, "run.pf_window_slots": 10}
    user = open_window(
        JAMMED.with_fields(fields | {"radios": [{"x_m": 3, "y_m": 2}]}), is_designing=True
    )
    panel = user.window.verdict
    user.wait_for_the_verdict()
    assert panel.finding_labels[1].found.text() == "1 of 1 stream is smooth"
    assert panel.capacity.text().startswith("Beside its 1 placed device, the room holds")
    assert panel.plot.getAxis("bottom").labelText == "Late frames of each person (%)"


def test_nothing_of_the_old_layout_stays_beside_the_new_one(open_window):
    user = open_window(JAMMED.with_fields({"scheme": "joint"}), is_designing=True)
    panel = user.window.verdict
    user.wait_for_the_verdict()
    assert panel.plot.lines
    user.drag((2.5, 2), (1, 1), release=False)
    user.wait_until(lambda: user.window.judge.is_current)
    assert not (panel.plot.lines or panel.figures.text())
    assert (user.mapper.floor_map.scenario, user.mapper.floor_map.is_fine) == (user.scenario, False)
    assert [each.name.text()[0] for each in panel.finding_labels] == ["≈"] * 3
    assert not any(map(str.isdigit, panel.finding_labels[1].found.text()))
    user.release((1, 1))


def test_a_new_requirement_is_judged_without_a_slot(open_window, monkeypatch):
    user = open_window(JAMMED.with_fields({"scheme": "joint"}), is_designing=True)
    user.wait_for_the_verdict()
    stepped, step = [], Episode.step
    monkeypatch.setattr(Episode, "step", lambda *given: stepped.append(1) or step(*given))
    user.document.apply("", user.scenario.with_fields({"requirements.throughput_mbps": 7}))
    assert user.wait_for_the_verdict().passed
    assert user.window.verdict.finding_labels[1].found.text() == "1 of 1 person gets 7\xa0Mbit/s"
    assert (
        len(stepped) <= len(user.schemes.running) + 1
    )  # the one slot that Explain shows, and its steps


def test_the_scheme_is_saved_and_choosing_one_is_an_edit(user, tmp_path):
    user.player.seek(3)
    user.schemes.watch(find_scheme("refined"))
    user.settle()
    assert (user.document.is_modified, user.player.frame.index) == (True, 3)
    user.document.save(tmp_path / "a.json")
    user.press("Ctrl+Z")
    assert user.schemes.watched.name == "greedy"
    user.load(vlcgui.load_scenario(tmp_path / "a.json"))
    assert user.window.toolbar.scheme.currentText() == "Refined"
    user.load(user.scenario.with_fields({"scheme": "mine"}))
    assert "“mine”, which is not loaded" in user.window.room_panel.caveat.text()
    assert user.scenario.scheme == "mine"
