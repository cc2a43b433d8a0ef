"""Checks that a window can be opened at all, before anything imports Qt."""

import os
import sys

from vlcgui._errors import VlcguiError

WITHOUT_A_WINDOW = "These need no display: vlcgui run, channel, sweep, reproduce and import."


def require_qt() -> None:
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, hints)):
        raise VlcguiError(f"there is no display to open the window on.\n{WITHOUT_A_WINDOW}")
    # pyqtgraph and QtAwesome would otherwise take whichever Qt binding they find first.
    os.environ["PYQTGRAPH_QT_LIB"], os.environ["QT_API"] = "PySide6", "pyside6"
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        raise VlcguiError(f"Qt cannot be loaded: {error}\n{WITHOUT_A_WINDOW}") from None
