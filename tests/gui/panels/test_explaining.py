import numpy as np
import pytest

import vlcgui
from tests.support import plain_slot
from tests.support.rooms import room
from vlcgui.drawing.shapes import Line


def details_after_click(user, point_m):
    user.click(point_m)
    user.wait_for_timers()
    return user.window.details.toPlainText()


@pytest.mark.slow
def test_a_click_on_a_ue_gives_its_budget_or_the_reason(user):
    user.load(room([(4, 5), (8, 5)], [(5.8, 5), (9, 6), (2, 6.5), (13, 13)]))
    user.schemes.watch(user.schemes.available[-2])  # ufr
    user.settle()
    assert "No AP is in its view" in details_after_click(user, (13, 13))
    assert "gave its APs (A1 and A2) to U2 and U3" in details_after_click(user, (5.8, 5))
    user.load(room([(4, 5), (8, 5)], [(5.8, 5)], scheme="ufr"))
    near, far = plain_slot.amplitudes(
        user.scenario, plain_slot.los(user.scenario, [(5.8, 5)])[0][0]
    )
    text = details_after_click(user, (5.8, 5))
    for figure in (
        f"{near**2:.3g} A²",
        f"{far**2:.3g} A²",
        "2e-15 A²",
        f"{20 * np.log10(near / far):.1f} dB",
    ):
        assert figure in text


def test_a_click_on_a_cluster_gives_its_matrices(user):
    user.load(room([(4, 5), (8, 5)], [{"x_m": 5.8, "y_m": 5, "id": "<b>x</b>"}, (9, 6)]))
    gain = plain_slot.los(user.scenario, [(5.8, 5), (9, 6)])[0]
    s = plain_slot.amplitudes(user.scenario, gain)
    inverse = np.linalg.inv(s)
    text = details_after_click(user, (6.9, 5))
    assert user.selected == {"A1", "A2", "<b>x</b>", "U2"}
    phi_ua = 1e6 / np.linalg.norm(inverse, axis=1).max()
    for figure in (
        f"{phi_ua:.4g} µA",
        f"{np.linalg.cond(s):.4g}",
        "A1 100%",
        f"{inverse[0, 1] / 1e3:.3g}",
        "<b>x</b>",
    ):
        assert figure in text


@pytest.mark.slow
def test_two_schemes_side_by_side_share_the_slot(user):
    panel = user.window.room_panel
    panel.beside.activated.emit(panel.beside.findText("Beside fr2"))
    user.press("PgDown", "PgDown")
    user.settle()
    user.wait_until(lambda: panel.other_mapper.floor_map and not panel.other_mapper.is_busy)
    other = user.player.other.scene.frame
    assert (
        other.record.received.rate_mbps.tolist()
        == list(vlcgui.slots(user.scenario, "fr2"))[2].rate_mbps.tolist()
    )
    assert [label.text().split(":")[0] for label in panel.titles] == ["Greedy", "Frequency reuse 2"]
    assert panel.other_view.isVisible()


@pytest.mark.slow
def test_walk_mode_moves_the_ues_visibly_and_leaves_trails(user):
    user.press("W", "PgDown", "PgDown", "PgDown", "PgDown")
    user.settle()
    start, now = np.array([4.5, 3.8]), user.player.scene.points_m["ues", "U1"]
    assert np.linalg.norm(now - start) == pytest.approx(0.8)
    trail = [s for s in user.window.room.canvas.shapes if isinstance(s, Line) and not s.ends]
    assert (trail[0].start, trail[1].end) == (now, tuple(start))
    assert user.window.menus.actions["walk"].isChecked()


@pytest.mark.slow
def test_the_keys_play_again_after_a_value_is_entered(user):
    user.type_into(user.window.properties.scenario_form.inputs["room.width_m"], "14")
    user.press("PgDown")
    user.settle()
    assert user.player.frame.index == 1


def test_resetting_the_panels_keeps_the_windows_size(user):
    size = user.window.size()
    user.window.docks.reset()
    user.wait_for_timers()
    assert user.window.size() == size
