"""Exports a figure, or the numbers behind it, with a preview of the very thing."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage, QPixmap
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLabel, QWidget

from vlcgui._errors import ScenarioError, VlcguiError
from vlcgui.export.exhibit import Exhibit
from vlcgui.export.plotting.page import PAGES, Page, render, write_figure
from vlcgui.gui.dialogs.choosers import ask_where_to_save
from vlcgui.gui.state.worker import Worker
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack
from vlcgui.gui.widgets.form import Form
from vlcgui.scenario.messages import explain

_FORMATS = {"PDF": "pdf", "SVG": "svg", "PNG": "png", "CSV (the numbers)": "csv"}
_PREVIEW_PX = (560, 440)


class ExportDialog(QDialog):
    def __init__(self, exhibits: Sequence[Exhibit], folder: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self._exhibits, self._folder = exhibits, folder
        self._page = next(iter(PAGES.values()))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Export")
        self.what, self.file_format, self.preset = QComboBox(), QComboBox(), QComboBox()
        self.what.addItems([exhibit.title for exhibit in exhibits])
        self.file_format.addItems(list(_FORMATS))
        self.preset.addItems(list(PAGES))
        self.preset.setPlaceholderText("Custom")
        self.form = Form({"": Page.model_fields}, self._set_page_field)
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(*_PREVIEW_PX)
        self.error, self.outcome = ErrorLabel(), plain_label(wraps=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy_button = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        self.save_button = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.setToolTip("Put the picture on the clipboard")
        choices = stack(None)
        for heading, box in (
            ("Plot", self.what),
            ("Format", self.file_format),
            ("Size", self.preset),
        ):
            choices.addWidget(plain_label(heading, is_bold=True))
            choices.addWidget(box)
        left = stack(None, choices, self.form, self.error, self.outcome, None)
        stack(self, stack(None, left, self.preview, across=True), buttons, margin=10)
        self.worker = Worker("export", self)
        self.worker.delivered.connect(self._show_preview)
        self.worker.failed.connect(self.error.say)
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
        try:
            png = render(self._exhibit.plot, self._page, "png", self._exhibit.provenance_json)
        except VlcguiError as error:
            self.error.say(str(error))
            return
        QGuiApplication.clipboard().setImage(QImage.fromData(png))
        self.outcome.setText("Copied to the clipboard.")

    def _save(self) -> None:
        exhibit, suffix = self._exhibit, _FORMATS[self.file_format.currentText()]
        suggestion = self._folder / f"{exhibit.file_stem}.{suffix}"
        path = ask_where_to_save(self, "Export", suggestion, f"{suffix.upper()} (*.{suffix})")
        if path is None:
            return
        self._folder = path.parent
        try:
            if path.suffix.lower() == ".csv":
                exhibit.write_numbers(path)
            else:
                write_figure(path, exhibit.plot, self._page, exhibit.provenance_json)
        except VlcguiError as error:
            self.error.say(str(error))
        else:
            self.error.say("")
            self.outcome.setText(f"Saved {path.name}.")
