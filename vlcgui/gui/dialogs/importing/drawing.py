"""Shows a DXF drawing, and takes a room from it: by a click inside, or by tracing."""

import functools
import math
from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialogButtonBox, QGraphicsPathItem, QLineEdit, QTabBar, QWidget

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui._wording import counted
from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.gui.dialogs.importing.drawing_settings import DrawingSettings
from vlcgui.gui.dialogs.importing.drawn_room import Drawing, Outcome, Wanted, outcome_of
from vlcgui.gui.dialogs.importing.gap_marks import GapMarks
from vlcgui.gui.dialogs.importing.plan_view import PlanView
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.drawing_units import DrawingUnits
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.widgets import values
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack
from vlcgui.gui.widgets.line_work import LineWork
from vlcgui.gui.widgets.luminaire_picker import LuminairePicker
from vlcgui.gui.widgets.painting import path_of
from vlcgui.readers.plans.rooms.names import name_in
from vlcgui.readers.plans.rooms.search import Choice
from vlcgui.scenario.editing.importing.imported import Imported
from vlcgui.scenario.editing.shapes.snapping import Magnet
from vlcgui.scenario.floor import free_floor, outline_of
from vlcgui.scenario.furnishing import FloorPlan
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.luminaire import Luminaire

_Button = QDialogButtonBox.StandardButton
_PICK, _TRACE, _MEASURE = range(3)
# The title and the hint of each tool, in the order of the numbers above.
_TOOLS = {
    "Pick a room": "Click inside a room. The wheel zooms, and a drag moves the plan.",
    "Trace a room": (
        "Click its corners in turn; they snap to the drawing. Backspace takes the last one back."
    ),
    "Measure": "Click two points whose distance you know, type it, and press Enter.",
}
_NO_UNIT = "Say first which unit the drawing is in, on the left."
_MOST_NAMES = 150  # more texts would cover a plan that is seen whole
_SNAP_PX = 9  # how near a click must be to snap to the drawing
_PROGRESS_DELAY_MS = 400  # a quicker search shows no progress bar


class DrawingDialog(TaskDialog):
    """The dialog in which the user picks or traces a room in a DXF drawing.

    The room becomes a new document. `may_discard` asks about the open one first.
    """

    def __init__(
        self,
        document: Document,
        drawing: Drawing,
        units: DrawingUnits,
        theme: Theme,
        recent: RecentLuminaires,
        may_discard: Callable[[], bool],
        parent: QWidget,
    ) -> None:
        super().__init__("Take a room from a drawing", parent, asks_before_stopping=False)
        self._document = document
        self._sketch = drawing.sketch
        self._units = units
        self._choices: list[Choice] = []
        self._points: list[list[Point]] = [[], [], []]  # of each tool, in the drawing's own unit
        self._may_discard = may_discard
        self._is_traced = False
        self.found: Imported | None = None
        self._picked: list[Luminaire | None] = []  # holds at most one, if the user has picked it
        self.picker = LuminairePicker(document, recent)
        self.picker.show_text("As in the room chosen above")
        self.picker.picked.connect(self._pick)
        self.settings = DrawingSettings(
            drawing,
            document.committed,
            is_saved=document.path is not None,
            picker=self.picker,
            known_unit_m=units.recalled_m(self._sketch.fingerprint),
        )
        self.tools = QTabBar(expanding=False)
        for title in _TOOLS:
            self.tools.addTab(title)
        self._draw_the_plan(theme)
        self._lay_out()
        self.view.clicked.connect(self._click)
        self.tools.currentChanged.connect(self._take_up_tool)
        self.distance.returnPressed.connect(self._measure)
        self.settings.unit.changed.connect(self._choices.clear)
        self.settings.changed.connect(self._look_again)
        self.task.delivered.connect(self._show_room)
        self.task.ended.connect(lambda: self.task.setVisible(not self.task.has_succeeded))
        self._take_up_tool()
        self._look_again()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let Backspace take a traced corner back. Enter in the distance does not press OK."""
        if event.key() == Qt.Key.Key_Backspace and self.tools.currentIndex() == _TRACE:
            del self._points[_TRACE][-1:]
            self._look_again()
        elif not (
            self.distance.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        ):
            super().keyPressEvent(event)

    def accept(self) -> None:
        if self.found and (unit_m := self.settings.unit.unit_m) and self._may_discard():
            self._units.keep(self._sketch.fingerprint, unit_m)
            self._document.replace(self.found.scenario, None, is_modified=True)
            super().accept()

    @functools.cached_property
    def _magnet(self) -> Magnet:
        return Magnet(self._sketch.segments_of(self._sketch.shown))

    def _draw_the_plan(self, theme: Theme) -> None:
        sketch = self._sketch
        self.view = PlanView(theme.paper)
        self._lines = LineWork()
        self._walls = LineWork()
        self._room = QGraphicsPathItem()
        self._lamps = pg.ScatterPlotItem(brush="#E69F00", pen=theme.ink, size=10)
        self._lines.set_colour(theme.rule)
        self._walls.set_colour(theme.ink)
        self._room.setPen(pg.mkPen(theme.accent, width=2))
        self._room.setBrush(pg.mkBrush(theme.accent + "40"))
        for item in (self._lines, self._room, self._walls, self._lamps):
            self.view.addItem(item)
        self.gaps = GapMarks(self.view)
        names = [(name, label.at) for label in sketch.labels if (name := name_in(label))]
        for name, at in names if len(names) <= _MOST_NAMES else ():
            self.view.write(name, at, theme.faint)
        self._lines.show_segments(sketch.segments_of(sketch.shown))
        self.view.setRange(QRectF(*sketch.bounds[0], *np.ptp(sketch.bounds, axis=0)), padding=0.04)

    def _lay_out(self) -> None:
        self.hint = plain_label(wraps=True)
        self.outcome = plain_label(wraps=True)
        self.error = ErrorLabel()
        words = QWidget()  # of a fixed height, so that a message never moves the plan
        stack(words, self.error, self.outcome, None)
        words.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 8)
        self.distance = QLineEdit(placeholderText="Distance (m)")
        self.distance.setMaximumWidth(120)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.button(_Button.Ok).setText("Use this room")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        above = stack(None, self.hint, self.distance, across=True)
        above.setStretch(0, 1)
        right = stack(None, self.tools, above, self.view, words)
        left = stack(None, self.settings, self.task)
        stack(self, stack(None, left, right, across=True), self.buttons, margin=10)
        self.task.setMaximumWidth(self.settings.width())
        self.task.hide()
        self.resize(1100, 680)

    def _take_up_tool(self) -> None:
        tool = self.tools.currentIndex()
        self._give_a_hint()
        self.distance.setVisible(tool == _MEASURE)
        self.view.mark(self._points[tool])

    def _give_a_hint(self) -> None:
        tool = self.tools.currentIndex()
        self.hint.setText((tool == _PICK and self.gaps.hint) or list(_TOOLS.values())[tool])

    def _click(self, point: Point) -> None:
        """Add the point to the tool's own. A pick keeps one point, and a measurement two.

        A pick on a gap opens or closes that instead.
        """
        tool = self.tools.currentIndex()
        if tool == _PICK and (choice := self.gaps.choice_at(point)):
            self._choices.append(choice)
            self._look_again()
            return
        points = self._points[tool]
        if tool != _PICK:
            point = self._magnet.near(point, _SNAP_PX * self.view.units_a_pixel) or point
        kept = {_PICK: 0, _TRACE: len(points), _MEASURE: len(points) % 2}[tool]
        del points[kept:]
        if point not in points:
            points.append(point)
        if tool == _MEASURE:
            self.view.mark(points)
            self.distance.setFocus()
        else:
            self._is_traced = tool == _TRACE
            self._look_again()

    def _measure(self) -> None:
        """Set the drawing's unit from the two measured points and the distance typed."""
        points = self._points[_MEASURE]
        try:
            length_m = values.from_text(FloorPlan.model_fields["width_m"], self.distance.text())
        except ScenarioError:
            length_m = 0
        if len(points) < 2 or not 0 < length_m < math.inf:
            self.error.say("Click two points, and give their distance in metres.")
            return
        self.error.say("")
        self.settings.unit.take(length_m / math.dist(*points))
        self.tools.setCurrentIndex(_PICK)

    def _pick(self, luminaire: Luminaire | None) -> None:
        """Make the room's lamps that luminaire."""
        self._picked = [luminaire]
        self.picker.show_luminaire(luminaire)
        self._look_again()

    def _look_again(self) -> None:
        """Show the chosen layers, and look in the background for the picked or traced room."""
        settings = self.settings
        points = self._points[_TRACE if self._is_traced else _PICK]
        unit_m = settings.unit.unit_m
        self._walls.show_segments(self._sketch.segments_of(settings.wall_layers))
        self.view.mark(self._points[self.tools.currentIndex()])
        self._show_room(Outcome(problem=_NO_UNIT if points and not unit_m else ""))
        self.task.worker.discard()
        if not unit_m or len(points) < (3 if self._is_traced else 1):
            return
        wanted = Wanted(
            unit_m=unit_m,
            wall_layers=settings.wall_layers,
            lamp_layers=settings.lamps.currentData(),
            points_m=np.multiply(points, unit_m),
            choices=tuple(self._choices),
            base=settings.base,
            picked=self._picked,
        )
        self.task.start(lambda job, _: job.publish(outcome_of(self._sketch, wanted)), "")
        QTimer.singleShot(
            _PROGRESS_DELAY_MS, self, lambda: self.task.setVisible(self.task.is_running)
        )

    def _show_room(self, outcome: Outcome) -> None:
        """Shade the room that was found and describe it, or say why there is none."""
        self.found = outcome.found
        self.error.say(outcome.problem)
        self.gaps.show(outcome.search, self.settings.unit.unit_m or 1)
        self._give_a_hint()
        self.buttons.button(_Button.Ok).setEnabled(self.found is not None)
        self._room.setPath(path_of(()))
        self._lamps.clear()
        self.outcome.setText(" ".join(self._sketch.notes))
        if not self.found or not (drawing := self.found.scenario.drawing):
            return
        scenario = self.found.scenario
        room = scenario.room

        def as_drawn(points_m: Floats) -> Floats:
            return np.add(points_m, (drawing.x_m, drawing.y_m)) / drawing.unit_m

        floor = free_floor(room, scenario.obstacles, 0)
        self._room.setPath(path_of(rings_of(shapely.transform(floor, as_drawn))))
        lamps_m = np.reshape([(lamp.x_m, lamp.y_m) for lamp in scenario.aps], (-1, 2))
        self._lamps.setData(pos=as_drawn(lamps_m))
        name = f"{scenario.name}: " if scenario.name else ""
        self.outcome.setText(
            f"{name}{outline_of(room).area:.1f} m², within {room.width_m:.2f} × "
            f"{room.depth_m:.2f} m, with {counted(len(scenario.obstacles), 'obstacle')}. "
            + " ".join(self.found.notes)
        )
