"""Starts Qt, shows the window, and guards the user's work against crashes."""

import contextlib
import logging
import logging.handlers
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType
from typing import Any

import platformdirs
from PySide6.QtCore import (
    QSettings,
    QTimer,
    QtMsgType,
    qInstallMessageHandler,
)
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from vlcgui._files import resource_path
from vlcgui.gui.display import why_qt_did_not_start
from vlcgui.gui.state.arrangement import EXPLAIN
from vlcgui.gui.state.engine_loader import compiler
from vlcgui.gui.state.recovery import Draft, orphans
from vlcgui.gui.widgets.basics import message_box, show_error
from vlcgui.gui.window import MainWindow
from vlcgui.network.own_gains import OwnGains
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme

_log = logging.getLogger("vlcgui")
_LOG_BYTES = 2**20  # the log and its one backup each stay below this


def open_window(
    scenario: Scenario,
    path: str | None,
    is_modified: bool,
    plugins: Sequence[Scheme],
    gains: OwnGains | None = None,
    example: str = "",
    has_a_start_page: bool = False,
) -> int:
    """Show the scenario in a window, and return Qt's exit status once all windows are closed.

    `example` is its name, if it is a preset or an example.
    """
    application = _start_qt()
    application.setStyle("Fusion")
    application.setDesktopFileName("vlcgui")
    application.setWindowIcon(QIcon(str(resource_path("icon.svg"))))
    collector = keep_fluid()
    windows = Windows(platformdirs.user_data_path("vlcgui", False))
    window, _ = windows.open(scenario, Path(path).absolute() if path else None, is_modified)
    if example:
        window.starting.arrange_for(example)
    if has_a_start_page:
        window.start_page.offer()
    if plugins:
        window.schemes.plug_in(plugins)
    if gains:
        window.schemes.use_gains(gains)
        window.arrangement.choose(EXPLAIN)
    sys.excepthook = windows.report
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, application.closeAllWindows))
    QTimer.singleShot(0, window, windows.offer_drafts)
    window.player.became_ready.connect(compiler.compile_all_in_spare_time)
    status = application.exec()
    compiler.stop()
    collector.timer.stop()
    return status


class Windows:
    """The program's main windows, with their drafts of unsaved work and the log of errors."""

    def __init__(self, data_folder: Path) -> None:
        self._drafts = data_folder / "drafts"
        self._log_file = data_folder / "vlcgui.log"
        self.all: list[MainWindow] = []
        with contextlib.suppress(OSError):
            data_folder.mkdir(parents=True, exist_ok=True)
            handler = logging.handlers.RotatingFileHandler(
                self._log_file, maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8", delay=True
            )
            handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            _log.addHandler(handler)

    def open(
        self, scenario: Scenario, path: Path | None, is_modified: bool
    ) -> tuple[MainWindow, Draft]:
        """Show a new window, and return it with the draft that guards its work."""
        window = MainWindow(scenario, QSettings("vlcgui", "vlcgui"))
        draft = Draft(window.document, self._drafts)
        window.closed.connect(draft.discard)
        if path or is_modified:
            window.document.replace(scenario, path, is_modified)
        if path:
            window.files.remember(path)
        window.show()
        self.all.append(window)
        return window, draft

    def offer_drafts(self) -> None:
        """Offer to restore each draft that a crash has left, in a window of its own.

        A restored draft is deleted only once the new window's draft holds its work.
        """
        for orphan in orphans(self._drafts):
            name = orphan.path or orphan.scenario.name or "an untitled room"
            box = message_box(
                self.all[-1], "vlcgui did not close properly.", f"It had unsaved changes to {name}."
            )
            restore = box.addButton("Restore", QMessageBox.ButtonRole.AcceptRole)
            discard = box.addButton(QMessageBox.StandardButton.Discard)
            box.addButton("Ask next time", QMessageBox.ButtonRole.RejectRole)
            box.setDefaultButton(restore)
            box.exec()
            is_held = (
                box.clickedButton() is restore
                and self.open(orphan.scenario, orphan.path, True)[1].write()
            )
            if is_held or box.clickedButton() is discard:
                with contextlib.suppress(OSError):  # one that is held open is offered again
                    orphan.draft.unlink()

    def report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Log an uncaught exception and tell the user. This is the `sys.excepthook`."""
        _log.error("An unexpected error", exc_info=(kind, error, trace))
        window = next((each for each in reversed(self.all) if each.isVisible()), None)
        detail = f"{kind.__name__}: {error}\n\n"
        detail += f"You can still save your work. The details are in {self._log_file}"

        def show() -> None:
            if window and not window.findChild(QMessageBox):
                show_error(window, "Something went wrong.", detail)

        # Later, and one box at a time: the error may be in painting, and come again and again.
        QTimer.singleShot(0, show)


def keep_fluid() -> Any:
    """Set Python's threads and garbage collection up so that the window stays responsive.

    Return the garbage collector, which runs for as long as it is kept.
    """
    from pyqtgraph.util.garbage_collector import GarbageCollector

    # Qt calls into Python hundreds of times a frame, and may wait this long for the GIL each time.
    sys.setswitchinterval(0.001)
    # Collecting on a worker thread would destroy Qt objects there.
    return GarbageCollector(interval=1.0)


def _start_qt() -> QApplication:
    """Return the application, or exit with the reason. Qt itself would abort the process."""
    warnings: list[str] = []

    def hear(kind: QtMsgType, _: object, message: str) -> None:
        """Collect Qt's warnings, and on a fatal message explain them and exit."""
        if kind != QtMsgType.QtFatalMsg:
            warnings.append(message)
            return
        for line in why_qt_did_not_start(warnings).splitlines():
            print(f"vlcgui: {line}", file=sys.stderr, flush=True)
        os._exit(2)

    qInstallMessageHandler(hear)
    application = QApplication(["vlcgui"])
    qInstallMessageHandler(None)
    for warning in warnings:
        print(warning, file=sys.stderr)
    return application
