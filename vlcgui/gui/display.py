"""Checks that a window can be opened at all, before anything imports Qt, and says why not."""

import importlib.util
import os
import sys
from pathlib import Path

from vlcgui._commands import COMMANDS
from vlcgui._errors import VlcguiError
from vlcgui._wording import listed
from vlcgui.gui.system_libraries import debian_packages, missing_libraries

WITHOUT_A_WINDOW = f"These need no display: vlcgui {listed(COMMANDS, len(COMMANDS))}."


def require_qt() -> None:
    """Import Qt, or raise VlcguiError with advice if it or a display is missing."""
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, hints)):
        raise VlcguiError(f"there is no display to open the window on.\n{WITHOUT_A_WINDOW}")
    # pyqtgraph and QtAwesome would otherwise take whichever Qt binding they find first.
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    os.environ["QT_API"] = "pyside6"
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        reason = _libraries_to_install() or f"Qt cannot be loaded: {error}"
        raise VlcguiError(f"{reason}\n{WITHOUT_A_WINDOW}") from None


def why_qt_did_not_start(warnings: list[str]) -> str:
    """Return the message for a Qt that was loaded, but gave up after those warnings."""
    has_tried_x11 = "xcb" in (os.environ.get("QT_QPA_PLATFORM") or "xcb")
    if has_tried_x11 and (advice := _libraries_to_install()):
        return f"{advice}\n{WITHOUT_A_WINDOW}"
    # Qt names this library whenever X11 fails, but the linker has found them all.
    true_ones = [line for line in warnings if "xcb-cursor" not in line]
    return "\n".join([*true_ones, "there is no display that Qt can use.", WITHOUT_A_WINDOW])


def _libraries_to_install() -> str:
    """Return which libraries Qt lacks and how to get them, or nothing if it lacks none."""
    pyside = importlib.util.find_spec("PySide6")
    folders = pyside.submodule_search_locations if pyside else None
    missing = missing_libraries(map(Path, folders or ()))
    if not missing:
        return ""
    return (
        f"the window needs {listed(missing, len(missing))}, which this system lacks.\n"
        f"On Debian and Ubuntu: sudo apt-get install {' '.join(debian_packages(missing))}"
    )
