"""One suggested layout: its picture, its verdict, and the button that takes it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from vlcgui.drawing.maps.assessed import map_of
from vlcgui.drawing.verdict import MARKS, Finding, call_of, costs_line, findings, outcome
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.widgets.basics import plain_label, quiet_button, scrolling, set_colour, stack
from vlcgui.gui.widgets.small_map import SmallMap
from vlcgui.planning.assessment import Assessment
from vlcgui.planning.suggest.tries import Try
from vlcgui.scenario.lamps.misfits import lamps_out_of_place
from vlcgui.scenario.lamps.output import lamps_in_words
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.layers import SATISFIED

_FEWEST_LINES = 5  # of words, so that the two maps are usually of one size
_MOST_FOR_WORDS = 0.45  # of the column's height; words that need more scroll


class Offer(QWidget):
    """A column of the Suggest dialog. Its button calls `take` with the layout on show."""

    def __init__(
        self, title: str, appearance: Appearance, take: Callable[[Scenario], None]
    ) -> None:
        super().__init__()
        self._title = title
        self._appearance = appearance
        self._take = take
        self.heading = plain_label(is_bold=True)
        self.words = plain_label(wraps=True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.map = SmallMap(appearance)
        self.button = quiet_button("Use this layout", self._use)
        self._words_area = scrolling(self.words)
        stack(self, self.heading, self.map, self._words_area, self.button)
        self.show_nothing("")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_the_words()

    def show_nothing(self, excuse: str) -> None:
        self.map.show_layout(None, None, excuse)
        self._say("", "", self._appearance.theme.ink)

    def show_try(self, best: Try) -> None:
        """Show the best layout so far, which has no verdict yet."""
        layout = best.judgement.scenario
        self.map.show_layout(layout, None)
        words = "This is the best so far. Its verdict comes at the end of the search."
        self._say(f": {lamps_in_words(layout)}", words, self._appearance.theme.faint)

    def show_assessed(
        self, assessed: Assessment, notes: tuple[str, ...], others: Sequence[Assessment]
    ) -> None:
        """Show a finished layout with its map and its verdict."""
        scenario = assessed.scenario
        verdict = assessed.judgement
        theme = self._appearance.theme
        self.map.show_layout(scenario, map_of(assessed, SATISFIED, *others))
        figures = map(_in_a_line, findings(verdict))
        remarks = " ".join((*notes, *lamps_out_of_place(scenario)))
        colours = {True: theme.good, False: theme.warning, None: theme.ink}
        self._say(
            f": {lamps_in_words(scenario)}, {outcome(verdict)}",
            "\n".join(filter(None, (*figures, costs_line(scenario), remarks))),
            colours[call_of(verdict)],
        )

    def _use(self) -> None:
        if self.map.scenario:
            self._take(self.map.scenario)

    def _say(self, heading: str, words: str, colour: str) -> None:
        self.heading.setText(self._title + heading)
        set_colour(self.heading, colour)
        self.words.setText(words)
        self._fit_the_words()
        self.button.setEnabled(self.map.scenario is not None)

    def _fit_the_words(self) -> None:
        """Give the words the height that they need, as far as the map can spare it."""
        least_px = _FEWEST_LINES * self.fontMetrics().lineSpacing()
        needed_px = self.words.heightForWidth(self.width())
        most_px = int(_MOST_FOR_WORDS * self.height())
        self._words_area.setFixedHeight(max(least_px, min(needed_px, most_px)))


def _in_a_line(finding: Finding) -> str:
    """Return a finding in one line, with what is wanted unless that is met."""
    line = f"{MARKS[finding.is_met]} {finding.name}: {finding.found}"
    return line if finding.is_met else f"{line}; it needs {finding.wanted}"
