"""A dialog around one long task."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from vlcgui.gui.state.worker import Job
from vlcgui.gui.widgets.basics import stack, user_agrees
from vlcgui.gui.widgets.task_bar import Progress, TaskBar


class TaskDialog(QDialog):
    """Not modal: the window stays usable. Closing it stops the task, and so asks first."""

    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.task = TaskBar()

    def run(self, task: Callable[[Job, Progress], object], when_done: str) -> None:
        close = QPushButton("Close")
        close.clicked.connect(self.reject)
        stack(self, self.task, stack(None, None, close, across=True), margin=12)
        self.resize(460, 130)
        self.task.start(task, when_done)
        self.show()

    def may_be_shut(self) -> bool:
        """For good. Asks, if that would lose work."""
        return not self.task.is_running or user_agrees(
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
