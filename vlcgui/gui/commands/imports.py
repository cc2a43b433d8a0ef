"""Brings outside files into the open scenario: lists, luminaires and floor plans."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vlcgui._errors import ScenarioError, VlcguiError
from vlcgui.gui.commands.files import Files
from vlcgui.gui.dialogs.choosers import ask_what_to_open
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.widgets.basics import show_error
from vlcgui.scenario.editing.edits import Key

_LISTS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
_LUMINAIRES = (".ies", ".ldt")
_PICTURES = (".png", ".jpg", ".jpeg")


class Imports:
    def __init__(self, editor: Editor, files: Files, parent: QWidget) -> None:
        self._editor, self._document = editor, editor.document
        self._files, self._parent = files, parent

    def take(self, path: Path, target: Key | None = None) -> None:
        """Whatever was dropped, by its suffix. `target` is the device under it."""
        suffix = path.suffix.lower()
        if suffix in _LUMINAIRES:
            self._explained(lambda: self._fit_luminaire(path, target))
        elif suffix in _PICTURES:
            self._explained(lambda: self._scale_plan(path))
        elif suffix in _LISTS:
            from vlcgui.gui.dialogs.list_import import ImportDialog

            ImportDialog(self._document, path, self._parent).open()
        else:
            self._files.open(path)

    def choose_list(self) -> None:
        self._choose("Lists of APs and UEs", _LISTS)

    def choose_luminaire(self) -> None:
        self._choose("Photometric files", _LUMINAIRES)

    def choose_plan(self) -> None:
        self._choose("Floor plans", _PICTURES)

    def _choose(self, title: str, suffixes: tuple[str, ...]) -> None:
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in suffixes)
        name_filter = f"{title} ({patterns})"
        if path := ask_what_to_open(self._parent, title, self._files.folder, name_filter):
            self.take(path)

    def _fit_luminaire(self, path: Path, target: Key | None) -> None:
        """A drop on one of the selected APs is for all of them."""
        selection = self._document.selection
        aps = [
            key
            for key in ({target} if target and target not in selection else selection)
            if key[0] == "aps"
        ]
        if not aps:
            raise ScenarioError("Drop a photometric file on an AP, or select some APs first.")
        self._editor.set_device_field(aps, "photometry", str(path))
        self._document.select(aps)

    def _scale_plan(self, path: Path) -> None:
        from vlcgui.gui.dialogs.floor_plan import FloorPlanDialog
        from vlcgui.readers.plan_pictures import embedded_image

        FloorPlanDialog(self._document, embedded_image(path), self._parent).open()

    def _explained(self, action: Callable[[], None]) -> None:
        try:
            action()
        except VlcguiError as error:
            show_error(self._parent, "That did not work.", str(error))
