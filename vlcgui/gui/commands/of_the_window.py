"""The commands that act on the window itself."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from vlcgui.gui.commands.catalogue import Command
from vlcgui.gui.commands.presentation import Presentation
from vlcgui.gui.dialogs.export_chooser import ExportChooser
from vlcgui.gui.panels.docks import Docks
from vlcgui.gui.panels.start_page import StartPage
from vlcgui.gui.state.arrangement import Arrangement


def window_commands(
    window: QWidget,
    docks: Docks,
    start_page: StartPage,
    presentation: Presentation,
    arrangement: Arrangement,
    run: Callable[[str], object],
) -> list[Command]:
    """Return those commands. `run` carries out another one by its name."""
    properties = docks["Properties"]

    def choose_an_export() -> None:
        ExportChooser(run, arrangement.is_design, window).open()

    def toggle_full_screen() -> None:
        window.setWindowState(window.windowState() ^ Qt.WindowState.WindowFullScreen)

    return [
        Command("start", "Start pa&ge", start_page.offer),
        Command("export", "&Export…", choose_an_export, keys=("Ctrl+E",), icon="export"),
        Command("quit", "&Quit", window.close, keys=("Ctrl+Q",)),
        Command("full_screen", "F&ull screen", toggle_full_screen, keys=("F11",)),
        Command(
            "present",
            "Pre&sent",
            presentation.toggle,
            keys=("F5",),
            icon="presentation",
            is_on=lambda: presentation.is_on,
        ),
        Command(
            "settings",
            "S&ettings and tools",
            properties.toggleViewAction().trigger,
            icon="sliders-horizontal",
            is_on=lambda: not properties.isHidden(),
        ),
        Command("reset_layout", "&Reset the panels", docks.reset),
    ]
