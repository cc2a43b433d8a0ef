"""Watches a real window, of this checkout or of the release."""

import cmath
import tempfile
import time


class Watch:
    """A real window, with a count of the room's paints and the longest gap in the event loop."""

    def __init__(self, scenario, is_designing=False):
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
        settings = QSettings(f"{self._folder.name}/s.ini", QSettings.Format.IniFormat)
        settings.setValue("arrangement", "Design" if is_designing else "Explain")
        self.window = MainWindow(scenario, settings)
        self.window.show()
        self._pulse = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._pulse.timeout.connect(self._beat)
        self._pulse.start()
        self.reset()

    def reset(self):
        self._since_s = self._last_s = time.perf_counter()
        self._paints = 0
        self._stall_s = 0.0

    def _painted(self):
        self._paints += 1

    def _beat(self):
        now_s = time.perf_counter()
        self._stall_s = max(self._stall_s, now_s - self._last_s)
        self._last_s = now_s

    def run_until(self, condition):
        from PySide6.QtCore import QEventLoop, QTimer

        loop = QEventLoop()
        poll = QTimer(interval=5)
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
            lambda: window.mapper.floor_map and not (window.player.is_busy or window.mapper.is_busy)
        )

    def drag_in_a_circle(self, start_m, radius_m, seconds):
        """Then drops it. Returns the figures of the drag."""
        from PySide6.QtCore import QPointF, Qt
        from PySide6.QtTest import QTest

        room = self.window.room
        mapper = self.window.mapper
        maps = {}
        button = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)

        def hand():
            at_m = complex(*start_m) + cmath.rect(radius_m, 2 * self.seconds) - radius_m
            return room.to_px.map(QPointF(at_m.real, at_m.imag)).toPoint()

        self.reset()
        QTest.mousePress(room.viewport(), *button, hand())
        while self.seconds < seconds:
            QTest.mouseMove(room.viewport(), hand())
            self.run_for(0.008)
            if mapper.floor_map:
                maps[id(mapper.floor_map.scenario)] = mapper.floor_map.scenario
        figures = f"{self.figures()}, {len(maps) / self.seconds:.0f} maps/s"
        QTest.mouseRelease(room.viewport(), *button, hand())
        self.reset()
        return figures

    @property
    def seconds(self):
        return time.perf_counter() - self._since_s

    def figures(self):
        return f"{self._paints / self.seconds:.0f} frames/s, longest stall {self._stall_s * 1e3:.0f} ms"

    def close(self):
        self.window.document.history.setClean()
        self.window.close()
