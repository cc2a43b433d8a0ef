import pytest

import vlcgui
from vlcgui.scenario.editing.starting_points import DAYLIGHT, LINKS

pytestmark = pytest.mark.slow


def choose(user, menu, title):
    next(
        each for each in user.window.menus.submenus[menu].actions() if each.text() == title
    ).trigger()


def test_the_panel_follows_a_drag_and_a_click_on_a_lamp(user):
    panel = user.window.channel
    user.editor.set_field("room.wall_reflectance", 0.8)
    user.window.docks["Channel"].raise_()
    user.click((2, 1.5))
    user.wait_until(lambda: panel.link)
    before_ns = panel.link.impulse.los_delay_ns
    user.drag((2, 1.5), (1, 3), release=False)
    user.wait_until(lambda: panel.link.impulse.los_delay_ns != before_ns)
    user.release((1, 3))
    user.click((6, 3))
    user.wait_until(lambda: panel.link.ap_id == "A2" and not panel.worker.is_busy)
    spread_ns = vlcgui.impulse_response(user.scenario, "U2", "A2").delay_spread_ns
    assert f"A2 to U2: 0% direct, RMS delay spread {spread_ns:.2f} ns" in panel.caption.text()


def test_details_tell_what_limits_a_ue(user):
    choose(user, "Link", LINKS[2].title)
    choose(user, "Daylight", DAYLIGHT[2].title)
    user.editor.set_field("aps.*.power_w", 0.1)
    user.settle()
    user.click((2, 1.5))
    user.wait_until(lambda: "shot noise of daylight." in user.window.details.toPlainText())
    assert "MCS" in user.window.details.toPlainText()


def test_infrared_access_points_leave_the_light_as_it_was(user):
    before_lx = vlcgui.channel(user.scenario).illuminance_lx
    choose(user, "Link", LINKS[3].title)
    assert vlcgui.channel(user.scenario).illuminance_lx == pytest.approx(before_lx)
    slot = next(vlcgui.slots(user.scenario))
    assert slot.rate_mbps.all()
    assert {user.scenario.ap_ids[ap][:2] for aps, _ in slot.clusters for ap in aps} == {"IR"}
