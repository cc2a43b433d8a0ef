"""The list of Design's steps, with the button for the next one."""

import functools
from collections.abc import Callable

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QPushButton, QWidget

from vlcgui.drawing.verdict import MARKS
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.design_steps import DesignStep, DesignSteps, StepState
from vlcgui.gui.widgets.basics import as_the_main_button, stack

_MARK_PX = 20  # across the circle with a step's number
_GAP_PX = 7
_TINT = "30"  # the opacity of the accent behind the step on show, in hexadecimal


class StepList(QWidget):
    """A button for each step. `run` carries out a command by its name."""

    def __init__(
        self, steps: DesignSteps, appearance: Appearance, run: Callable[[str], object]
    ) -> None:
        super().__init__()
        self._steps = steps
        self._run = run
        self.buttons = {step: _StepButton(step, appearance) for step in DesignStep}
        self.next = as_the_main_button(QPushButton())
        self.next.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.next.clicked.connect(self._take_the_next)
        for step, button in self.buttons.items():
            button.clicked.connect(functools.partial(self._go_to, step))
        rows = stack(None, *self.buttons.values())
        rows.setSpacing(0)
        stack(self, rows, self.next, margin=6)
        steps.changed.connect(self._refresh)
        self._refresh()

    def _go_to(self, step: DesignStep, *_: object) -> None:
        self._steps.go_to(step)

    def _take_the_next(self) -> None:
        coming = self._steps.next_step
        if coming.step:
            self._steps.go_to(coming.step)
        if coming.command:
            self._run(coming.command)

    def _refresh(self) -> None:
        for step, button in self.buttons.items():
            button.show_state(self._steps.state_of(step), step is self._steps.current)
        coming = self._steps.next_step
        self.next.setText(coming.text)
        self.next.setEnabled(coming.step is not None)


class _StepButton(QAbstractButton):
    """A step's number or mark, its title, and how it stands."""

    def __init__(self, step: DesignStep, appearance: Appearance) -> None:
        super().__init__()
        self._number = list(DesignStep).index(step) + 1
        self._appearance = appearance
        self.state = StepState("", None)
        self._is_current = False
        self.setText(step.value)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def show_state(self, state: StepState, is_current: bool) -> None:
        if (state, is_current) != (self.state, self._is_current):
            self.state = state
            self._is_current = is_current
            self.setAccessibleDescription(state.summary)
            self.setToolTip(state.summary)
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, max(_MARK_PX, self.fontMetrics().height()) + 10)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._appearance.theme
        is_done = self.state.is_done
        colour = QColor({True: theme.good, False: theme.warning, None: theme.faint}[is_done])
        centred = Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.accent) if self.hasFocus() else Qt.PenStyle.NoPen)
            if self._is_current:
                painter.setBrush(QColor(f"#{_TINT}{theme.accent[1:]}"))
            elif self.underMouse():
                painter.setBrush(QColor(theme.paper))
            painter.drawRoundedRect(self.rect(), 5, 5)
            circle = QRect(_GAP_PX, (self.height() - _MARK_PX) // 2, _MARK_PX, _MARK_PX)
            painter.setPen(QPen(colour, 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush if is_done is None else colour)
            painter.drawEllipse(circle)
            font = painter.font()
            font.setBold(True)
            painter.setFont(font)
            painter.setPen(colour if is_done is None else QColor(theme.paper))
            mark = str(self._number) if is_done is None else MARKS[is_done]
            painter.drawText(circle, Qt.AlignmentFlag.AlignCenter, mark)
            words = self.rect().adjusted(circle.right() + _GAP_PX, 0, -2, 0)
            painter.setPen(QColor(theme.ink))
            painter.drawText(words, centred, self.text())
            words.adjust(painter.fontMetrics().horizontalAdvance("Report") + _GAP_PX, 0, 0, 0)
            painter.setFont(self.font())
            elide = Qt.TextElideMode.ElideRight
            summary = self.fontMetrics().elidedText(self.state.summary, elide, words.width())
            painter.drawText(words, centred, summary)
