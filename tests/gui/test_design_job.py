"""A designer's job from start to end, and the verdict that follows it."""

import pytest

import vlcgui
from tests.support.rooms import room, zone
from vlcgui.gui.dialogs.report import ReportDialog
from vlcgui.gui.dialogs.settings import SettingsDialog
from vlcgui.gui.dialogs.suggest.dialog import SuggestDialog
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.maps.layers import SATISFIED, SINR

pytestmark = pytest.mark.slow

SMALL = {"room": {"width_m": 6, "depth_m": 4, "wall_reflectance": 0}, "run__slots": 4}


@pytest.fixture
def designer(open_window):
    return open_window(
        room([(1, 2)], [(1, 1)], zones=[zone(1, 1, 4, 2)], **SMALL), is_designing=True
    )


def test_from_a_new_room_to_the_report(designer, tmp_path):
    user, window = designer, designer.window
    user.will_fill_in(SettingsDialog, name="Huddle room", width_m="5,4", depth_m="3.6", people="0")
    user.press("Ctrl+N")
    assert (user.scenario.room.width_m, user.scenario.room.ceiling_reflectance) == (5.4, 0.7)
    assert window.toolbar.scheme.currentText() == "Joint"
    assert window.properties.use.activity.currentText() == "video calls"
    # The rest is judged much sooner without frames, bodies and soundings.
    for path, value in (("traffic.kind", "full"), ("receiver.body", "none"), ("run.slots", 50)):
        user.editor.set_field(path, value)
    user.editor.set_field("link", {"model": "practical"})
    user.schemes.watch(find_scheme("greedy"))  # it serves nobody by reflected light
    user.focus_room()
    user.push("Work zone")
    user.drag((1, 1), (4.5, 2.5))
    user.drop(window.device_palette.buttons["ues"].mime_data(), (2, 2))
    user.drop(window.device_palette.buttons["aps"].mime_data(), (0.6, 1.8))
    user.wait_for_the_verdict()
    assert window.verdict.headline.text() == "✗ The layout fails"
    user.hover((4.3, 1.4))
    assert window.room_panel.remark.text().startswith("No lamp is in view")

    user.push("Keep to compare")
    user.push("Lamps")
    user.push("Suggest")
    dialog = window.findChild(SuggestDialog)
    user.push("Search", dialog)
    user.wait_until(lambda: not dialog.task.is_running)
    assert dialog.free.heading.text().endswith("passes")
    steps = user.document.history.count()
    user.push("Use this layout", dialog.free)
    assert user.document.history.count() == steps + 1
    verdict = user.wait_for_the_verdict()
    assert (verdict.passed, window.verdict.headline.text()) == (True, "✓ The layout passes")
    meanings = {row[0]: row[-1] for row in window.verdict.differences.rows}
    assert (meanings["Reach, %"], meanings["Lamps"]) == ("better", "more")
    assert list(window.verdict.plot.lines) == ["A", "B"]

    user.focus_room()
    user.will_fill_in(ReportDialog)
    user.will_choose_file(tmp_path / "huddle")
    user.push("Next: write the report")
    report = next(
        each for each in window.findChildren(TaskDialog) if each.windowTitle() == "Report"
    )
    user.wait_until(report.open_button.isVisible)
    assert (tmp_path / "huddle.pdf").read_bytes().startswith(b"%PDF")
    assert "<h1>Huddle room</h1>" in (tmp_path / "huddle.html").read_text(encoding="utf-8")


def test_the_verdict_follows_a_drag_is_that_of_check_and_marks_what_is_provisional(designer):
    user, window = designer, designer.window
    before = user.wait_for_the_verdict()
    assert [each.name.text()[0] for each in window.verdict.finding_labels] == ["✗", "✓", "✗"]
    user.drag((1, 2), (3, 2), release=False)
    user.wait_until(lambda: window.judge.is_current)
    assert [each.name.text()[0] for each in window.verdict.finding_labels] == ["≈", "≈", "≈"]
    assert "still settling" in window.verdict.headline.text().lower()
    user.release((3, 2))
    after = user.wait_for_the_verdict()
    assert after.to_dict() == vlcgui.check(user.scenario).to_dict()
    assert after.covered_share > before.covered_share
    user.press("Ctrl+Z")
    assert user.wait_for_the_verdict().to_dict() == before.to_dict()


def test_the_keys_for_stepping_work_at_once_and_each_arrangement_keeps_its_own(designer):
    user, window = designer, designer.window
    assert (user.mapper.layer, window.verdict.isVisible(), window.timeline.isVisible()) == (
        SATISFIED,
        True,
        False,
    )
    user.press("Right")
    user.settle()
    assert (user.mapper.layer, user.player.step, window.graph.isVisible()) == (SINR, 0, True)
    assert not (window.verdict.isVisible() or window.properties.isVisible())
    window.docks["Graph"].close()
    user.press("D")
    assert (user.mapper.layer, window.properties.isVisible()) == (SATISFIED, True)
    assert user.player.scene.step is None
    user.press("D")
    assert (window.graph.isVisible(), window.cdf.isVisible()) == (False, True)


def test_stepping_goes_on_in_the_slot_that_was_left_for_design(designer):
    user = designer
    user.press("Right")
    user.player.seek(3, 2)
    user.settle()
    user.press("D", "Right")
    user.settle()
    assert (user.player.index, user.player.step) == (3, 0)
    user.press("D", "Left")
    user.settle()
    assert user.player.index == 2


def test_a_stopped_verdict_says_so_and_goes_on_when_asked(designer):
    user, window = designer, designer.window
    user.wait_for_the_verdict()
    user.document.replace(user.scenario.with_fields({"aps.x_m": 3, "random_ues": 1}), None)
    window.waiting.cancel()
    user.wait_until(window.verdict.resume.isVisible)
    user.push("Judge now")
    assert user.wait_for_the_verdict().data_passed


def test_a_search_can_be_cancelled_and_its_best_so_far_taken(designer):
    user = designer
    user.load(user.scenario.with_fields({"random_ues": 6, "run.slots": 50}))
    user.push("Suggest")
    dialog = user.window.findChild(SuggestDialog)
    user.push("Search", dialog)
    user.wait_until(dialog.free.button.isEnabled)
    user.push("Cancel", dialog)
    assert "best so far" in dialog.free.words.text()
    user.push("Use this layout", dialog.free)
    assert user.scenario.aps == dialog.free.map.scenario.aps


def test_a_pin_lasts_into_a_file_of_the_same_room_and_no_further(user, tmp_path):
    pinned = user.scenario
    vlcgui.save_scenario(pinned.with_fields({"aps.0.x_m": 2}), tmp_path / "same.json")
    vlcgui.save_scenario(pinned.with_fields({"room.width_m": 14}), tmp_path / "other.json")
    for source, lasts in (("same.json", True), ("other.json", False), (None, False)):
        user.window.judge.pin(pinned)
        user.window.files.open(tmp_path / source if source else "paper-grid")
        assert (user.window.judge.pinned is pinned) == lasts
