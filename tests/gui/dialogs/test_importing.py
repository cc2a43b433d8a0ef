import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

import vlcgui
from tests.gui.editor.test_furnishing import drop_file
from tests.support.plans import LAMPS_M, ORIGIN_M, office, saved, with_a_double_door
from tests.support.user import LEFT, PLAIN
from vlcgui.gui.dialogs.importing.device_list import ImportDialog
from vlcgui.gui.dialogs.importing.drawing import DrawingDialog
from vlcgui.gui.dialogs.importing.picture import PictureDialog
from vlcgui.gui.dialogs.task import TaskDialog

pytestmark = pytest.mark.slow


def dialog_after_drop(user, path, kind):
    drop_file(user, path, (7, 7))

    def on_show():
        return [each for each in user.window.findChildren(kind) if each.isVisible()]

    user.wait_until(on_show)
    user.wait_for_timers()
    return on_show()[0]


def click(view, point):
    at = view.mapFromScene(view.getViewBox().mapViewToScene(QPointF(*point)))
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, at)


def click_drawing(user, dialog, *points_m):
    for point_m in points_m:
        click(dialog.view, np.add(point_m, ORIGIN_M) * 1000)
        user.wait_until(lambda: not dialog.task.is_running)


def test_a_room_is_picked_and_editing_snaps_to_the_drawing(user, tmp_path):
    dialog = dialog_after_drop(user, saved(office(says="in"), tmp_path), DrawingDialog)
    assert "in inches" in dialog.settings.unit.question.text()
    user.push("It is in millimetres: 14 × 6.6 m", dialog)
    click_drawing(user, dialog, (-0.8, 4))
    assert "close no room" in dialog.error.text()
    click_drawing(user, dialog, (1, 1))
    assert dialog.outcome.text().startswith("48.0 m²")
    user.push("Use this room", dialog)
    assert [(ap.x_m, ap.y_m) for ap in user.scenario.aps] == LAMPS_M
    user.settle()
    user.push("Partition")
    user.hover((5, 2.04))
    user.click((5, 2.04))
    user.hover((1, 2.04))
    user.click((1, 2.04))
    assert user.scenario.obstacles[-1].y_m == 2  # on the dimension line
    user.focus_room()
    user.press("Esc", "Ctrl+Z")
    assert (user.document.history.canUndo(), user.document.is_modified) == (False, True)


def test_a_doubtful_unit_is_asked_for_once(user, tmp_path):
    drawing = saved(office(says=""), tmp_path)
    dialog = dialog_after_drop(user, drawing, DrawingDialog)
    click_drawing(user, dialog, (1, 1))
    assert (dialog.found, dialog.error.text()[:20]) == (None, "Say first which unit")
    user.push("It is in millimetres: 14 × 6.6 m", dialog)
    user.wait_until(lambda: dialog.found)
    user.push("Use this room", dialog)
    user.document.replace(vlcgui.load_scenario("paper-grid"), None)

    again = dialog_after_drop(user, drawing, DrawingDialog).settings.unit
    assert (again.unit_m, again.question.text()) == (0.001, "")


def test_one_click_opens_a_gap_and_another_closes_it(user, tmp_path):
    document = with_a_double_door(ORIGIN_M)
    dialog = dialog_after_drop(user, saved(document, tmp_path), DrawingDialog)
    for point_m, area in (((3, 2), "35.0"), ((7, 2.3), "59.7"), ((7.05, 2.3), "35.0")):
        click_drawing(user, dialog, point_m)
        assert dialog.outcome.text().startswith(f"Seminar: {area} m²")
        assert ("were closed" if area == "35.0" else "left open") in dialog.hint.text()


def test_a_second_room_is_a_new_document_with_the_firsts_unit_lamp_and_requirements(user, tmp_path):
    drawing = saved(office(), tmp_path)
    dialog = dialog_after_drop(user, drawing, DrawingDialog)
    dialog.settings.unit.take(0.0009)
    dialog.settings.lamps.setCurrentText("None")
    click_drawing(user, dialog, (1, 1))
    user.push("Use this room", dialog)
    (tmp_path / "lamp.ies").write_text(
        "TILT=NONE\n1 1000 1 2 1 1 2 0 0 0\n1 1 10\n0 90\n0\n300 0\n"
    )
    own = {"name": "Ward 3", "requirements.throughput_mbps": 7, "aps.power_w": 3}
    own["aps.photometry"] = str(tmp_path / "lamp.ies")
    user.document.apply("", user.scenario.with_fields(own))
    first = user.scenario
    user.document.save(tmp_path / "first.json")

    dialog = dialog_after_drop(user, drawing, DrawingDialog)
    assert dialog.settings.unit.unit_m == 0.0009
    dialog.settings.lamps.setCurrentText("None")
    click_drawing(user, dialog, (10, 1))
    user.push("Use this room", dialog)
    second = user.scenario
    assert second.room != first.room
    assert (second.name, second.requirements) == ("", first.requirements)
    assert ([ap.power_w for ap in second.aps], second.luminaires) == ([3], first.luminaires)
    user.focus_room()
    user.will_choose_file(tmp_path / "second.json")
    user.press("Ctrl+S")
    assert vlcgui.load_scenario(tmp_path / "first.json") == first
    assert vlcgui.load_scenario(tmp_path / "second.json") == second


def test_unsaved_work_is_asked_about_before_a_room_replaces_it(user, tmp_path):
    user.document.apply("", user.scenario.with_fields({"name": "Mine"}))
    dialog = dialog_after_drop(user, saved(office(), tmp_path), DrawingDialog)
    click_drawing(user, dialog, (1, 1))
    asked = user.will_click("Cancel")
    user.push("Use this room", dialog)
    assert "Save the changes to Mine?" in asked[0]
    assert (user.scenario.name, dialog.isVisible()) == ("Mine", True)


@pytest.mark.parametrize(
    ("name", "key", "expected"),
    [
        ("The paper's grid", None, ("", 6, "practical")),
        ("The paper's grid", Qt.Key.Key_Down, ("", 25, "paper")),
        ("Ward 3", None, ("Ward 3", 25, "paper")),
    ],
)
def test_a_room_keeps_a_users_settings_but_a_presets_only_if_asked(
    user, tmp_path, name, key, expected
):
    user.document.replace(vlcgui.load_scenario("paper-grid").with_fields({"name": name}), None)
    dialog = dialog_after_drop(user, saved(office(), tmp_path), DrawingDialog)
    click_drawing(user, dialog, (1, 1))
    if key:
        QTest.keyClick(dialog.settings.bases, key)
        user.wait_until(lambda: dialog.found)
    assert f"{expected[1]} people" in dialog.settings.base_words.text()
    user.push("Use this room", dialog)
    assert (user.scenario.name, user.scenario.random_ues, user.scenario.link.model) == expected


def test_a_distance_is_measured_and_a_room_is_traced(user, tmp_path):
    dialog = dialog_after_drop(user, saved(office(), tmp_path), DrawingDialog)
    dialog.tools.setCurrentIndex(2)
    click_drawing(user, dialog, (0.03, 0.03), (7.97, 0.03))
    user.type_into(dialog.distance, "16")
    dialog.tools.setCurrentIndex(1)
    click_drawing(user, dialog, (0.03, 0.03), (7.97, 0.03), (5, 5))
    QTest.keyClick(dialog, Qt.Key.Key_Backspace)
    click_drawing(user, dialog, (7.97, 5.97))
    user.push("Use this room", dialog)
    assert user.scenario.room.outline_m == ((0, 0), (16, 0), (16, 12))


@pytest.mark.parametrize("name", ["a.dxf", "a.pdf", "a.xlsx"])
def test_a_broken_file_says_so_and_changes_nothing(user, tmp_path, name):
    (tmp_path / name).write_bytes(b"PK\x03\x04 and no more")
    dialog = dialog_after_drop(user, tmp_path / name, TaskDialog)
    user.wait_until(lambda: not dialog.task.is_running)
    assert f"{name}: " in dialog.task.message.text()
    assert user.document.history.count() == 0


def test_a_list_is_previewed_with_its_columns_chosen_and_its_bad_row_marked(user, tmp_path):
    (tmp_path / "a.csv").write_text("x;Along\n1,5;2\n3;two\n4;5")
    dialog = dialog_after_drop(user, tmp_path / "a.csv", ImportDialog)
    assert "no column is known as y" in dialog.error.text().lower()
    QTest.keyClick(dialog.meanings[1], Qt.Key.Key_Y)
    read_as = [dialog.table.item(row, 0).text() for row in (1, 2, 3)]
    assert read_as == ["AP at 1.5, 2 m", '✗ Along must be a number, not "two"', "AP at 4, 5 m"]
    assert len(user.scenario.aps) == 2
    dialog.keeps.setChecked(True)
    user.push("Import 2 rows", dialog)
    assert (len(user.scenario.aps), user.document.history.count()) == (5, 1)


def test_a_page_is_chosen_turned_cropped_and_scaled(user, tmp_path):
    pages = [Image.new("RGB", size, "white") for size in ((300, 300), (200, 400))]
    pages[0].save(tmp_path / "plan.pdf", save_all=True, append_images=pages[1:])
    dialog = dialog_after_drop(user, tmp_path / "plan.pdf", PictureDialog)
    dialog.page.stepUp()
    user.wait_until(lambda: dialog.picture and dialog.picture.width < dialog.picture.height)
    user.push("Turn left", dialog)
    user.push("Crop", dialog)
    user.wait_for_timers()
    for across in (0.2, 0.8):
        click(dialog.plot, np.multiply(dialog.picture.size, (across, 0.3)))
    user.type_into(dialog.distance, "15,0")
    plan = user.scenario.floor_plan
    assert (plan.width_m, plan.x_m, plan.y_m) == pytest.approx((20, -2.5, -2.5), abs=0.15)
