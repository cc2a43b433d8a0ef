"""The polar curve of the selected AP's luminaire."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QPainter, QTransform
from PySide6.QtWidgets import QWidget

from vlcgui.drawing.polar import polar_drawing
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.widgets.painting import paint_shapes
from vlcgui.scenario.luminaire import Luminaire


class PolarView(QWidget):
    """A polar plot of a luminaire's intensity, which is hidden while there is no luminaire."""

    def __init__(self, appearance: Appearance) -> None:
        super().__init__()
        self._appearance = appearance
        self.luminaire: Luminaire | None = None
        self.setFixedHeight(180)

    def show_luminaire(self, luminaire: Luminaire | None) -> None:
        self.luminaire = luminaire
        self.setVisible(luminaire is not None)
        self.update()

    def paintEvent(self, event: QEvent) -> None:
        if self.luminaire:
            drawing = polar_drawing(
                self.luminaire, self._appearance.theme, self.width(), self.height()
            )
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                paint_shapes(painter, QTransform(), drawing.shapes)
