"""A preview of a spreadsheet's APs and UEs, in a table and in the room."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from vlcgui._errors import ScenarioError
from vlcgui.export.device_lists import device_table
from vlcgui.gui.state.document import Document
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack, with_plain_boxes
from vlcgui.gui.widgets.values import to_text
from vlcgui.scenario.editing.list_import import import_devices

_Button = QDialogButtonBox.StandardButton


class ImportDialog(QDialog):
    def __init__(self, document: Document, path: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._path = document, path
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Import APs and UEs")
        self.table = QTableWidget()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.keeps = with_plain_boxes(QCheckBox("Keep the APs and UEs that are there"))
        self.notes, self.error = plain_label(wraps=True), ErrorLabel()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        stack(self, self.table, self.keeps, self.notes, self.error, self.buttons, margin=10)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.keeps.toggled.connect(self._preview)
        self.resize(560, 420)
        self._preview()

    def done(self, result: int) -> None:
        if result == QDialog.DialogCode.Accepted:
            self._document.apply("Import", self._document.scenario)
        else:
            self._document.cancel_gesture()
        super().done(result)

    def _preview(self) -> None:
        scenario, problem = self._document.committed, ""
        notes: list[str] = []
        try:
            scenario, notes = import_devices(self._path, scenario, self.keeps.isChecked())
        except ScenarioError as error:
            problem = str(error)
        self._document.preview(scenario, ())
        self.notes.setText(" ".join(notes))
        self.error.say(problem)
        self.buttons.button(_Button.Ok).setEnabled(not problem)
        table = device_table(scenario)
        rows = [] if problem else list(table.rows)
        self.table.setRowCount(len(rows))
        self.table.setColumnCount(len(table.header))
        self.table.setHorizontalHeaderLabels(table.header)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                self.table.setItem(row, column, QTableWidgetItem(to_text(cell)))
        self.table.resizeColumnsToContents()
