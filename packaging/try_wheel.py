"""Build the wheel, and use it away from the checkout. Its dependencies are this environment's."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WINDOW = """
import vlcgui
from PySide6.QtCore import QSettings
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication
from vlcgui._files import resource_path
from vlcgui.gui.window import MainWindow

assert "installed" in vlcgui.__file__ and "installed" in str(resource_path("")), vlcgui.__file__
app = QApplication([])
assert not QImage(str(resource_path("icon.svg"))).isNull()
scenario = vlcgui.load_scenario(resource_path("examples/two-lamps.json"))
window = MainWindow(scenario, QSettings("settings.ini", QSettings.Format.IniFormat))
window.show()
assert window.close()
"""

with tempfile.TemporaryDirectory() as folder:
    installed = Path(folder) / "installed"
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    wheel = next(Path(folder).glob("vlcgui-*.whl"))
    subprocess.run([*pip, "install", "--no-deps", "--target", installed, wheel], check=True)
    variables = {
        "PYTHONPATH": str(installed),
        "VLCGUI_CACHE_DIR": folder,
        "QT_QPA_PLATFORM": "offscreen",
    }
    for command in (
        [installed / "bin" / "vlcgui", "run", "paper-grid"],
        [installed / "bin" / "vlcgui-window", "--version"],
        [sys.executable, "-c", WINDOW],
    ):
        subprocess.run(command, cwd=folder, env=os.environ | variables, check=True)
    print(f"{wheel.name} works")
