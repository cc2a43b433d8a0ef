"""What a newcomer meets: the start page, Design's steps, and one Export."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QMenu

import vlcgui
from tests.support.rooms import room
from vlcgui.gui.dialogs.export_chooser import ExportChooser
from vlcgui.gui.state.design_steps import DesignStep
from vlcgui.gui.widgets.sections import FIELDS_OF_A_STEP

SMALL = room([(2, 2)], [(2, 1)], room={"width_m": 4, "depth_m": 4}, run__slots=4)


@pytest.fixture
def newcomer(open_window):
    user = open_window(SMALL, is_designing=True)
    user.window.run("start")
    return user


def test_one_click_leads_to_the_first_step_of_the_worked_example(newcomer):
    window = newcomer.window
    newcomer.push("Watch the paper's scheme")
    newcomer.settle()
    assert newcomer.scenario == vlcgui.load_scenario("paper-example")
    assert (window.start_page.isVisible(), window.arrangement.is_design) == (False, False)
    assert (newcomer.player.step, newcomer.player.scene.step.title) == (0, "Links and components")


def test_a_recent_file_is_on_the_start_page_and_keys_work_through_it(newcomer, tmp_path):
    window = newcomer.window
    newcomer.press("Right")
    assert not window.start_page.isVisible()
    vlcgui.save_scenario(SMALL.with_fields({"name": "Mine"}), tmp_path / "ward & lab.json")
    window.files.remember(tmp_path / "ward & lab.json")
    window.run("start")
    newcomer.push("ward  lab")
    assert (newcomer.scenario.name, window.start_page.isVisible()) == ("Mine", False)


def test_design_always_tells_the_next_step(open_window):
    user = open_window(SMALL.with_fields({"aps": [], "ues": []}), is_designing=True)
    following = user.window.workbench.step_list.next
    user.push("Next: say how it is used")
    user.type_into(user.window.properties.scenario_form.inputs["random_ues"], "1")
    assert following.text() == "Next: suggest lamps"
    user.document.apply(
        "", SMALL.with_fields({"lighting": {"target_lx": 1, "target_uniformity": 0}})
    )
    assert (following.text(), following.isEnabled()) == ("Judging the layout…", False)
    user.wait_for_the_verdict()
    assert following.text() == "Next: write the report"
    user.window.steps.note_the_report(user.scenario)
    assert following.text() == "Next: save the room"
    user.editor.set_field("lighting.target_lx", 5000)
    user.wait_for_the_verdict()
    assert user.window.steps.state_of(DesignStep.REPORT).summary == "out of date"
    assert following.text() in ("Next: apply the first remedy", "Next: suggest other lamps")


def test_design_speaks_no_jargon_and_keeps_a_researchers_fields_out(open_window):
    user = open_window(SMALL.with_fields({"random_ues": 1}), is_designing=True)
    window = user.window
    user.wait_for_the_verdict()
    texts = [action.text() for action in window.menuBar().actions() if action.isVisible()]
    for step in DesignStep:
        user.push(step.value)
        shown = (each for kind in (QLabel, QAbstractButton) for each in window.findChildren(kind))
        texts += [each.text() for each in shown if each.isVisible()]
        texts += [each.currentText() for each in window.findChildren(QComboBox) if each.isVisible()]
    assert len(texts) > 60
    assert not re.findall(r"\b(?:UEs?|APs?|CDF|CSI|SINR|Pin|Sweep|Simulation)\b", " ".join(texts))
    in_design = {path for each in FIELDS_OF_A_STEP.values() for paths in each for path in paths}
    assert in_design.isdisjoint({"link.precoding", "link.csi", "run.pf_window_slots"})


def test_more_maps_are_one_click_deeper(open_window):
    box = open_window(SMALL, is_designing=True).window.room_panel.layer

    def listed():
        return [box.itemText(n) for n in range(box.count()) if not box.view().isRowHidden(n)]

    assert (len(listed()), listed()[-1]) == (5, "More…")
    box.setCurrentText("More…")
    assert (box.currentText(), "Received power" in listed()) == ("Who is served", True)
    box.hidePopup()


def test_every_command_is_in_a_menu_in_the_one_export_or_on_a_key(user):
    window = user.window
    in_menus = {action for menu in window.findChildren(QMenu) for action in menu.actions()}
    assert [each.text() for each in in_menus if "xport" in each.text()] == ["&Export…"]
    offered = []
    for number in range(len(ExportChooser(id, False, window).findChildren(QAbstractButton)) - 2):
        dialog = ExportChooser(offered.append, False, window)
        [each for each in dialog.findChildren(QAbstractButton) if each.accessibleName()][
            number
        ].click()
    actions = window.menus.actions
    lost = {n for n, each in actions.items() if each not in in_menus and each.shortcut().isEmpty()}
    assert lost - set(offered) == {"suggest_now", "remedy"}  # the next step's button has these


def test_in_design_the_export_of_slots_is_one_click_deeper(open_window):
    user = open_window(SMALL, is_designing=True)
    user.press("Ctrl+E")
    dialog = QApplication.activeModalWidget()
    numpy = next(each for each in dialog.findChildren(QAbstractButton) if each.text() == "NumPy")
    assert not numpy.isVisible()
    user.push("More", dialog)
    assert numpy.isVisible()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)


def test_dragging_a_ue_leaves_the_colours_of_far_clusters(open_window):
    lamps = [(2, 2), (7, 7), (12, 12)]
    user = open_window(room(lamps, lamps, mobility={"speed_m_per_s": 0}))
    user.settle()
    before = user.player.scene.tags
    user.drag((2, 2), (2, 12))  # out of every lamp's view, so that the first cluster is gone
    user.settle()
    after = user.player.scene.tags
    assert len(after) == 4
    assert after.items() < before.items()
