"""The first screen: the ways to begin, the example rooms and the recent files."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QAbstractButton, QBoxLayout, QMainWindow, QSizePolicy, QWidget

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.scene import scene_of_lamps
from vlcgui.drawing.shapes import Drawing, Label, Shape
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.widgets.basics import enlarged, faint_label, plain_label, scrolling, stack
from vlcgui.gui.widgets.painting import paint_shapes
from vlcgui.scenario.examples import ROOMS, TO_WATCH, WORKED_EXAMPLE, Example
from vlcgui.scenario.file import example_files, load_scenario

_WHAT_IT_IS = "Plan and study rooms whose lamps carry data (LiFi)."
_WIDEST_PX = 1180  # of the page's content
_PADDING_PX = 12  # inside a card
_PICTURE_PX = 112  # the height of an example's plan
_MOST_RECENT = 5  # files, which share one row


class Beginnings(NamedTuple):
    """What the page's cards do."""

    from_a_drawing: Callable[[], object]
    draw: Callable[[], object]
    choose_a_file: Callable[[], object]
    open_example: Callable[[str], object]
    open_file: Callable[[Path], object]
    recent_files: Callable[[], Sequence[Path]]


class StartPage(QWidget):
    """A page that covers all of its window but the menus. Esc puts it away."""

    def __init__(self, beginnings: Beginnings, appearance: Appearance, host: QMainWindow) -> None:
        super().__init__(host)
        self._beginnings = beginnings
        self._appearance = appearance
        self._host = host
        self.setAutoFillBackground(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._column = stack(self)
        self._cards: list[_Card] = []
        host.installEventFilter(self)
        self.hide()

    def offer(self) -> None:
        """Show the page, with the files that are recent now."""
        while (old := self._column.takeAt(0)) and (widget := old.widget()):
            widget.hide()
            widget.deleteLater()
        self._cards = []
        self._column.addWidget(scrolling(self._page()))
        self._cover()
        self.show()
        self.raise_()
        self.setFocus()

    def eventFilter(self, host: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest) and not self.isHidden():
            self._cover()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.hide()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            next((each for each in self._cards if each.hasFocus()), self._cards[0]).click()

    def focusNextPrevChild(self, is_forwards: bool) -> bool:
        """Keep Tab among the cards, and off the controls that they cover."""
        step = 1 if is_forwards else -1
        now = next((n for n, each in enumerate(self._cards) if each.hasFocus()), min(0, -step))
        self._cards[(now + step) % len(self._cards)].setFocus(Qt.FocusReason.TabFocusReason)
        return True

    def _cover(self) -> None:
        bar = self._host.menuBar()
        top_px = 0 if bar.isNativeMenuBar() else bar.sizeHint().height()
        self.setGeometry(self._host.rect().adjusted(0, top_px, 0, 0))
        self.raise_()

    def _page(self) -> QWidget:
        begin = self._beginnings
        watch = functools.partial(begin.open_example, WORKED_EXAMPLE.name)
        ways: list[tuple[str, str, Callable[[], object]]] = [
            ("Plan a room from a drawing", "Take it from a DXF plan.", begin.from_a_drawing),
            ("Draw a room", "Give its size, and say how it is used.", begin.draw),
            ("Watch the paper's scheme", "Its worked example, step by step.", watch),
            ("Open a room", "One that you have saved.", begin.choose_a_file),
        ]
        recent = [
            self._card(path.stem, str(path.parent), functools.partial(begin.open_file, path))
            for path in begin.recent_files()[:_MOST_RECENT]
        ]
        content = QWidget()
        content.setMaximumWidth(_WIDEST_PX)
        column = stack(
            content,
            enlarged(plain_label("vlcgui", is_bold=True), 2),
            faint_label(_WHAT_IT_IS),
            _row([self._card(*each, is_main=True) for each in ways]),
        )
        column.setSpacing(6)
        for heading, cards in (
            ("Recent", recent),
            ("Example rooms", [self._card_of(each) for each in ROOMS]),
            ("To watch, slot by slot", [self._card_of(each) for each in TO_WATCH]),
        ):
            if cards:
                column.addSpacing(10)
                column.addWidget(enlarged(plain_label(heading, is_bold=True), 1.15))
                column.addLayout(_row(cards))
        page = QWidget()
        middle = stack(None, None, content, None, across=True)
        middle.setStretch(1, 1000)
        stack(page, None, middle, None, None, margin=14)
        return page

    def _card_of(self, example: Example) -> "_Card":
        effect = functools.partial(self._beginnings.open_example, example.name)
        card = self._card(example.title, example.line, effect)
        if not example.is_to_watch:
            card.show_the_plan_of(example.name)
        return card

    def _card(
        self, title: str, line: str, effect: Callable[[], object], is_main: bool = False
    ) -> "_Card":
        card = _Card(title, line, is_main, self._appearance)
        card.clicked.connect(lambda: effect())
        self._cards.append(card)
        return card


def _row(cards: Sequence["_Card"]) -> QBoxLayout:
    row = stack(None, *cards, across=True)
    row.setSpacing(10)
    return row


class _Card(QAbstractButton):
    """A button with a title, a line below it, and perhaps a room's plan above."""

    def __init__(self, title: str, line: str, is_main: bool, appearance: Appearance) -> None:
        super().__init__()
        self._line = line
        self._is_main = is_main
        self._appearance = appearance
        self._example = ""
        self._is_first_paint = True
        self.setText(title.replace("&", "&&"))
        self._title = title
        self.setAccessibleDescription(line)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_the_plan_of(self, example: str) -> None:
        self._example = example

    def sizeHint(self) -> QSize:
        words_px = 3 * self.fontMetrics().lineSpacing() + 2 * _PADDING_PX
        return QSize(100, words_px + (_PICTURE_PX + _PADDING_PX // 2 if self._example else 0))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._appearance.theme
        is_lit = self.underMouse() or self.hasFocus()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.ink if is_lit else theme.rule))
            fill = QColor(theme.accent if self._is_main else theme.paper)
            painter.setBrush(fill.lighter(112) if is_lit else fill)
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
            inside = self.rect().adjusted(_PADDING_PX, _PADDING_PX, -_PADDING_PX, -_PADDING_PX)
            if self._example:
                self._paint_the_plan(painter, inside)
                inside.adjust(0, _PICTURE_PX + _PADDING_PX // 2, 0, 0)
            font = painter.font()
            font.setBold(True)
            font.setPointSizeF(font.pointSizeF() * (1.25 if self._is_main else 1))
            painter.setFont(font)
            painter.setPen(QColor(theme.paper if self._is_main else theme.ink))
            metrics = painter.fontMetrics()
            title = metrics.elidedText(self._title, Qt.TextElideMode.ElideRight, inside.width())
            painter.drawText(inside, Qt.AlignmentFlag.AlignTop, title)
            inside.adjust(0, metrics.lineSpacing() + 2, 0, _PADDING_PX // 2)
            painter.setFont(self.font())
            painter.setPen(QColor(theme.paper if self._is_main else theme.faint))
            painter.drawText(inside, Qt.TextFlag.TextWordWrap, self._line)

    def _paint_the_plan(self, painter: QPainter, inside: QRect) -> None:
        """Paint the example's plan. The first time is skipped, so that the window shows at once."""
        if self._is_first_paint:
            self._is_first_paint = False
            QTimer.singleShot(0, self, self.update)
            return
        plan, px_per_m = _plan_of(self._example, self._appearance.theme, inside.width())
        left_px = inside.center().x() - px_per_m * plan.width / 2
        foot_px = inside.top() + (_PICTURE_PX + px_per_m * plan.height) / 2
        painter.save()
        paint_shapes(painter, QTransform(px_per_m, 0, 0, -px_per_m, left_px, foot_px), plan.shapes)
        painter.restore()


@functools.lru_cache(2 * len(ROOMS))
def _plan_of(example: str, theme: Theme, width_px: int) -> tuple[Drawing, float]:
    """Return an example's room with its lamps and without text, and its pixels per metre."""
    scenario = load_scenario(example_files()[example])
    px_per_m = min(width_px / scenario.room.width_m, _PICTURE_PX / scenario.room.depth_m)
    plan = room_drawing(scene_of_lamps(scenario), theme, px_per_m, with_schedule=False)
    shapes: list[Shape] = [each for each in plan.shapes if not isinstance(each, Label)]
    return Drawing(plan.width, plan.height, shapes), px_per_m
