"""What a window that cannot open says on Linux."""

import os
import re
import subprocess
import sys

import pytest

from tests.support.program import MAIN
from vlcgui.cli.arguments import build_parser
from vlcgui.gui import display

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="X11")

LDD = """\
\tlibQt6Gui.so.6 => /venv/libQt6Gui.so.6 (0x7f)
\tlibxcb-icccm.so.4 => not found
\tlibQt6Wayland.so.6 => not found
\tlibEGL.so.1 => not found
\tlibxkbcommon-x11.so.0 => not found
\tlibglib-2.0.so.0 => not found
\tlibX11-xcb.so.1 => not found
\tlibxcb-icccm.so.4 => not found
"""


PACKAGES = "install libegl1 libglib2.0-0 libx11-xcb1 libxcb-icccm4 libxkbcommon-x11-0\n"


@pytest.fixture
def linker_says(tmp_path, monkeypatch):
    def say(text):
        (tmp_path / "ldd").write_text(f"#!/bin/sh\necho '{text}'")
        (tmp_path / "ldd").chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)

    return say


def message_of_a_start_on_x11():
    """X11 has no display to go to, and Qt then fails just as it does for want of a library."""
    environment = os.environ | {"QT_QPA_PLATFORM": "xcb", "DISPLAY": ""}
    done = subprocess.run(MAIN, env=environment, capture_output=True, text=True)
    assert done.returncode == 2
    return done.stderr


@pytest.mark.slow
def test_missing_libraries_are_named_with_their_packages(linker_says):
    linker_says(LDD)
    message = message_of_a_start_on_x11()
    assert PACKAGES in message
    assert "libxcb-icccm.so.4" in message
    assert "there is no display" not in message
    assert "cursor" not in message


@pytest.mark.slow
def test_with_all_libraries_there_none_is_blamed(linker_says):
    linker_says("")
    message = message_of_a_start_on_x11()
    assert "there is no display" in message
    assert "cursor" not in message


def test_they_are_named_also_where_qt_cannot_be_imported(linker_says, monkeypatch):
    linker_says(LDD)
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    with pytest.raises(display.VlcguiError, match=PACKAGES):
        display.require_qt()


def test_every_command_of_the_help_is_offered_instead():
    commands = re.findall(r"^  (\w+)", build_parser(None).epilog, re.MULTILINE)
    assert "check" in commands
    assert set(commands) <= set(re.findall(r"\w+", display.WITHOUT_A_WINDOW))
