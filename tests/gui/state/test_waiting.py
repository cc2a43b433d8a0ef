import threading

import pytest
from PySide6.QtTest import QTest

import vlcgui
from tests.support.rooms import room
from tests.support.user import LEFT
from vlcgui import _kernel_cache
from vlcgui._checkpoint import checkpoint
from vlcgui.gui.state import compiler, engine_loader
from vlcgui.gui.widgets.notice import Notice
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.kernel_sets import KERNEL_SETS
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker


def wait_for(event):
    while not event.wait(0.01):
        checkpoint()


@pytest.fixture
def slow_compiler(monkeypatch):
    """Nothing is in its cache, and each set takes until `finish` is set. Lists what it starts."""
    started, finish = [], threading.Event()

    class Pool:
        def __init__(self, _, is_background):
            self.is_background = is_background

        def __enter__(self):
            return self

        def __exit__(self, *_):
            pass

        def start(self, prepare):
            started.append((*prepare.args, self.is_background))
            wait_for(finish)

    monkeypatch.setattr(compiler, "WorkerPool", Pool)
    monkeypatch.setattr(_kernel_cache, "is_compiled", lambda name: name == "core")
    monkeypatch.setattr(engine_loader, "_loaded", {"core"})
    monkeypatch.setattr(engine_loader, "compiler", compiler.Compiler())
    yield started, finish
    engine_loader.compiler.stop()


@pytest.mark.slow
def test_what_is_waited_for_goes_first_and_is_named_through_an_edit(user, slow_compiler):
    started, finish = slow_compiler
    engine_loader.compiler.compile_all_in_spare_time()
    user.wait_until(lambda: started)
    user.schemes.watch(find_scheme("refined"))
    notices = (user.window.notice, user.window.graph.findChild(Notice))
    for _ in range(2):
        user.wait_for_timers()
        with user.qtbot.waitSignal(user.window.waiting._poll.timeout, timeout=120_000):
            pass
        user.wait_until(lambda: all("Compiling the scheme refined" in n.text() for n in notices))
        user.drag((3, 3), (3, 5))
    assert started == [("real-rooms", True), ("refined", False)]
    finish.set()
    user.settle()
    rest = [(name, True) for name in KERNEL_SETS if name not in ("core", "refined")]
    user.wait_until(lambda: len(started) == 2 + len(rest))
    user.wait_until(lambda: not any(each.isVisible() for each in notices))
    assert started[2:] == rest


def test_a_maps_figures_are_marked_until_it_is_final(user, monkeypatch):
    line, go_on, make = user.window.room_panel.coverage, threading.Event(), MapMaker.make
    user.window.room_panel.layer.setCurrentText(ILLUMINANCE.title)
    user.settle()
    assert "about" not in line.text()

    def held_up(maker, *given, **named):
        floor = make(maker, *given, **named)
        if floor.is_fine:
            wait_for(go_on)
        return floor

    monkeypatch.setattr(MapMaker, "make", held_up)
    user.editor.set_field("room.wall_reflectance", 0.3)
    assert "(out of date)" in line.text()
    user.wait_until(
        lambda: "(still settling)" in line.text() and user.window.status.cancel.isVisible()
    )
    assert "mean about" in line.text()
    QTest.mouseClick(user.window.status.cancel, LEFT)
    user.settle()
    assert "(only a draft)" in line.text()
    go_on.set()
    user.press("Home")
    user.wait_until(lambda: "(" not in line.text())
    assert line.isEnabled()


@pytest.mark.slow
def test_with_later_bounces_a_drag_shows_a_marked_draft_and_the_drop_the_true_slot(user):
    user.load(user.scenario.with_fields({"room.bounces": 3, "room.wall_reflectance": 0.8}))
    user.drag((3, 3), (3, 5), release=False)
    user.wait_until(
        lambda: user.mapper.floor_map and user.mapper.floor_map.scenario == user.scenario
    )
    user.settle()
    assert user.player.scene.frame.is_draft
    assert (user.mapper.doubt, user.player.frame) == ("still settling", None)
    assert "draft" in user.window.timeline.caption.text()
    user.release((3, 5))
    user.settle()
    assert user.mapper.doubt == ""
    assert (
        user.player.frame.record.channel.reflected_gain == vlcgui.channel(user.scenario).reflected
    ).all()


@pytest.mark.slow
def test_while_the_engine_compiles_nothing_shows_the_previous_room(user, slow_compiler):
    _, finish = slow_compiler
    assert user.mapper.floor_map is not None
    user.window.room_panel.layer.setCurrentText("Illuminance")
    user.settle()
    real = room([(1, 1)], room={"width_m": 4, "depth_m": 3, "ceiling_reflectance": 0.7})
    user.document.apply("Another room", real)
    assert user.mapper.floor_map is None
    user.wait_for_timers()
    user.schemes.set_beside(find_scheme("ufr"))
    assert user.player.other.scene.scenario == real
    finish.set()
    user.settle()
