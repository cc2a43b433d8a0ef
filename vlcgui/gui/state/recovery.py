"""Keeps a draft of unsaved work, and offers it back after a crash."""

import contextlib
import json
import logging
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from vlcgui._errors import VlcguiError
from vlcgui._files import make_folder, write_atomically
from vlcgui.gui.state.document import Document
from vlcgui.scenario.model import Scenario

_log = logging.getLogger(__name__)
_DELAY_MS = 500  # after an edit, so that a burst of edits is written once


class Orphan(NamedTuple):
    """A draft that was left behind by a window that did not close properly."""

    scenario: Scenario
    path: Path | None  # the file that it was a change to
    draft: Path


class Draft(QObject):
    """A file with one window's unsaved work, written again shortly after each edit.

    The window holds a lock on it, which tells other windows that it is no orphan.
    """

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document = document
        self._file = folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self._file)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.write)
        for signal in (document.changed, document.gesture_ended, document.file_state_changed):
            signal.connect(lambda: self._timer.isActive() or self._timer.start())

    def write(self) -> bool:
        """Write the draft, or remove it if all is saved. Return False if writing failed."""
        document = self._document
        if not document.is_modified:
            self.discard()
            return True
        content = {
            "path": document.path and str(document.path),
            "scenario": document.committed.to_dict(),
        }
        try:
            make_folder(self._file.parent)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._file, json.dumps(content).encode())
        except VlcguiError as error:
            _log.warning("No draft could be kept: %s", error)
            return False
        return True

    def discard(self) -> None:
        self._timer.stop()
        with contextlib.suppress(OSError):
            self._file.unlink()
        self._lock.unlock()


def orphans(folder: Path) -> Iterator[Orphan]:
    """Yield the drafts whose windows have died. Each stays locked until the next is asked for."""
    for draft in sorted(folder.glob("*.json")):
        lock = _lock_of(draft)
        if not lock.tryLock(0):
            continue
        try:
            content = json.loads(draft.read_bytes())
            scenario = Scenario.from_dict(content["scenario"])
            yield Orphan(scenario, Path(content["path"]) if content["path"] else None, draft)
        except (OSError, ValueError, KeyError, TypeError) as error:  # it is left where it is
            _log.warning("The draft %s cannot be read: %s", draft, error)
        finally:
            lock.unlock()


def _lock_of(draft: Path) -> QLockFile:
    lock = QLockFile(str(draft.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock
