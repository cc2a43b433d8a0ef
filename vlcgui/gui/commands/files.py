"""New, open and save, without ever losing the open document."""

import re
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from vlcgui._errors import VlcguiError
from vlcgui.gui.dialogs.choosers import ask_what_to_open, ask_where_to_save, last_folder
from vlcgui.gui.dialogs.settings import SettingsDialog
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.export_choices import ExportChoices
from vlcgui.gui.widgets.basics import message_box, show_error
from vlcgui.scenario.editing.new_room import NewRoomInUse
from vlcgui.scenario.file import load_scenario

_FILTER = "Scenarios (*.json);;All files (*)"
_SURFACES = (
    "It starts with typical surfaces, lamps aged to 80%, and the task's usual targets. "
    "You can change all of that later."
)
_LONGEST_NAME = 60  # letters of a room's name in a file's, which file systems limit
_MOST_RECENT = 8  # files in the menu "Open recent"
_Button = QMessageBox.StandardButton


class Files:
    """The commands that open and save the document, and the list of recent files."""

    def __init__(self, document: Document, settings: QSettings, parent: QWidget) -> None:
        self._document = document
        self._settings = settings
        self._parent = parent
        self.export_choices = ExportChoices(settings)

    @property
    def recent(self) -> list[Path]:
        stored = self._settings.value("recent_files", [], list)
        return [Path(name) for name in stored] if isinstance(stored, list) else []

    @property
    def folder(self) -> Path:
        """The folder in which file dialogs start."""
        return last_folder() or (self.recent[0].parent if self.recent else Path.home())

    def suggested(self, otherwise: str, suffix: str) -> Path:
        """Return a path for a file about the room, which is named after that if it has a name."""
        path = self._document.path
        name = path.stem if path else re.sub(r"[^\w.-]+", " ", self._document.scenario.name)
        return self.folder / f"{name[:_LONGEST_NAME].strip(' .') or otherwise}.{suffix}"

    def new(self) -> bool:
        """Ask for a new room and open it. Return False if that was cancelled."""
        room = SettingsDialog("A new room", NewRoomInUse(), _SURFACES, self._parent).ask()
        if room is None or not self.may_discard():
            return False
        self._document.replace(room.scenario(), None)
        return True

    def choose_and_open(self) -> None:
        if path := ask_what_to_open(self._parent, "Open", self.folder, _FILTER):
            self.open(path)

    def open(self, source: str | Path, as_copy: bool = False) -> bool:
        """Open a file, or the preset that a string names, after asking about unsaved changes.

        It returns whether it did. A copy has no file until it is saved.
        """
        try:
            scenario = load_scenario(source)
            had_changes = self._document.is_modified
            if not self.may_discard():
                return False
            if had_changes:
                scenario = load_scenario(source)  # they may just have been saved to this very file
        except VlcguiError as error:
            show_error(self._parent, "That file cannot be opened.", str(error))
            return False
        path = source.absolute() if isinstance(source, Path) and not as_copy else None
        self._document.replace(scenario, path)
        if path:
            self.remember(path)
        return True

    def save(self) -> bool:
        """Save the document, asking where if it has no file, and return whether it was saved."""
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        suggestion = self._document.path or self.suggested("scenario", "json")
        path = ask_where_to_save(self._parent, "Save as", suggestion, _FILTER)
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        """Return whether the document may be closed, after offering to save its changes."""
        _finish_typing()
        if not self._document.is_modified:
            return True
        box = message_box(
            self._parent, f"Save the changes to {self._document.title}?", "Otherwise they are lost."
        )
        box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
        box.setDefaultButton(_Button.Save)
        answer = box.exec()
        box.deleteLater()
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def remember(self, path: Path) -> None:
        """Put the file first among the recent ones."""
        paths = [path, *(other for other in self.recent if other != path)]
        self._settings.setValue("recent_files", [str(each) for each in paths[:_MOST_RECENT]])

    def _save_to(self, path: Path) -> bool:
        """Save the document there and return True, or say why not and return False."""
        _finish_typing()
        try:
            self._document.save(path)
        except VlcguiError as error:
            show_error(self._parent, "The scenario was not saved.", str(error))
            return False
        self.remember(path)
        return True


def _finish_typing() -> None:
    """Commit a value that is typed but not yet entered, by taking the focus from its input."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        focused.setFocus()
