"""The window's exports and studies. Their modules are imported on first use."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from vlcgui._errors import VlcguiError
from vlcgui.gui.engine_loader import background_pool, load_engine
from vlcgui.gui.files import ask_where_to_save
from vlcgui.gui.task_dialog import Progress, TaskDialog
from vlcgui.gui.widgets import show_error
from vlcgui.gui.worker import Job
from vlcgui.schemes.plugins import schemes_in_file
from vlcgui.schemes.registry import BUILT_IN, kernel_sets

if TYPE_CHECKING:
    from vlcgui.gui.window import MainWindow
    from vlcgui.simulation.playback import Frame


class Studies:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window

    def load_plugin(self) -> None:
        window, title = self._window, "Load a scheduler (this runs the file)"
        name, _ = QFileDialog.getOpenFileName(
            window, title, str(window.files.folder), "Python (*.py)"
        )
        try:
            if name:
                window.player.plug_in(schemes_in_file(name))
        except VlcguiError as error:
            show_error(window, "That scheduler cannot be loaded.", str(error))

    def export_plot(self) -> None:
        from vlcgui.export.views import views_of
        from vlcgui.gui.export_dialog import ExportDialog

        window = self._window
        if frame := self._frame():
            views = views_of(
                window.player.scene,
                frame,
                window.mapper.layer,
                window.matrices.matrix,
                window.room.shows_schedule,
            )
            ExportDialog(list(views), window.files.folder, window).open()

    def export_slot(self, suffix: str, description: str) -> None:
        """The slot on show, as arrays, as a graph or as an animation."""
        frame, window = self._frame(), self._window
        suggestion = window.files.folder / f"slot.{suffix}"
        path = frame and ask_where_to_save(
            window, "Export", suggestion, f"{description} (*.{suffix})"
        )
        frame = self._window.player.frame  # by now with its story
        if frame and path:
            task = functools.partial(_write_slot, path.with_suffix(f".{suffix}"), frame)
            TaskDialog("Export", window).run(task, f"Written to {path.parent}.")

    def export_run(self) -> None:
        player = self._window.player
        scenario, schemes, watched = self._window.document.scenario, player.running, player.watched
        if not (folder := self._folder("A folder for the whole run's tables and figures")):
            return

        def task(job: Job, progress: Progress) -> None:
            from vlcgui.export.run_folder import case_to_export, first_frame, write_run
            from vlcgui.studies.runs import run_case

            load_engine(kernel_sets(schemes), job.checkpoint)
            result = run_case(case_to_export(scenario, schemes), background_pool(), progress)
            write_run(result, first_frame(scenario, watched), folder, job.checkpoint)

        TaskDialog("Export the whole run", self._window).run(task, f"Written to {folder}.")

    def sweep(self) -> None:
        from vlcgui.gui.sweep_dialog import SweepDialog

        window = self._window
        SweepDialog(
            window.document, window.player, window.appearance, window.files.folder, window
        ).show()

    def reproduce(self, is_quick: bool) -> None:
        if not (folder := self._folder("A folder for the paper's figures")):
            return

        def task(job: Job, progress: Progress) -> None:
            from vlcgui.export.reproduction import reproduce
            from vlcgui.studies.paper import base_scenario

            load_engine(kernel_sets(BUILT_IN), job.checkpoint)
            reproduce(base_scenario(is_quick), folder, background_pool(), progress)

        done = f"Done. Open {folder / 'report.html'} in a browser."
        TaskDialog("Reproduce the paper", self._window).run(task, done)

    def _frame(self) -> "Frame | None":
        player = self._window.player
        player.pause()
        if player.frame is None:
            self._window.room_panel.say(
                "There is nothing to export until a slot has been computed."
            )
        return player.frame

    def _folder(self, title: str) -> Path | None:
        name = QFileDialog.getExistingDirectory(self._window, title, str(self._window.files.folder))
        return Path(name) if name else None


def _write_slot(path: Path, frame: "Frame", job: Job, progress: Progress) -> None:
    from vlcgui.export.animation import write_animation
    from vlcgui.export.data_files import write_arrays, write_graphml

    if path.suffix == ".graphml":
        write_graphml(path, frame)
    elif path.suffix in (".npz", ".mat"):
        write_arrays(path, frame, frame.results)
    elif frame.record.story:
        write_animation(path, frame, progress)
    else:
        raise VlcguiError("This slot's steps are still being worked out. Try again in a moment.")
