import csv
import json

import pytest
from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

import vlcgui
from tests.support.rooms import room
from tests.support.user import LEFT
from vlcgui.drawing.colours import DARK
from vlcgui.gui.dialogs.settings import SettingsDialog

pytestmark = pytest.mark.slow

Button = QMessageBox.StandardButton


def test_save_new_and_reopen(user, tmp_path):
    user.drag((11, 11), (8, 12))
    edited = user.scenario
    user.will_choose_file(tmp_path / "office")
    user.press("Ctrl+S")
    assert not user.window.isWindowModified()
    user.focus_room()
    user.will_fill_in(SettingsDialog)
    user.press("Ctrl+N")
    assert user.scenario.aps == ()
    user.focus_room()
    user.will_choose_file(tmp_path / "office.json")
    user.press("Ctrl+O")
    assert (user.scenario, user.window.files.recent) == (edited, [tmp_path / "office.json"])


def test_saving_takes_a_value_that_is_still_being_typed(user, tmp_path):
    user.document.save(tmp_path / "a.json")
    field = user.window.properties.scenario_form.inputs["name"]
    field.setFocus()
    QTest.keyClicks(field, "<b>Lab 2")
    user.press("Ctrl+S")
    assert vlcgui.load_scenario(tmp_path / "a.json").name == "<b>Lab 2"


def drop_file(user, path):
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(str(path))])
    user.drop(mime, (7, 7))


def test_a_dropped_file_opens(user, tmp_path):
    vlcgui.save_scenario(room([(1, 2)]), tmp_path / "a.json")
    drop_file(user, tmp_path / "a.json")
    user.wait_until(lambda: user.scenario == room([(1, 2)]))
    assert user.window.windowTitle().startswith("a.json")


def test_a_bad_file_is_explained_and_leaves_the_document(user, tmp_path):
    user.drag((11, 11), (8, 12))
    edited = user.scenario
    (tmp_path / "bad.json").write_text('{"version": 1, "aps": [{"x_m": 99, "y_m": 1}]}')
    drop_file(user, tmp_path / "bad.json")
    assert "bad.json: aps[0].x_m (A1): must be inside the room" in user.read_error()
    assert (user.scenario, user.document.history.canUndo()) == (edited, True)


def test_unsaved_work_is_asked_about(user):
    user.drag((11, 11), (8, 12))
    edited = user.scenario
    user.will_answer(Button.Cancel)
    assert not user.window.close()
    user.will_answer(Button.Cancel)
    user.window.files.open("paper-grid")
    assert user.scenario == edited
    user.will_answer(Button.Discard)
    presets = user.window.menus.submenus["Examples"]
    presets.aboutToShow.emit()
    next(each for each in presets.actions() if each.text() == "The paper's circle").trigger()
    assert user.scenario == vlcgui.load_scenario("paper-circle")


def test_a_failed_save_keeps_the_window_open(user, tmp_path):
    user.document.path = tmp_path / "gone" / "a.json"
    user.drag((11, 11), (8, 12))
    user.will_answer(Button.Save)
    assert not user.window.close()
    assert "cannot be written" in user.read_error()
    assert user.document.is_modified


@pytest.fixture
def export_dialog(user):
    user.load(user.scenario.with_fields({"aps.0.id": "$x^$<b>", "ues.0.id": "=1+1"}))
    user.press("Ctrl+E")
    QTest.keyClick(QApplication.activeModalWidget(), Qt.Key.Key_Return)
    return QApplication.activeModalWidget()


def finish(user, button):
    QTest.mouseClick(button, LEFT)
    user.wait_until(button.isEnabled)


def test_every_plot_exports_with_its_scenario_inside(user, export_dialog, tmp_path):
    export_dialog.file_format.setCurrentText("PNG")
    user.type_into(export_dialog.form.inputs["dpi"], "127")
    for number in range(export_dialog.what.count()):
        export_dialog.what.setCurrentIndex(number)
        user.will_choose_file(tmp_path / str(number))
        finish(user, export_dialog.save_button)
        image = QImage(str(tmp_path / f"{number}.png"))
        assert image.width() == 700
        assert json.loads(image.text("Description"))["scenario"] == user.scenario.to_dict()
    finish(user, export_dialog.copy_button)
    assert QApplication.clipboard().image().size() == image.size()


def test_the_dialog_remembers_each_plots_look(user, export_dialog):
    export_dialog.what.setCurrentText("CDF of rates")
    export_dialog.tabs.setCurrentIndex(1)
    user.wait_until(lambda: "Greedy" in export_dialog.names.inputs)
    user.type_into(export_dialog.look.inputs["title"], "Mine")
    user.type_into(export_dialog.names.inputs["Greedy"], "UC-VT")
    export_dialog.reject()
    user.focus_room()
    user.window.run("export_plot")
    again = QApplication.activeModalWidget()
    assert (again.look.model.title, again.look.model.names) == ("Mine", {"Greedy": "UC-VT"})
    again.what.setCurrentIndex(0)
    assert again.look.model.title == ""


def test_the_numbers_behind_a_plot(user, export_dialog, tmp_path):
    export_dialog.what.setCurrentText("Rates in this slot")
    export_dialog.file_format.setCurrentIndex(3)
    user.will_choose_file(tmp_path / "rates.csv")
    finish(user, export_dialog.save_button)
    rows = list(csv.DictReader((tmp_path / "rates.csv").read_text().splitlines()))
    again = next(vlcgui.slots(tmp_path / "rates.csv.scenario.json"))
    assert [float(row["rate_mbps"]) for row in rows] == again.rate_mbps.tolist()
    assert rows[0]["ue"] == "'=1+1"


def test_panels_and_appearance_are_remembered_and_can_be_reset(user, settings):
    user.window.docks["Graph"].close()
    user.window.appearance.set_mode("Dark")
    user.window.close()
    again = type(user.window)(room(), settings)
    again.show()
    assert (again.docks["Graph"].isVisible(), again.appearance.theme) == (False, DARK)
    again.menus.actions["reset_layout"].trigger()
    assert again.docks["Graph"].isVisible()
    again.close()
    again.deleteLater()


def test_the_window_is_whole_on_a_small_laptop(user):
    needed = user.window.minimumSizeHint()
    assert needed.width() <= 1366
    assert needed.height() <= 700
