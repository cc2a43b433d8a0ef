"""A drop-down whose entries have a line on what they are, and which starts with only a few."""

from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPalette, QWheelEvent
from PySide6.QtWidgets import QComboBox, QListView, QStyle, QStyledItemDelegate

_LINE = Qt.ItemDataRole.UserRole  # the role under which an entry keeps its line
_PADDING_PX = 4
_MOST_ROWS = 14  # of two lines each, which a small screen still holds


class ShortList(QComboBox):
    """A choice among titles. The entry "More…" shows those that are not among the few."""

    chosen = Signal(int)

    def __init__(self, accessible_name: str) -> None:
        super().__init__()
        self._list = QListView()
        self._current = -1
        self._few: Collection[int] = ()
        self.setView(self._list)
        self.setItemDelegate(_TwoLines(self))
        self.setStyleSheet("combobox-popup: 0")  # a list, which can hide rows, and no menu
        self.setMaxVisibleItems(_MOST_ROWS)
        self.setAccessibleName(accessible_name)
        self.setToolTip(accessible_name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.currentIndexChanged.connect(self._choose)

    @property
    def line(self) -> str:
        """What the chosen entry is."""
        return self.currentData(_LINE) or ""

    def show_entries(
        self, entries: Sequence[tuple[str, str]], current: int, few: Collection[int] = ()
    ) -> None:
        """List the titles with their lines. Without `few`, all are shown at once."""
        self._few = few
        self._current = current
        with QSignalBlocker(self):
            self.clear()
            for title, line in (*entries, *([("More…", "")] if few else ())):
                self.addItem(title, line)
            self.setCurrentIndex(current)
        self._fold(bool(few))

    def showPopup(self) -> None:
        self._list.setMinimumWidth(self._list.sizeHintForColumn(0) + 6 * _PADDING_PX)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a panel must not change the scenario

    def _fold(self, is_folded: bool) -> None:
        more = self.count() - 1 if self._few else None
        for row in range(self.count()):
            is_kept = row in self._few or row == self._current
            self._list.setRowHidden(
                row, not is_folded if row == more else is_folded and not is_kept
            )

    def _choose(self, row: int) -> None:
        if self._few and row == self.count() - 1:
            with QSignalBlocker(self):
                self.setCurrentIndex(self._current)
            self._fold(False)
            QTimer.singleShot(0, self, self.showPopup)
        else:
            self._current = row
            self._fold(bool(self._few))
            self.chosen.emit(row)


class _TwoLines(QStyledItemDelegate):
    """The painter of a title with a fainter line below it."""

    def sizeHint(self, option: Any, index: Any) -> QSize:
        texts = [text for text in (index.data(), index.data(_LINE)) if text]
        metrics = option.fontMetrics
        width_px = max(map(metrics.horizontalAdvance, texts), default=0)
        return QSize(width_px, len(texts) * metrics.lineSpacing()) + QSize(2, 2) * _PADDING_PX

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        roles = (QPalette.ColorRole.Text, QPalette.ColorRole.PlaceholderText)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, option.palette.highlight())
            roles = (QPalette.ColorRole.HighlightedText, QPalette.ColorRole.HighlightedText)
        place = option.rect.translated(_PADDING_PX, _PADDING_PX)
        for text, role in zip((index.data(), index.data(_LINE)), roles, strict=True):
            painter.setPen(option.palette.color(role))
            painter.drawText(place, Qt.AlignmentFlag.AlignTop, text)
            place.translate(0, option.fontMetrics.lineSpacing())
