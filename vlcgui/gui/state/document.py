"""The open scenario, with its file, its history and what is selected in it."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vlcgui.scenario.editing.edits import Key, all_keys
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import corners_of

_State = tuple[Scenario, frozenset[Key]]  # a scenario, and the selection in it
_UNDO_LIMIT = 1000  # each step keeps a scenario, so this bounds the memory


class Document(QObject):
    """The scenario that is being edited.

    Every change to it goes through this class. A gesture, such as a drag, calls `preview` many
    times. It ends with `apply`, which makes one undo step, or with `cancel_gesture`.
    """

    changed = Signal()
    replaced = Signal()  # another document was opened
    gesture_ended = Signal()
    selection_changed = Signal()
    hover_changed = Signal()
    file_state_changed = Signal()

    def __init__(self, scenario: Scenario, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.scenario = scenario
        self.path: Path | None = None
        self.selection: frozenset[Key] = frozenset()
        self.wall: int | None = None  # a wall of the outline, selected instead of devices
        self.hovered: Key | None = None
        self.history = QUndoStack(self, undoLimit=_UNDO_LIMIT)
        self.history.cleanChanged.connect(self.file_state_changed)
        self._before_gesture: _State | None = None

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    @property
    def in_gesture(self) -> bool:
        """Whether `scenario` is a preview that may still be cancelled."""
        return self._before_gesture is not None

    @property
    def committed(self) -> Scenario:
        """The scenario without the preview of a gesture that is under way."""
        return self._before_gesture[0] if self._before_gesture else self.scenario

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.scenario.name or "Untitled"

    def replace(self, scenario: Scenario, path: Path | None, is_modified: bool = False) -> None:
        """Open another scenario in place of this one, and forget the undo history."""
        self._before_gesture = None
        self.path = path
        self.select(())
        self.history.clear()
        if is_modified:
            self.history.resetClean()
        self.show_state((scenario, frozenset()))
        self.replaced.emit()
        self.file_state_changed.emit()

    def save(self, path: Path) -> None:
        save_scenario(self.committed, path)
        self.path = path
        self.history.setClean()
        self.file_state_changed.emit()

    def apply(
        self,
        text: str,
        scenario: Scenario,
        selection: Iterable[Key] | None = None,
        joins_the_last: bool = False,
    ) -> None:
        """Make one undo step named `text`, which includes any previews that led to it.

        An unchanged scenario makes no step. Without a `selection`, the present one stays. Steps
        of one name that come in a row become one if each `joins_the_last`.
        """
        before = self._before_gesture or (self.scenario, self.selection)
        after = (scenario, self.selection if selection is None else frozenset(selection))
        was_in_gesture = self.in_gesture
        self._before_gesture = None
        if scenario == before[0]:
            self.show_state(after)
        else:
            self.history.push(_Swap(self, text, before, after, joins_the_last))
        if was_in_gesture:
            self.gesture_ended.emit()

    def preview(self, scenario: Scenario, selection: Iterable[Key] | None = None) -> None:
        """Show a scenario without making an undo step. The first preview begins a gesture."""
        self._before_gesture = self._before_gesture or (self.scenario, self.selection)
        self.show_state((scenario, self.selection if selection is None else frozenset(selection)))

    def cancel_gesture(self) -> None:
        """Go back to the scenario and the selection from before the gesture, if there is one."""
        before = self._before_gesture
        self._before_gesture = None
        if before:
            self.show_state(before)
            self.gesture_ended.emit()

    def select(self, keys: Iterable[Key], wall: int | None = None) -> None:
        """Select the devices with those keys, or the wall of the outline with that number."""
        selection = frozenset(keys)
        if (selection, wall) != (self.selection, self.wall):
            self.selection = selection
            self.wall = wall
            self.selection_changed.emit()

    def hover(self, key: Key | None) -> None:
        if key != self.hovered:
            self.hovered = key
            self.hover_changed.emit()

    def show_state(self, state: _State) -> None:
        """Take up a scenario and a selection, and emit the signals for what has changed.

        Keys that the scenario does not have are dropped. The undo history is not touched.
        """
        scenario, selection = state
        existing = set(all_keys(scenario))
        old_selection = self.selection
        self.selection = selection & existing
        if self.hovered not in existing:
            self.hovered = None
        if self.selection or len(corners_of(scenario.room)) != len(corners_of(self.scenario.room)):
            self.wall = None
        if scenario != self.scenario:
            self.scenario = scenario
            self.changed.emit()
        if self.selection != old_selection:
            self.selection_changed.emit()


class _Swap(QUndoCommand):
    """The undo step of every edit: scenarios are immutable, so it only swaps two of them."""

    def __init__(
        self, document: Document, text: str, before: _State, after: _State, may_join: bool
    ) -> None:
        super().__init__(text)
        self._document = document
        self._before = before
        self._after = after
        self._may_join = may_join

    def id(self) -> int:
        return 1 if self._may_join else -1  # Qt merges only equal ids, and never −1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Swap) or other.text() != self.text():
            return False
        self._after = other._after
        self.setObsolete(self._after[0] == self._before[0])
        return True

    def redo(self) -> None:
        self._document.show_state(self._after)

    def undo(self) -> None:
        self._document.show_state(self._before)
