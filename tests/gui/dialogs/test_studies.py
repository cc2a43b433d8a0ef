import multiprocessing

import pytest
from PySide6.QtTest import QTest

import vlcgui
from tests.support.user import LEFT
from vlcgui.gui.dialogs.settings import SettingsDialog
from vlcgui.gui.dialogs.sweep import SweepDialog
from vlcgui.gui.dialogs.task import TaskDialog

pytestmark = pytest.mark.slow


def open_sweep(user):
    user.press("Ctrl+R")
    return user.window.findChild(SweepDialog)


def test_a_sweep_fills_in_with_the_engines_numbers(user, tmp_path):
    dialog = open_sweep(user)
    dialog.settings.fields[0][1].setText("50; 62,5")
    QTest.mouseClick(dialog.run_button, LEFT)
    user.wait_until(lambda: not dialog.task.is_running)
    x, y = dialog.chart.listDataItems()[1].getData()
    alone = vlcgui.run(user.scenario.with_fields({"receiver.half_fov_deg": 62.5}), "greedy")
    assert (x.tolist(), y[1]) == ([50, 62.5], alone.schemes["greedy"].mean_throughput_mbps)
    assert dialog.differences.rowCount() == 12
    user.will_choose_file(tmp_path)
    QTest.mouseClick(dialog.export_buttons[1], LEFT)
    user.wait_until((tmp_path / "sweep.pdf").exists)
    user.wait_until(lambda: not dialog.findChild(TaskDialog).task.is_running)


def test_a_bad_value_is_explained(user):
    dialog = open_sweep(user)
    dialog.settings.fields[0][1].setText("55, 120")
    QTest.mouseClick(dialog.run_button, LEFT)
    user.wait_until(lambda: not dialog.task.is_running)
    assert "must be from 0.1 to 90, not 120" in dialog.task.message.text()


@pytest.mark.parametrize("how", ["cancel", "close the window"])
def test_stopping_a_sweep_leaves_no_process(user, how, monkeypatch, tmp_path):
    monkeypatch.setattr("vlcgui.gui.dialogs.sweep.make_folder", lambda _: tmp_path)
    user.load(user.scenario.with_fields({"run.slots": 10**7}))
    dialog = open_sweep(user)
    QTest.mouseClick(dialog.run_button, LEFT)
    user.wait_until(multiprocessing.active_children)
    if how == "cancel":
        QTest.mouseClick(dialog.task.cancel_button, LEFT)
        user.wait_until(lambda: not dialog.task.worker.is_busy)
    else:
        user.will_click("Cancel")
        assert not user.window.close()
        user.will_click("Stop and close")
        assert user.window.close()
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize(
    ("suffix", "written"), [("png", "a-003.png"), ("mat", "a.mat"), ("graphml", "a.graphml")]
)
def test_the_slot_on_show_is_exported(user, tmp_path, suffix, written):
    user.load(user.scenario.with_fields({"ues": [{"x_m": 11, "y_m": 12}]}))
    if suffix == "png":
        user.will_fill_in(SettingsDialog)
    user.will_choose_file(tmp_path / "a")
    user.window.menus.actions[f"export_{suffix}"].trigger()
    task = user.window.findChild(TaskDialog).task
    user.wait_until(lambda: not task.is_running)
    assert (tmp_path / written).exists(), task.message.text()
