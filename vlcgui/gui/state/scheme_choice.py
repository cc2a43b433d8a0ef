"""Which schemes there are, which is on show, and which run along."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from vlcgui.schemes.plugins.loading import all_schemes
from vlcgui.schemes.registry import BUILT_IN, DEFAULT_NAMES, Scheme, find_scheme


class SchemeChoice(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.available = list(BUILT_IN)
        self.watched = BUILT_IN[0]
        self.beside: Scheme | None = None
        self.compared = set(DEFAULT_NAMES)

    @property
    def running(self) -> tuple[Scheme, ...]:
        wanted = self.compared | {scheme.name for scheme in (self.watched, self.beside) if scheme}
        return tuple(scheme for scheme in self.available if scheme.name in wanted)

    def find_installed(self) -> None:
        self.available = all_schemes(self.available)
        self.changed.emit()

    def plug_in(self, schemes: Sequence[Scheme]) -> None:
        """Loading a file again replaces the schemes of the same names."""
        self.available = all_schemes([*self.available, *schemes])
        self.beside = find_scheme(self.beside.name, self.available) if self.beside else None
        self.watch(find_scheme(schemes[0].name, self.available))

    def watch(self, scheme: Scheme) -> None:
        self.watched = scheme
        self.changed.emit()

    def set_beside(self, scheme: Scheme | None) -> None:
        self.beside = scheme
        self.changed.emit()

    def compare(self, name: str, is_compared: bool) -> None:
        self.compared = self.compared | {name} if is_compared else self.compared - {name}
        self.changed.emit()
