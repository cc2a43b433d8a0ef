"""The window's studies. Their modules are imported on first use."""

from PySide6.QtWidgets import QStatusBar, QWidget

from vlcgui._errors import VlcguiError
from vlcgui.gui.commands.files import Files
from vlcgui.gui.dialogs.choosers import ask_for_a_folder, ask_what_to_open
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import background_pool, load_engine
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job
from vlcgui.gui.widgets.basics import show_error
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.network.own_gains import own_gains
from vlcgui.schemes.plugins.loading import schemes_in_file
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.simulation.kernel_sets import kernel_sets


class Studies:
    """The commands that load a plug-in and start studies, which run in other processes."""

    def __init__(
        self,
        document: Document,
        schemes: SchemeChoice,
        files: Files,
        appearance: Appearance,
        status: QStatusBar,
        parent: QWidget,
    ) -> None:
        self._document = document
        self._schemes = schemes
        self._files = files
        self._appearance = appearance
        self._status = status
        self._parent = parent
        self._sweep: QWidget | None = None  # kept, with its settings and results

    def load_plugin(self) -> None:
        """Ask for a Python file, run it, and add the schemes that it defines."""
        title = "Load a scheduler (this runs the file)"
        if path := ask_what_to_open(self._parent, title, self._files.folder, "Python (*.py)"):
            try:
                self._schemes.plug_in(schemes_in_file(path))
            except VlcguiError as error:
                show_error(self._parent, "That scheduler cannot be loaded.", str(error))

    @property
    def has_gains(self) -> bool:
        return self._schemes.loaded_gains is not None

    def toggle_gains(self) -> None:
        """Ask for a file of the user's own gains, or go back to the model's."""
        name_filter = "Gains (*.csv *.txt *.xlsx *.npy *.npz *.mat);;All files (*)"
        if self.has_gains:
            self._schemes.use_gains(None)
        elif path := ask_what_to_open(
            self._parent, "Gains [UE, AP]", self._files.folder, name_filter
        ):
            try:
                self._schemes.use_gains(own_gains(path, self._document.scenario))
            except VlcguiError as error:
                show_error(self._parent, "Those gains cannot be used.", str(error))

    def sweep(self) -> None:
        """Show the Sweep dialog, which is made on first use and then kept."""
        from vlcgui.gui.dialogs.sweep import SweepDialog

        if self._sweep is None:
            dialog = SweepDialog(
                self._document,
                self._schemes,
                self._appearance,
                self._files.folder,
                self._files.export_choices,
                self._parent,
            )
            self._sweep = dialog
            self._status.addPermanentWidget(dialog.reminder)
        self._sweep.show()
        self._sweep.raise_()
        self._sweep.activateWindow()

    def reproduce(self, is_quick: bool) -> None:
        """Ask for a folder, and reproduce the paper's figures there in the background."""
        from vlcgui.export.paper.report import REPORT_FILES, reproduce
        from vlcgui.studies.paper.cases import base_scenario

        title = "A folder for the paper's figures"
        folder = ask_for_a_folder(self._parent, title, self._files.folder, REPORT_FILES)
        if not folder:
            return

        def task(job: Job, progress: Progress) -> None:
            load_engine(kernel_sets(BUILT_IN))
            reproduce(base_scenario(is_quick), folder, background_pool(), progress)

        done = f"Done. The figures are in {folder / 'report.html'}."
        TaskDialog("Reproduce the paper", self._parent).run(task, done, folder / "report.html")
