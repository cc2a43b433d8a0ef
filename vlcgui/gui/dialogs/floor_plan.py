"""Scales a floor plan by two points and the distance between them."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.drawing.colours import CROSS_COLOUR
from vlcgui.gui.state.document import Document
from vlcgui.gui.widgets import values
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack
from vlcgui.readers.plan_pictures import pixels_of
from vlcgui.scenario.furnishing import FloorPlan

_Button = QDialogButtonBox.StandardButton
_HELP = (
    "Click the room's lower left corner, and then any point whose distance from it you know. "
    "A third click starts again. The wheel zooms."
)


class FloorPlanDialog(QDialog):
    def __init__(self, document: Document, image_base64: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._image_base64 = document, image_base64
        self._points_px: list[tuple[float, float]] = []
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Scale the floor plan")
        self.plot = pg.PlotWidget(enableMenu=False, background=None)
        self.plot.setAspectLocked()
        for side in ("left", "bottom"):
            self.plot.hideAxis(side)
        self.plot.addItem(
            pg.ImageItem(
                pixels_of(image_base64), axisOrder="row-major", levels=(0, 255), autoDownsample=True
            )
        )
        self._ruler = self.plot.getPlotItem().plot(
            pen=pg.mkPen(CROSS_COLOUR, width=2), symbol="+", symbolSize=16, symbolBrush=CROSS_COLOUR
        )
        self.distance, self.error = QLineEdit(), ErrorLabel()
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        below = stack(None, plain_label("Distance (m)"), self.distance, buttons, across=True)
        stack(self, plain_label(_HELP, wraps=True), self.plot, self.error, below, margin=10)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.plot.scene().sigMouseClicked.connect(self._mark)
        self.resize(820, 620)

    def accept(self) -> None:
        field = FloorPlan.model_fields["width_m"]
        if len(self._points_px) < 2 or not (apart_px := math.dist(*self._points_px)):
            self.error.say("Click two different points first.")
            return
        try:
            m_per_px = values.from_text(field, self.distance.text()) / apart_px
            width_px, (x_px, y_px) = pixels_of(self._image_base64).shape[1], self._points_px[0]
            sizes = {"width_m": width_px, "x_m": -x_px, "y_m": -y_px}
            plan = {name: round(px * m_per_px, 4) for name, px in sizes.items()}
            fields = {"floor_plan": plan | {"image_base64": self._image_base64}}
            self._document.apply("Floor plan", self._document.scenario.with_fields(fields))
        except ScenarioError:
            self.error.say("The distance must be a number of metres above 0.")
        else:
            super().accept()

    def _mark(self, click: Any) -> None:
        point = self.plot.getViewBox().mapSceneToView(click.scenePos())
        self._points_px = [*self._points_px[: len(self._points_px) % 2], (point.x(), point.y())]
        self._ruler.setData(*map(list, zip(*self._points_px, strict=True)))
        self.distance.setFocus()
