"""A dialog around one long task."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from vlcgui.gui.state.worker import Job
from vlcgui.gui.widgets.basics import stack
from vlcgui.gui.widgets.task_bar import Progress, TaskBar


class TaskDialog(QDialog):
    """Not modal: the window stays usable. Closing it cancels the task."""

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

    def done(self, result: int) -> None:
        self.task.worker.close()
        super().done(result)
