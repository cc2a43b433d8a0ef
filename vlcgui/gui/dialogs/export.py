"""Exports a figure, or the numbers behind it, with a preview of the very thing."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage, QPixmap
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QLabel, QTabWidget, QWidget

from vlcgui.export.exhibit import Exhibit, scenario_beside
from vlcgui.export.plotting.page import MM_PER_INCH, PAGES, Page, render, write_figure
from vlcgui.export.plotting.sheet import Look
from vlcgui.gui.dialogs.choosers import ask_where_to_save, may_replace
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.export_choices import ExportChoices
from vlcgui.gui.state.worker import Job, Worker
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, quiet_button, stack
from vlcgui.gui.widgets.legend_names import LegendNames
from vlcgui.gui.widgets.model_form import ModelForm
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.scenario.parts import Part

_FORMATS = {"PDF": "pdf", "SVG": "svg", "PNG": "png", "CSV (the numbers)": "csv"}
_PREVIEW_WIDTH_PX = 620  # the page is drawn to this width
_PREVIEW_HEIGHT_PX = 500  # and scaled down if it is then higher than this


class _Last(Part):
    """What was chosen when the dialog was last closed."""

    folder: str = ""
    plot: str = ""
    file_format: str = ""


class ExportDialog(TaskDialog):
    """The dialog that previews one of the exhibits, and saves or copies it.

    It opens with the choices that it was last closed with. Each kind of plot keeps its own look.
    """

    def __init__(
        self, exhibits: Sequence[Exhibit], choices: ExportChoices, folder: Path, parent: QWidget
    ) -> None:
        super().__init__("Export", parent)
        self._exhibits = exhibits
        self._choices = choices
        last = choices.recalled("last", _Last())
        self._folder = Path(last.folder or folder)
        self.what = QComboBox()
        self.file_format = QComboBox()
        self.preset = QComboBox()
        self.what.addItems([exhibit.title for exhibit in exhibits])
        self.what.setCurrentText(last.plot)
        self.file_format.addItems(list(_FORMATS))
        self.file_format.setCurrentText(last.file_format)
        self.preset.addItems(list(PAGES))
        self.preset.setPlaceholderText("Custom")
        self.form = ModelForm(choices.recalled("page", Page()))
        self.look = ModelForm(Look())
        self.form.set_when_empty("height_mm", "to suit")
        self.names = LegendNames()
        self.error = ErrorLabel()
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(_PREVIEW_WIDTH_PX, _PREVIEW_HEIGHT_PX)
        self.task.hide()
        self._lay_out()
        self.worker = Worker("export", self)
        self.worker.delivered.connect(self._show_preview)
        self.worker.failed.connect(self._fail)
        self.task.delivered.connect(
            lambda png: QGuiApplication.clipboard().setImage(QImage.fromData(png))
        )
        self.task.ended.connect(lambda: self._enable(True))
        self.what.currentIndexChanged.connect(self._take_up_plot)
        self.preset.textActivated.connect(self._take_up_preset)
        self.names.renamed.connect(self._rename)
        for form in (self.form, self.look):
            form.edited.connect(self._draw)
        self._take_up_plot()

    @property
    def _exhibit(self) -> Exhibit:
        return self._exhibits[self.what.currentIndex()]

    @property
    def _look_name(self) -> str:
        """The name under which this kind of plot's look is kept."""
        return "look_" + "".join(filter(str.isalnum, self._exhibit.title))

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # it ends a value, no more
            super().keyPressEvent(event)

    def done(self, result: int) -> None:
        last = _Last(
            folder=str(self._folder),
            plot=self.what.currentText(),
            file_format=self.file_format.currentText(),
        )
        self._choices.keep("last", last)
        self.worker.close()
        super().done(result)

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.copy_button = buttons.addButton("Copy", role)
        self.save_button = buttons.addButton("Save…", role)
        self.copy_button.setToolTip("Put the picture on the clipboard")
        buttons.rejected.connect(self.reject)
        self.copy_button.clicked.connect(self._copy)
        self.save_button.clicked.connect(self._save)
        self.tabs = QTabWidget()
        reset = quiet_button("Reset", self._reset_look)
        for title, widgets in {
            "Size": (self.preset, self.form),
            "Title, legend and axes": (self.look, self.names, reset),
        }.items():
            page = QWidget()
            column = stack(page, *widgets, None, margin=6)
            column.setStretchFactor(self.names, 100)
            self.tabs.addTab(page, title)
        self.tabs.setMinimumWidth(290)
        heading = functools.partial(plain_label, is_bold=True)
        left = stack(
            None,
            heading("Plot"),
            self.what,
            heading("Format"),
            self.file_format,
            self.tabs,
            self.error,
            self.task,
        )
        below = stack(None, self.open_button, buttons, across=True)
        below.setStretch(1, 1)
        stack(self, stack(None, left, self.preview, across=True), below, margin=10)

    def _take_up_plot(self) -> None:
        self.look.show_model(self._choices.recalled(self._look_name, Look()))
        self._draw()

    def _take_up_preset(self, name: str) -> None:
        self.form.show_model(
            PAGES[name].model_copy(update={"shows_settings": self.form.model.shows_settings})
        )
        self._draw()

    def _rename(self, names: dict[str, str]) -> None:
        self.look.show_model(self.look.model.model_copy(update={"names": names}))
        self._draw()

    def _reset_look(self) -> None:
        self.look.show_model(Look())
        self._draw()

    def _draw(self) -> None:
        """Keep the page and the look for next time, and have the worker draw the preview."""
        page = self.form.model
        look = self.look.model
        plot = self._exhibit.plot
        self._choices.keep("page", page)
        self._choices.keep(self._look_name, look)
        size = page.model_copy(update={"shows_settings": False})
        self.preset.setCurrentIndex(
            next((n for n, each in enumerate(PAGES.values()) if each == size), -1)
        )
        self.error.say("")
        self.preview.setText("Drawing…")
        dpi = MM_PER_INCH * _PREVIEW_WIDTH_PX / page.width_mm * self.devicePixelRatioF()

        def task(job: Job) -> None:
            entries: list[str] = []

            def plot_and_list(figure: Any) -> None:
                plot(figure)
                entries.extend(figure.entries)

            png = render(plot_and_list, page.model_copy(update={"dpi": dpi}), "png", "", look)
            job.publish((png, entries))

        self.worker.discard()
        self.worker.submit(task)

    def _show_preview(self, drawn: tuple[bytes, list[str]]) -> None:
        """Show the worker's PNG, and list the entries of its legend for renaming."""
        ratio = self.devicePixelRatioF()
        png, entries = drawn
        image = QImage.fromData(png)
        if image.height() > _PREVIEW_HEIGHT_PX * ratio:
            image = image.scaledToHeight(
                round(_PREVIEW_HEIGHT_PX * ratio), Qt.TransformationMode.SmoothTransformation
            )
        image.setDevicePixelRatio(ratio)
        self.preview.setPixmap(QPixmap.fromImage(image))
        self.names.show_names(entries, self.look.model.names)

    def _fail(self, message: str) -> None:
        self.preview.clear()
        self.error.say(message)

    def _copy(self) -> None:
        """Draw the figure in the background, and put it on the clipboard."""
        exhibit = self._exhibit
        page = self.form.model
        look = self.look.model

        def task(job: Job, _: Progress) -> None:
            job.publish(render(exhibit.plot, page, "png", exhibit.provenance_json, look))

        self._start(task, "Copied to the clipboard.", None)

    def _save(self) -> None:
        """Ask for a file, and write the figure there, or its numbers if it is a CSV file."""
        exhibit = self._exhibit
        suffix = _FORMATS[self.file_format.currentText()]
        suggestion = self._folder / f"{exhibit.file_stem}.{suffix}"
        path = ask_where_to_save(self, "Export", suggestion, f"{suffix.upper()} (*.{suffix})")
        if path is None:
            return
        self._folder = path.parent
        is_table = path.suffix.lower() == ".csv"
        if is_table and not path.exists() and not may_replace(self, [scenario_beside(path)]):
            return
        page = self.form.model
        look = self.look.model

        def task(*_: object) -> None:
            if is_table:
                exhibit.write_numbers(path)
            else:
                write_figure(path, exhibit.plot, page, exhibit.provenance_json, look)

        self._start(task, f"Saved {path.name}.", path)

    def _start(
        self, task: Callable[[Job, Progress], None], when_done: str, result: Path | None
    ) -> None:
        """Run a task, with Copy and Save disabled meanwhile. `result` is what Open opens."""
        self._enable(False)
        self.result_path = result
        self.task.show()
        self.task.start(task, when_done)

    def _enable(self, is_enabled: bool) -> None:
        for button in (self.copy_button, self.save_button):
            button.setEnabled(is_enabled)
