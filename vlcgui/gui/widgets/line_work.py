"""An imported drawing's lines as one item of a plot, which is sharp at any zoom."""

import pyqtgraph as pg
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from vlcgui._arrays import Floats


class LineWork(QGraphicsPathItem):
    """A set of straight segments, one pixel wide."""

    def show_segments(self, segments: Floats) -> None:
        """Show the segments, each of which is the x and y of its two ends."""
        self.setPath(
            pg.arrayToQPath(*segments.reshape(-1, 2).T, connect="pairs")
            if len(segments)
            else QPainterPath()
        )

    def set_colour(self, colour: str) -> None:
        self.setPen(pg.mkPen(colour, width=1))  # wider lines take ten times as long
