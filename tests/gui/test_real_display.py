"""The real program on the real xcb platform, worked from outside."""

import functools
import os
import subprocess
import sys

import pytest

import vlcgui
from tests.support.program import MAIN
from tests.support.rooms import room
from tests.support.x_server import wait_for, x_server, xdotool

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="X11")]


def test_drag_from_the_palette_save_play_and_quit(tmp_path):
    path = tmp_path / "real.json"
    vlcgui.save_scenario(room([(1, 1)], random_ues=20, run__slots=10**6), path)
    with (
        x_server(tmp_path) as environment,
        subprocess.Popen(
            [*MAIN, str(path)], env=environment, stderr=subprocess.PIPE, text=True
        ) as app,
    ):
        hand = functools.partial(xdotool, environment)
        try:
            window = wait_for(
                lambda: hand("search", "--onlyvisible", "--name", "real.json"), app
            ).strip()
            hand(
                "windowfocus",
                "--sync",
                window,
                "mousemove",
                "--window",
                window,
                60,
                100,
                "sleep",
                1,
            )
            hand("mousedown", 1)
            for step in range(1, 11):
                hand("mousemove", "--window", window, 60 + 50 * step, 100 + 25 * step, "sleep", 0.1)
            hand("mouseup", 1)
            wait_for(lambda: "*" in hand("getwindowname", window), app)
            hand("key", "ctrl+s")
            wait_for(lambda: len(vlcgui.load_scenario(path).aps) == 2, app)
            hand("key", "space", "sleep", 3, "key", "ctrl+q")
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
