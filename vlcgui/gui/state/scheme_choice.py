"""Which schemes there are, which is on show, which run along, and on whose gains."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from vlcgui.gui.state.document import Document
from vlcgui.network.own_gains import OwnGains
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.plugins.loading import all_schemes
from vlcgui.schemes.registry import BUILT_IN, DEFAULT_NAMES, Scheme, find_scheme, title_of

_MOST_SLOTS_OF_A_SHORT_SNAPSHOT = 2500  # five seconds of 2 ms, or eight minutes at 5 slots a second


class SchemeChoice(QObject):
    """The schemes that are available, and the roles that the user has given them.

    `watched` is on show, `beside` is shown in a second room, and those named in `compared` run
    along for the CDFs and the summary. The watched scheme is the document's own, so choosing one is
    an edit.
    """

    changed = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.available = list(BUILT_IN)
        self.watched = self.scheme_of(document.scenario)
        self.beside: Scheme | None = None
        self.compared = _usually_compared(document.scenario)
        self._has_chosen_compared = False
        self.loaded_gains: OwnGains | None = None
        document.changed.connect(self._follow_the_document)
        document.replaced.connect(lambda: self.loaded_gains and self.use_gains(None))

    @property
    def gains(self) -> OwnGains | None:
        """The user's own gains, as long as they suit the document."""
        loaded = self.loaded_gains
        return None if loaded is None or loaded.misfit(self._document.scenario) else loaded

    def use_gains(self, gains: OwnGains | None) -> None:
        """Compute the slots from those gains, or with None from the model's light again."""
        self.loaded_gains = gains
        self.changed.emit()

    @property
    def remark_on_the_gains(self) -> str:
        """What the user's own gains decide, or why they do not, if any are loaded."""
        if (loaded := self.loaded_gains) is None:
            return ""
        name = loaded.origin.rpartition(",")[0]
        if misfit := loaded.misfit(self._document.scenario):
            return f"Your gains are set aside, and the model's are used: {name} {misfit}."
        return (
            f"The slots use your gains from {name}, which are not saved with the room. "
            "The verdict and the maps are still the model's."
        )

    @property
    def caveat(self) -> str:
        """A warning if the document names a plug-in that is not loaded, or else nothing."""
        named = self._document.scenario.scheme
        if named == self.watched.name:
            return ""
        return (
            f"This room is saved with the scheme “{named}”, which is not loaded. Until you load "
            f"its plug-in from the Simulation menu, you see {title_of(self.watched.name)}."
        )

    def scheme_of(self, scenario: Scenario) -> Scheme:
        """Return the scheme that a scenario names, or the first if that is not loaded."""
        return next((each for each in self.available if each.name == scenario.scheme), BUILT_IN[0])

    @property
    def running(self) -> tuple[Scheme, ...]:
        """The schemes that are simulated: the watched one, the one beside, and those compared."""
        wanted = self.compared | {scheme.name for scheme in (self.watched, self.beside) if scheme}
        return tuple(scheme for scheme in self.available if scheme.name in wanted)

    def find_installed(self) -> None:
        """Add the schemes of installed plug-ins to those that are available."""
        self.available = all_schemes(self.available)
        self.watched = self.scheme_of(self._document.scenario)
        self.changed.emit()

    def plug_in(self, schemes: Sequence[Scheme]) -> None:
        """Add a plug-in's schemes, and watch the one that the document names, or else the first.

        Loading a file again replaces the schemes of the same names.
        """
        self.available = all_schemes([*self.available, *schemes])
        self.beside = find_scheme(self.beside.name, self.available) if self.beside else None
        names = [scheme.name for scheme in schemes]
        named = self._document.scenario.scheme
        self.watch(find_scheme(named if named in names else names[0], self.available))
        self.changed.emit()

    def watch(self, scheme: Scheme) -> None:
        """Put the scheme on show, as an undo step."""
        document = self._document
        document.cancel_gesture()
        chosen = document.scenario.model_copy(update={"scheme": scheme.name})
        document.apply(f"Use {title_of(scheme.name)}", chosen)
        self._follow_the_document()

    def set_beside(self, scheme: Scheme | None) -> None:
        self.beside = scheme
        self.changed.emit()

    def compare(self, name: str, is_compared: bool) -> None:
        self._has_chosen_compared = True
        self.compared = self.compared | {name} if is_compared else self.compared - {name}
        self.changed.emit()

    def _follow_the_document(self) -> None:
        scheme = self.scheme_of(self._document.scenario)
        usual = _usually_compared(self._document.scenario)
        compared = self.compared if self._has_chosen_compared else usual
        if scheme != self.watched or compared != self.compared:
            self.watched = scheme
            self.compared = compared
            self.changed.emit()


def _usually_compared(scenario: Scenario) -> set[str]:
    """Return none for long snapshots, since each scheme slows the play as much as the watched."""
    return set() if has_long_snapshots(scenario) else set(DEFAULT_NAMES)


def has_long_snapshots(scenario: Scenario) -> bool:
    """Return whether the run is rather one to watch in real time than slot by slot."""
    return scenario.run.slots > _MOST_SLOTS_OF_A_SHORT_SNAPSHOT
