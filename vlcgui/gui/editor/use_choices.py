"""The choices in Properties that say how the room is used, in people's words."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette

from vlcgui._wording import counted
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.widgets.basics import as_tooltip, plain_label
from vlcgui.gui.widgets.form import ExtraRows
from vlcgui.gui.widgets.word_choice import WordChoice
from vlcgui.scenario import uses
from vlcgui.scenario.model import Scenario, seated_count

ACTIVITY_TITLES = {name: each.words.title for name, each in uses.ACTIVITIES.items()}
_WHAT_IT_SETS = "A choice sets several fields, and typical overheads. More settings has them all."


class UseChoices:
    """The two drop-downs of how devices are held and what people do, and a note on them."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        titles = {name: each.title for name, each in uses.HOLDINGS.items()}
        self.holding = WordChoice(
            "How devices are held", titles, lambda name: self._use(name, None)
        )
        self.activity = WordChoice(
            "What people do", ACTIVITY_TITLES, lambda name: self._use(None, name)
        )
        _explain(self.holding, (each.source for each in uses.HOLDINGS.values()))
        _explain(self.activity, (each.source for each in uses.ACTIVITIES.values()))
        self.note = plain_label(wraps=True)
        self.note.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    @property
    def rows(self) -> ExtraRows:
        return [("Devices", self.holding), ("Doing", self.activity), ("", self.note)]

    def refresh(self) -> None:
        """Show the scenario's use, or "custom" where its fields are those of no choice."""
        scenario = self._editor.document.scenario
        self.holding.show_choice(uses.holding_of(scenario))
        self.activity.show_choice(uses.activity_of(scenario.traffic))
        self.note.setText(" ".join(_remarks(scenario)))

    def _use(self, holding: str | None, activity: str | None) -> None:
        self._editor.attempt("Choose the use", lambda now: uses.with_use(now, holding, activity))
        self.refresh()  # it may have been refused


def _explain(box: WordChoice, sources: Iterable[str]) -> None:
    """Give the drop-down its tooltip, and each entry one with its values and their source."""
    box.setToolTip(as_tooltip(_WHAT_IT_SETS))
    for number, source in enumerate(sources):
        box.setItemData(number, as_tooltip(source), Qt.ItemDataRole.ToolTipRole)


def _remarks(scenario: Scenario) -> list[str]:
    """Return a sentence on the overheads, and one on each thing that the choices do not cover."""
    if uses.has_typical_overheads(scenario):
        remarks = ["With a real network's typical losses."]
    elif uses.has_overheads(scenario):
        remarks = ["With losses of your own choice."]
    else:
        remarks = ["Without a real network's losses."]
    if scenario.ues:
        remarks.append(f"Also {counted(len(scenario.ues), 'placed device')}.")
    if uses.holding_of(scenario) == "walking" and seated_count(scenario):
        remarks.append("Those with a seat stay on it.")
    return remarks
