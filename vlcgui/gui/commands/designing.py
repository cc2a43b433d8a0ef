"""Pin, Suggest and Report. Their modules are imported on first use."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from vlcgui.gui.commands.files import Files
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.arrangement import DESIGN, Arrangement
from vlcgui.gui.state.design_steps import DesignSteps
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.state.scheme_choice import SchemeChoice

if TYPE_CHECKING:
    from vlcgui.gui.dialogs.suggest.dialog import SuggestDialog


class Designing:
    """The commands of the Design arrangement: a new room, the pin, Suggest and the report."""

    def __init__(
        self,
        document: Document,
        schemes: SchemeChoice,
        judge: Judge,
        steps: DesignSteps,
        arrangement: Arrangement,
        files: Files,
        recent: RecentLuminaires,
        appearance: Appearance,
        parent: QWidget,
    ) -> None:
        self._document = document
        self._schemes = schemes
        self.judge = judge
        self._steps = steps
        self._arrangement = arrangement
        self._files = files
        self._recent = recent
        self._appearance = appearance
        self._parent = parent
        self._suggest: SuggestDialog | None = None  # kept, with its results

    def new_room(self) -> None:
        if self._files.new():
            self._arrangement.choose(DESIGN)

    def toggle_pin(self) -> None:
        self._arrangement.choose(DESIGN)
        self.judge.pin(None if self.judge.pinned else self._document.committed)

    def back_to_the_pinned(self) -> None:
        if self.judge.pinned:
            self._document.apply("Go back to the pinned layout", self.judge.pinned)

    def apply_the_first_remedy(self) -> None:
        advice = self.judge.findings.advice if self.judge.is_current else None
        for remedy in [each for each in advice.remedies if each.passed][:1] if advice else ():
            self._document.apply(remedy.text, remedy.scenario)

    def suggest(self, at_once: bool = False) -> None:
        """Show the Suggest dialog, which is made on first use and kept. It may search at once."""
        from vlcgui.gui.dialogs.suggest.dialog import SuggestDialog

        self._arrangement.choose(DESIGN)
        if self._suggest is None:
            self._suggest = SuggestDialog(
                self._document, self._schemes, self._recent, self._appearance, self._parent
            )
        self._suggest.show()
        self._suggest.raise_()
        self._suggest.activateWindow()
        if at_once:
            self._suggest.search_button.click()

    def report(self) -> None:
        from vlcgui.gui.commands.reporting import Reporting

        reporting = Reporting(self._document, self._schemes, self.judge, self._files, self._parent)
        reporting.start(self._steps.note_the_report)
