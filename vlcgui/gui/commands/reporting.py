"""The command that writes the report. It is imported on first use."""

import functools
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from vlcgui._checkpoint import watched_by
from vlcgui._errors import ScenarioError
from vlcgui.export.report.wanted import WantedRoom, check_room, naming_the_room
from vlcgui.gui.commands.files import Files
from vlcgui.gui.dialogs.choosers import ask_where_to_save, may_replace
from vlcgui.gui.dialogs.report import ReportDialog
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import background_pool, load_engine
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job, give_way
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.readers.logo import logo_problem
from vlcgui.scenario.file import load_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.project import Project
from vlcgui.schemes.registry import own_scheme
from vlcgui.simulation.kernel_sets import kernel_sets

if TYPE_CHECKING:
    from vlcgui.planning.advice import Advice
    from vlcgui.planning.assessment import Assessment

_SIGNATURE = "signature"  # the name under which the last author and logo are kept


class Reporting:
    """The steps from the Report button to its two files."""

    def __init__(
        self, document: Document, schemes: SchemeChoice, judge: Judge, files: Files, parent: QWidget
    ) -> None:
        self._document = document
        self._schemes = schemes
        self._judge = judge
        self._files = files
        self._parent = parent

    def start(self, note: Callable[[Scenario], object]) -> None:
        """Ask for the project, for other rooms and for a name, and write in the background.

        The project is kept even if no name is given. The judge's assessment is used if it is final.
        `note` is told of the room once its report is written.
        """
        dialog = ReportDialog(self._offered(), self._room_in, self._files.folder, self._parent)
        is_wanted = dialog.exec()
        project = dialog.form.model
        other_rooms = dialog.other_rooms
        wants_remedies = dialog.remedies.isChecked()
        dialog.deleteLater()
        if not is_wanted:
            return
        paths = self._ask_for_the_files()
        assessed = self._judge.settled  # before the edit, which has the judge look it up again
        advice = self._judge.findings.advice if assessed else None
        self._keep(project)
        if paths is None:
            return
        source = str(self._document.path or "Untitled")
        room = WantedRoom(self._document.committed, self._schemes.watched, source)
        task = functools.partial(
            _write, [room, *other_rooms], assessed, advice, wants_remedies, paths
        )
        done = f"Saved {paths[0].name} and {paths[1].name} in {paths[0].parent}."
        writing = TaskDialog("Report", self._parent)
        writing.task.ended.connect(lambda: writing.task.has_succeeded and note(room.scenario))
        writing.run(task, done, paths[0])

    def _offered(self) -> Project:
        """Return the room's project. One without author and logo is offered the last report's."""
        project = self._document.committed.project
        if project.author or project.logo_base64:
            return project
        last = self._files.export_choices.recalled(_SIGNATURE, Project())
        return project.model_copy(update={"author": last.author, "logo_base64": last.logo_base64})

    def _keep(self, project: Project) -> None:
        scenario = self._document.committed.model_copy(update={"project": project})
        self._document.apply("Change the project", scenario)
        logo = None if logo_problem(project.logo_base64) else project.logo_base64
        signature = Project(author=project.author, logo_base64=logo)
        self._files.export_choices.keep(_SIGNATURE, signature)

    def _room_in(self, path: Path) -> WantedRoom:
        """Return another file's room under its own scheme, or raise an error that names it."""
        if self._document.path and self._document.path.resolve() == path.resolve():
            raise ScenarioError(f"{path}: is the open room, which is in the report already")
        scenario = load_scenario(path)
        with naming_the_room(str(path)):
            room = WantedRoom(scenario, own_scheme(scenario, self._schemes.available), str(path))
        check_room(room)
        return room

    def _ask_for_the_files(self) -> tuple[Path, Path] | None:
        """Return the PDF and the HTML page, or None if the user gives up."""
        title = "Save the report, as a PDF and as a page"
        suggestion = self._files.suggested("report", "pdf")
        named = ask_where_to_save(self._parent, title, suggestion, "PDF (*.pdf)")
        if not named:
            return None
        stem = named.stem if named.suffix.lower() in (".pdf", ".html") else named.name
        pdf = named.with_name(f"{stem}.pdf")
        html = named.with_name(f"{stem}.html")
        return (pdf, html) if may_replace(self._parent, {pdf, html} - {named}) else None


def _write(
    rooms: Sequence[WantedRoom],
    assessed: "Assessment | None",
    advice: "Advice | None",
    wants_remedies: bool,
    paths: tuple[Path, Path],
    job: Job,
    progress: Progress,
) -> None:
    """Judge the rooms and write the report. `assessed` and `advice` are known of the first."""
    from vlcgui.export.report.files import write_report
    from vlcgui.export.report.rooms import JudgedRoom, judged_rooms

    load_engine(kernel_sets([room.scheme for room in rooms], *(room.scenario for room in rooms)))
    first = rooms[0]
    known = {}
    if assessed:
        final_advice = advice if advice and advice.is_final else None
        known[0] = JudgedRoom(assessed.renamed(first.scenario), final_advice, first.source)
    with watched_by(give_way):
        with background_pool() as pool:  # one for all rooms, since it is slow to start
            judged = judged_rooms(rooms, lambda _: nullcontext(pool), wants_remedies, known)
        write_report(judged, *paths)
