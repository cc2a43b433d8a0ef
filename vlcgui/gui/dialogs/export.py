"""Exports a figure, or the numbers behind it, with a preview of the very thing."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage, QPixmap
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QLabel, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.export.exhibit import Exhibit, scenario_beside
from vlcgui.export.plotting.page import PAGES, Page, render, write_figure
from vlcgui.gui.dialogs.choosers import (
    ask_where_to_save,
    may_replace,
)
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.worker import Job, Worker
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack
from vlcgui.gui.widgets.form import Form
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.scenario.messages import explain

_FORMATS = {"PDF": "pdf", "SVG": "svg", "PNG": "png", "CSV (the numbers)": "csv"}
_PREVIEW_PX = (560, 440)


class ExportDialog(TaskDialog):
    """`choices` is the caller's to keep, so that the next dialog starts where this one ended."""

    def __init__(
        self, exhibits: Sequence[Exhibit], choices: dict[str, Any], folder: Path, parent: QWidget
    ) -> None:
        super().__init__("Export", parent)
        self._exhibits, self._choices = exhibits, choices
        self._folder: Path = choices.get("folder", folder)
        self._page: Page = choices.get("page", next(iter(PAGES.values())))
        self.what, self.file_format, self.preset = QComboBox(), QComboBox(), QComboBox()
        self.what.addItems([exhibit.title for exhibit in exhibits])
        self.file_format.addItems(list(_FORMATS))
        self.preset.addItems(list(PAGES))
        self.preset.setPlaceholderText("Custom")
        self.preset.setCurrentIndex(choices.get("preset", 0))
        self.what.setCurrentText(choices.get("what", ""))
        self.file_format.setCurrentText(choices.get("format", ""))
        self.form = Form({"": Page.model_fields}, self._set_page_field)
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(*_PREVIEW_PX)
        self.error = ErrorLabel()
        self.task.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy_button = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        self.save_button = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.setToolTip("Put the picture on the clipboard")
        boxes = stack(None)
        for heading, box in (
            ("Plot", self.what),
            ("Format", self.file_format),
            ("Size", self.preset),
        ):
            boxes.addWidget(plain_label(heading, is_bold=True))
            boxes.addWidget(box)
        left = stack(None, boxes, self.form, self.error, None, self.task)
        stack(self, stack(None, left, self.preview, across=True), buttons, margin=10)
        self.worker = Worker("export", self)
        self.worker.delivered.connect(self._show_preview)
        self.worker.failed.connect(self.error.say)
        self.task.delivered.connect(
            lambda png: QGuiApplication.clipboard().setImage(QImage.fromData(png))
        )
        self.task.ended.connect(lambda: self._enable(True))
        buttons.rejected.connect(self.reject)
        self.copy_button.clicked.connect(self._copy)
        self.save_button.clicked.connect(self._save)
        self.what.currentIndexChanged.connect(lambda _: self._use(self._page))
        self.preset.textActivated.connect(lambda name: self._use(PAGES[name]))
        self._use(self._page)

    @property
    def _exhibit(self) -> Exhibit:
        return self._exhibits[self.what.currentIndex()]

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # it ends a value, no more
            super().keyPressEvent(event)

    def done(self, result: int) -> None:
        self._choices.update(
            folder=self._folder,
            page=self._page,
            preset=self.preset.currentIndex(),
            what=self.what.currentText(),
            format=self.file_format.currentText(),
        )
        self.worker.close()
        super().done(result)

    def _set_page_field(self, name: str, value: Any) -> None:
        try:
            self._use(Page(**dict(self._page) | {name: value}))
        except ValidationError as error:
            raise ScenarioError(explain(error, Page)) from None
        self.preset.setCurrentIndex(-1)

    def _use(self, page: Page) -> None:
        self._page = page
        self.form.show_values({name: [value] for name, value in page})
        self.error.say("")
        px_per_mm = min(_PREVIEW_PX[0] / page.width_mm, _PREVIEW_PX[1] / page.height_mm)
        small = page.model_copy(update={"dpi": int(25.4 * px_per_mm * self.devicePixelRatioF())})
        plot = self._exhibit.plot
        self.preview.setText("Drawing…")
        self.worker.submit(lambda job: job.publish(render(plot, small, "png", "")))

    def _show_preview(self, png: bytes) -> None:
        picture = QPixmap.fromImage(QImage.fromData(png))
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(picture)

    def _copy(self) -> None:
        exhibit, page = self._exhibit, self._page

        def task(job: Job, _: Progress) -> None:
            job.publish(render(exhibit.plot, page, "png", exhibit.provenance_json))

        self._start(task, "Copied to the clipboard.")

    def _save(self) -> None:
        exhibit, page, suffix = self._exhibit, self._page, _FORMATS[self.file_format.currentText()]
        suggestion = self._folder / f"{exhibit.file_stem}.{suffix}"
        path = ask_where_to_save(self, "Export", suggestion, f"{suffix.upper()} (*.{suffix})")
        if path is None:
            return
        self._folder, is_table = path.parent, path.suffix.lower() == ".csv"
        if is_table and not path.exists() and not may_replace(self, [scenario_beside(path)]):
            return

        def task(*_: object) -> None:
            if is_table:
                exhibit.write_numbers(path)
            else:
                write_figure(path, exhibit.plot, page, exhibit.provenance_json)

        self._start(task, f"Saved {path.name}.")

    def _start(self, task: Callable[[Job, Progress], None], when_done: str) -> None:
        self._enable(False)
        self.task.show()
        self.task.start(task, when_done)

    def _enable(self, is_enabled: bool) -> None:
        for button in (self.copy_button, self.save_button):
            button.setEnabled(is_enabled)
