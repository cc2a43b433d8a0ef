"""Brings forward the panel that suits what the user is doing."""

from PySide6.QtCore import QObject

from vlcgui.gui.panels.docks import Docks
from vlcgui.gui.state.player import Player
from vlcgui.gui.widgets.basics import is_on_show


class Raising(QObject):
    """The rules for which of the tabbed panels is in front."""

    def __init__(self, docks: Docks, player: Player, parent: QObject) -> None:
        super().__init__(parent)
        self._docks = docks
        self._player = player
        self._was_stepping = False
        player.scene_to_read.connect(self._follow_the_steps)

    def show_details(self) -> None:
        """Raise Details, unless Channel is on show, which is about the selection too."""
        if not is_on_show(self._docks["Channel"]):
            self._docks["Details"].raise_()

    def _follow_the_steps(self) -> None:
        """Raise the matrices when steps begin, if the CDF would give their outcome away."""
        is_stepping = self._player.scene.step is not None
        if is_stepping and not self._was_stepping and is_on_show(self._docks["CDF"]):
            self._docks["Matrices"].raise_()
        self._was_stepping = is_stepping
