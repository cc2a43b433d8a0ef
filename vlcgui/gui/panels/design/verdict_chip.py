"""The verdict in one line, for the status bar."""

from PySide6.QtWidgets import QWidget

from vlcgui.gui.panels.design.standing import MOST_PARTS, standing_of
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.widgets.basics import plain_label, set_colour, stack


class VerdictChip(QWidget):
    def __init__(self, judge: Judge, appearance: Appearance) -> None:
        super().__init__()
        self._judge = judge
        self._appearance = appearance
        self.labels = [plain_label(is_bold=True) for _ in range(MOST_PARTS)]
        stack(self, *self.labels, across=True).setContentsMargins(8, 0, 4, 0)
        for signal in (judge.changed, appearance.changed):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        standing = standing_of(self._judge, self._appearance.theme)
        self.setToolTip(f"{standing.headline}. The Design arrangement (D) has more.")
        for label in self.labels[len(standing.parts) :]:
            label.clear()
        for label, part in zip(self.labels, standing.parts, strict=False):
            label.setText(f"{part.mark} {part.finding.name} {part.finding.brief}")
            set_colour(label, part.colour)
