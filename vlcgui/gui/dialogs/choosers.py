"""Asks for a file or a folder."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from vlcgui._errors import WriteError
from vlcgui._files import check_writable
from vlcgui._wording import counted, listed
from vlcgui.gui.widgets.basics import show_error, user_agrees

_last_chosen: list[Path] = []  # holds at most one path


def last_folder() -> Path | None:
    """Return the folder of the file that was chosen last since the program started, if any."""
    return next((path.parent for path in _last_chosen if path.parent.is_dir()), None)


def _remember(path: Path | None) -> None:
    if path:
        _last_chosen[:] = [path]


def ask_where_to_save(
    parent: QWidget, title: str, suggestion: Path, name_filter: str
) -> Path | None:
    """Return the file that the user names, or None if cancelled or it cannot be written.

    The suggestion's suffix is added to a name without one, before any overwrite warning.
    """
    dialog = QFileDialog(parent, title, str(suggestion.parent), name_filter)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.selectFile(suggestion.name)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    _remember(chosen)
    return chosen if chosen and _can_write(parent, [chosen]) else None


def ask_what_to_open(parent: QWidget, title: str, folder: Path, name_filter: str) -> Path | None:
    """Return the file that the user chooses, or None if cancelled."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), name_filter)
    chosen = Path(name) if name else None
    _remember(chosen)
    return chosen


def ask_for_a_folder(
    parent: QWidget, title: str, start: Path, names: Collection[str]
) -> Path | None:
    """Return the folder that the user chooses for files with those names.

    Return None if cancelled, if they cannot be written, or if the user keeps those that are there.
    """
    name = QFileDialog.getExistingDirectory(parent, title, str(start))
    if not name:
        return None
    folder = Path(name)
    try:
        check_writable(folder, names)
    except WriteError as error:
        show_error(parent, "That folder cannot be used.", str(error))
        return None
    there = _those_there(folder / each for each in names)
    return folder if not there or _agrees_to_replace(parent, there) else None


def may_replace(parent: QWidget, paths: Iterable[Path]) -> bool:
    """Return whether the files may be written, after asking about any that exist.

    It is for files that are written besides the one that the user has named.
    """
    there = _those_there(paths)
    return not there or (_can_write(parent, there) and _agrees_to_replace(parent, there))


def _those_there(paths: Iterable[Path]) -> list[Path]:
    return [path for path in paths if os.path.lexists(path)]


def _agrees_to_replace(parent: QWidget, there: list[Path]) -> bool:
    return user_agrees(
        parent,
        f"Replace {counted(len(there), 'file')} in {there[0].parent}?",
        f"Already there: {listed(path.name for path in there)}.",
        "Replace",
    )


def _can_write(parent: QWidget, paths: list[Path]) -> bool:
    """Return whether the files, all of one folder, can be written. If not, say why."""
    try:
        check_writable(paths[0].parent, [path.name for path in paths])
    except WriteError as error:
        show_error(parent, "Nothing was written.", str(error))
        return False
    return True
