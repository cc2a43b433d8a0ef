import importlib.util
import io
import os
from pathlib import Path

import pytest

LDD = """\
\tlibQt6Gui.so.6 => /venv/libQt6Gui.so.6 (0x7f)
\tlibxcb-icccm.so.4 => not found
\tlibEGL.so.1 => not found
\tlibxkbcommon-x11.so.0 => not found
\tlibglib-2.0.so.0 => not found
\tlibX11-xcb.so.1 => not found
\tlibxcb-icccm.so.4 => not found
"""


@pytest.fixture
def bootstrap(monkeypatch, tmp_path):
    """With every command recorded instead of run."""
    monkeypatch.setenv("VLCGUI_VENV", str(tmp_path))
    path = Path(__file__).parents[1] / "packaging" / "bootstrap.py"
    spec = importlib.util.spec_from_file_location("bootstrap", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ran = []
    module.succeeds = lambda command, **_: module.ran.append(command) or True
    monkeypatch.setattr(module.shutil, "which", lambda name: name)
    return module


def test_missing_libraries_become_debian_packages(bootstrap):
    assert sorted(map(bootstrap.package_of, bootstrap.missing_in(LDD))) == [
        "libegl1",
        "libglib2.0-0",
        "libx11-xcb1",
        "libxcb-icccm4",
        "libxkbcommon-x11-0",
    ]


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
