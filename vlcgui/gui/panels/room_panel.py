"""The middle of the window: the room, a second scheme beside it, the map's choice, messages."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QCheckBox, QToolButton, QWidget

from vlcgui.drawing.summary import outcome
from vlcgui.gui.editor.room_plot import RoomPlot
from vlcgui.gui.editor.room_view import RoomView
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.mapper import Mapper
from vlcgui.gui.state.player import Player
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import ErrorLabel, chooser, stack, yielding_label
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.simulation.maps.layers import ILLUMINANCE, LAYERS

_COLOUR_BAR_PX = 76
_PROBE = (
    "The map shows what a probe receiver would get at each point; grey is no signal.\n"
    "In a slot it hears only the streams sent, and zero-forcing clears them only at the UEs."
)


class RoomPanel(QWidget):
    def __init__(
        self,
        view: RoomView,
        document: Document,
        player: Player,
        schemes: SchemeChoice,
        mapper: Mapper,
        appearance: Appearance,
    ) -> None:
        super().__init__()
        self._player, self._mapper, self._view = player, mapper, view
        self.other_mapper = Mapper(document, player.other, self)
        self.other_mapper.set_layer(None)
        self._schemes, self._appearance = schemes, appearance
        self.other_view: RoomPlot | None = None  # built on first use: it would delay the start
        self.layer = chooser("What the map shows")
        self.layer.addItems([*(layer.title for layer in LAYERS), "No map"])
        self.beside = chooser("A second scheme, on the same UEs in the same slot")
        self.schedule = QCheckBox("Clusters")
        self.schedule.setChecked(True)
        self.schedule.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.coverage = yielding_label()
        self.coverage.setToolTip(_PROBE)
        self.titles = [yielding_label(), yielding_label()]
        self._document = document
        self.message, self.caveat = ErrorLabel(), ErrorLabel()
        self._dismiss = QToolButton()
        self._dismiss.setText("Dismiss")
        self._dismiss.hide()
        header = stack(None, self.layer, self.schedule, None, self.beside, across=True)
        banner = stack(None, self.message, self._dismiss, across=True)
        banner.setStretch(0, 1)
        self._other_side = QWidget()
        self._other_column = stack(self._other_side, self.titles[1])
        self._rooms = rooms = stack(
            None, stack(None, self.titles[0], view), self._other_side, across=True
        )

        stack(self, header, banner, rooms, self.coverage, self.caveat, margin=2).setStretch(2, 1)
        self.layer.currentIndexChanged.connect(self._choose_layer)
        self.beside.activated.connect(lambda n: schemes.set_beside([None, *schemes.available][n]))
        self.schedule.toggled.connect(self._show_schedule)
        self._dismiss.clicked.connect(lambda: self.say(""))
        for signal in (mapper.changed, document.changed):
            signal.connect(self._show_coverage)
        self.other_mapper.failed.connect(self.say)
        schemes.changed.connect(self._list_schemes)
        player.other.scene_changed.connect(self._show_titles)
        document.changed.connect(lambda: self.other_view and self.other_view.fit())
        self._list_schemes()

    def resizeEvent(self, event: QEvent) -> None:
        """The right room has the colour bar, and needs that much more to be on the same scale."""
        for side, extra_px in enumerate((-_COLOUR_BAR_PX, _COLOUR_BAR_PX)):
            self._rooms.setStretch(side, max(1, self.width() + extra_px))

    def say(self, text: str) -> None:
        self.message.say(text)
        self._dismiss.setVisible(bool(text))

    def _choose_layer(self, number: int) -> None:
        layer = [*LAYERS, None][number]
        self._mapper.set_layer(layer)
        self.other_mapper.set_layer(layer if self._schemes.beside else None)
        self.schedule.setChecked(layer is None or layer.needs_slot)

    def _show_schedule(self, is_shown: bool) -> None:
        for view in filter(None, (self._view, self.other_view)):
            view.set_shows_schedule(is_shown)

    def _list_schemes(self) -> None:
        schemes = self._schemes
        if schemes.beside and self.other_view is None:
            self.other_view = RoomPlot(self._player.other, self.other_mapper, self._appearance)
            self.other_view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.other_view.set_shows_schedule(self.schedule.isChecked())
            self._other_column.addWidget(self.other_view)
        self.beside.clear()
        self.beside.addItems(["One scheme", *(f"Beside {each.name}" for each in schemes.available)])
        self.beside.setCurrentIndex([None, *schemes.available].index(schemes.beside))
        for widget in (self._other_side, self.titles[0]):
            widget.setVisible(schemes.beside is not None)
        self._view.set_has_colour_bar(schemes.beside is None)
        self.other_mapper.set_layer(self._mapper.layer if schemes.beside else None)

    def _show_titles(self) -> None:
        for label, source in zip(self.titles, (self._player, self._player.other), strict=True):
            label.setText(outcome(source.scene.frame) if source.scene.frame else "")

    def _show_coverage(self) -> None:
        floor, doubt, text = self._mapper.floor, self._mapper.doubt, ""
        if floor:
            subject = "Light" if floor.layer is ILLUMINANCE else "Probe receiver"
            text = f" {subject}{f' ({doubt})' * bool(doubt)}: {floor.summary(not doubt)}"
        self.coverage.setText(text)
        self.coverage.setEnabled(not doubt)
        self.caveat.say(" ".join(accuracy_notes(self._document.scenario.room)))
