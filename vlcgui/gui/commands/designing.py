"""Pin, Suggest and Report. Their modules are imported on first use."""

from PySide6.QtWidgets import QWidget

from vlcgui._checkpoint import watched_by
from vlcgui.gui.commands.files import Files
from vlcgui.gui.dialogs.choosers import ask_where_to_save, may_replace
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.arrangement import DESIGN, Arrangement
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import background_pool, load_engine
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job, give_way
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.simulation.kernel_sets import kernel_sets


class Designing:
    """The commands of the Design arrangement: a new room, the pin, Suggest and the report."""

    def __init__(
        self,
        document: Document,
        schemes: SchemeChoice,
        judge: Judge,
        arrangement: Arrangement,
        files: Files,
        recent: RecentLuminaires,
        appearance: Appearance,
        parent: QWidget,
    ) -> None:
        self._document = document
        self._schemes = schemes
        self.judge = judge
        self._arrangement = arrangement
        self._files = files
        self._recent = recent
        self._appearance = appearance
        self._parent = parent
        self._suggest: QWidget | None = None  # kept, with its results

    def new_room(self) -> None:
        if self._files.new():
            self._arrangement.choose(DESIGN)

    def toggle_pin(self) -> None:
        self._arrangement.choose(DESIGN)
        self.judge.pin(None if self.judge.pinned else self._document.committed)

    def back_to_the_pinned(self) -> None:
        if self.judge.pinned:
            self._document.apply("Go back to the pinned layout", self.judge.pinned)

    def suggest(self) -> None:
        """Show the Suggest dialog, which is made on first use and then kept."""
        from vlcgui.gui.dialogs.suggest.dialog import SuggestDialog

        self._arrangement.choose(DESIGN)
        if self._suggest is None:
            self._suggest = SuggestDialog(
                self._document, self._schemes, self._recent, self._appearance, self._parent
            )
        self._suggest.show()
        self._suggest.raise_()
        self._suggest.activateWindow()

    def report(self) -> None:
        """Ask for a name, and write the report as a PDF and as HTML in the background.

        The judge's assessment is used if it is final, and else a new one is made.
        """
        title = "Save the report, as a PDF and as a page"
        suggestion = self._files.folder / "report.pdf"
        named = ask_where_to_save(self._parent, title, suggestion, "PDF (*.pdf)")
        if not named:
            return
        stem = named.stem if named.suffix.lower() in (".pdf", ".html") else named.name
        pdf = named.with_name(f"{stem}.pdf")
        html = named.with_name(f"{stem}.html")
        if not may_replace(self._parent, {pdf, html} - {named}):
            return
        scenario = self._document.committed
        scheme = self._schemes.watched
        at_hand = self.judge.settled
        advice = self.judge.findings.advice if self.judge.is_current else None
        name = self._document.title.removesuffix(".json")

        def task(job: Job, progress: Progress) -> None:
            from vlcgui.export.report.files import write_report
            from vlcgui.planning.assessment import Assessor

            load_engine(kernel_sets([scheme], scenario))
            with watched_by(give_way), background_pool() as pool:
                assessed = at_hand or Assessor().final(scenario, scheme, pool)
                write_report(assessed, name, pdf, html, advice)

        done = f"Saved {pdf.name} and {html.name} in {pdf.parent}."
        TaskDialog("Report", self._parent).run(task, done, pdf)
