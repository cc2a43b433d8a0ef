"""The window on Windows's own desktop, started as a shortcut starts it."""

import contextlib
import ctypes
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import vlcgui
from tests.support.mishaps import only_on_windows
from tests.support.program import MAIN
from tests.support.rooms import room

pytestmark = [pytest.mark.slow, only_on_windows]
WM_CLOSE = 0x10


@contextlib.contextmanager
def started(*arguments):
    command = [Path(sys.executable).with_name("pythonw.exe"), MAIN[1], *arguments]
    environment = os.environ | {"QT_QPA_PLATFORM": "windows"}
    no_streams = subprocess.STARTUPINFO(dwFlags=subprocess.STARTF_USESTDHANDLES)
    with subprocess.Popen(command, env=environment, startupinfo=no_streams) as program:
        try:
            yield program
        finally:
            program.kill()


def title_of(window):
    title = ctypes.create_unicode_buffer(200)
    ctypes.windll.user32.GetWindowTextW(window, title, len(title))
    return title.value


def window_of(program, start_of_title):
    """Wait for a visible window with such a title, and return it."""
    user32 = ctypes.windll.user32
    window = 0
    while not (user32.IsWindowVisible(window) and title_of(window).startswith(start_of_title)):
        window = user32.FindWindowExW(None, window, None, None)
        if not window:
            assert program.poll() is None
            time.sleep(0.1)
    return window


def test_the_window_opens_and_closes(tmp_path):
    vlcgui.save_scenario(room([(1, 1)], [(1, 2)]), tmp_path / "no-console.json")
    with started(tmp_path / "no-console.json") as program:
        ctypes.windll.user32.PostMessageW(window_of(program, "no-console.json"), WM_CLOSE, 0, 0)
        assert program.wait() == 0


def test_a_failure_to_start_is_shown_in_a_box(tmp_path):
    user32 = ctypes.windll.user32
    with started(tmp_path / "missing.json") as program:
        box = window_of(program, "vlcgui")
        text_item = 0xFFFF
        assert "no such file" in title_of(user32.GetDlgItem(box, text_item))
        user32.PostMessageW(box, WM_CLOSE, 0, 0)
        assert program.wait() == 2
