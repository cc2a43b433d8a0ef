import numpy as np
import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import vlcgui
from tests.support.user import LEFT, PLAIN, SHIFT
from vlcgui.gui.dialogs.generator import GeneratorDialog

ONE_PIXEL_M = 0.06


def spots(devices):
    return np.array([(device.x_m, device.y_m) for device in devices])


def assert_at(devices, expected_m):
    np.testing.assert_allclose(spots(devices), expected_m, atol=ONE_PIXEL_M)


@pytest.mark.slow
def test_a_whole_drag_is_one_undo_step(user):
    before = user.scenario
    user.drag((11, 11), (8, 12))
    assert_at(user.scenario.aps[2:], [(8, 12)])
    user.press("Ctrl+Z")
    assert (user.scenario, user.document.is_modified) == (before, False)
    user.press("Ctrl+Shift+Z")
    assert_at(user.scenario.aps[2:], [(8, 12)])


@pytest.mark.slow
def test_the_map_follows_before_the_drop_and_escape_puts_all_back(user):
    before = user.scenario
    assert np.isnan(user.mapper.value_at((11, 4)))
    user.drag((4.5, 3.8), (11, 10), release=False)
    user.settle()
    assert user.mapper.floor_map.scenario == user.scenario != before
    assert user.mapper.value_at((11, 11)) > 70
    user.press("Ctrl+Z", "Del", "Esc")
    user.release((11, 10))
    assert (user.scenario, user.document.history.count()) == (before, 0)


def test_dropping_from_the_palette_adds_a_device_there(user):
    buttons = user.window.device_palette.buttons
    user.drop(buttons["aps"].mime_data(), (9, 7))
    user.drop(buttons["ues"].mime_data(), (12, 5))
    assert_at([user.scenario.aps[-1], user.scenario.ues[-1]], [(9, 7), (12, 5)])
    assert user.selected == {"U3"}


def test_a_palette_click_places_by_clicking_until_escape(user):
    QTest.mouseClick(user.window.device_palette.buttons["ues"], LEFT)
    user.click((9, 7))
    user.click((12, 7))
    user.press("Esc")
    user.click((9, 13))
    assert_at(user.scenario.ues[2:], [(9, 7), (12, 7)])


def test_click_shift_click_and_rubber_band(user):
    user.click((3, 3))
    user.click((11, 11), SHIFT)
    assert user.selected == {"A1", "A3"}
    user.click((3, 3), SHIFT)
    assert user.selected == {"A3"}
    user.drag((8, 6), (4, 1))
    assert user.selected == {"A2", "U1"}
    user.press("Del")
    assert (user.scenario.ap_ids, user.scenario.ue_ids) == (("A1", "A3"), ("U2",))


def test_a_selection_moves_together_and_stops_at_the_wall(user):
    user.click((3, 3))
    user.click((6, 3), SHIFT)
    user.drag((6, 3), (0.2, 7))
    assert_at(user.scenario.aps[:2], [(0, 7), (3, 7)])


def test_dragging_a_random_ue_pins_it_and_moves_no_other(user):
    user.load(user.scenario.with_fields({"ues": [], "random_ues": 4}))
    before = dict(user.player.scene.points_m)
    user.drag(before.pop(("ues", "R2")), (13, 2))
    user.settle()
    assert user.scenario.ue_ids == ("U1", "R1", "R3", "R4")
    assert_at(user.scenario.ues, [(13, 2)])
    assert before.items() <= user.player.scene.points_m.items()


def test_nudge_and_snap(user):
    user.click((11, 11))
    user.press("Shift+Right", "Shift+Right", "Shift+Down")
    assert spots(user.scenario.aps)[2].tolist() == [11.1, 10.95]
    user.window.editor.set_snap(0.5)
    user.drag((11.1, 10.95), (8.6, 7.1))
    assert spots(user.scenario.aps)[2].tolist() == [8.5, 7]


def test_duplicate_cut_and_paste(user):
    user.click((11, 11))
    user.press("Ctrl+D", "Ctrl+X")
    assert len(user.scenario.aps) == 3
    user.press("Ctrl+V", "Ctrl+V")
    assert spots(user.scenario.aps)[2:].tolist() == [[11, 11], [11.5, 10.5], [12, 10]]
    QApplication.clipboard().setText("[1]")
    user.press("Ctrl+V")
    assert "no lamps or devices" in user.window.room_panel.message.text()


def test_align_and_distribute(user):
    user.window.document.select([("aps", name) for name in user.scenario.ap_ids])
    user.window.menus.actions["align_top"].trigger()
    user.window.menus.actions["spread_x"].trigger()
    assert spots(user.scenario.aps).tolist() == [[3, 11], [7, 11], [11, 11]]


@pytest.mark.slow
def test_resizing_by_a_handle_keeps_everything_inside(user):
    user.drag((15, 15), (8, 10))
    room = user.scenario.room
    assert (room.width_m, room.depth_m) == pytest.approx((8, 10), abs=0.11)
    assert spots(user.scenario.aps)[2].tolist() == [room.width_m, room.depth_m]
    assert user.document.history.count() == 1


def test_zoom_keeps_the_point_under_the_cursor_and_fit_undoes_it(user):
    at, corner = user.px((11, 11)), user.px((0, 0))
    wheel = QWheelEvent(
        QPointF(at),
        QPointF(user.floor.mapToGlobal(at)),
        QPoint(),
        QPoint(0, 360),
        Qt.MouseButton.NoButton,
        PLAIN,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(user.floor, wheel)
    user.wait_until(lambda: (user.px((0, 0)) - corner).manhattanLength() > 50)
    assert (user.px((11, 11)) - at).manhattanLength() <= 2
    user.press("Ctrl+0")
    user.wait_until(lambda: user.px((0, 0)) == corner)


@pytest.mark.parametrize("locale", ["en_US", "de_DE"])
@pytest.mark.parametrize("text", ["2,4", "2.4"])
@pytest.mark.slow
def test_both_decimal_marks_edit_a_whole_selection(user, locale, text):
    user.window.setLocale(QLocale(locale))
    user.press("Ctrl+A")
    form = user.window.properties.device_forms["aps"]
    assert form.inputs["x_m"].placeholderText() == "mixed"
    user.type_into(form.inputs["z_m"], text)
    assert [ap.z_m for ap in user.scenario.aps] == [2.4] * 3
    assert user.document.history.count() == 1


@pytest.mark.parametrize(
    ("path", "text", "message"),
    [
        ("receiver.half_fov_deg", "120", "Half FOV: must be from 0.1 to 90, not 120"),
        ("room.width_m", "wide", 'Width: must be a number, not "wide"'),
        ("room.width_m", "-1", "Width: must be from 0.1 to 1000"),
        ("run.slots", "1,000", "Slots: must be a whole number"),
    ],
)
@pytest.mark.slow
def test_a_bad_value_is_explained_and_changes_nothing(user, path, text, message):
    form = user.window.properties.scenario_form
    user.type_into(form.inputs[path], text)
    assert form.error.isVisible()
    assert form.error.text().startswith(message)
    assert not user.document.is_modified


def test_every_scenario_field_is_in_a_form(user):
    data = user.scenario.model_dump()
    del data["room"]["outline_m"], data["room"]["wall_reflectances"]  # set on the walls themselves
    del data["project"]  # asked for with the report
    paths = {f"{k}.{name}" for k, part in data.items() if isinstance(part, dict) for name in part}
    assert paths | {"name", "random_ues"} == set(user.window.properties.scenario_form.inputs)
    user.type_into(user.window.properties.scenario_form.inputs["receiver.refractive_index"], "")
    assert user.scenario.receiver.refractive_index is None


def test_the_table_edits_and_shares_the_selection(user):
    user.window.docks["Devices"].raise_()
    table = user.window.devices
    user.wait_until(lambda: table.model.rowCount() == 5)
    cell = table.view.visualRect(table.model.index(1, 0)).center()
    QTest.mouseClick(table.view.viewport(), LEFT, PLAIN, cell)
    assert user.selected == {"A2"}
    user.press("Right", "F2")
    user.type_into(QApplication.focusWidget(), "7,5")
    user.wait_until(lambda: user.scenario.aps[1].x_m == 7.5)
    assert not table.model.setData(table.model.index(1, 0), "A1")
    assert "must be unique" in table.error.text()


@pytest.mark.slow
def test_a_generator_previews_and_is_one_undo_step_or_none(user):
    before = user.scenario
    user.press("Ctrl+L")
    dialog = user.window.findChild(GeneratorDialog)
    assert user.scenario.aps == vlcgui.load_scenario("paper-grid").aps
    dialog.forms[0].inputs["rows"].selectAll()
    QTest.keyClicks(dialog.forms[0].inputs["rows"], "2")
    assert len(user.scenario.aps) == 8
    dialog.reject()
    assert (user.scenario, user.document.history.count()) == (before, 0)

    user.focus_room()
    user.press("Ctrl+L")
    dialog = QApplication.activeModalWidget()
    dialog.tabs.setCurrentIndex(2)
    dialog.accept()
    assert user.scenario.aps == vlcgui.load_scenario("paper-circle").aps
    assert user.document.history.count() == 1


def test_a_new_ap_carries_data_even_if_the_last_lamp_does_not(user):
    user.load(user.scenario.with_fields({"aps.1.power_w": 7, "aps.2.power_w": 0}))
    user.push("Lamp")
    user.click((8, 8))
    assert [ap.power_w for ap in user.scenario.aps] == [20, 7, 0, 7]
