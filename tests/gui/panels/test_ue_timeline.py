from types import SimpleNamespace

from PySide6.QtCore import QPoint, Qt

from tests.support.rooms import room, room_in_use
from vlcgui.gui.state import player
from vlcgui.gui.state.player import REAL_TIME


def test_a_click_on_a_handover_goes_to_its_slot_and_its_steps(open_window):
    user = open_window(room_in_use(run__slots=300))
    panel = user.window.ue_timeline
    user.settle()
    user.wait_until(lambda: panel.blocks[0][0].edges[-1] == 300)  # without being played
    assert user.player.frame.index == 0
    track, block = panel.blocks[0]
    assert (track.ue, track.edges[-1]) == (0, 300)
    user.schemes.watch(next(each for each in user.schemes.available if each.name == "ufr"))
    user.settle()
    user.wait_until(lambda: panel.blocks[0][0].edges[-1] == 300)
    place = QPoint(round(block.x_of(154)), round(block.middle))
    user.qtbot.mouseClick(panel.viewport(), Qt.MouseButton.LeftButton, pos=place)
    user.settle()
    assert "U1 is in the gap of a handover" in user.window.timeline.caption.text()
    assert "U1 moves to A2" in user.window.timeline.caption.text()
    assert panel.blocks[0][0].edges[-1] == 300  # going back forgets nothing
    user.document.select([("ues", "U2")])
    assert (panel.blocks[0][0].ue, panel.choice.currentText()) == (1, "U2")
    user.window.docks["Summary"].raise_()
    table = user.window.summary.table
    user.wait_until(table.columnCount)
    assert table.verticalHeaderItem(3).text() == "Handovers"
    results = user.player.frame.results
    assert table.item(3, list(results).index("ufr")).text() == "0.50"  # one of the two UEs
    user.load(room([(5, 5)], [(5, 5)]))
    assert not panel.isVisible()


def test_real_time_follows_the_clock(open_window, monkeypatch):
    clock = SimpleNamespace(now_s=100.0)
    monkeypatch.setattr(player, "time", SimpleNamespace(monotonic=lambda: clock.now_s))
    user = open_window(room_in_use(traffic={}))
    user.settle()
    user.player.set_speed(REAL_TIME)
    user.player.play()
    clock.now_s += 0.201
    user.wait_until(lambda: user.player.frame.index == 100)
    clock.now_s += 60  # after a stall, it goes on from half a second ahead, and does not race
    user.wait_until(lambda: user.player.frame.index > 340 and not user.player.is_busy)
    assert user.player.index in (350, 351)


def test_real_time_shows_slots_in_which_the_followed_ue_gets_data(open_window, monkeypatch):
    clock = SimpleNamespace(now_s=100.0)
    monkeypatch.setattr(player, "time", SimpleNamespace(monotonic=lambda: clock.now_s))
    user = open_window(room_in_use(ues=[(2, 2)], traffic={"kind": "stream", "rate_mbps": 1}))
    user.settle()
    user.player.set_speed(REAL_TIME)
    user.player.play()
    for due in (50, 103, 157):
        clock.now_s = 100.001 + due / 500
        user.wait_until(lambda due=due: user.player.frame.index >= due)
        assert user.player.frame.index < due + 10
        assert user.player.frame.record.received.rate_mbps[0] > 0
