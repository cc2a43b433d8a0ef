"""The real program on the real xcb platform, worked from outside."""

import functools
import os
import subprocess
import sys

import pytest

import vlcgui
from tests.support.program import MAIN
from tests.support.rooms import room
from tests.support.x_server import wait_for, within_a_while, x_server, xdotool

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="X11")]


# It leaves a mark once the run has got past its first slots.
SCHEME = """
import pathlib
def marking(slot):
    if slot.slot == 3:
        pathlib.Path(__file__).with_name("played").touch()
    return [], []
"""


def test_drag_from_the_palette_save_play_and_quit(tmp_path):
    path = tmp_path / "real.json"
    (tmp_path / "marking.py").write_text(SCHEME)
    scenario = room([(1, 1)], random_ues=20, run__slots=10**6, scheme="marking")
    vlcgui.save_scenario(scenario, path)
    (tmp_path / "config" / "vlcgui").mkdir(parents=True)
    (tmp_path / "config" / "vlcgui" / "vlcgui.conf").write_text("[General]\njudging=false")
    command = [*MAIN, str(path), "--plugin", str(tmp_path / "marking.py")]
    with (
        x_server(tmp_path) as environment,
        subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as app,
    ):
        hand = functools.partial(xdotool, environment)
        try:
            window = wait_for(
                lambda: hand("search", "--onlyvisible", "--name", "real.json"), app
            ).strip()
            hand("windowfocus", "--sync", window)

            def has_taken_a_drop():
                """A window that is still starting misses it, so a person would try again."""
                hand("mousemove", "--sync", "--window", window, 60, 250, "mousedown", 1)
                for step in range(1, 11):
                    hand("mousemove", "--sync", "--window", window, 60 + 50 * step, 250 + 10 * step)
                hand("mouseup", 1)
                return within_a_while(lambda: "*" in hand("getwindowname", window))

            wait_for(has_taken_a_drop, app)
            hand("key", "ctrl+s")
            wait_for(lambda: len(vlcgui.load_scenario(path).aps) == 2, app)
            hand("key", "space")
            wait_for((tmp_path / "played").exists, app)
            hand("key", "ctrl+q")
            assert (app.wait(60), "Traceback" in app.stderr.read()) == (0, False)
        finally:
            app.kill()
    added = vlcgui.load_scenario(path).aps[1]
    assert (added.x_m, added.y_m) == pytest.approx((7.5, 7.5), abs=3)


def test_without_a_display_it_points_to_the_commands():
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hints}
    done = subprocess.run(MAIN, env=environment, capture_output=True, text=True)
    assert done.returncode == 2
    assert "no display" in done.stderr
    assert "vlcgui run" in done.stderr
