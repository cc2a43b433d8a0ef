import contextlib
import functools
import json
import subprocess
import sys

import pytest

import vlcgui
from tests.support.program import MAIN
from tests.support.rooms import room
from tests.support.x_server import wait_for, x_server, xdotool
from vlcgui.gui.application import Windows

pytestmark = pytest.mark.slow


@pytest.mark.skipif(sys.platform != "linux", reason="X11")
def test_after_kill_9_the_work_of_two_windows_comes_back(tmp_path):
    def drafts():
        return sorted((tmp_path / "data" / "vlcgui" / "drafts").glob("*.json"))

    with x_server(tmp_path) as environment, contextlib.ExitStack() as stack:
        hand = functools.partial(xdotool, environment)

        def start(*arguments):
            app = stack.enter_context(
                subprocess.Popen([*MAIN, *arguments], env=environment, stderr=subprocess.PIPE)
            )
            stack.callback(app.kill)
            return app

        def focus(title, app):
            window = wait_for(
                lambda: hand("search", "--onlyvisible", "--name", title), app
            ).split()[0]
            hand("windowfocus", "--sync", window)

        apps = []
        for name in ("one", "two"):
            vlcgui.save_scenario(room([(1, 1)]), tmp_path / f"{name}.json")
            apps.append(start(str(tmp_path / f"{name}.json")))
            focus(f"^{name}.json", apps[-1])
            hand("key", "ctrl+a", "key", "ctrl+d")
            wait_for(lambda: len(drafts()) == len(apps), apps[-1])
        lost = drafts()
        for app in apps:
            app.kill()
            app.wait()
        app = start()
        for draft in lost:
            focus("^vlcgui$", app)
            hand("key", "Return")
            wait_for(lambda draft=draft: not draft.exists(), app)
        assert {len(json.loads(draft.read_text())["scenario"]["aps"]) for draft in drafts()} == {2}
        for name in ("one", "two"):
            focus(rf"^{name}.json\*", app)
            hand("key", "ctrl+s")
            wait_for(
                lambda name=name: len(vlcgui.load_scenario(tmp_path / f"{name}.json").aps) == 2, app
            )
        wait_for(lambda: not drafts(), app)


def test_an_unexpected_exception_is_logged_and_shown_and_saving_still_works(user, tmp_path):
    windows = Windows(tmp_path)
    windows.all.append(user.window)
    windows.report(KeyError, KeyError("<b>"), None)
    assert "KeyError: '<b>'" in user.read_error()
    assert "KeyError" in (tmp_path / "vlcgui.log").read_text()
    user.will_choose_file(tmp_path / "a.json")
    assert user.window.files.save()
