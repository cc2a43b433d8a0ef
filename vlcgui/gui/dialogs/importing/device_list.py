"""A preview of a spreadsheet's APs and UEs, in which the user says which column is which."""

import functools
import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from vlcgui._wording import counted
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.widgets.basics import ErrorLabel, as_tooltip, plain_label, stack, with_plain_boxes
from vlcgui.gui.widgets.luminaire_picker import LuminairePicker
from vlcgui.gui.widgets.values import to_text
from vlcgui.readers.lengths import UNIT_NAMES
from vlcgui.readers.lists.headings import MEANINGS
from vlcgui.readers.lists.reader import DeviceRow, device_list
from vlcgui.readers.lists.sheets import Row
from vlcgui.readers.lists.table import Choices, SheetTable
from vlcgui.scenario.editing.importing.device_list import Preview, preview
from vlcgui.scenario.editing.importing.imported import Imported
from vlcgui.scenario.editing.importing.products import fitted_with
from vlcgui.scenario.luminaire import Luminaire

_Button = QDialogButtonBox.StandardButton
_UNUSED = "not used"
_IN_WORDS = {
    "id": "name",
    "z": "height (z)",
    "power": "optical power",
    "electrical": "electrical power",
    "size_c0": "size along C0",
    "size_c90": "size along C90",
    "flux": "luminous flux",
    "semi_angle": "semi-angle",
    "band": "FR-2 band",
}
_MOST_ROWS_SHOWN = 1000  # only the preview is cut short, to keep it quick
_MOST_COLUMNS_SHOWN = 60  # likewise
_PICKER_PX = 340  # leaves a luminaire's name and its figures a line each


class ImportDialog(QDialog):
    """The dialog that shows how each row of a list is read, with the room as the preview."""

    def __init__(
        self,
        document: Document,
        sheets: dict[str, list[Row]],
        folder: Path,
        recent: RecentLuminaires,
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._document = document
        self._sheets = sheets
        self._folder = folder
        self._columns: dict[str, str] = {}  # the user's choices: a column's number, by meaning
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Import APs and UEs")
        self.sheet = QComboBox()
        self.unit = QComboBox()
        self.table = QTableWidget()
        for text, name in (("All sheets", ""), *((name, name) for name in sheets)):
            self.sheet.addItem(text, name)
        for unit, text in {"": "no unit given: metres", **UNIT_NAMES}.items():
            self.unit.addItem(text, unit)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.meanings: list[QComboBox] = []
        self.keeps = with_plain_boxes(QCheckBox("Keep the APs and UEs that are there"))
        self._picked: list[Luminaire | None] = []  # holds at most one, if the user has picked it
        self.picker = LuminairePicker(document, recent)
        self.picker.show_text("As the list says")
        self.picker.picked.connect(self._pick)
        self.picker.setFixedWidth(_PICKER_PX)
        self.notes = plain_label(wraps=True)
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        top = stack(
            None, self.sheet, plain_label("Lengths without a unit:"), self.unit, None, across=True
        )
        options = stack(None, self.keeps, None, self.picker, across=True)
        stack(self, top, self.table, options, self.notes, self.error, self.buttons, margin=10)
        self.sheet.setVisible(len(sheets) > 1)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.sheet.currentIndexChanged.connect(lambda: self._columns.clear())
        for signal in (
            self.keeps.toggled,
            self.sheet.currentIndexChanged,
            self.unit.currentIndexChanged,
        ):
            signal.connect(self._preview)
        self.resize(820, 520)
        self._preview()

    def done(self, result: int) -> None:
        """Make the preview an undo step, or take it back."""
        if result == QDialog.DialogCode.Accepted:
            self._document.apply("Import", self._document.scenario)
        else:
            self._document.cancel_gesture()
        super().done(result)

    def _pick(self, luminaire: Luminaire | None) -> None:
        """Make all lamps of the list that luminaire."""
        self._picked = [luminaire]
        self.picker.show_luminaire(luminaire)
        self._preview()

    def _with_the_picked(self, found: Preview) -> Preview:
        if not self._picked or found.problem:
            return found
        kept_count = len(self._document.committed.aps) if self.keeps.isChecked() else 0
        keys = {("aps", name) for name in found.scenario.ap_ids[kept_count:]}
        scenario, notes = fitted_with(self._picked[0], Imported(found.scenario, found.notes), keys)
        return found._replace(scenario=scenario, notes=notes)

    def _preview(self) -> None:
        """Read the list with the present choices, and show it in the table and in the room."""
        listed = device_list(
            self._sheets, Choices(self._columns, self.unit.currentData(), self.sheet.currentData())
        )
        found = preview(listed, self._document.committed, self.keeps.isChecked(), self._folder)
        found = self._with_the_picked(found)
        bad = [row for row in found.rows if row.problem]
        self._document.preview(
            found.scenario if len(bad) < len(found.rows) else self._document.committed, ()
        )
        is_cut = len(found.rows) > _MOST_ROWS_SHOWN
        cut = f"The first {_MOST_ROWS_SHOWN:,} rows are shown." if is_cut else ""
        self.notes.setText(" ".join([*found.notes, cut]))
        marked = (
            f"{counted(len(bad), 'marked row')} will be left out. First: {bad[0].problem}"
            if bad
            else ""
        )
        # The reader's advice names a flag of the command line. Here, the controls are above.
        self.error.say(re.sub(r", as (in|with) --.*", " above.", found.problem) or marked)
        ok = self.buttons.button(_Button.Ok)
        ok.setEnabled(not found.problem and len(bad) < len(found.rows))
        ok.setText(
            f"Import {counted(len(found.rows) - len(bad), 'row')}" if ok.isEnabled() else "Import"
        )
        self._show_meanings(listed.tables)
        self._show_rows(found.rows[:_MOST_ROWS_SHOWN], bool(found.problem))

    def _show_meanings(self, tables: list[SheetTable]) -> None:
        """Fill the top row with a drop-down for each column, which says what that holds.

        The columns are those of the first sheet. They can be set only while one sheet is read
        alone.
        """
        table = tables[0]
        headings = table.headings[:_MOST_COLUMNS_SHOWN]
        self.table.setRowCount(1)
        self.table.setColumnCount(1 + len(headings))
        self.table.setHorizontalHeaderLabels(["Read as", *headings])
        self.meanings = [QComboBox() for _ in headings]
        for place, box in enumerate(self.meanings):
            for name in (_UNUSED, *MEANINGS):
                box.addItem(_IN_WORDS.get(name, name), name)
            box.setCurrentIndex(
                box.findData(table.columns[place].name if place in table.columns else _UNUSED)
            )
            box.setAccessibleName(f"What {headings[place]} holds")
            box.setEnabled(len(tables) == 1)
            box.activated.connect(functools.partial(self._choose, place, box.currentData()))
            self.table.setCellWidget(0, 1 + place, box)

    def _show_rows(self, rows: list[DeviceRow], is_unread: bool) -> None:
        """List the rows, each led by what it is read as, unless the list as a whole is unread."""
        self.table.setRowCount(1 + len(rows))
        self.table.setVerticalHeaderLabels(["", *(row.place for row in rows)])
        for number, row in enumerate(rows, start=1):
            place = ", ".join(
                to_text(row.fields[axis]) for axis in ("x_m", "y_m", "z_m") if axis in row.fields
            )
            read_as = (
                "✗ " + row.problem.removeprefix(row.place)[2:]
                if row.problem
                else f"{row.kind[:2].upper()} at {place} m"
            )
            texts = ["" if is_unread else read_as, *map(to_text, row.cells)]
            for column, text in enumerate(texts[: self.table.columnCount()]):
                item = QTableWidgetItem(text)
                if row.problem:
                    item.setForeground(self.palette().brush(QPalette.ColorRole.BrightText))
                    item.setToolTip(as_tooltip(row.problem))
                self.table.setItem(number, column, item)
        self.table.resizeColumnsToContents()
        self.table.setColumnWidth(0, min(260, self.table.columnWidth(0)))

    def _choose(self, place: int, before: str, number: int) -> None:
        """Give the column at `place` the meaning at `number` in its list, instead of `before`."""
        name = (_UNUSED, *MEANINGS)[number]
        if before != _UNUSED:
            self._columns[before] = ""
        if name != _UNUSED:
            self._columns[name] = str(place + 1)
        self._preview()
