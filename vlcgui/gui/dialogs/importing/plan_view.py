"""A plan that can be zoomed and clicked on, with a ruler or an outline over it."""

from collections.abc import Iterable, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from vlcgui.drawing.colours import CROSS_COLOUR
from vlcgui.scenario.layouts import Point


class PlanView(pg.PlotWidget):
    """A plot without axes, in the plan's own coordinates, on a background of colour `ground`."""

    clicked = Signal(object)  # a point in the plan's own coordinates

    def __init__(self, ground: str) -> None:
        super().__init__(enableMenu=False, background=ground)
        self.setAspectLocked()
        self.getPlotItem().hideButtons()
        for side in ("left", "bottom"):
            self.hideAxis(side)
        self._marks = self.getPlotItem().plot(
            pen=pg.mkPen(CROSS_COLOUR, width=2),
            symbol="+",
            symbolSize=16,
            symbolBrush=CROSS_COLOUR,
            symbolPen=None,
        )
        self._marks.setZValue(10)
        self.scene().sigMouseClicked.connect(self._tell)

    @property
    def units_a_pixel(self) -> float:
        return self.getViewBox().viewPixelSize()[0]

    def mark(self, points: Sequence[Point]) -> None:
        """Show the points as crosses that are joined by a line."""
        self._marks.setData([x for x, _ in points], [y for _, y in points])

    def write(self, text: str, at: Iterable[float], colour: str) -> None:
        """Show a text that keeps its size at any zoom."""
        item = pg.TextItem(text, colour, anchor=(0.5, 0.5))
        item.setPos(*at)
        self.addItem(item, ignoreBounds=True)

    def _tell(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton and not click.double():
            point = self.getViewBox().mapSceneToView(click.scenePos())
            self.clicked.emit((point.x(), point.y()))
