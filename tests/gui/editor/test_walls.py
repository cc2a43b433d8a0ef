import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.user import LEFT, PLAIN
from vlcgui.drawing.shapes import Label
from vlcgui.scenario.editing.shapes.interior_walls import ends_of

pytestmark = pytest.mark.slow


def take(user, tool):
    user.editor.set_snap(0.5)
    user.window.device_palette.buttons[tool].click()


def texts(user):
    return [shape.text for shape in user.window.room.overlay() if isinstance(shape, Label)]


def test_chained_clicks_wall_a_lamp_in(user):
    take(user, "wall")
    user.click((9.1, 14.9))
    user.hover((8.9, 9.1))
    assert "6.00 m" in texts(user)
    user.click((8.9, 9.1))
    user.click((15.1, 8.9))
    QTest.mouseDClick(user.floor, LEFT, PLAIN, user.px((15.1, 8.9)))
    first, second = user.scenario.obstacles
    assert (ends_of(first), ends_of(second)) == (((9, 15), (9, 9)), ((8.95, 9), (15, 9)))
    assert (first.height_m, user.scenario.room.outline_m, user.document.history.count()) == (
        3,
        None,
        2,
    )
    user.window.room_panel.layer.setCurrentText("APs in view")
    user.settle()
    assert user.mapper.value_at((9.5, 11)) == 1
    assert not user.mapper.value_at((8.6, 11)) > 0


@pytest.mark.parametrize(
    "stop",
    [
        lambda user: user.press("Esc"),
        lambda user: user.press("Ctrl+Z", "Ctrl+Y"),
        lambda user: QTest.mouseClick(
            user.floor, Qt.MouseButton.RightButton, PLAIN, user.px((9, 9))
        ),
    ],
)
def test_a_chain_ends_and_the_tool_stays_in_hand(user, stop):
    take(user, "partition")
    user.click((2, 8))
    user.click((6, 8))
    stop(user)
    user.click((2, 12))
    user.click((6, 12))
    assert [(each.y_m, each.height_m) for each in user.scenario.obstacles] == [(8, 1.6), (12, 1.6)]


def test_a_wall_through_a_ue_is_refused_and_the_chain_goes_on(user):
    take(user, "wall")
    for point_m in ((2, 0), (2, 5)):
        user.click(point_m)
    assert "U2" in user.window.room_panel.message.text()
    user.click((2, 1))
    assert ends_of(*user.scenario.obstacles) == ((2, 0), (2, 1))


def test_a_thin_partition_is_picked_and_its_end_is_pulled(user):
    user.editor.set_snap(0.5)
    user.drop(user.window.device_palette.buttons["partition"].mime_data(), (9, 7))
    user.press("Esc")
    user.click((9.3, 7.06))
    user.drag((10, 7), (8.1, 12))
    assert ends_of(*user.scenario.obstacles) == ((8, 7), (8, 12))
    assert user.scenario.obstacles[0].reflectance == 0.3


def test_a_click_on_a_wall_lets_it_take_a_named_surface(user):
    user.click((15, 4))
    form = user.window.properties.wall_form
    assert form.isVisible()
    next(
        each for each in form.surfaces["reflectance"].menu().actions() if "Window" in each.text()
    ).trigger()
    assert user.scenario.room.wall_reflectances == (None, 0.08, None, None)
    assert "reflects 8%" in texts(user)
    user.type_into(form.inputs["reflectance"], "")
    assert user.scenario.room.wall_reflectances is None
    user.press("Esc")
    assert user.window.properties.scenario_form.isVisible()


def test_pulling_the_corner_of_two_walls_keeps_it_closed(user):
    take(user, "wall")
    for point_m in ((9, 15), (9, 9), (15, 9)):
        user.click(point_m)
    user.press("Esc", "Esc")
    user.click((9, 13))
    user.drag((9, 9), (9, 7))
    first, second = (ends_of(each) for each in user.scenario.obstacles)
    assert (*first[1], *second[0], *second[1]) == pytest.approx((9, 7, 15, 9, 9, 7), abs=0.06)
