import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QDialog

from tests.support.rooms import room
from tests.support.user import User
from vlcgui.gui.window import MainWindow


@pytest.fixture
def settings(tmp_path):
    return QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)


@pytest.fixture
def open_window(qapp, qtbot, settings):
    """Opens windows, and fails the test if they leave a thread behind."""
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    qapp.setStyle("Fusion")
    gc.disable()  # as in the app: Qt objects must not be collected on a worker thread
    windows = []

    def open_one(scenario, is_designing=False):
        """Unless it is designing, it explains, with the editor's panels open and no verdict."""
        if not is_designing:
            settings.setValue("arrangement", "Explain")
            settings.setValue("judging", False)
        windows.append(MainWindow(scenario, settings))
        windows[-1].resize(1366, 730)
        windows[-1].docks.reset()
        windows[-1].docks["Properties"].show()
        windows[-1].show()
        user = User(windows[-1], qtbot)
        user.focus_room()
        return user

    yield open_one
    for window in windows:
        window.document.history.setClean()
        for dialog in window.findChildren(QDialog):
            dialog.done(0)
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        window.close()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    gc.collect()
    assert [t.name for t in threading.enumerate() if t.name.startswith("vlcgui")] == []


@pytest.fixture
def user(open_window):
    """At a window on three lamps and two UEs, with a run of 3 × 6 slots."""
    user = open_window(
        room(
            [(3, 3), (6, 3), (11, 11)],
            [(4.5, 3.8), (2, 1.5)],
            run__snapshots=3,
            run__slots=6,
        )
    )
    user.settle()
    return user
