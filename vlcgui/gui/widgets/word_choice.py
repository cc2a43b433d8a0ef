"""A drop-down that shows people's words, and stands for one field or for several."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox

_LEAST_LETTERS = 8  # that it shows; a long entry must not widen the panel


class WordChoice(QComboBox):
    """A drop-down of `titles` by name. It calls `choose` with the name that the user picks."""

    def __init__(
        self, accessible_name: str, titles: Mapping[str, str], choose: Callable[[str], object]
    ) -> None:
        super().__init__()
        self._names = list(titles)
        self.addItems(list(titles.values()))
        self.setAccessibleName(accessible_name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(_LEAST_LETTERS)
        self.activated.connect(lambda number: choose(self._names[number]))

    def show_choice(self, name: str | None, otherwise: str = "custom") -> None:
        """Show the title of that name, or `otherwise` in grey for None."""
        self.setPlaceholderText(otherwise)
        self.setCurrentIndex(-1 if name is None else self._names.index(name))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the panel must not change the scenario
