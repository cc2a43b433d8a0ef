"""Long work in the background, with its progress, the time left, and Cancel."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from vlcgui._checkpoint import share_in
from vlcgui._files import keeping_results
from vlcgui.drawing.summary import TimeLeft
from vlcgui.gui.state.worker import Job, Worker, give_way
from vlcgui.gui.widgets.basics import plain_label, stack

Progress = Callable[[int, int], None]
_POLL_MS = 150  # how often the progress is read
_NOTCHES = 1000  # of the bar, whatever the task's own total


class TaskBar(QWidget):
    """A progress bar that runs one task at a time on a worker thread.

    The task is called with its `Job`, and with a function `progress(done, total)` that stops it
    once it has been cancelled.
    """

    delivered = Signal(object)
    ended = Signal()
    said = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._counts = (0, 0)
        self._time_left = TimeLeft()
        self.has_succeeded = False
        self.worker = Worker("task", self)
        self.bar = QProgressBar(textVisible=False)
        self.message = plain_label(wraps=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.cancel_button = QPushButton("Cancel")
        self.cancel_button.setAutoDefault(False)
        self.cancel_button.setEnabled(False)
        self.row = stack(None, self.bar, self.cancel_button, across=True)
        stack(self, self.row, self.message)
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._show_progress)
        self.worker.delivered.connect(self.delivered)
        self.worker.failed.connect(lambda text: self._end(text, is_error=True))
        self.cancel_button.clicked.connect(self.cancel)

    @property
    def is_running(self) -> bool:
        return self._poll.isActive()

    def start(self, task: Callable[[Job, Progress], object], when_done: str) -> None:
        """Run the task in place of any that is running. `when_done` is said if it succeeds."""

        def run(job: Job) -> None:
            def progress(done: int, total: int) -> None:
                job.check()
                give_way()
                self._counts = done, total

            with keeping_results():
                task(job, progress)

        self._counts = (0, 0)
        self._time_left = TimeLeft()
        self._when_done = when_done
        self.worker.discard()
        self.worker.submit(run)
        self.cancel_button.setEnabled(True)
        self._poll.start()
        self._show_progress()

    def cancel(self) -> None:
        self.worker.discard()
        self._end("Cancelled.")

    def clear(self) -> None:
        """Show nothing of the last task, which must have ended."""
        self.bar.setRange(0, 1)
        self.bar.setValue(0)
        self._say("")

    def _show_progress(self) -> None:
        """Show the progress and the time left, or the end once the worker is idle."""
        done, total = self._counts
        if not self.worker.is_busy:
            self._end(self._when_done, has_succeeded=True)
            return
        share = done / total if 0 < done < total else share_in(self.worker.activity)
        self.bar.setRange(0, 0 if share is None else _NOTCHES)  # a range of 0 just shows "busy"
        self.bar.setValue(round(_NOTCHES * (share or 0)))
        left = self._time_left.text(done, total)
        words = (left if done < total else "", self.worker.activity)
        self._say(" · ".join(filter(None, words)) or "Working")

    def _end(self, message: str, has_succeeded: bool = False, is_error: bool = False) -> None:
        self._poll.stop()
        self.has_succeeded = has_succeeded
        self.cancel_button.setEnabled(False)
        self.bar.setRange(0, 1)
        self.bar.setValue(int(has_succeeded))
        self._say(message, is_error)
        self.ended.emit()

    def _say(self, text: str, is_error: bool = False) -> None:
        role = QPalette.ColorRole
        self.message.setForegroundRole(role.BrightText if is_error else role.WindowText)
        self.message.setText(text)
        self.said.emit(text)
