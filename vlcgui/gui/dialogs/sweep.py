"""Sweeps: the choice of what to vary, and curves that fill in as the results arrive."""

import functools
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from vlcgui import _kernel_cache
from vlcgui._errors import VlcguiError
from vlcgui._files import make_folder
from vlcgui.drawing.estimates import METRICS, Chart, axis_label, sweep_chart
from vlcgui.drawing.summary import figure
from vlcgui.export.sweep_folder import differences_table, sweep_exhibit, write_sweep
from vlcgui.gui.dialogs.export import ExportDialog
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import background_pool, load_engine
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack
from vlcgui.gui.widgets.chart_view import ChartView
from vlcgui.gui.widgets.sections import DEVICE_MODELS, SCENARIO_SECTIONS
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.scenario.file import load_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.studies.journal import Journal
from vlcgui.studies.sweeps import Figures, Sweep, plan_sweep

_PATHS = [path for fields in SCENARIO_SECTIONS.values() for path in fields if path != "name"]
_PATHS += [
    f"aps.*.{n}" for n, f in DEVICE_MODELS["aps"].model_fields.items() if f.title and n != "id"
]
_MOST_ROWS_SHOWN = 2000
_CHECKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class SweepDialog(TaskDialog):
    def __init__(
        self,
        document: Document,
        choice: SchemeChoice,
        appearance: Appearance,
        folder: Path,
        parent: QWidget,
    ) -> None:
        super().__init__("Sweep", parent)
        self._document, self._appearance, self._folder = document, appearance, folder
        self._available = list(choice.available)
        self._other: dict[str, Scenario] = {}
        self.sweep: Sweep | None = None
        self.results: list[Figures] = []
        self.fields = [
            self._field_row("receiver.half_fov_deg", "55, 57.5, 60, 62.5"),
            self._field_row("", ""),
        ]
        self.schemes = QListWidget()
        self.schemes.viewport().setBackgroundRole(QPalette.ColorRole.Window)
        for scheme in self._available:
            item = QListWidgetItem(scheme.name, self.schemes)
            item.setCheckState(_CHECKED[scheme in choice.running])
        self.other_button = self._button("Choose a file…", self._choose_other)
        self.run_button = self._button("Run", self._run)
        self.run_button.setDefault(True)
        self.export_buttons = [
            self._button("Export the plot…", self._export),
            self._button("Save all…", self._save),
        ]
        self.error, self.metric_box = ErrorLabel(), QComboBox()
        for name, label in METRICS.items():
            self.metric_box.addItem(label, name)
        self.chart, self.differences = ChartView(), QTableWidget()
        self.differences.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self._lay_out()
        self.task.delivered.connect(self._receive)
        self.metric_box.currentIndexChanged.connect(self._redraw)
        appearance.changed.connect(self._redraw)
        self._redraw()

    def _lay_out(self) -> None:
        heading = functools.partial(plain_label, is_bold=True)
        settings, tabs = QWidget(), QTabWidget()
        settings.setFixedWidth(270)
        stack(
            settings,
            *(heading("Vary"), *self.fields[0], heading("And also"), *self.fields[1]),
            *(heading("Schemes"), self.schemes, heading("Compare with another layout")),
            *(self.other_button, self.error, self.run_button),
        )
        tabs.addTab(self.chart, "Curves")
        tabs.addTab(self.differences, "Paired differences")
        top = stack(None, self.metric_box, None, *self.export_buttons, across=True)
        stack(self, settings, stack(None, top, tabs, self.task), across=True, margin=10)
        self.resize(980, 600)

    def _field_row(self, path: str, values: str) -> tuple[QComboBox, QLineEdit]:
        box, line = QComboBox(), QLineEdit(values)
        box.addItem("Nothing", "")
        for each in _PATHS:
            box.addItem(axis_label(each), each)
        box.setCurrentIndex(box.findData(path))
        line.setPlaceholderText("1, 2, 5  or  first:last:step")
        line.setToolTip("With decimal commas, put semicolons between the values: 57,5; 60")
        return box, line

    def _button(self, text: str, effect: object) -> QPushButton:
        button = QPushButton(text)
        button.setAutoDefault(False)
        button.clicked.connect(effect)
        return button

    def _choose_other(self) -> None:
        """Cancelling the choice drops the comparison."""
        name, _ = QFileDialog.getOpenFileName(self, "Compare with", str(self._folder), "*.json")
        self._other = {}
        try:
            self._other = {Path(name).stem: load_scenario(Path(name))} if name else {}
        except VlcguiError as error:
            self.error.say(str(error))
        self.other_button.setText(next(iter(self._other), "Choose a file…").replace("&", "&&"))

    def _run(self) -> None:
        title = self._document.title.removesuffix(".json")
        layouts = {
            title + " (open)" * (title in self._other): self._document.committed,
            **self._other,
        }
        varied = [
            f"{box.currentData()}={line.text()}" for box, line in self.fields if box.currentData()
        ]
        ticked = (
            self.schemes.item(n).checkState() == _CHECKED[True] for n in range(self.schemes.count())
        )
        schemes = [scheme for scheme, is_on in zip(self._available, ticked, strict=True) if is_on]
        self.error.say("" if schemes else "Tick at least one scheme.")
        try:
            if schemes:
                self.sweep, self.results = plan_sweep(layouts, varied, schemes), []
                self.task.start(functools.partial(_run_sweep, self.sweep), "Done.")
                self._redraw()
        except VlcguiError as error:
            self.error.say(str(error))

    def _receive(self, results: list[Figures]) -> None:
        self.results = results
        self._redraw()

    def _redraw(self) -> None:
        metric = self.metric_box.currentData()
        chart = (
            sweep_chart(self.sweep, self.results, metric)
            if self.sweep
            else Chart("", METRICS[metric], [])
        )
        self.chart.show_chart(chart, self._appearance.theme)
        for button in self.export_buttons:
            button.setEnabled(bool(self.results))
        if self.sweep:
            table = differences_table(self.sweep, self.results, metric)
            rows = list(table.rows)[:_MOST_ROWS_SHOWN]
            header = [*table.header[:-3], "difference", "±95%"]
            self.differences.setColumnCount(len(header))
            self.differences.setRowCount(len(rows))
            self.differences.setHorizontalHeaderLabels(header)
            for row, (*words, _, difference, half) in enumerate(rows):
                cells = [*map(str, words), figure(difference, "+.3g"), figure(half, ".2g")]
                for column, text in enumerate(cells):
                    self.differences.setItem(row, column, QTableWidgetItem(text))
            self.differences.resizeColumnsToContents()

    def _export(self) -> None:
        if self.sweep:
            exhibit = sweep_exhibit(self.sweep, self.results, self.metric_box.currentData())
            ExportDialog([exhibit], self._folder, self).open()

    def _save(self) -> None:
        name = QFileDialog.getExistingDirectory(self, "A folder for the sweep", str(self._folder))
        try:
            if name and self.sweep:
                write_sweep(self.sweep, self.results, self.metric_box.currentData(), Path(name))
                self.task.message.setText(f"Written to {name}.")
        except VlcguiError as error:
            self.error.say(str(error))


def _run_sweep(sweep: Sweep, job: Job, progress: Progress) -> None:
    """The journal lets a sweep that was cancelled, or killed with the window, go on later."""
    load_engine(sweep.workload.kernel_sets)
    name = Journal.key_of([layout.to_dict() for layout in sweep.layouts.values()])[:24]
    path = make_folder(_kernel_cache.cache_root() / "sweeps") / f"{name}.journal"
    results: list[Figures] = []
    with background_pool() as pool:
        for result in sweep.run(pool, progress, Journal(path)):
            results = [*results, result]
            job.publish(results)
    path.unlink(missing_ok=True)
