import pytest
from PIL import Image
from PySide6.QtWidgets import QFileDialog

import vlcgui
from tests.support.rooms import room
from vlcgui.gui.commands import reporting
from vlcgui.gui.dialogs.report import ReportDialog
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.planning import assessment
from vlcgui.planning.remedies import search
from vlcgui.scenario.project import Project
from vlcgui.studies.executors.in_process import Executor

pytestmark = pytest.mark.slow

SIZE = {"width_m": 2, "depth_m": 2, "bounces": 0}


def ask_for_a_report(user, fill_in):
    """`fill_in` gets the dialog, and must close it."""
    user._when_shown(ReportDialog, fill_in)
    user.window.menus.actions["report"].trigger()


def choose(user, dialog, button, path):
    user.will_choose_file(path)
    user.push(button, dialog)
    return dialog.error.text()


def test_the_project_is_one_step_of_undo_and_only_the_other_room_is_simulated(
    open_window, tmp_path, monkeypatch
):
    too_dark = room([(1, 1)], [(1, 1)], room=SIZE, lighting__target_lx=900)
    user = open_window(too_dark, is_designing=True)
    user.wait_for_the_verdict()
    monkeypatch.setattr(reporting, "background_pool", Executor)  # processes are slow to start
    monkeypatch.delattr(search, "_ChangeTester")  # no remedy is searched for again
    simulated = []
    evidence = assessment.Evidence
    monkeypatch.setattr(
        assessment, "Evidence", lambda *given: simulated.append(given[0].name) or evidence(*given)
    )
    Image.new("RGB", (40, 20), "red").save(tmp_path / "logo.png")
    vlcgui.save_scenario(room(room=SIZE, name="Store"), tmp_path / "store.json")
    (tmp_path / "torn.json").write_text("{")
    errors = []

    def fill_in(dialog):
        user.type_into(dialog.form.inputs["author"], "Example & Co")
        for button, name in (
            ("Choose a logo", "torn.json"),
            ("Choose a logo", "logo.png"),
            ("Add other rooms", "torn.json"),
            ("Add other rooms", "store.json"),
            ("Add other rooms", "store.json"),
        ):
            errors.append(choose(user, dialog, button, tmp_path / name))
        user.will_choose_file(tmp_path / "both.pdf")
        user.push("Save", dialog)

    ask_for_a_report(user, fill_in)
    user.wait_until(user.window.findChild(TaskDialog).open_button.isVisible)
    user.wait_for_the_verdict()
    assert ["torn.json" in each for each in errors] == [True, False, True, False, False]
    assert "in the report already" in errors[-1]
    assert simulated == ["Store"]
    page = (tmp_path / "both.html").read_text(encoding="utf-8")
    for words in ("Example &amp; Co", 'alt="Logo"', "2 · Store", "Then the layout"):
        assert words in page
    signed = user.scenario.project
    assert {each.scenario.project for each in user.window.judge.findings.advice.remedies} == {
        signed
    }
    user.document.history.undo()
    assert user.scenario == too_dark

    offered = []
    ask_for_a_report(user, lambda dialog: (offered.append(dialog.form.model), dialog.reject()))
    assert offered == [signed]
    assert user.scenario == too_dark


def test_a_damaged_logo_is_told_and_what_was_typed_outlives_a_cancelled_chooser(open_window):
    user = open_window(room(room=SIZE, project={"logo_base64": "AAAA"}))
    errors = []

    def fill_in(dialog):
        errors.append(dialog.error.text())
        user.push("Remove the logo", dialog)
        user._when_shown(QFileDialog, QFileDialog.reject)
        user.type_into(dialog.form.inputs["client"], "School")
        dialog.accept()

    ask_for_a_report(user, fill_in)
    assert "damaged" in errors[0]
    assert user.scenario.project == Project(client="School")
    user.window.menus.actions["no_plan"].trigger()
    assert user.scenario.project == Project(client="School")
