"""The menus and the toolbar."""

import functools
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPixmap
from PySide6.QtWidgets import QMenu

from vlcgui._files import resource_path
from vlcgui.gui.actions import Command, commands
from vlcgui.gui.appearance import MODES
from vlcgui.gui.player import SPEEDS
from vlcgui.gui.widgets import as_tooltip, chooser, plain_label
from vlcgui.scenario.presets import PRESETS

if TYPE_CHECKING:
    from vlcgui.gui.window import MainWindow

Entry = tuple[str, Callable[[], object], bool | None]  # text, effect, and ticked if it can be

# Words are commands, "|" is a separator, and a capital starts a submenu's name.
_MENUS = {
    "&File": "new open Recent Presets | save save_as | import_list List | "
    "export Slot export_run | quit",
    "&Edit": "undo redo | cut copy paste duplicate delete | select_all",
    "&Layout": "arrange scatter luminaire | l_shape rectangle plan no_plan | Align Nudge Snap",
    "&Simulation": "play stop finish walk | next_step previous_step next_slot previous_slot | "
    "Scheme Compare plugin",
    "S&tudies": "sweep | reproduce reproduce_quickly",
    "&View": "fit zoom_in zoom_out | Appearance Panels reset_layout full_screen",
    "&Help": "shortcuts glossary | about",
}
_ALIGN = (
    "align_left align_centre align_right | align_top align_middle align_bottom | spread_x spread_y"
)
_CONTEXT = "cut copy paste duplicate delete | Align | select_all fit"
_SNAP_STEPS_M = (0.05, 0.1, 0.125, 0.25, 0.5, 1.0)


class Menus(QObject):
    def __init__(self, window: "MainWindow", compare_menu: QMenu) -> None:
        super().__init__(window)
        self._window = window
        self.commands = list(commands(window))
        self.actions = {command.name: self._action(command) for command in self.commands}
        self._shows_pause = False
        self.submenus = {
            "Recent": self._live(QMenu("Open &recent", window), self._recent),
            "Presets": self._live(QMenu("Open a &preset", window), self._presets),
            "Snap": self._live(QMenu("&Snap to a grid", window), self._snap_steps),
            "Scheme": self._live(QMenu("S&cheme", window), self._schemes),
            "Compare": self._live(compare_menu, self._comparisons),
            "Appearance": self._live(QMenu("&Appearance", window), self._appearances),
            "Panels": QMenu("&Panels", window),
        }
        self.submenus["Align"] = self._fill(QMenu("A&lign and distribute", window), _ALIGN)
        formats = "export_gif export_png | export_npz export_mat export_graphml"
        self.submenus["Slot"] = self._fill(QMenu("Export this s&lot", window), formats)
        self.submenus["List"] = self._fill(
            QMenu("Export APs and &UEs", window), "list_csv list_xlsx"
        )
        nudges = "nudge_Left nudge_Right nudge_Up nudge_Down"
        self.submenus["Nudge"] = self._fill(QMenu("&Nudge", window), nudges)
        self.submenus["Panels"].addActions([d.toggleViewAction() for d in window.docks.values()])
        for title, layout in _MENUS.items():
            self._fill(window.menuBar().addMenu(title), layout)
        self.context_menu = self._fill(QMenu(window), _CONTEXT)
        self.scheme, self.speed = chooser("The scheme on show"), chooser("Speed of play")
        self._build_toolbar()
        history = window.document.history
        for signal in (
            history.indexChanged,
            window.document.selection_changed,
            window.player.state_changed,
        ):
            signal.connect(self._refresh)
        window.player.schemes_changed.connect(self._list_schemes)
        window.appearance.changed.connect(self.paint_icons)
        self._list_schemes()
        self._refresh()

    def paint_icons(self) -> None:
        import qtawesome

        theme = self._window.appearance.theme
        for command in self.commands:
            name = "pause-fill" if command.name == "play" and self._shows_pause else command.icon
            if name:
                colour = theme.accent if command.name == "play" else theme.ink
                icon = qtawesome.icon(f"ph.{name}", color=colour, color_disabled=theme.rule)
                self.actions[command.name].setIcon(icon)

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self._window)
        action.setShortcuts([QKeySequence(key) for key in command.keys])
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(command.text.replace("&", "") + (f" ({keys})" if keys else ""))
        action.triggered.connect(lambda: command.run())
        if command.icon:  # holds the place until the icon font has been loaded
            blank = QPixmap(1, 1)
            blank.fill(Qt.GlobalColor.transparent)
            action.setIcon(blank)
        self._window.addAction(action)
        return action

    def _fill(self, menu: QMenu, layout: str) -> QMenu:
        for word in layout.split():
            if word == "|":
                menu.addSeparator()
            elif word in self.actions:
                menu.addAction(self.actions[word])
            else:
                menu.addMenu(self.submenus[word])
        return menu

    def _live(self, menu: QMenu, entries: Callable[[], Iterable[Entry]]) -> QMenu:
        def rebuild() -> None:
            menu.clear()
            for text, effect, is_ticked in entries():
                action = menu.addAction(text.replace("&", "&&"))
                action.setCheckable(is_ticked is not None)
                action.setChecked(bool(is_ticked))
                action.triggered.connect(lambda _=False, effect=effect: effect())
            if menu.isEmpty():
                menu.addAction("None yet").setEnabled(False)

        menu.aboutToShow.connect(rebuild)
        return menu

    def _recent(self) -> Iterable[Entry]:
        files = self._window.files
        return [(str(path), functools.partial(files.open, path), None) for path in files.recent]

    def _presets(self) -> Iterable[Entry]:
        open_copy = functools.partial(self._window.files.open, as_copy=True)
        for name in PRESETS:
            yield name, functools.partial(open_copy, name), None
        for path in sorted(resource_path("examples").glob("*.json")):
            yield f"Example: {path.stem}", functools.partial(open_copy, path), None

    def _snap_steps(self) -> Iterable[Entry]:
        editor = self._window.editor
        for step_m in (None, *_SNAP_STEPS_M):
            text = f"{step_m:g} m" if step_m else "Off"
            yield text, functools.partial(editor.set_snap, step_m), editor.snap_m == step_m

    def _schemes(self) -> Iterable[Entry]:
        player = self._window.player
        for scheme in player.available:
            yield scheme.name, functools.partial(player.watch, scheme), scheme == player.watched

    def _comparisons(self) -> Iterable[Entry]:
        player = self._window.player
        for scheme in player.available:
            is_on = scheme.name in player.compared
            yield scheme.name, functools.partial(player.compare, scheme.name, not is_on), is_on

    def _appearances(self) -> Iterable[Entry]:
        appearance = self._window.appearance
        return [(m, functools.partial(appearance.set_mode, m), m == appearance.mode) for m in MODES]

    def _build_toolbar(self) -> None:
        player = self._window.player
        bar = self._window.addToolBar("Toolbar")
        bar.setObjectName("toolbar")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        self.speed.addItems(list(SPEEDS))
        self.speed.setCurrentIndex(list(SPEEDS.values()).index(player.speed))
        self.speed.currentTextChanged.connect(lambda text: player.set_speed(SPEEDS[text]))
        self.scheme.setSizeAdjustPolicy(self.scheme.SizeAdjustPolicy.AdjustToContents)
        self.scheme.activated.connect(lambda n: player.watch(player.available[n]))
        widgets = {"Label": plain_label(" Scheme "), "Scheme": self.scheme, "Speed": self.speed}
        layout = (
            "new open save | undo redo delete | arrange scatter fit | Label Scheme | "
            "previous_slot previous_step play next_step next_slot stop Speed walk | sweep export"
        )
        for word in layout.split():
            if word == "|":
                bar.addSeparator()
            elif word in widgets:
                bar.addWidget(widgets[word])
            else:
                bar.addAction(self.actions[word])
        for name in ("arrange", "scatter", "sweep", "export"):
            button = bar.widgetForAction(self.actions[name])
            button.setProperty("toolButtonStyle", Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _list_schemes(self) -> None:
        player = self._window.player
        self.scheme.clear()
        for row, scheme in enumerate(player.available):
            self.scheme.addItem(scheme.name)
            self.scheme.setItemData(row, as_tooltip(scheme.summary), Qt.ItemDataRole.ToolTipRole)
        self.scheme.setCurrentIndex(player.available.index(player.watched))

    def _refresh(self) -> None:
        document, player = self._window.document, self._window.player
        for command in self.commands:
            if command.least_selected:
                is_enough = len(document.selection) >= command.least_selected
                self.actions[command.name].setEnabled(is_enough)
        history = document.history
        for name, is_possible, text in (
            ("undo", history.canUndo(), history.undoText()),
            ("redo", history.canRedo(), history.redoText()),
        ):
            self.actions[name].setEnabled(is_possible)
            self.actions[name].setText(f"&{name.title()} {text[:1].lower()}{text[1:]}")
        self.actions["walk"].setCheckable(True)
        self.actions["walk"].setChecked(self._window.editor.is_walking)
        self.actions["export"].setEnabled(player.is_ready)
        if self._shows_pause != player.is_playing:
            self._shows_pause = player.is_playing
            self.paint_icons()
