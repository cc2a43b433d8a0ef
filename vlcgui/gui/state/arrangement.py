"""The window's two arrangements: Design judges a layout, and Explain steps through slots."""

from PySide6.QtCore import QObject, Signal

DESIGN = "Design"
EXPLAIN = "Explain"


class Arrangement(QObject):
    """The arrangement in use. Any name but `EXPLAIN`, such as a missing setting, is `DESIGN`."""

    changed = Signal()
    chosen = Signal()  # also if it was in use already

    def __init__(self, name: object, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.name = EXPLAIN if name == EXPLAIN else DESIGN

    @property
    def is_design(self) -> bool:
        return self.name == DESIGN

    def is_at(self, name: str) -> bool:
        return self.name == name

    def choose(self, name: str) -> None:
        if name != self.name:
            self.name = name
            self.changed.emit()
        self.chosen.emit()

    def toggle(self) -> None:
        self.choose(EXPLAIN if self.is_design else DESIGN)
