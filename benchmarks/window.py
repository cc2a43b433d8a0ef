"""The window's frame rates and stalls. Each part runs in a process of its own."""

import math
import os
import subprocess
import sys
import tempfile
import time

from benchmarks.measure import ROOT, report

# Both quit at their first paint. Ours is the real entry point.
AT_FIRST_PAINT = """
import os, pyqtgraph
paint = pyqtgraph.PlotWidget.paintEvent
pyqtgraph.PlotWidget.paintEvent = lambda *event: (paint(*event), os._exit(0))
"""
BARE = "app = pyqtgraph.mkQApp(); plot = pyqtgraph.PlotWidget(); plot.show(); app.exec()"
OURS = "from vlcgui.cli import main; main([])"


def start_up():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the libraries have their bytecode too
    seconds = {BARE: [], OURS: []}
    for script in [BARE, OURS] * 7:
        started_s = time.perf_counter()
        subprocess.run([sys.executable, "-c", AT_FIRST_PAINT + script], cwd=ROOT, check=True)
        seconds[script].append(time.perf_counter() - started_s)
    bare_s, ours_s = min(seconds[BARE]), min(seconds[OURS])
    report("start to a painted window", f"{ours_s:.2f} s, {ours_s / bare_s:.2f} times a bare one")


class Watch:
    """A real window, with a count of the room's paints and the longest gap in the event loop."""

    def __init__(self, scenario):
        from PySide6.QtCore import QSettings, Qt, QTimer
        from PySide6.QtWidgets import QApplication

        from vlcgui.gui.application import keep_fluid
        from vlcgui.gui.editor.room_view import RoomView
        from vlcgui.gui.window import MainWindow

        self.app = QApplication.instance() or QApplication([])
        self.app.setStyle("Fusion")
        self._collector = keep_fluid()
        paint = RoomView.paintEvent
        RoomView.paintEvent = lambda *event: (paint(*event), self._painted())[0]
        self._folder = tempfile.TemporaryDirectory()
        self.window = MainWindow(
            scenario, QSettings(f"{self._folder.name}/s.ini", QSettings.Format.IniFormat)
        )
        self.window.show()
        self._pulse = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._pulse.timeout.connect(self._beat)
        self._pulse.start()
        self.reset()

    def reset(self):
        self._since_s = self._last_s = time.perf_counter()
        self._paints, self._stall_s = 0, 0.0

    def _painted(self):
        self._paints += 1

    def _beat(self):
        now_s = time.perf_counter()
        self._stall_s, self._last_s = max(self._stall_s, now_s - self._last_s), now_s

    def run_until(self, condition):
        from PySide6.QtCore import QEventLoop, QTimer

        loop, poll = QEventLoop(), QTimer(interval=5)
        poll.timeout.connect(lambda: condition() and loop.quit())
        poll.start()
        loop.exec()
        poll.stop()

    def run_for(self, seconds):
        end_s = time.perf_counter() + seconds
        self.run_until(lambda: time.perf_counter() > end_s)

    def settle(self):
        window = self.window
        self.run_until(
            lambda: window.mapper.floor and not (window.player.is_busy or window.mapper.is_busy)
        )

    @property
    def seconds(self):
        return time.perf_counter() - self._since_s

    def figures(self):
        return f"{self._paints / self.seconds:.0f} frames/s, longest stall {self._stall_s * 1e3:.0f} ms"

    def close(self):
        self.window.document.history.setClean()
        self.window.close()


def paper_grid(**fields):
    import vlcgui

    return vlcgui.load_scenario("paper-grid").with_fields(fields)


def first_start():
    watch = Watch(paper_grid())
    watch.run_for(0.5)
    watch.reset()
    watch.settle()
    report(
        "the very first start",
        f"ready after {watch.seconds + 0.5:.1f} s; {watch.figures().split(', ')[1]}",
    )
    watch.close()


def drag():
    from PySide6.QtCore import QPointF, Qt
    from PySide6.QtTest import QTest

    watch = Watch(paper_grid())
    watch.settle()
    room, mapper, maps = watch.window.room, watch.window.mapper, []
    mapper.changed.connect(lambda: maps.append(0))
    button = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)

    def hand():
        angle = 2 * watch.seconds
        return room.to_px.map(QPointF(4.625 + math.cos(angle), 5.625 + math.sin(angle))).toPoint()

    watch.reset()
    QTest.mousePress(room.viewport(), *button, hand())
    while watch.seconds < 4:
        QTest.mouseMove(room.viewport(), hand())
        watch.run_for(0.008)
    report("dragging an AP", f"{watch.figures()}, {len(maps) / watch.seconds:.0f} maps/s")
    QTest.mouseRelease(room.viewport(), *button, hand())
    watch.reset()
    watch.run_until(
        lambda: mapper.floor.is_fine and mapper.floor.scenario == watch.window.document.scenario
    )
    report("the fine map after the drop", f"{watch.seconds * 1e3:.0f} ms")
    watch.close()


def _play(watch, what, speed):
    watch.window.toolbar.speed.setCurrentText(speed)
    watch.window.player.play()
    watch.run_for(0.5)
    watch.reset()
    watch.run_for(4)
    report(what, watch.figures())
    watch.window.player.stop()


def play():
    from vlcgui.gui.dialogs.sweep import SweepDialog

    watch = Watch(paper_grid(**{"run.snapshots": 5000}))
    watch.settle()
    _play(watch, "playing 100 slots/s", "100 slots/s")
    _play(watch, "playing at the fastest", "Fastest")
    watch.window.studies.sweep()
    watch.window.findChild(SweepDialog).run_button.click()
    _play(watch, "playing beside a sweep", "100 slots/s")
    watch.close()


def large_room():
    from benchmarks.engine import ten_times_the_room

    watch = Watch(ten_times_the_room())
    watch.settle()
    _play(watch, "playing 160 APs, 250 UEs", "25 slots/s")
    watch.close()


def soak():
    import psutil

    watch = Watch(paper_grid(**{"run.snapshots": 200}))
    watch.settle()
    player, sizes_mb = watch.window.player, {}
    for index in range(5001):  # every slot is shown
        player.seek(index)
        watch.run_until(lambda index=index: player.frame.index == index)
        sizes_mb[index] = psutil.Process().memory_info().rss / 2**20
    report(
        "5,000 slots shown", ", ".join(f"{sizes_mb[n]:.0f} MB at {n:,}" for n in (1000, 3000, 5000))
    )
    watch.close()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
