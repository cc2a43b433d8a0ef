"""A few words that float over a panel."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtWidgets import QLabel, QWidget

_MARGIN_PX = 14  # from the pointer, or from the top of the host
_LOOK = (
    "background: palette(window); color: palette(window-text); padding: 4px 10px;"
    "border: 1px solid palette(highlight); border-radius: 4px"
)


class Remark(QLabel):
    """A label beside the pointer. Unlike a tooltip, it comes at once and stays within its host."""

    def __init__(self, host: QWidget) -> None:
        super().__init__(host, textFormat=Qt.TextFormat.PlainText)
        self._host = host
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def say(self, text: str, pointer: QPoint) -> None:
        """Show the text above and to the right of the pointer, or hide if it is empty."""
        if text and self.isHidden():
            self.setStyleSheet(_LOOK)
        self.setText(text)
        self.setVisible(bool(text))
        self.adjustSize()
        left = max(0, min(pointer.x() + _MARGIN_PX, self._host.width() - self.width()))
        self.move(left, max(0, pointer.y() - _MARGIN_PX - self.height()))


class Notice(QLabel):
    """A label in the middle of its host, or at its top. The mouse goes through it."""

    def __init__(self, host: QWidget, is_at_top: bool = False) -> None:
        super().__init__(host, textFormat=Qt.TextFormat.PlainText)
        self._host = host
        self._is_at_top = is_at_top
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()
        host.installEventFilter(self)

    def say(self, text: str) -> None:
        """Show the text, or hide if it is empty."""
        self.setText(text)
        self.setVisible(bool(text))
        if text:
            self.setStyleSheet(_LOOK)  # again, because it may have become dark meanwhile
            self._place()
            self.raise_()

    def eventFilter(self, host: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and not self.isHidden():
            self._place()
        return False

    def _place(self) -> None:
        """Centre the label, and wrap its text only if it is wider than the host."""
        free = self._host.size()
        self.setWordWrap(False)
        self.setWordWrap(self.sizeHint().width() > free.width())
        self.adjustSize()
        top = _MARGIN_PX if self._is_at_top else (free.height() - self.height()) // 2
        self.move((free.width() - self.width()) // 2, top)
