"""Brings outside files into the open scenario: lists, luminaires and floor plans."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QDialog, QWidget

from vlcgui._errors import ScenarioError, VlcguiError
from vlcgui.gui.commands.files import Files
from vlcgui.gui.dialogs.choosers import ask_what_to_open
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.drawing_units import DrawingUnits
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.widgets.basics import show_error
from vlcgui.gui.widgets.luminaire_picker import ask_for_a_photometric_file
from vlcgui.scenario.editing.edits import Key

_LISTS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
_LUMINAIRES = (".ies", ".ldt")
_PICTURES = (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp", ".gif")
_DRAWINGS = (".dxf", ".dwg")


class Imports:
    """The commands that import a file, whether it was chosen or dropped."""

    def __init__(
        self,
        editor: Editor,
        files: Files,
        appearance: Appearance,
        settings: QSettings,
        parent: QWidget,
    ) -> None:
        self._appearance = appearance
        self._editor = editor
        self._document = editor.document
        self._files = files
        self._recent = editor.lamps.recent
        self._units = DrawingUnits(settings)
        self._parent = parent

    def take(self, path: Path, target: Key | None = None) -> None:
        """Import a file by its suffix, or else open it as a scenario.

        `target` is the device that it was dropped on.
        """
        suffix = path.suffix.lower()
        if suffix in _LUMINAIRES:
            self._explained(lambda: self._fit_luminaire(path, target))
        elif suffix in _PICTURES:
            self._take_picture(path)
        elif suffix in _DRAWINGS:
            self._take_drawing(path)
        elif suffix in _LISTS:
            self._take_list(path)
        else:
            self._files.open(path)

    def choose(self) -> None:
        self._choose("Drawings, pictures and lists", _DRAWINGS + _PICTURES + _LISTS)

    def choose_luminaire(self) -> None:
        if path := ask_for_a_photometric_file(self._parent, self._recent):
            self._explained(lambda: self._fit_luminaire(path, None))

    def choose_drawing(self) -> None:
        self._choose("Drawings", _DRAWINGS)

    def _choose(self, title: str, suffixes: tuple[str, ...]) -> None:
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in suffixes)
        name_filter = f"{title} ({patterns})"
        if path := ask_what_to_open(self._parent, title, self._files.folder, name_filter):
            self.take(path)

    def _fit_luminaire(self, path: Path, target: Key | None) -> None:
        """Give a photometric file to the AP that it was dropped on, or else to the selected APs.

        A drop on one of the selected APs is for all of them.
        """
        selection = self._document.selection
        aps = [
            key
            for key in ({target} if target and target not in selection else selection)
            if key[0] == "aps"
        ]
        if not aps:
            raise ScenarioError("Drop a photometric file on a lamp, or select some lamps first.")
        self._editor.lamps.fit_file(path, set(aps))
        self._document.select(aps)

    def _take_picture(self, path: Path) -> None:
        from vlcgui.gui.dialogs.importing.picture import PictureDialog
        from vlcgui.readers.plans.pictures import read_pages

        self._read(
            path, read_pages, lambda pages: PictureDialog(self._document, pages, self._parent)
        )

    def _take_drawing(self, path: Path) -> None:
        from vlcgui.gui.dialogs.importing.drawing import DrawingDialog
        from vlcgui.gui.dialogs.importing.drawn_room import read_drawing

        theme = self._appearance.theme
        self._read(
            path,
            read_drawing,
            lambda drawing: DrawingDialog(
                self._document,
                drawing,
                self._units,
                theme,
                self._recent,
                self._files.may_discard,
                self._parent,
            ),
        )

    def _take_list(self, path: Path) -> None:
        from vlcgui.gui.dialogs.importing.device_list import ImportDialog
        from vlcgui.readers.lists.sheets import read_sheets

        self._read(
            path,
            read_sheets,
            lambda sheets: ImportDialog(
                self._document, sheets, path.parent, self._recent, self._parent
            ),
        )

    def _read(
        self, path: Path, read: Callable[[Path], Any], dialog_for: Callable[[Any], QDialog]
    ) -> None:
        """Read the file in the background, and then open the dialog for its content.

        Meanwhile a small dialog shows progress and Cancel. An error stays in that one.
        """
        waiting = TaskDialog(f"Reading {path.name}", self._parent, asks_before_stopping=False)

        def go_on(content: Any) -> None:
            waiting.done(QDialog.DialogCode.Accepted)
            dialog_for(content).open()

        waiting.task.delivered.connect(go_on)
        waiting.run(lambda job, _: job.publish(read(path)), "")

    def _explained(self, action: Callable[[], None]) -> None:
        """Run the action, and show its VlcguiError in a box."""
        try:
            action()
        except VlcguiError as error:
            show_error(self._parent, "That did not work.", str(error))
