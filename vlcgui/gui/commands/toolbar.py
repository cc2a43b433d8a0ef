"""Where each command stands in the toolbar, and in which arrangement it is shown."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QToolButton

from vlcgui.gui.state.arrangement import DESIGN, EXPLAIN, Arrangement
from vlcgui.gui.state.player import SPEEDS, Player
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import chooser
from vlcgui.gui.widgets.scheme_list import SchemeList

# Words are commands, "|" is a separator, and a capital starts the name of another widget.
_FOR_BOTH = "design explain | open save | undo redo fit"
_FOR_EXPLAIN = (
    "| Scheme settings | previous_slot previous_step play next_step next_slot stop Speed "
    "walk present | sweep"
)
_SPEED_NAMES = {speed: name for name, speed in SPEEDS.items()}
_WITH_TEXT = ("sweep", "export")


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
        self.setObjectName("toolbar")
        self.toggleViewAction().setVisible(False)
        self.scheme = SchemeList(schemes, is_for_planners=False)
        self.speed = chooser("Speed of play")
        self.speed.addItems(list(SPEEDS))
        self._player = player
        self._show_speed()
        player.state_changed.connect(self._show_speed)
        self.speed.currentTextChanged.connect(lambda text: player.set_speed(SPEEDS[text]))
        self.scheme.setSizeAdjustPolicy(self.scheme.SizeAdjustPolicy.AdjustToContents)
        widgets = {"Scheme": self.scheme, "Speed": self.speed}

        def add(word: str) -> QAction:
            """Add a command as a widget, which can be hidden while its action and its key stay."""
            if word == "|":
                return self.addSeparator()
            return self.addWidget(widgets.get(word) or self._button(actions[word], word))

        self._arrangement = arrangement
        for word in _FOR_BOTH.split():
            add(word)
        self._of_explain = [add(word) for word in _FOR_EXPLAIN.split()]
        add("|")
        add("export")
        arrangement.changed.connect(self._rearrange)
        self._rearrange()

    def _button(self, action: QAction, name: str) -> QToolButton:
        """Return the action's button. Those of the two arrangements are larger, and framed."""
        is_arrangement = name.title() in (DESIGN, EXPLAIN)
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
        for place in self._of_explain:
            place.setVisible(not self._arrangement.is_design)
