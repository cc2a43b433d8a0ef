"""Works the window as a person does: with mouse, drop and key events."""

from pathlib import Path

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMessageBox

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.document, self.player, self.mapper = window.document, window.player, window.mapper
        self.schemes, self.editor = window.schemes, window.editor
        self.floor = window.room.viewport()

    @property
    def scenario(self):
        return self.document.scenario

    @property
    def selected(self):
        return {name for _, name in self.document.selection}

    def load(self, scenario):
        self.document.replace(scenario, None)
        self.settle()

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def let_it_paint(self):
        QApplication.sendPostedEvents()
        QApplication.processEvents()

    def wait_for_timers(self):
        """Until what was put off for a moment, such as a layout or a repaint, has been done."""

        def is_done():
            self.let_it_paint()
            timers = self.window.findChildren(QTimer)
            return not any(each.isActive() and each.isSingleShot() for each in timers)

        self.wait_until(is_done)

    def settle(self):
        self.wait_until(
            lambda: self.player.is_ready and not (self.player.is_busy or self.mapper.is_busy)
        )

    def focus_room(self):
        self.window.activateWindow()
        self.window.room.setFocus()
        self.wait_until(self.window.room.hasFocus)

    def px(self, point_m):
        return self.window.room.to_px.map(QPointF(*point_m)).toPoint()

    def click(self, point_m, modifier=PLAIN):
        QTest.mouseClick(self.floor, LEFT, modifier, self.px(point_m))

    def hover(self, point_m):
        QTest.mouseMove(self.floor, self.px(point_m))

    def drag(self, start_m, end_m, release=True):
        start, end = self.px(start_m), self.px(end_m)
        QTest.mousePress(self.floor, LEFT, PLAIN, start)
        for step in range(1, 5):
            QTest.mouseMove(self.floor, start + (end - start) * step / 4)
        if release:
            QTest.mouseRelease(self.floor, LEFT, PLAIN, end)

    def release(self, point_m):
        QTest.mouseRelease(self.floor, LEFT, PLAIN, self.px(point_m))

    def drop(self, mime, point_m):
        """Through the top-level window, so that Qt itself finds the widget that takes it."""
        at = self.floor.mapTo(self.window, self.px(point_m))
        for event in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
            sent = event(at, Qt.DropAction.CopyAction, mime, LEFT, PLAIN)
            QApplication.sendEvent(self.window.windowHandle(), sent)

    def press(self, *keys):
        for key in keys:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))

    def type_into(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Backspace)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def will_choose_file(self, path: Path):
        def answer(dialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        self._when_shown(QFileDialog, answer)

    def will_fill_in(self, kind, **texts):
        """Types without pressing Enter, and then clicks OK."""

        def answer(dialog):
            for name, text in texts.items():
                dialog.form.inputs[name].setFocus()
                dialog.form.inputs[name].selectAll()
                QTest.keyClicks(dialog.form.inputs[name], text)
            QTest.mouseClick(dialog.buttons.buttons()[0], LEFT)

        self._when_shown(kind, answer)

    def push(self, text, within=None):
        """The visible button with that text."""
        buttons = (within or self.window).findChildren(QAbstractButton)
        (button,) = (
            b for b in buttons if b.isVisible() and b.text().replace("&", "").strip("…") == text
        )
        QTest.mouseClick(button, LEFT)

    def wait_for_the_verdict(self):
        self.wait_until(lambda: self.player.is_ready and not self.window.judge.is_busy)
        return self.window.judge.findings.current.verdict

    def will_answer(self, button):
        self._when_shown(QMessageBox, lambda box: box.button(button).click())

    def will_click(self, text):
        """Returns a list that gets the text of the question."""
        asked = []

        def answer(box):
            asked.append(box.text())
            next(each for each in box.buttons() if each.text().replace("&", "") == text).click()

        self._when_shown(QMessageBox, answer)
        return asked

    def read_error(self):
        self.wait_until(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox))
        box = QApplication.activeModalWidget()
        text = box.text()
        box.accept()
        return text

    def _when_shown(self, kind, answer):
        def look():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, kind):
                answer(dialog)
            else:
                QTimer.singleShot(10, self.window, look)

        QTimer.singleShot(0, self.window, look)
