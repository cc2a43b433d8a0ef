"""A panel that shows a drawing of the scene, and scrolls where that does not fit."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QTransform, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Drawing
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.widgets.basics import is_on_show
from vlcgui.gui.widgets.painting import Canvas, enlarge, paint_shapes
from vlcgui.scenario.editing.edits import Key

_FOCUS_MARGIN_PX = 30  # a drawing's focus is scrolled to the middle if it is nearer to an edge


class DrawingView(QAbstractScrollArea):
    """A view of `draw(scene, theme, width, height)`, sharing the room's hover and selection."""

    def __init__(
        self,
        draw: Callable[[Scene, Theme, float, float], Drawing],
        document: Document,
        source: SceneSource,
        appearance: Appearance,
    ) -> None:
        super().__init__()
        self._draw = draw
        self._document = document
        self._source = source
        self._appearance = appearance
        self.canvas = Canvas(self.viewport())
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(200, 110)
        self.viewport().setMouseTracking(True)
        source.scene_to_read.connect(self.redraw)
        appearance.changed.connect(self.redraw)
        document.hover_changed.connect(self.viewport().update)
        document.selection_changed.connect(self.viewport().update)

    @property
    def to_px(self) -> QTransform:
        """The transform from the drawing's coordinates to the viewport's pixels."""
        scale = self._appearance.theme.scale
        bars = (self.horizontalScrollBar(), self.verticalScrollBar())
        return QTransform.fromScale(scale, scale).translate(*(-bar.value() for bar in bars))

    def sizeHint(self) -> QSize:
        return QSize(440, 260)

    def redraw(self, animate: bool = False) -> None:
        """Draw the scene again for the present size, and scroll to the drawing's focus."""
        if not is_on_show(self):
            return
        # Laid out for a size that no scroll bar changes, or the two would chase each other.
        full = self.maximumViewportSize() / self._appearance.theme.scale
        bar_px = self.verticalScrollBar().sizeHint().width()
        scene = self._source.scene
        theme = self._appearance.theme
        drawing = self._draw(scene, theme, full.width(), full.height())
        is_wide = drawing.width > full.width() + 1
        is_tall = drawing.height > full.height() + 1
        width = full.width() - (bar_px if is_tall else 0)
        height = full.height() - (bar_px if is_wide else 0)
        if is_wide or is_tall:
            drawing = self._draw(scene, theme, width, height)
        for axis, (bar, shown, whole) in enumerate(
            (
                (self.horizontalScrollBar(), width, drawing.width),
                (self.verticalScrollBar(), height, drawing.height),
            )
        ):
            bar.setRange(0, max(0, int(whole - shown)))
            bar.setPageStep(shown)
            bar.setSingleStep(20)
            if drawing.focus and not (
                _FOCUS_MARGIN_PX < drawing.focus[axis] - bar.value() < shown - _FOCUS_MARGIN_PX
            ):
                bar.setValue(int(drawing.focus[axis] - shown / 2))
        self.canvas.show(drawing.shapes, animate)

    def resizeEvent(self, event: QEvent) -> None:
        self.redraw()

    def paintEvent(self, event: QEvent) -> None:
        theme = self._appearance.theme
        document = self._document
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(theme.paper))
            to_px = enlarge(painter, self.to_px, theme.scale)
            self.canvas.paint(painter, to_px)
            marks = self.canvas.highlight(document.hovered, theme.ink, theme.paper)
            marks += self.canvas.rings_around(document.selection, theme.accent, theme.paper)
            paint_shapes(painter, to_px, marks)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._document.hover(self._key_at(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if focused := QApplication.focusWidget():
            focused.clearFocus()  # what was typed belongs to the old selection
        key = self._key_at(event)
        self._document.select([key] if key else [])

    def _key_at(self, event: QMouseEvent) -> Key | None:
        position = event.position()
        to_px = self.to_px
        return self.canvas.key_at(position, to_px) or self.canvas.area_at(position, to_px)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scroll up and down, or sideways if the drawing's height fits."""
        if self.verticalScrollBar().maximum():
            super().wheelEvent(event)
        else:
            QApplication.sendEvent(self.horizontalScrollBar(), event)

    def leaveEvent(self, event: QEvent) -> None:
        self._document.hover(None)
