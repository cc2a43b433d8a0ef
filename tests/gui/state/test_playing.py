import math
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

import vlcgui
from tests.support.rooms import room
from tests.support.user import LEFT, PLAIN
from vlcgui.drawing.shapes import Marker
from vlcgui.gui.state import player as player_module
from vlcgui.schemes import greedy
from vlcgui.simulation.maps.layers import LAYERS

pytestmark = pytest.mark.slow

ENDLESS = vlcgui.load_scenario("paper-grid").with_fields({"run.snapshots": 100_000})


def on_show(user):
    window = user.window
    user.settle()
    return (
        window.timeline.title.text(),
        window.timeline.caption.text(),
        window.timeline.position.text(),
        window.status.figures.text(),
        window.room.canvas.shapes,
        window.graph.canvas.shapes,
        user.mapper.floor_map.values.tobytes(),
    )


def play_fast(user):
    user.window.toolbar.speed.setCurrentText("Fastest")
    user.press("Space")
    user.wait_until(lambda: user.player.frame and user.player.frame.index > 60)


def test_playing_to_the_end_gives_the_command_lines_numbers(user):
    user.load(
        user.scenario.with_fields(
            {"random_ues": 6, "mobility.speed_m_per_s": 1, "room.wall_reflectance": 0.8}
        )
    )
    user.window.toolbar.speed.setCurrentText("100 slots/s")
    user.press("Space")
    user.wait_until(lambda: not user.player.is_playing)
    user.settle()
    results = {name: result.to_dict() for name, result in user.player.frame.results.items()}
    assert results == vlcgui.run(user.scenario).to_dict()["schemes"]
    assert list(user.window.cdf.plot.lines) == ["greedy", "mwm", "ufr", "fr2"]
    x, _ = user.window.cdf.plot.lines["ufr"].getData()
    assert x.max() == user.player.frame.results["ufr"].snapshot_throughput_mbps.max()


def test_steps_have_names_and_going_back_shows_what_was_shown(user):
    user.load(user.scenario.with_fields({"ues.1.y_m": 1}))
    seen = [on_show(user)]
    for _ in range(11):
        user.press("Right")
        seen.append(on_show(user))
    assert [title.split("\n")[1] for title, *_ in seen[1:10]] == [
        "Links and components",
        "Priorities",
        "Initial selection",
        "Tentative clusters",
        "Expansion",
        "Cooperation and clusters",
        "Zero-forcing",
        "Rates and PF update",
        "Links and components",
    ]
    for earlier in reversed(seen[:-1]):
        user.press("Left")
        assert on_show(user) == earlier


def test_keys_pressed_before_the_engine_is_ready_are_not_lost(open_window):
    user = open_window(room([(3, 3)], [(3, 4)]))
    user.press("Right", "Right")
    user.settle()
    assert user.player.scene.step.title == "Priorities"


def test_paging_and_scrubbing_return_to_the_same_picture(user):
    user.load(vlcgui.load_scenario("paper-grid").with_fields({"room.wall_reflectance": 0}))
    user.press("PgDown", "PgDown", "PgDown")
    fourth = on_show(user)
    assert "slot 4 / 50" in fourth[2]
    slider = user.window.timeline.slider
    QTest.mouseClick(slider, LEFT, PLAIN, QPoint(slider.width() // 10, slider.height() // 2))
    user.settle()
    assert 200 < user.player.frame.index < 300
    for _ in range(40):  # further than any frame is kept
        user.press("PgUp")
        user.wait_until(lambda: not user.player.is_busy)
    slider.setValue(3)
    assert on_show(user) == fourth


def test_pause_holds_and_stop_rewinds(user):
    user.load(ENDLESS)
    play_fast(user)
    user.press("Space")
    user.settle()
    assert not user.player.is_playing
    assert user.player.frame.index == user.player.index > 60
    user.press("Home")
    user.settle()
    assert user.player.frame.index == 0


def test_cancel_gives_up_a_long_seek(user):
    user.load(ENDLESS)
    user.press("End")
    user.wait_until(user.window.status.cancel.isVisible)
    QTest.mouseClick(user.window.status.cancel, LEFT)
    user.settle()
    assert user.player.index == user.player.frame.index == 0


def test_an_edit_during_a_run_discards_the_stale_results(user):
    user.load(ENDLESS)
    play_fast(user)
    user.click((1.875, 13.125))
    user.press("Del")
    assert user.player.frame is None
    frames = []
    user.player.scene_changed.connect(lambda _: frames.append(user.player.scene.frame))
    user.wait_until(lambda: len(frames) > 3)
    assert {frame.scenario for frame in frames if frame} == {user.scenario}


def test_closing_during_a_run_ends_the_threads(user):
    user.load(ENDLESS)
    play_fast(user)
    assert user.window.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("vlcgui")]


def test_an_error_in_the_worker_is_a_message_and_the_app_goes_on(user, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(greedy, "choose", lambda _: 1 / 0)
        user.press("Space")
        user.wait_until(user.window.room_panel.message.isVisible)
    assert "ZeroDivisionError" in user.window.room_panel.message.text()
    assert not user.player.is_playing
    user.settle()
    user.press("PgDown")
    user.settle()
    assert user.player.frame.index == 1


def test_step_by_step_play_walks_through_the_story(user, monkeypatch):
    monkeypatch.setattr(player_module, "_STEP_MS", 1)
    user.load(user.scenario.with_fields({"run.snapshots": 1, "run.slots": 1}))
    steps = []
    user.player.scene_changed.connect(lambda _: steps.append(user.player.scene.step))
    user.window.toolbar.speed.setCurrentText("Step by step")
    user.press("Space")
    user.wait_until(lambda: not user.player.is_playing)
    titles = [step.title for step in user.player.frame.record.story]
    assert list(dict.fromkeys(step.title for step in steps if step)) == titles


def test_another_scheme_shows_the_same_slot(user):
    user.press("PgDown")
    box = user.window.toolbar.scheme
    box.setCurrentText("Frequency reuse 2")
    user.settle()
    frame = user.player.frame
    assert (frame.scheme.name, frame.index, frame.record.sent.band_count) == ("fr2", 1, 2)


def test_hovering_reads_the_map_and_is_shared_between_panels(user):
    user.hover((4, 2))
    x_m, y_m = user.window.room.point_m(QPointF(user.px((4, 2))))
    sinr_db = 10 * math.log10(next(vlcgui.slots(user.scenario)).sinr_at([(x_m, y_m)]).item())
    assert f"SINR {sinr_db:.1f} dB" in user.window.status.readout.text()
    graph = user.window.graph
    node = next(s for s in graph.canvas.shapes if isinstance(s, Marker) and s.key == ("ues", "U1"))
    user.wait_until(lambda: not user.window.room.canvas.is_moving)
    plain = user.window.room.grab().toImage()
    QTest.mouseMove(graph.viewport(), QPointF(*node.at).toPoint())
    assert "U1: 2 APs in view" in user.window.status.readout.text()
    assert user.window.room.grab().toImage() != plain


@pytest.mark.parametrize(
    "scenario",
    [
        room(),
        room([(1, 1)]),
        room([], [(1, 1)]),
        room([(1, 1)], [(14, 14)]),
        room([(1, 1)], [(1, 1)] * 2),
    ],
    ids=["empty", "no UEs", "no APs", "no link", "one spot"],
)
def test_every_panel_and_layer_copes_with_a_bare_room(user, scenario):
    user.load(scenario)
    user.window.judge.resume()
    for number in range(len(LAYERS)):
        user.window.room_panel.layer.setCurrentIndex(number)
        user.press("Right")
        user.settle()
        if scenario.aps or not user.mapper.layer.is_of_trials:
            assert not np.isinf(user.mapper.floor_map.values).any()
        for dock in user.window.docks.values():
            dock.raise_()
            user.let_it_paint()
    assert user.window.room_panel.message.text() == ""
    assert user.player.frame.index == 0


def test_a_panel_catches_up_when_its_tab_is_chosen(user):
    def names(view):
        return {shape.key[1] for shape in view.canvas.shapes if getattr(shape, "key", None)}

    assert names(user.window.graph) == {"A1", "A2", "A3", "U1", "U2"}
    assert names(user.window.rates) == set()
    user.window.docks["Rates"].raise_()
    user.wait_until(lambda: names(user.window.rates) == {"U1", "U2"})
