"""The edits of what lamps are. Each is one undo step."""

from collections.abc import Collection, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from vlcgui.gui.state.document import Document
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.scenario.editing import edits, lamps
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.lamps.roles import ROLE_TITLES, Role, role_of
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap
from vlcgui.scenario.validation.embedding import read_luminaire


class LampEditor(QObject):
    """The commands that change lamps' luminaires and roles.

    They act on the selected lamps, unless they are given `keys`.
    """

    remarked = Signal(str)  # an edit has changed a signal's power as well

    def __init__(self, document: Document, recent: RecentLuminaires, parent: QObject) -> None:
        super().__init__(parent)
        self.recent = recent
        self._document = document
        self._earlier: dict[str, list[Ap]] = {}  # what each lamp was before its last roles
        document.replaced.connect(self._earlier.clear)

    @property
    def selected(self) -> list[Ap]:
        return lamps.lamps_among(self._document.scenario, self._document.selection)

    @property
    def role(self) -> Role | None:
        """The role of the selected lamps, or None unless they all have the same."""
        roles = set(map(role_of, self.selected))
        return roles.pop() if len(roles) == 1 else None

    def all_have(self, role: Role) -> bool:
        return self.role == role

    def fit(self, luminaire: Luminaire | None, keys: Collection[Key] | None = None) -> None:
        """Make the lamps that luminaire, or Lambertian ones for None."""
        keys = self._document.selection if keys is None else keys
        scenario = lamps.with_luminaire(self._document.scenario, keys, luminaire)
        self._apply("Change the luminaire", scenario)

    def fit_file(self, path: Path, keys: Collection[Key]) -> None:
        """Make the lamps the luminaire of an IES or LDT file. Raises ScenarioError."""
        luminaire = read_luminaire(path)
        self.recent.add(luminaire, path)
        self.fit(luminaire, keys)

    def fit_by_name(self, name: str | None, keys: Collection[Key]) -> None:
        """Make the lamps the room's luminaire or the file of that name. Raises ScenarioError."""
        own = {each.name: each for each in self._document.scenario.luminaires}
        if name is None or name in own:
            self.fit(own.get(name or ""), keys)
        else:
            self.fit_file(Path(name), keys)

    def set_role(self, role: Role, keys: Collection[Key] | None = None) -> None:
        """Let the lamps give light, data or both. Switching back restores what was taken away."""
        keys = self._document.selection if keys is None else keys
        before = self._document.scenario
        scenario = lamps.with_role(before, keys, role, self._earlier)
        for lamp in lamps.lamps_among(before, keys):
            others = (e for e in self._earlier.get(lamp.id, ()) if role_of(e) != role_of(lamp))
            self._earlier[lamp.id] = [lamp, *others]
        self._apply(f"Give {ROLE_TITLES[role].lower()}", scenario)

    def take_the_files_size(self) -> None:
        scenario = self._document.scenario
        changes = lamps.sizes_to_take(scenario, self._document.selection)
        self._apply("Take the file's size", edits.update(scenario, changes))

    def tell_of_powers(self, before: Sequence[Ap], after: Sequence[Ap]) -> None:
        if remark := lamps.power_remark(before, after):
            self.remarked.emit(remark)

    def _apply(self, text: str, scenario: Scenario) -> None:
        before = self._document.scenario
        self._document.apply(text, scenario)
        self.tell_of_powers(before.aps, scenario.aps)
