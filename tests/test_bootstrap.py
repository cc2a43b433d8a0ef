import importlib.util
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGING = Path(__file__).parents[1] / "packaging"


@pytest.fixture
def bootstrap(monkeypatch, tmp_path):
    """With every command recorded instead of run."""
    monkeypatch.setenv("VLCGUI_VENV", str(tmp_path))
    monkeypatch.setattr(sys, "path", list(sys.path))
    path = PACKAGING / "bootstrap.py"
    spec = importlib.util.spec_from_file_location("bootstrap", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ran = []
    module.succeeds = lambda command, **_: module.ran.append(command) or True
    monkeypatch.setattr(module.shutil, "which", lambda name: name)
    return module


def test_it_finds_what_it_needs_of_the_package_with_a_bare_python():
    script = "import bootstrap as b; b.check_qt_libraries(); print(b.opens_the_window(['check']))"
    done = subprocess.run(
        [sys.executable, "-S", "-E", "-B", "-c", script],
        cwd=PACKAGING,
        env=os.environ | {"VLCGUI_VENV": "nowhere"},
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.stderr) == ("False\n", "")


@pytest.mark.parametrize(
    ("user_id", "is_terminal", "answer", "installs"),
    [
        (0, False, "", True),
        (1000, True, "y\n", True),
        (1000, True, "\n", False),
        (1000, False, "y\n", False),
    ],
)
def test_only_root_installs_unasked(
    bootstrap, monkeypatch, capsys, user_id, is_terminal, answer, installs
):
    keyboard = io.StringIO(answer)
    keyboard.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stdin", keyboard)
    monkeypatch.setattr(os, "geteuid", lambda: user_id, raising=False)
    bootstrap.install_packages(["libegl1"], "Qt lacks libEGL.so.1")
    assert any("libegl1" in command for command in bootstrap.ran) == installs
    assert "apt-get install -y --no-install-recommends libegl1" in capsys.readouterr().err


def test_pins_are_installed_once_and_again_when_they_change(bootstrap, tmp_path):
    pins = tmp_path / "requirements.txt"
    for content, installs in [("a==1", 1), ("a==1", 1), ("a==2", 2)]:
        pins.write_text(content)
        bootstrap.install_pins(pins)
        assert len(bootstrap.ran) == installs
