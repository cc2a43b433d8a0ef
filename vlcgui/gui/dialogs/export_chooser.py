"""The one Export: it asks what to write, and hands over to that command."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QPushButton, QWidget

from vlcgui.gui.widgets.basics import faint_label, plain_label, quiet_button, stack


class _Kind(NamedTuple):
    """Something that can be exported."""

    title: str
    line: str
    commands: dict[str, str]  # the name of each format's command, by its button's text
    is_of_slots: bool = False


_KINDS = (
    _Kind("A picture", "The room or a chart, as PDF, SVG or PNG.", {"Choose…": "export_plot"}),
    _Kind("The report", "A PDF and a web page to hand over.", {"Write…": "report"}),
    _Kind(
        "The layout for CAD", "It lies over the drawing that it came from.", {"DXF": "export_dxf"}
    ),
    _Kind(
        "Lamps and devices", "A list for a spreadsheet.", {"xlsx": "list_xlsx", "CSV": "list_csv"}
    ),
    _Kind(
        "An animation",
        "Of steps, or of a walk.",
        {"GIF": "export_gif", "PNG frames": "export_png"},
        True,
    ),
    _Kind(
        "This slot",
        "Its channel and results, or its link graph.",
        {"NumPy": "export_npz", "MATLAB": "export_mat", "GraphML": "export_graphml"},
        True,
    ),
    _Kind("The whole run", "All its tables and figures.", {"To a folder…": "export_run"}, True),
)


class ExportChooser(QDialog):
    """A row for each kind of export. `run` carries out a command by its name.

    In Design, those of slots are one click deeper. Enter takes the picture.
    """

    def __init__(self, run: Callable[[str], object], is_design: bool, parent: QWidget) -> None:
        super().__init__(parent)
        self._run = run
        self._deeper: list[QWidget] = []
        self._buttons: list[QPushButton] = []
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        grid.setVerticalSpacing(0)
        for row, kind in enumerate(_KINDS):
            self._add_row(grid, row, kind)
        closing = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        closing.rejected.connect(self.reject)
        self._more = quiet_button("More…", lambda: self._show_all(True))
        column = stack(self, grid, stack(None, self._more, None, closing, across=True), margin=14)
        column.setSizeConstraint(column.SizeConstraint.SetFixedSize)
        self._show_all(not is_design)
        self._buttons[0].setDefault(True)
        self._buttons[0].setFocus()

    def _add_row(self, grid: QGridLayout, row: int, kind: _Kind) -> None:
        words = QWidget()
        line = faint_label(kind.line)
        line.setWordWrap(False)
        stack(words, plain_label(kind.title, is_bold=True), line).setContentsMargins(0, 4, 0, 8)
        formats = QWidget()
        buttons: list[QPushButton] = []
        for text, command in kind.commands.items():
            buttons.append(quiet_button(text, functools.partial(self._hand_over, command)))
            buttons[-1].setAccessibleName(f"{kind.title}: {text}")
        stack(formats, None, *buttons, across=True)
        self._buttons += buttons
        grid.addWidget(words, row, 0)
        grid.addWidget(formats, row, 1)
        if kind.is_of_slots:
            self._deeper += [words, formats]

    def _show_all(self, shows_all: bool) -> None:
        self._more.setVisible(not shows_all)
        for widget in self._deeper:
            widget.setVisible(shows_all)

    def _hand_over(self, command: str) -> None:
        run = self._run
        self.accept()
        run(command)
