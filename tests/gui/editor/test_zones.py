import pytest
from PySide6.QtTest import QTest

from tests.support.rooms import zone
from tests.support.user import LEFT, PLAIN


def outlines(user):
    return [
        [tuple(round(each, 1) for each in at) for at in z.outline_m] for z in user.scenario.zones
    ]


def test_a_zone_is_dragged_out_moved_shaped_copied_and_deleted(user):
    user.editor.set_snap(0.5)
    user.push("Work zone")
    user.drag((12, 6), (8, 1))
    assert (outlines(user), user.editor.placing) == ([[(8, 1), (12, 1), (12, 6), (8, 6)]], None)
    user.drag((9, 2), (10, 3))
    user.drag((13, 7), (14, 9))
    assert outlines(user) == [[(9, 2), (14, 2), (14, 9), (9, 9)]]
    QTest.mouseDClick(user.floor, LEFT, PLAIN, user.px((9, 5)))
    user.drag(user.scenario.zones[0].outline_m[4], (7.5, 5))
    assert outlines(user)[0][4] == (7.5, 5)
    user.type_into(user.window.properties.device_forms["zones"].inputs["id"], "Desks")
    user.press("Ctrl+C", "Ctrl+V")
    assert [(each.id, each.x_m) for each in user.scenario.zones] == [
        ("Desks", 10.75),
        ("Zone 1", 11.25),
    ]
    user.press("Del")
    assert (len(user.scenario.zones), user.document.history.count()) == (1, 8)


@pytest.mark.slow
def test_a_zone_is_clicked_corner_by_corner_and_a_crossed_one_is_refused(user):
    user.editor.set_snap(0.5)
    user.push("No-lamp zone")
    for at in ((8, 1), (12, 4), (12, 1), (8, 4), (8, 1)):
        user.click(at)
    assert "neither cross" in user.window.room_panel.message.text()
    for at in ((8, 1), (12, 1), (10, 5), (8, 1)):
        user.click(at)
    assert (outlines(user), user.scenario.zones[0].kind) == (
        [[(8, 1), (12, 1), (10, 5)]],
        "no_lamps",
    )


def test_a_zone_is_not_in_the_way_of_the_lamps_above_it(user):
    user.load(user.scenario.with_fields({"zones": [zone(8, 8, 6, 6)]}))
    user.drag((9, 9), (13, 13))
    assert user.selected == {"A3"}
    user.press("L")
    assert [ap.locked for ap in user.scenario.aps] == [False, False, True]
    user.click((9, 13))
    assert user.selected == {"Z1"}
