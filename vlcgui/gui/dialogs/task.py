"""A dialog around one long task."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from vlcgui.gui.state.worker import Job
from vlcgui.gui.widgets.basics import quiet_button, stack, user_agrees
from vlcgui.gui.widgets.task_bar import Progress, TaskBar


class TaskDialog(QDialog):
    """A dialog with a `TaskBar`.

    It is not modal, so the window stays usable. Closing it stops the task, and so asks first. Use
    `run` for a bare progress dialog, or lay `task` out in a subclass.
    """

    def __init__(self, title: str, parent: QWidget, asks_before_stopping: bool = True) -> None:
        super().__init__(parent)
        self._asks = asks_before_stopping
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.task = TaskBar()
        self.result_path: Path | None = None
        self.open_button = quiet_button("Open", self._open_result)
        self.open_button.setParent(self)
        self.open_button.hide()
        self.task.ended.connect(self._offer_result)

    def run(
        self, task: Callable[[Job, Progress], object], when_done: str, result: Path | None = None
    ) -> None:
        """Show the dialog and start the task. If that succeeds, offer to open the `result`."""
        close = QPushButton("Close")
        close.clicked.connect(self.reject)
        stack(self, self.task, stack(None, None, self.open_button, close, across=True), margin=12)
        self.resize(460, 130)
        self.task.ended.connect(self._make_room_for_the_message)
        self.result_path = result
        self.task.start(task, when_done)
        self.show()

    def _make_room_for_the_message(self) -> None:
        message = self.task.message
        message.setMinimumHeight(message.heightForWidth(message.width()))

    def _offer_result(self) -> None:
        self.open_button.setVisible(self.task.has_succeeded and self.result_path is not None)

    def _open_result(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.result_path))):
            self.task.message.setText(f"No program is set up to open {self.result_path}.")

    def may_be_shut(self) -> bool:
        """Return whether the dialog may be closed for good, after asking if that loses work."""
        return not (self.task.is_running and self._asks) or user_agrees(
            self,
            f"{self.windowTitle()} is still running. Stop it?",
            "It would be left unfinished.",
            "Stop and close",
        )

    def reject(self) -> None:
        if self.may_be_shut():
            super().reject()

    def done(self, result: int) -> None:
        if self.task.is_running:  # or a dialog that is about to be deleted could still ask
            self.task.cancel()
        self.task.worker.close()
        super().done(result)
