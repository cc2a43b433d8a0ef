"""Asks for a file or a folder."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from vlcgui._errors import WriteError
from vlcgui._files import check_writable
from vlcgui._wording import counted, listed
from vlcgui.gui.widgets.basics import show_error, user_agrees

_last_chosen: list[Path] = []


def last_folder() -> Path | None:
    """Of the file that was chosen last, since the program started."""
    return next((path.parent for path in _last_chosen if path.parent.is_dir()), None)


def _remembered(path: Path | None) -> Path | None:
    _last_chosen[:] = [path] if path else _last_chosen
    return path


def ask_where_to_save(
    parent: QWidget, title: str, suggestion: Path, name_filter: str
) -> Path | None:
    """The suggestion's suffix is added to a name without one, before any overwrite warning."""
    dialog = QFileDialog(parent, title, str(suggestion.parent), name_filter)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.selectFile(suggestion.name)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    _remembered(chosen)
    return chosen if chosen and _can_write(parent, [chosen]) else None


def ask_what_to_open(parent: QWidget, title: str, folder: Path, name_filter: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), name_filter)
    return _remembered(Path(name) if name else None)


def ask_for_a_folder(
    parent: QWidget, title: str, start: Path, names: Collection[str]
) -> Path | None:
    """One in which those files can be written, and may be."""
    name = QFileDialog.getExistingDirectory(parent, title, str(start))
    if not name:
        return None
    try:
        check_writable(folder := Path(name), names)
    except WriteError as error:
        show_error(parent, "That folder cannot be used.", str(error))
        return None
    there = _those_there(folder / each for each in names)
    return folder if not there or _agrees_to_replace(parent, there) else None


def may_replace(parent: QWidget, paths: Iterable[Path]) -> bool:
    """For files that are written besides the one that the user has named."""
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
