"""Brings outside files into the open scenario: lists, luminaires and floor plans."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from vlcgui._errors import ScenarioError, VlcguiError
from vlcgui.gui.files import ask_where_to_save
from vlcgui.gui.widgets import show_error
from vlcgui.scenario.edits import Key

if TYPE_CHECKING:
    from vlcgui.gui.window import MainWindow

_LISTS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
_LUMINAIRES = (".ies", ".ldt")
_PICTURES = (".png", ".jpg", ".jpeg")


class Imports:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document = window, window.document

    def take(self, path: Path, target: Key | None = None) -> None:
        """Whatever was dropped, by its suffix. `target` is the device under it."""
        suffix = path.suffix.lower()
        if suffix in _LUMINAIRES:
            self._explained(lambda: self._fit_luminaire(path, target))
        elif suffix in _PICTURES:
            self._explained(lambda: self._scale_plan(path))
        elif suffix in _LISTS:
            from vlcgui.gui.editor.import_dialog import ImportDialog

            ImportDialog(self._document, path, self._window).open()
        else:
            self._window.files.open(path)

    def choose_list(self) -> None:
        self._choose("Lists of APs and UEs", _LISTS)

    def choose_luminaire(self) -> None:
        self._choose("Photometric files", _LUMINAIRES)

    def choose_plan(self) -> None:
        self._choose("Floor plans", _PICTURES)

    def export_list(self, suffix: str) -> None:
        from vlcgui.export.device_lists import write_devices

        suggestion = self._window.files.folder / f"devices.{suffix}"
        if path := ask_where_to_save(self._window, "Export the list", suggestion, f"*.{suffix}"):
            self._explained(lambda: write_devices(path, self._document.scenario))

    def _choose(self, title: str, suffixes: tuple[str, ...]) -> None:
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in suffixes)
        folder = str(self._window.files.folder)
        if name := QFileDialog.getOpenFileName(
            self._window, title, folder, f"{title} ({patterns})"
        )[0]:
            self.take(Path(name))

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
        self._window.editor.set_device_field(aps, "photometry", str(path))
        self._document.select(aps)

    def _scale_plan(self, path: Path) -> None:
        from vlcgui.drawing.floor_plan import embedded_image
        from vlcgui.gui.editor.floor_plan_dialog import FloorPlanDialog

        FloorPlanDialog(self._document, embedded_image(path), self._window).open()

    def _explained(self, action: Callable[[], None]) -> None:
        try:
            action()
        except VlcguiError as error:
            show_error(self._window, "That did not work.", str(error))
