"""The figures of the run so far, as `vlcgui run` prints them."""

import textwrap

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from vlcgui.drawing.summary import (
    HEADINGS,
    conditions,
    in_words,
    measure_notes,
    search_notes,
    summary_headings,
    summary_rows,
    use_key,
)
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.widgets.basics import is_on_show, plain_label, stack
from vlcgui.simulation.metrics.in_use import length_notes


class SummaryPanel(QWidget):
    """A table with a column for each running scheme and a row for each figure."""

    def __init__(self, source: SceneSource) -> None:
        super().__init__()
        self._source = source
        self.table = QTableWidget(len(HEADINGS) - 1, 0)
        self.table.setVerticalHeaderLabels(HEADINGS[1:])
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.verticalHeader().setMinimumSectionSize(18)
        self.table.verticalHeader().setDefaultSectionSize(20)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(76)
        self.note = plain_label(wraps=True)
        stack(self, self.table, self.note, margin=2)
        source.scene_to_read.connect(self._refresh)

    def _refresh(self) -> None:
        if not is_on_show(self):
            return
        frame = self._source.scene.frame
        rows = summary_rows(frame.results) if frame else []
        headings = summary_headings(frame.scenario) if frame else HEADINGS
        self.table.setRowCount(len(headings) - 1)
        self.table.setVerticalHeaderLabels(headings[1:])
        self.table.setColumnCount(len(rows))
        self.table.setHorizontalHeaderLabels([textwrap.fill(in_words(row[0]), 12) for row in rows])
        for column, (_, *figures) in enumerate(rows):
            for row, text in enumerate(figures):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.table.setItem(row, column, item)
        self.note.clear()
        if frame:
            basis = f"In Mbit/s, up to slot {frame.index + 1:,}; {conditions(frame.scenario)}"
            self.note.setText(
                "\n".join(
                    [
                        *search_notes(frame.results),
                        *measure_notes(frame.scenario.link, frame.results.items()),
                        *use_key(frame.scenario),
                        *length_notes(frame.scenario),
                        basis,
                    ]
                )
            )
