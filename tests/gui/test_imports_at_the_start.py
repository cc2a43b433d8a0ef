"""The window must be painted before the slow libraries are loaded."""

import subprocess
import sys

SLOW = {"networkx", "numba", "scipy", "vlcgui.simulation.episode"}


def test_the_window_imports_neither_networkx_nor_the_engine():
    script = "import sys, vlcgui.gui.application; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "vlcgui.gui.window" in loaded
    assert not SLOW.intersection(loaded)
