"""Where each command stands in the toolbar, and in which arrangement it is shown."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QToolButton

from vlcgui.gui.state.arrangement import DESIGN, EXPLAIN, Arrangement
from vlcgui.gui.state.player import SPEEDS, Player
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import as_tooltip, chooser, plain_label
from vlcgui.schemes.registry import title_of

# Words are commands, "|" is a separator, and a capital starts the name of another widget.
_LAYOUT = (
    "design explain | new open save | undo redo delete | arrange scatter fit | Label Scheme | "
    "previous_slot previous_step play next_step next_slot stop Speed walk present | sweep export"
)
_ONLY_IN = {
    DESIGN: ["delete", "arrange", "scatter"],
    EXPLAIN: [
        "previous_slot",
        "previous_step",
        "next_step",
        "next_slot",
        "stop",
        "Speed",
        "walk",
        "present",
    ],
}
_SPEED_NAMES = {speed: name for name, speed in SPEEDS.items()}
_WITH_TEXT = ("arrange", "scatter", "sweep", "export")


class Toolbar(QToolBar):
    """The toolbar, with the choice of the scheme and of the speed among its buttons."""

    def __init__(
        self,
        actions: Mapping[str, QAction],
        player: Player,
        schemes: SchemeChoice,
        arrangement: Arrangement,
    ) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self._schemes = schemes
        self.setObjectName("toolbar")
        self.toggleViewAction().setVisible(False)
        self.scheme = chooser("The scheme on show")
        self.speed = chooser("Speed of play")
        self.speed.addItems(list(SPEEDS))
        self._player = player
        self._show_speed()
        player.state_changed.connect(self._show_speed)
        self.speed.currentTextChanged.connect(lambda text: player.set_speed(SPEEDS[text]))
        self.scheme.setSizeAdjustPolicy(self.scheme.SizeAdjustPolicy.AdjustToContents)
        self.scheme.activated.connect(lambda n: schemes.watch(schemes.available[n]))
        widgets = {"Label": plain_label(" Scheme "), "Scheme": self.scheme, "Speed": self.speed}
        self._arrangement = arrangement
        self._places: dict[str, QAction] = {}
        for word in _LAYOUT.split():
            if word == "|":
                self.addSeparator()
            else:  # as a widget, which can be hidden while its action and its key stay
                self._places[word] = self.addWidget(
                    widgets.get(word) or self._button(actions[word], word)
                )
        arrangement.changed.connect(self._rearrange)
        self._rearrange()
        schemes.changed.connect(self._list_schemes)
        self._list_schemes()

    def _button(self, action: QAction, name: str) -> QToolButton:
        """Return the action's button. Those of the two arrangements are larger, and framed."""
        is_arrangement = name.title() in _ONLY_IN
        button = QToolButton(autoRaise=not is_arrangement)
        button.setIconSize(self.iconSize())
        button.setDefaultAction(action)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if is_arrangement:
            button.setMinimumSize(72, 28)
        if name in _WITH_TEXT:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return button

    def _show_speed(self) -> None:
        """Show the player's speed, which follows the run's length until the user chooses one."""
        with QSignalBlocker(self.speed):
            self.speed.setCurrentText(_SPEED_NAMES.get(self._player.speed, ""))

    def _rearrange(self) -> None:
        for name, words in _ONLY_IN.items():
            for word in words:
                self._places[word].setVisible(self._arrangement.is_at(name))

    def _list_schemes(self) -> None:
        available = self._schemes.available
        self.scheme.clear()
        for row, scheme in enumerate(available):
            self.scheme.addItem(title_of(scheme.name))
            self.scheme.setItemData(
                row, as_tooltip(f"{scheme.name}: {scheme.summary}"), Qt.ItemDataRole.ToolTipRole
            )
        self.scheme.setCurrentIndex(available.index(self._schemes.watched))
