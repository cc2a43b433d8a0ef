"""Chooses, turns and crops a plan's picture, and scales it by two points and their distance."""

import math

import numpy as np
import pyqtgraph as pg
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QLineEdit, QSpinBox, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.drawing.colours import LIGHT
from vlcgui.gui.dialogs.importing.plan_view import PlanView
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.document import Document
from vlcgui.gui.widgets import values
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, quiet_button, stack, with_plain_boxes
from vlcgui.gui.widgets.model_form import ModelForm
from vlcgui.readers.plans.pictures import Pages, embedded
from vlcgui.scenario.furnishing import FloorPlan
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import Number, Part, described

_Button = QDialogButtonBox.StandardButton
_HELP = (
    "Click the room's lower left corner, and then any point whose distance from it you know. "
    "A third click starts again. The wheel zooms. Afterwards, fit "
    "the room's size and walls to the plan."
)


class _Turn(Part):
    """The form of the angle by which the picture is turned."""

    angle_deg: Number = described(0, "Turned by", "°", "Anticlockwise.", ge=-360, le=360)


class PictureDialog(TaskDialog):
    """The dialog that makes a picture, or a page of a PDF, the scenario's floor plan.

    Its points are in the picture's pixels, from the lower left corner.
    """

    def __init__(self, document: Document, pages: Pages, parent: QWidget) -> None:
        super().__init__("Scale the floor plan", parent, asks_before_stopping=False)
        self._document = document
        self._pages = pages
        self._upright: Image.Image | None = None
        self.picture: Image.Image | None = None
        self._points_px: list[Point] = []
        self.page = QSpinBox(
            minimum=1, maximum=pages.number, prefix="Page ", suffix=f" of {pages.number}"
        )
        self.turn = ModelForm(_Turn())
        self.turn.setFixedWidth(160)
        self.crops = with_plain_boxes(QCheckBox("Crop"))
        self.plot = PlanView(LIGHT.rule)
        self._image = pg.ImageItem(axisOrder="row-major", autoDownsample=True)
        self.frame = pg.RectROI(
            (0, 0),
            (1, 1),
            pen=pg.mkPen(LIGHT.accent, width=2),
            handlePen=LIGHT.accent,
            movable=False,
        )
        for corner in ((0, 0), (0, 1), (1, 0)):
            self.frame.addScaleHandle(corner, np.subtract(1, corner))
        for item in (self._image, self.frame):
            self.plot.addItem(item)
        self.frame.hide()
        self.distance = QLineEdit()
        self.error = ErrorLabel()
        self._lay_out()
        self.plot.clicked.connect(self._mark)
        self.crops.toggled.connect(self.frame.setVisible)
        self.page.valueChanged.connect(self._load)
        self.turn.edited.connect(self._show)
        self.task.delivered.connect(self._take)
        self.task.ended.connect(lambda: self.task.setVisible(not self.task.has_succeeded))
        self._load()

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        above = stack(
            None,
            self.page,
            quiet_button("Turn left", self._turn_left),
            self.turn,
            self.crops,
            None,
            across=True,
        )
        below = stack(
            None, plain_label("Distance (m)"), self.distance, self.error, buttons, across=True
        )
        self.error.setWordWrap(False)  # beside the field, so that it never moves the plan
        stack(
            self,
            above,
            plain_label(_HELP, wraps=True),
            self.plot,
            self.task,
            below,
            margin=10,
        )
        self.page.setVisible(self._pages.number > 1)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.resize(860, 660)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let Enter press OK only from the distance."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or self.distance.hasFocus():
            super().keyPressEvent(event)

    def accept(self) -> None:
        """Put the cropped picture into the scenario, with the first point at the room's origin."""
        apart_px = math.dist(*self._points_px) if len(self._points_px) == 2 else 0
        if self.picture is None or not apart_px:
            self.error.say("Click two different points first.")
            return
        left, low, right, high = self._kept_px(self.picture)
        cropped = self.picture.crop(
            (left, self.picture.height - high, right, self.picture.height - low)
        )
        try:
            m_per_px = (
                values.from_text(FloorPlan.model_fields["width_m"], self.distance.text()) / apart_px
            )
            sizes_px = {
                "width_m": right - left,
                "x_m": left - self._points_px[0][0],
                "y_m": low - self._points_px[0][1],
            }
            plan = {name: round(px * m_per_px, 4) for name, px in sizes_px.items()}
            fields = {"floor_plan": plan | {"image_base64": embedded(cropped)}, "drawing": None}
            self._document.apply("Floor plan", self._document.scenario.with_fields(fields))
        except ScenarioError:
            self.error.say("The distance must be a number of metres above 0.")
        else:
            super().accept()

    def _kept_px(self, picture: Image.Image) -> list[int]:
        """Return the left, bottom, right and top of what the crop keeps."""
        if not self.crops.isChecked():
            return [0, 0, *picture.size]
        start = np.clip(tuple(self.frame.pos()), 0, np.subtract(picture.size, 1))
        end = np.clip(tuple(self.frame.pos() + self.frame.size()), start + 1, picture.size)
        return [round(each) for each in (*start, *end)]

    def _load(self) -> None:
        """Draw the chosen page in the background."""
        number = self.page.value() - 1
        self.task.show()
        self.task.start(lambda job, _: job.publish(self._pages.draw(number)), "")

    def _take(self, picture: Image.Image) -> None:
        self._upright = picture
        self._show()

    def _turn_left(self) -> None:
        self.turn.show_model(_Turn(angle_deg=(self.turn.model.angle_deg + 90) % 360))
        self._show()

    def _show(self) -> None:
        """Show the picture at its angle, with a fresh crop and no points."""
        if self._upright:
            self.picture = self._upright.rotate(
                self.turn.model.angle_deg, Image.Resampling.BILINEAR, True, fillcolor="white"
            )
            self._image.setImage(np.asarray(self.picture)[::-1], levels=(0, 255))
            self.frame.setPos(np.multiply(self.picture.size, 0.1))
            self.frame.setSize(np.multiply(self.picture.size, 0.8))
            self._points_px = []
            self.plot.mark([])
            self.plot.setRange(xRange=(0, self.picture.width), yRange=(0, self.picture.height))

    def _mark(self, point_px: Point) -> None:
        """Add a point of the ruler. A third one starts it again."""
        self._points_px = [*self._points_px[: len(self._points_px) % 2], point_px]
        self.plot.mark(self._points_px)
        self.error.say("")
        self.distance.setFocus()
