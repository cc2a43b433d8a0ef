"""The table that compares the layout on show (B) with the pinned one (A), figure by figure."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.comparison import HEADINGS, MOST_ROWS, NOISE, difference_rows
from vlcgui.gui.state.findings import Findings
from vlcgui.gui.widgets.basics import plain_label, set_colour

_NOISE_TIP = (
    "Intervals are 95%, on the same UEs. “Noise” is a difference that lies within its interval."
)


class Differences(QWidget):
    """A table of each figure in A and in B, their difference, and what that means."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[str, ...]] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        self._cells = [
            [plain_label(is_bold=not row) for _ in HEADINGS] for row in range(MOST_ROWS + 1)
        ]
        for row, labels in enumerate(self._cells):
            for column, label in enumerate(labels):
                side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
                grid.addWidget(label, row, column, side)
        grid.setColumnMinimumWidth(
            len(HEADINGS) - 1, self.fontMetrics().horizontalAdvance("better")
        )
        self.setToolTip(_NOISE_TIP)

    def show_findings(self, found: Findings, is_current: bool, theme: Theme) -> None:
        """Fill the table. Its numbers are grey until both verdicts are final."""
        from vlcgui.planning.comparison import differences_of

        is_final = bool(found.differences and is_current)
        self.rows = []
        if found.pinned and found.current and is_current:
            pair = (found.pinned.judgement, found.current.judgement)
            self.rows = difference_rows(found.differences or differences_of(*pair), is_final)
        blank = [("",) * len(HEADINGS)] * (MOST_ROWS - len(self.rows))
        meanings = {"better": theme.good, "worse": theme.warning, NOISE: theme.faint}
        for labels, texts in zip(self._cells, [HEADINGS, *self.rows, *blank], strict=True):
            for column, (label, text) in enumerate(zip(labels, texts, strict=True)):
                label.setText(text)
                label.setVisible(any(texts))
                plain = theme.ink if is_final or not column else theme.faint
                set_colour(label, meanings.get(texts[-1], plain) if column > 2 else plain)
