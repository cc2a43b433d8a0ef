"""What the window is waiting for, in words."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QTimer, Signal

from vlcgui.gui.state.mapper import Mapper
from vlcgui.gui.state.player import Player

_POLL_MS = 150  # work that is quicker than this is never named


class Waiting(QObject):
    """The texts that say what the player and the mappers are busy with.

    Only work that outlasts a poll is named, or the words would blink at every edit.
    """

    changed = Signal()

    def __init__(
        self, player: Player, mappers: Sequence[Mapper], parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self._player = player
        self._mappers = mappers
        self.for_the_slot = ""  # why the panels are empty, if they are
        self.for_anything = ""
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._refresh)
        self._poll.start()
        self._last_shown: tuple[object, ...] = ()
        self._last_doubt = ""

    @property
    def can_be_cancelled(self) -> bool:
        is_busy = self._player.is_busy or any(mapper.is_busy for mapper in self._mappers)
        return bool(self.for_anything) and is_busy and self._player.is_ready

    def cancel(self) -> None:
        self._player.cancel()
        for mapper in self._mappers:
            mapper.cancel()

    def _refresh(self) -> None:
        """Work the two texts out again, and emit `changed` if either differs."""
        player = self._player
        shown = (player.scene.frame, *(mapper.floor_map for mapper in self._mappers))
        is_slow = shown == self._last_shown
        self._last_shown = shown
        doubt = next(filter(None, (mapper.doubt for mapper in self._mappers)), "")
        work = next(
            filter(None, (player.activity, *(mapper.activity for mapper in self._mappers))), ""
        )
        for_anything = ""
        if work and is_slow:
            for_anything = work
        elif doubt and self._last_doubt:
            for_anything = f"The map is {doubt}"
        self._last_doubt = doubt
        for_the_slot = ""
        if player.scene.frame is None and is_slow and (player.is_busy or player.is_ready):
            for_the_slot = player.activity or "Stopped. Press Home to compute the first slot."
        if (for_the_slot, for_anything) != (self.for_the_slot, self.for_anything):
            self.for_the_slot = for_the_slot
            self.for_anything = for_anything
            self.changed.emit()
