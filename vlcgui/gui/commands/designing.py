"""Pin, Suggest and Report. Their modules are imported on first use."""

from PySide6.QtWidgets import QWidget

from vlcgui.gui.commands.files import Files
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.arrangement import DESIGN, Arrangement
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.state.scheme_choice import SchemeChoice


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
        from vlcgui.gui.commands.reporting import Reporting

        Reporting(self._document, self._schemes, self.judge, self._files, self._parent).start()
