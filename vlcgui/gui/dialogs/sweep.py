"""Sweeps, with curves that fill in as the results arrive."""

import contextlib
import functools
import itertools
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtWidgets import (
    QComboBox,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QToolButton,
    QWidget,
)

from vlcgui import _kernel_cache
from vlcgui._files import make_folder
from vlcgui.drawing.estimates import LIGHT_METRICS, METRICS, Chart, axis_label, sweep_chart
from vlcgui.drawing.shapes import shortened
from vlcgui.drawing.summary import figure, in_words
from vlcgui.export.sweep_folder import (
    SWEEP_FILES,
    differences_table,
    plan_notes,
    sweep_exhibit,
    write_sweep,
)
from vlcgui.gui.dialogs.choosers import ask_for_a_folder
from vlcgui.gui.dialogs.export import ExportDialog
from vlcgui.gui.dialogs.sweep_settings import SweepSettings
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import background_pool, load_engine
from vlcgui.gui.state.export_choices import ExportChoices
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job
from vlcgui.gui.widgets.basics import (
    plain_label,
    quiet_button,
    stack,
    user_agrees,
)
from vlcgui.gui.widgets.chart_view import ChartView
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.planning.light.sweeps import with_light
from vlcgui.studies.journal import Journal
from vlcgui.studies.sweeps import Figures, Sweep, plan_sweep

_MOST_ROWS_SHOWN = 2000  # of differences; the table is filled anew at each redraw
_MOST_CURVES_SHOWN = 48  # likewise for the chart
_WORTH_A_QUESTION_S = 5  # a sweep that took less is as quickly run again
_REDRAW_S_PER_POINT = 1e-3  # keeps the window's share of the time small


class _SweepSoFar(NamedTuple):
    """A sweep, with the results of the points that are done and the time that they took."""

    sweep: Sweep
    results: list[Figures]
    seconds: float


class SweepDialog(TaskDialog):
    """The dialog that sets a sweep up, runs it and shows its results.

    Closing only hides it: a sweep goes on, and its settings and results are there next time.
    """

    def __init__(
        self,
        document: Document,
        choice: SchemeChoice,
        appearance: Appearance,
        folder: Path,
        export_choices: ExportChoices,
        parent: QWidget,
    ) -> None:
        super().__init__("Sweep", parent)
        self._document = document
        self._choice = choice
        self._appearance = appearance
        self._folder = folder
        self._shown: _SweepSoFar | None = None
        self._saved: _SweepSoFar | None = None
        self._export_choices = export_choices
        self.settings = SweepSettings(document, choice, folder)
        self.run_button = quiet_button("Run", self._run)
        self.run_button.setDefault(True)
        self.export_buttons = [
            quiet_button("Export the plot…", self._export),
            quiet_button("Save all…", self._save),
        ]
        self.metric_box = QComboBox()
        self.note = plain_label(wraps=True)
        for name, label in METRICS.items():
            self.metric_box.addItem(label, name)
        self.chart = ChartView()
        self.differences = QTableWidget()
        self.differences.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.reminder = QToolButton()  # for the window, while this is hidden
        self.reminder.setToolTip("Show the sweep")
        self.reminder.clicked.connect(self.show)
        self.reminder.hide()
        self.task.said.connect(lambda text: self.reminder.setText(f"Sweep: {shortened(text, 30)}"))
        self._lay_out()
        self.task.delivered.connect(self._receive)
        self.task.ended.connect(lambda: self.run_button.setEnabled(True))
        self.metric_box.currentIndexChanged.connect(self._redraw)
        appearance.changed.connect(self._redraw)
        self._redraw()

    def _lay_out(self) -> None:
        tabs = QTabWidget()
        tabs.addTab(self.chart, "Curves")
        tabs.addTab(self.differences, "Paired differences")
        top = stack(None, self.metric_box, None, *self.export_buttons, across=True)
        buttons = stack(None, self.run_button, quiet_button("Close", self.hide), across=True)
        left = stack(None, self.settings, buttons)
        right = stack(None, top, tabs, self.note, self.task)
        stack(self, left, right, across=True, margin=10)
        self.resize(980, 600)

    def may_be_shut(self) -> bool:
        return super().may_be_shut() if self.task.is_running else self._may_lose_results("Quit")

    def reject(self) -> None:
        self.hide()

    def closeEvent(self, event: Any) -> None:
        event.ignore()
        self.hide()

    def setVisible(self, is_visible: bool) -> None:
        super().setVisible(is_visible)
        self.reminder.setVisible(not is_visible and self.task.is_running)

    def _may_lose_results(self, deed: str) -> bool:
        """Return whether the results may go, after asking if they are unsaved and took long."""
        shown = self._shown
        if shown is None or shown is self._saved or shown.seconds < _WORTH_A_QUESTION_S:
            return True
        detail = "“Save all” in Studies > Sweep keeps them."
        return user_agrees(
            self, "The last sweep's results have not been saved.", detail, f"{deed} anyway"
        )

    def _run(self) -> None:
        """Start a sweep of the open layout, and of the other one if there is one."""
        settings = self.settings
        title = self._document.title.removesuffix(".json")
        if title in settings.other:
            title += " (open)"
        layouts = {title: self._document.committed, **settings.other}
        schemes = settings.schemes
        settings.error.say("" if schemes else "Tick at least one scheme.")
        # An unfinished sweep's results stay in its journal.
        is_unfinished = self._shown and len(self._shown.results) < len(self._shown.sweep.points)
        if schemes and (is_unfinished or self._may_lose_results("Run")):
            gains = self._choice.gains
            plan = functools.partial(plan_sweep, layouts, settings.varied, schemes, gains)
            self.run_button.setEnabled(False)
            self.task.start(functools.partial(_run_sweep, plan), "Done.")

    def _receive(self, so_far: _SweepSoFar) -> None:
        self._shown = so_far
        self._redraw()

    def _redraw(self) -> None:
        """Show the chosen metric's curves and differences, and the notes on them."""
        metric = self.metric_box.currentData()
        shown = self._shown
        chart = (
            sweep_chart(shown.sweep, shown.results, metric)
            if shown
            else Chart("", METRICS[metric], [])
        )
        self.chart.show_chart(
            replace(chart, series=chart.series[:_MOST_CURVES_SHOWN]), self._appearance.theme
        )
        for button in self.export_buttons:
            button.setEnabled(bool(shown and shown.results))
        is_table_cut = self._list_differences(shown, metric) if shown else False
        cuts = []
        if len(chart.series) > _MOST_CURVES_SHOWN:
            cuts.append(f"{_MOST_CURVES_SHOWN} curves")
        if is_table_cut:
            cuts.append(f"{_MOST_ROWS_SHOWN:,} differences")
        notes = []
        if cuts:
            shown_only = " and ".join(cuts)
            notes.append(f"Only the first {shown_only} are shown. “Save all” writes them all.")
        notes += plan_notes(shown.sweep, shown.results) if shown else []
        self.note.setText(" ".join(notes))
        self.note.setVisible(bool(notes))

    def _list_differences(self, shown: _SweepSoFar, metric: str) -> bool:
        """Fill the table of paired differences, and return whether some were left out."""
        results = [] if metric in LIGHT_METRICS else shown.results
        table = differences_table(shown.sweep, results, metric)
        rest = iter(table.rows)
        rows = list(itertools.islice(rest, _MOST_ROWS_SHOWN))
        header = [
            "Layout",
            *map(axis_label, shown.sweep.fields),
            "Scheme",
            "Less",
            "Difference",
            "±95%",
        ]
        self.differences.setColumnCount(len(header))
        self.differences.setRowCount(len(rows))
        self.differences.setHorizontalHeaderLabels(header)
        for row, (*words, _, difference, half_interval) in enumerate(rows):
            cells = [
                *(in_words(str(each)) for each in words),
                figure(difference, "+.3g"),
                figure(half_interval, ".2g"),
            ]
            for column, text in enumerate(cells):
                self.differences.setItem(row, column, QTableWidgetItem(text))
        self.differences.setColumnHidden(0, len(shown.sweep.layouts) == 1)
        self.differences.resizeColumnsToContents()
        return next(rest, None) is not None

    def _export(self) -> None:
        if shown := self._shown:
            exhibit = sweep_exhibit(shown.sweep, shown.results, self.metric_box.currentData())
            ExportDialog([exhibit], self._export_choices, self._folder, self).open()

    def _save(self) -> None:
        """Ask for a folder, and write all of the sweep's files there."""
        folder = ask_for_a_folder(self, "A folder for the sweep", self._folder, SWEEP_FILES)
        shown = self._shown
        metric = self.metric_box.currentData()
        if folder is None or shown is None:
            return

        def task(*_: object) -> None:
            write_sweep(shown.sweep, shown.results, metric, folder)
            self._saved = shown

        TaskDialog("Save the sweep", self).run(task, f"Written to {folder}.", folder)


def _run_sweep(plan: Callable[[], Sweep], job: Job, progress: Progress) -> None:
    """Run a sweep in other processes, and publish its results as they come.

    Its journal lets a sweep that was cancelled, or killed with the window, go on later.
    """
    sweep = plan()
    job.publish(_SweepSoFar(sweep, [], 0))
    load_engine(sweep.workload.kernel_sets)
    name = Journal.key_of([layout.to_dict() for layout in sweep.layouts.values()])[:24]
    path = _journal_folder() / f"{name}.journal"
    results: list[Figures] = []
    started_s = time.monotonic()
    due_s = started_s
    with background_pool() as pool:
        sweep = with_light(sweep, pool)
        for figures in sweep.run(pool, progress, Journal(path)):
            results.append(figures)
            now_s = time.monotonic()
            if now_s >= due_s or len(results) == len(sweep.points):
                job.publish(_SweepSoFar(sweep, list(results), now_s - started_s))
                due_s = now_s + _REDRAW_S_PER_POINT * len(results)
    with contextlib.suppress(OSError):  # one that is held open is pruned later
        path.unlink()


def _journal_folder() -> Path:
    if _kernel_cache.can_be_written():
        return make_folder(_kernel_cache.cache_root() / "sweeps")
    return Path(tempfile.gettempdir())
