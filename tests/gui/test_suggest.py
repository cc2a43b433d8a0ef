"""The dialog that suggests a layout, where no layout passes."""

import pytest

from tests.support.rooms import room
from vlcgui.gui.dialogs.suggest.dialog import SuggestDialog

pytestmark = pytest.mark.slow


def test_a_remedy_is_taken_with_its_layout_in_one_click_and_undone_with_one(open_window):
    crowded = room(
        [{"x_m": 1, "y_m": 1, "z_m": 3, "power_w": 12}],
        room={"width_m": 6, "depth_m": 4.8, "height_m": 3, "wall_reflectance": 0.6},
        random_ues=12,
        requirements={"throughput_mbps": 15},
        link={"model": "practical"},
        scheme="ufr",
    )
    user = open_window(crowded, is_designing=True)
    user.push("Suggest")
    dialog = user.window.findChild(SuggestDialog)
    user.push("Search", dialog)
    user.wait_until(lambda: not dialog.task.is_running)
    assert dialog.free.heading.text().endswith("fails")
    assert "of 12 people get 15 Mbit/s" in dialog.free.words.text()
    assert dialog.free.map.floor_map.remark in dialog.free.words.text()

    row = dialog.remedies.rows[0]
    user.push("Apply", row)
    assert user.scenario == row.remedy.scenario
    assert user.wait_for_the_verdict().passed
    user.document.history.undo()
    assert user.scenario == crowded


def test_low_lamps_get_a_hint_and_fewer_do_at_another_height(open_window):
    spot = {"x_m": 1, "y_m": 1, "z_m": 1.9, "luminous_flux_lm": 2500, "semi_angle_deg": 35}
    size = {"width_m": 4.8, "depth_m": 3.6, "wall_reflectance": 0.5}
    user = open_window(room([spot], room=size, lighting__target_lx=300), is_designing=True)
    user.push("Suggest")
    dialog = user.window.findChild(SuggestDialog)
    found = []
    for height in ("", "3"):
        user.type_into(dialog.form.inputs["z_m"], height)
        if not dialog.task.is_running:
            user.push("Search", dialog)
        user.wait_until(lambda: not dialog.task.is_running)
        found.append((dialog.free.map.scenario.aps, "hang above" in dialog.free.words.text()))
    (low, was_hinted), (high, is_hinted) = found
    assert (was_hinted, is_hinted) == (True, False)
    assert len(high) < len(low)
    assert {ap.z_m for ap in high} == {3}


def test_an_offer_tells_its_watts_and_price_and_the_glare_gets_a_chart(open_window):
    panel = {"x_m": 1, "y_m": 1, "size_m": (0.6, 0.6), "input_w": 50, "price": 80}
    size = {"width_m": 3, "depth_m": 2.4, "wall_reflectance": 0.6}
    user = open_window(room([panel], room=size, lighting={"task": "store"}), is_designing=True)
    user.push("Suggest")
    dialog = user.window.findChild(SuggestDialog)
    assert sum(chart.isVisible() for chart in dialog.charts) == 3
    user.push("Search", dialog)
    user.wait_until(lambda: not dialog.task.is_running)
    count = len(dialog.free.map.scenario.aps)
    costs = f"{50 * count} W ({50 * count / 7.2:.1f} W/m²) and cost {80 * count}."
    assert costs in dialog.free.words.text()
    assert sum(chart.isVisible() for chart in dialog.charts) == 4
