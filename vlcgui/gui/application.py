"""Starts Qt and shows the window."""

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vlcgui._errors import VlcguiError
from vlcgui._files import resource_path
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme

_WITHOUT_A_WINDOW = "These need no display: vlcgui run SCENARIO, vlcgui channel SCENARIO."


def open_window(
    scenario: Scenario, path: str | None, is_modified: bool, plugins: Sequence[Scheme]
) -> int:
    _check_for_a_display()
    try:
        from PySide6.QtCore import QSettings
        from PySide6.QtGui import QIcon
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise VlcguiError(f"Qt cannot be loaded: {error}\n{_WITHOUT_A_WINDOW}") from None
    # pyqtgraph and QtAwesome would otherwise take whichever Qt binding they find first.
    os.environ["PYQTGRAPH_QT_LIB"], os.environ["QT_API"] = "PySide6", "pyside6"

    from vlcgui.gui.window import MainWindow

    application = QApplication(["vlcgui"])
    application.setStyle("Fusion")
    application.setDesktopFileName("vlcgui")
    application.setWindowIcon(QIcon(str(resource_path("icon.svg"))))
    collector = keep_fluid()
    window = MainWindow(scenario, QSettings("vlcgui", "vlcgui"))
    if path:
        window.document.replace(scenario, Path(path).absolute(), is_modified)
        window.files.remember(Path(path).absolute())
    if plugins:
        window.player.plug_in(plugins)
    signal.signal(signal.SIGINT, lambda *_: window.close_soon())
    window.show()
    status = application.exec()
    collector.timer.stop()
    return status


def keep_fluid() -> Any:
    """Returns the garbage collector, which runs for as long as it is kept."""
    from pyqtgraph.util.garbage_collector import GarbageCollector
    from PySide6.QtCore import QAbstractEventDispatcher

    from vlcgui.gui.worker import window_is_idle

    dispatcher = QAbstractEventDispatcher.instance()
    dispatcher.aboutToBlock.connect(window_is_idle.set)
    dispatcher.awake.connect(window_is_idle.clear)
    # Qt calls into Python hundreds of times a frame, and may wait this long for the GIL each time.
    sys.setswitchinterval(0.001)
    # Collecting on a worker thread would destroy Qt objects there.
    return GarbageCollector(interval=1.0)


def _check_for_a_display() -> None:
    """Qt would abort the process instead."""
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, hints)):
        raise VlcguiError(f"there is no display to open the window on.\n{_WITHOUT_A_WINDOW}")
