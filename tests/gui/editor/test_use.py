"""The room's use, WiFi radios and paths, as a person sets them."""

import pytest
from PySide6.QtTest import QTest

from tests.support.rooms import room
from tests.support.user import LEFT, PLAIN
from vlcgui.drawing.shapes import Label


def pick(box, title):
    number = box.findText(title)
    box.setCurrentIndex(number)
    box.activated.emit(number)
    box.textActivated.emit(title)


def double_click(user, point_m):
    user.click(point_m)
    QTest.mouseDClick(user.floor, LEFT, PLAIN, user.px(point_m))


def remarks(user):
    return [shape.text for shape in user.window.room.overlay() if isinstance(shape, Label)]


def test_a_use_is_one_step_and_shows_when_its_fields_were_changed(user):
    panel = user.window.properties
    inputs = panel.scenario_form.inputs
    assert not inputs["traffic.rate_mbps"].isEnabled()
    before = user.scenario
    pick(panel.use.activity, "video calls")
    assert (user.scenario.traffic.rate_mbps, user.scenario.link.mac_efficiency) == (3, 0.85)
    assert panel.use.note.text().startswith("With a real network's typical losses.")
    user.type_into(inputs["traffic.rate_mbps"], "5")
    assert (panel.use.activity.currentIndex(), panel.use.activity.placeholderText()) == (
        -1,
        "custom",
    )
    user.editor.toggle_walk()
    assert user.window.room_panel.message.text().startswith("Walk mode has slots of 200 ms")
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.scenario == before
    pick(inputs["traffic.kind"], "files")
    assert user.scenario.traffic.kind == "files"
    assert inputs["traffic.file_mb"].isEnabled()
    assert not inputs["traffic.frames_per_s"].isEnabled()

    user.click((4.5, 3.8))
    pick(panel.ue_choices.activity, "VR")
    user.type_into(panel.ue_choices.traffic_form.inputs["rate_mbps"], "45")
    assert [ue.traffic and ue.traffic.rate_mbps for ue in user.scenario.ues] == [45, None]


def test_radios_are_placed_edited_copied_and_deleted(user):
    panel = user.window.properties
    user.drop(user.window.device_palette.buttons["radios"].mime_data(), (8, 8))
    user.document.select(())
    user.drag((8, 8), (9, 6))
    assert user.selected == {"W1"}
    pick(panel.device_forms["radios"].inputs["width_mhz"], "80")
    pick(panel.steering, "WiFi alone")
    user.press("Ctrl+C", "Ctrl+V")
    first, second = user.scenario.radios
    assert (first.x_m, first.y_m) == pytest.approx((9, 6), abs=0.05)
    assert (second.id, second.width_mhz) == ("W2", 80)
    user.window.devices.model.refresh()
    assert user.window.devices.model.keys[-2:] == [("radios", "W1"), ("radios", "W2")]
    user.press("Del")
    assert user.scenario.link.steering == "radio_only"
    user.click((9, 6))
    user.press("Del")
    assert (user.scenario.radios, user.scenario.link.steering) == ((), "both")


def test_a_path_is_drawn_round_a_cupboard_and_then_reshaped(user):
    cupboard = {"id": "Cupboard", "x_m": 6, "y_m": 2}
    user.load(room([(3, 3), (10, 6)], [(2, 2)], obstacles=[cupboard], run__slot_ms=100))
    user.editor.set_snap(1)
    user.push("Path")
    user.click((2, 2))
    user.click((10, 2))
    refusal = "The path of U1 would go through Cupboard."
    assert refusal in remarks(user)
    assert not user.document.is_modified
    user.click((2, 6))
    double_click(user, (10, 6))
    assert user.scenario.ues[0].path == ((4, 2, 6), (12, 10, 6))
    assert (user.scenario.run.slots, user.document.history.count()) == (120, 1)
    assert user.editor.placing is None

    user.drag((10, 6), (12, 6))
    user.type_into(user.window.properties.ue_choices.path_form.inputs["speed_m_per_s"], "2")
    assert user.scenario.ues[0].path == ((2, 2, 6), (7, 12, 6))
    user.drag((6, 2), (6, 6), release=False)
    assert refusal in remarks(user)
    user.press("Esc")
    user.release((6, 6))
    double_click(user, (12, 6))
    assert user.scenario.ues[0].path == ((2, 2, 6),)
    user.press("Ctrl+D")
    assert user.scenario.ues[1].path == ((2, 3, 5),)
    user.push("Remove the path")
    assert user.scenario.ues[1].path is None
