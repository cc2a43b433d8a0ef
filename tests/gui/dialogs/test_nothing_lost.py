import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.mishaps import held_open, opened_after_the_check
from tests.support.user import LEFT
from vlcgui.gui.dialogs import choosers, sweep
from vlcgui.gui.dialogs.export import ExportDialog
from vlcgui.gui.dialogs.report import ReportDialog
from vlcgui.gui.dialogs.settings import SettingsDialog
from vlcgui.gui.dialogs.task import TaskDialog

pytestmark = pytest.mark.slow


@pytest.fixture
def swept(user):
    user.press("Ctrl+R")
    dialog = user.window.findChild(sweep.SweepDialog)
    dialog.settings.fields[0][1].setText("50, 51")
    QTest.mouseClick(dialog.run_button, LEFT)
    user.wait_until(lambda: not dialog.task.is_running)
    return dialog


@pytest.mark.parametrize("how", ["Esc", "the close button"])
def test_a_sweep_that_is_closed_comes_back_whole(user, swept, how):
    QTest.keyClick(swept, Qt.Key.Key_Escape) if how == "Esc" else swept.close()
    user.wait_for_timers()
    assert not swept.isVisible()
    user.window.menus.actions["sweep"].trigger()
    assert swept.isVisible()
    assert swept.settings.fields[0][1].text() == "50, 51"
    assert swept.chart.listDataItems()[1].getData()[0].tolist() == [50, 51]


def test_a_long_sweeps_unsaved_results_are_asked_about(user, swept, monkeypatch, tmp_path):
    monkeypatch.setattr(sweep, "_WORTH_A_QUESTION_S", 0)
    user.will_click("Cancel")
    QTest.mouseClick(swept.run_button, LEFT)
    assert not swept.task.is_running
    user.will_click("Cancel")
    assert not user.window.close()
    user.will_choose_file(tmp_path)
    QTest.mouseClick(swept.export_buttons[1], LEFT)
    user.wait_until(lambda: not swept.findChild(TaskDialog).task.is_running)
    assert user.window.close()


@pytest.mark.parametrize(
    ("command", "chosen", "earlier"),
    [
        ("export_run", "", "summary.csv"),
        ("reproduce_quickly", "", "fig8.pdf"),
        ("export_png", "a.png", "a-002.png"),
        ("export_npz", "a.v2", "a.v2.npz"),
    ],
)
def test_an_earlier_export_is_not_replaced_unasked(user, tmp_path, command, chosen, earlier):
    (tmp_path / earlier).write_text("earlier")
    if command == "export_png":
        user.will_fill_in(SettingsDialog)
    user.will_choose_file(tmp_path / chosen)
    asked = user.will_click("Cancel")
    user.window.menus.actions[command].trigger()
    assert earlier in asked[0]
    assert user.window.findChild(TaskDialog) is None
    assert (tmp_path / earlier).read_text() == "earlier"


def test_the_whole_run_replaces_an_export_once_that_is_agreed(user, tmp_path):
    (tmp_path / "summary.csv").write_text("earlier")
    user.will_choose_file(tmp_path)
    user.will_click("Replace")
    user.window.menus.actions["export_run"].trigger()
    dialog = user.window.findChild(TaskDialog)
    user.will_click("Cancel")
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    user.wait_until(lambda: not dialog.task.is_running)
    assert (tmp_path / "summary.csv").read_text().startswith("scheme,")


def test_a_file_that_is_opened_during_an_export_costs_no_result(user, tmp_path):
    (tmp_path / "summary.csv").write_text("earlier")
    user.will_choose_file(tmp_path)
    user.will_click("Replace")
    with opened_after_the_check(tmp_path / "summary.csv", choosers):
        user.window.menus.actions["export_run"].trigger()
        task = user.window.findChild(TaskDialog).task
        user.wait_until(lambda: not task.is_running)
    assert "open in another program" in task.message.text()
    assert "summary (new).csv" in task.message.text()
    assert (tmp_path / "summary (new).csv").read_text().startswith("scheme,")
    assert (tmp_path / "rate_cdf.png").exists()


def test_a_long_message_of_a_task_is_shown_whole(user):
    dialog = TaskDialog("Export", user.window)
    dialog.run(lambda *_: None, "A file with a long name was not replaced. " * 12)
    message = dialog.task.message
    user.wait_until(lambda: not dialog.task.is_running)
    user.wait_until(lambda: message.height() >= message.heightForWidth(message.width()))


def test_a_report_whose_page_cannot_be_replaced_is_not_begun(user, tmp_path):
    (tmp_path / "a.html").mkdir()
    user.will_fill_in(ReportDialog)
    user.will_choose_file(tmp_path / "a.pdf")
    user.window.menus.actions["report"].trigger()
    assert "a.html: cannot be written" in user.read_error()
    assert user.window.findChild(TaskDialog) is None


def test_a_save_to_a_file_that_is_open_elsewhere_says_so(user, tmp_path):
    user.document.save(tmp_path / "a.json")
    user.drag((11, 11), (8, 12))
    with held_open(tmp_path / "a.json"):
        assert not user.window.files.save()
    assert "open in another program" in user.read_error()
    assert user.document.is_modified


def test_the_export_dialog_starts_where_it_ended(user):
    user.window.run("export_plot")
    dialog = user.window.findChild(ExportDialog)
    dialog.what.setCurrentText("Bipartite graph")
    user.type_into(dialog.form.inputs["width_mm"], "77")
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    user.wait_until(lambda: not user.window.findChild(ExportDialog))
    user.window.run("export_plot")
    dialog = user.window.findChild(ExportDialog)
    assert (dialog.what.currentText(), dialog.form.inputs["width_mm"].text()) == (
        "Bipartite graph",
        "77",
    )


def test_a_sweep_that_goes_on_behind_the_window_shows_in_its_status_bar(user):
    user.press("Ctrl+R")
    dialog = user.window.findChild(sweep.SweepDialog)
    QTest.mouseClick(dialog.run_button, LEFT)
    assert not dialog.reminder.isVisible()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    user.wait_until(lambda: dialog.reminder.text() == "Sweep: Done.")
    assert dialog.reminder.isVisible()
    QTest.mouseClick(dialog.reminder, LEFT)
    assert dialog.isVisible()
    assert not dialog.reminder.isVisible()
