"""Turns commands into Qt's actions, and keeps their icons, texts and states current."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence, QPixmap
from PySide6.QtWidgets import QWidget

from vlcgui.gui.commands.catalogue import Command
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.state.player import Player


class Actions(QObject):
    """A QAction for each command, in `by_name`. Their keys work anywhere in `host`."""

    def __init__(
        self,
        commands: Sequence[Command],
        editor: Editor,
        player: Player,
        appearance: Appearance,
        host: QWidget,
    ) -> None:
        super().__init__(host)
        self._commands = commands
        self._editor = editor
        self._player = player
        self._appearance = appearance
        self._shows_pause = False
        self.by_name = {command.name: _action(command, host) for command in commands}
        document = editor.document
        for signal in (
            document.history.indexChanged,
            document.selection_changed,
            player.state_changed,
            *(self.by_name[each.name].triggered for each in commands if each.is_on),
        ):
            signal.connect(self.refresh)
        appearance.changed.connect(self.paint_icons)
        self.refresh()

    def paint_icons(self) -> None:
        """Give the actions their icons in the theme's colours. The first call loads the font."""
        import qtawesome

        theme = self._appearance.theme
        for command in self._commands:
            name = "pause-fill" if command.name == "play" and self._shows_pause else command.icon
            if name:
                colour = theme.accent if command.name == "play" else theme.ink
                icon = qtawesome.icon(f"ph.{name}", color=colour, color_disabled=theme.rule)
                self.by_name[command.name].setIcon(icon)

    def refresh(self) -> None:
        """Enable, tick and name the actions to suit the selection, the history and the player."""
        document = self._editor.document
        player = self._player
        actions = self.by_name
        for command in self._commands:
            if command.least_selected:
                actions[command.name].setEnabled(len(document.selection) >= command.least_selected)
            if command.is_on:
                actions[command.name].setChecked(command.is_on())
        history = document.history
        for name, is_possible, text in (
            ("undo", history.canUndo(), history.undoText()),
            ("redo", history.canRedo(), history.redoText()),
        ):
            actions[name].setEnabled(is_possible)
            actions[name].setText(f"&{name.title()} {text[:1].lower()}{text[1:]}")
        actions["back"].setEnabled(actions["pin"].isChecked())
        actions["pin"].setText(
            "Sto&p comparing" if actions["pin"].isChecked() else "Kee&p to compare"
        )
        actions["export_plot"].setEnabled(player.is_ready)
        if self._shows_pause != player.is_playing:
            self._shows_pause = player.is_playing
            self.paint_icons()


def _action(command: Command, host: QWidget) -> QAction:
    """Return the command's action, which is added to `host` so that its keys work."""
    action = QAction(command.text, host)
    action.setShortcuts([QKeySequence(key) for key in command.keys])
    keys = f" ({command.native_keys(1)})" if command.keys else ""
    action.setToolTip(command.tip or command.plain_text + keys)
    action.setCheckable(command.is_on is not None)
    action.triggered.connect(lambda: command.run())
    if is_on := command.is_on:  # Qt has flipped the tick, even if the user then cancelled
        action.triggered.connect(lambda: action.setChecked(is_on()))
    if command.icon:  # holds the place until the icon font has been loaded
        blank = QPixmap(1, 1)
        blank.fill(Qt.GlobalColor.transparent)
        action.setIcon(blank)
    host.addAction(action)
    return action
