"""The middle of the window: the room, the choice of its map, and any message."""

from PySide6.QtWidgets import QToolButton, QWidget

from vlcgui.gui.editor.room_view import RoomView
from vlcgui.gui.mapper import Mapper
from vlcgui.gui.widgets import ErrorLabel, chooser, stack, yielding_label
from vlcgui.simulation.layers import LAYERS


class RoomPanel(QWidget):
    def __init__(self, view: RoomView, mapper: Mapper) -> None:
        super().__init__()
        self._mapper = mapper
        self.layer = chooser("What the map shows")
        self.layer.addItems([*(layer.title for layer in LAYERS), "No map"])
        self.coverage = yielding_label()
        self.message = ErrorLabel()
        self._dismiss = QToolButton()
        self._dismiss.setText("Dismiss")
        self._dismiss.hide()
        header = stack(None, self.layer, self.coverage, across=True)
        header.setStretch(1, 1)
        banner = stack(None, self.message, self._dismiss, across=True)
        banner.setStretch(0, 1)
        stack(self, header, banner, view, margin=2).setStretch(2, 1)
        self.layer.currentIndexChanged.connect(lambda n: mapper.set_layer([*LAYERS, None][n]))
        self._dismiss.clicked.connect(lambda: self.say(""))
        mapper.changed.connect(self._show_coverage)

    def say(self, text: str) -> None:
        self.message.say(text)
        self._dismiss.setVisible(bool(text))

    def _show_coverage(self) -> None:
        floor = self._mapper.floor
        self.coverage.setText(floor.summary() if floor else "")
        self.coverage.setToolTip(
            "The share of the floor with a signal, and the figures over that share"
        )
