"""A virtual X server, with xdotool as the hand on the mouse."""

import contextlib
import os
import shutil
import subprocess
import time

import pytest


@contextlib.contextmanager
def x_server(home):
    """Yields the environment of a program that should open its windows there."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Xvfb and xdotool")
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1366x768x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield os.environ | {
                "DISPLAY": f":{int(server.stdout.readline())}",
                "QT_QPA_PLATFORM": "xcb",
                "QT_QPA_PLATFORMTHEME": "",
                "XDG_CONFIG_HOME": str(home / "config"),
                "XDG_DATA_HOME": str(home / "data"),
            }
        finally:
            server.terminate()


def xdotool(environment, *words):
    done = subprocess.run(
        ["xdotool", *map(str, words)], env=environment, capture_output=True, text=True
    )
    return done.stdout


def wait_for(condition, process):
    while not (outcome := condition()):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.1)
    return outcome


def within_a_while(condition, seconds=5):
    """Whether it comes true. It is for an input that can be given again, if it was lost."""
    until_s = time.monotonic() + seconds
    while not condition() and time.monotonic() < until_s:
        time.sleep(0.05)
    return condition()
