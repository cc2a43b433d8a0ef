"""Asks for what stands at the head of a report, and for further rooms."""

import datetime
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPixmap
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from vlcgui._errors import VlcguiError
from vlcgui.export.report.wanted import WantedRoom
from vlcgui.gui.dialogs.choosers import ask_what_to_open
from vlcgui.gui.widgets.basics import (
    ErrorLabel,
    as_tooltip,
    plain_label,
    quiet_button,
    stack,
    with_plain_boxes,
)
from vlcgui.gui.widgets.model_form import ModelForm
from vlcgui.readers.logo import logo_png, logo_problem, read_logo
from vlcgui.scenario.project import Project

_Button = QDialogButtonBox.StandardButton
_LOGO_PX = (150, 60)  # the preview's width and height, in the shape of its place on the report
_PICTURES = "Pictures (*.png *.jpg *.jpeg *.PNG *.JPG *.JPEG)"


class ReportDialog(QDialog):
    """A modal form for the project and its logo, with a list of other rooms for the same report.

    `room_in` returns a file's room, or raises a VlcguiError that names the file.
    """

    def __init__(
        self, project: Project, room_in: Callable[[Path], WantedRoom], folder: Path, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._room_in = room_in
        self._folder = folder
        self.other_rooms: list[WantedRoom] = []
        self.form = ModelForm(project)
        self.form.set_when_empty("date", f"today, {datetime.date.today().isoformat()}")
        self.logo = plain_label()
        self.logo.setFixedSize(*_LOGO_PX)
        self.logo.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.remove_logo = quiet_button("Remove the logo", lambda: self._set_logo(None))
        self.rooms = QListWidget()
        self.rooms.setAccessibleName("Other rooms")
        self.rooms.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.rooms.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 12)
        self.remove_rooms = quiet_button("Take out", self._remove_rooms)
        self.remove_rooms.setEnabled(False)
        self.remedies = with_plain_boxes(QCheckBox("Search for remedies where a room falls short"))
        self.remedies.setChecked(True)
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.button(_Button.Ok).setText("Save…")
        self._lay_out()
        self._set_logo(project.logo_base64)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.rooms.itemSelectionChanged.connect(
            lambda: self.remove_rooms.setEnabled(bool(self.rooms.selectedItems()))
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and self.form.isAncestorOf(self.focusWidget())):  # there it ends a value
            super().keyPressEvent(event)

    def accept(self) -> None:
        if self.form.finish():
            super().accept()

    def _lay_out(self) -> None:
        choose_logo = quiet_button("Choose a logo…", self._choose_logo)
        add_rooms = quiet_button("Add other rooms…", self._add_rooms)
        column = stack(
            self,
            plain_label("On the first page, and saved with the room", is_bold=True),
            self.form,
            stack(None, self.logo, None, choose_logo, self.remove_logo, across=True),
            plain_label("Other rooms in the same report", is_bold=True),
            self.rooms,
            stack(None, add_rooms, self.remove_rooms, None, across=True),
            self.remedies,
            self.error,
            self.buttons,
            margin=12,
        )
        column.setSpacing(8)
        self.setMinimumWidth(460)

    def _choose_logo(self) -> None:
        if self.form.finish() and (path := ask_what_to_open(self, "Logo", self._folder, _PICTURES)):
            try:
                self._set_logo(read_logo(path))
            except VlcguiError as error:
                self.error.say(str(error))

    def _set_logo(self, logo_base64: str | None) -> None:
        """Take up a logo or none, and show it on white, as the report will."""
        self.form.finish()
        self.form.show_model(self.form.model.model_copy(update={"logo_base64": logo_base64}))
        self.remove_logo.setEnabled(bool(logo_base64))
        problem = logo_problem(logo_base64)
        self.error.say(f"{problem.capitalize()}." if problem else "")
        if problem or not logo_base64:
            self.logo.setStyleSheet("border: 1px dashed gray")
            self.logo.setText("No logo")
            return
        picture = QPixmap()
        picture.loadFromData(logo_png(logo_base64))
        picture = picture.scaled(
            self.logo.size() * self.devicePixelRatioF(),
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self.logo.setStyleSheet("background: white")
        self.logo.setPixmap(picture)

    def _add_rooms(self) -> None:
        """Ask for scenario files, and add those that are good. The others are named at once."""
        title = "Other rooms for the report"
        names, _ = QFileDialog.getOpenFileNames(self, title, str(self._folder), "Rooms (*.json)")
        problems = []
        for path in map(Path, names):
            try:
                self._add_room(path)
            except VlcguiError as error:
                problems.append(str(error).partition("\n")[0])
        self.error.say("\n".join(problems))

    def _add_room(self, path: Path) -> None:
        if any(Path(each.source) == path for each in self.other_rooms):
            raise VlcguiError(f"{path}: is in the report already")
        room = self._room_in(path)
        self.other_rooms.append(room)
        item = QListWidgetItem(" · ".join(filter(None, (path.name, room.scenario.name))))
        item.setToolTip(as_tooltip(str(path)))
        self.rooms.addItem(item)

    def _remove_rooms(self) -> None:
        for row in sorted(map(self.rooms.row, self.rooms.selectedItems()), reverse=True):
            self.rooms.takeItem(row)
            del self.other_rooms[row]
