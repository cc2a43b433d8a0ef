"""The whole screen for a projector: no bars, and large captions and marks."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from vlcgui.gui.panels.docks import Docks
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.arrangement import EXPLAIN, Arrangement

_RESIZING_MS = 200


class Presentation:
    """The switch into and out of presenting. Esc ends it too."""

    def __init__(
        self, appearance: Appearance, arrangement: Arrangement, docks: Docks, host: QWidget
    ) -> None:
        self._appearance = appearance
        self._arrangement = arrangement
        self._docks = docks
        self._host = host
        self.bars: Sequence[QWidget] = ()  # those that are hidden meanwhile
        self._state_before = host.windowState()
        self._escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), host)
        self._escape.setEnabled(False)
        self._escape.activated.connect(self.toggle)

    @property
    def is_on(self) -> bool:
        return self._appearance.is_presenting

    def toggle(self) -> None:
        """Go to the full screen in Explain, or back to the window as it was."""
        is_on = not self.is_on
        if is_on:
            self._arrangement.choose(EXPLAIN)
            self._state_before = self._host.windowState()
        self._host.setWindowState(Qt.WindowState.WindowFullScreen if is_on else self._state_before)
        self._escape.setEnabled(is_on)
        self._appearance.set_presenting(is_on)
        # The window has its new size only a moment later.
        QTimer.singleShot(
            _RESIZING_MS, self._host, lambda: self._docks.fit_the_projector(self.is_on)
        )
        self.show_bars()

    def show_bars(self) -> None:
        """Hide the bars while presenting, and show them otherwise."""
        for bar in self.bars:
            bar.setVisible(not self.is_on)
