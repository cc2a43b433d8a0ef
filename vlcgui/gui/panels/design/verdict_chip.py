"""The verdict in one line, for the status bar."""

from PySide6.QtWidgets import QWidget

from vlcgui.gui.panels.design.standing import MOST_FINDINGS, standing_of
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.widgets.basics import plain_label, set_colour, stack


class VerdictChip(QWidget):
    """A row with the mark and the main figure of each of the verdict's findings."""

    def __init__(self, judge: Judge, appearance: Appearance) -> None:
        super().__init__()
        self._judge = judge
        self._appearance = appearance
        self.labels = [plain_label(is_bold=True) for _ in range(MOST_FINDINGS)]
        stack(self, *self.labels, across=True).setContentsMargins(8, 0, 4, 0)
        for signal in (judge.changed, appearance.changed):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        standing = standing_of(self._judge, self._appearance.theme)
        self.setToolTip(f"{standing.headline}. The Design arrangement (D) has more.")
        for label in self.labels[len(standing.marked) :]:
            label.clear()
        for label, each in zip(self.labels, standing.marked, strict=False):
            label.setText(f"{each.mark} {each.finding.name} {each.finding.brief}")
            set_colour(label, each.colour)
