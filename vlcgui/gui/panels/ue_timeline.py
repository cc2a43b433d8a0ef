"""One UE in the course of the snapshot on show. A click goes to that slot."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Drawing, Label
from vlcgui.drawing.timeline.chart import TITLES_PX, blocks_of, slot_near, timeline_drawing
from vlcgui.drawing.timeline.strip import Strip
from vlcgui.drawing.timeline.words import bin_in_words, ue_to_follow
from vlcgui.gui.panels.drawing_view import DrawingView
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.player import LAST_STEP, Player
from vlcgui.gui.widgets.basics import as_tooltip, chooser, is_on_show

if TYPE_CHECKING:
    from vlcgui.simulation.metrics.history import Track

_CHOOSER_SIZE = QSize(TITLES_PX + 28, 22)  # it stands in the drawing's empty corner


class UeTimeline(DrawingView):
    """The timeline of the UE that was last selected, or chosen in the corner."""

    def __init__(self, document: Document, player: Player, appearance: Appearance) -> None:
        super().__init__(self._drawing, document, player, appearance)
        self._player = player
        self._picked_id = ""
        self._ids: tuple[str, ...] = ()  # those in the chooser
        self.blocks: list[tuple[Track, Strip]] = []  # as they were last drawn
        self.choice = chooser("The UE to follow")
        self.choice.setParent(self)
        self.choice.setFixedSize(_CHOOSER_SIZE)
        self.choice.move(2, 1)
        self.choice.activated.connect(lambda n: document.select([("ues", self._ids[n])]))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        document.selection_changed.connect(self._follow_the_selection)
        player.history_grew.connect(self.redraw)
        player.followed_ue = self._ue_on_show

    @property
    def ue(self) -> int:
        """The index of the UE that is followed."""
        scenario = self._document.scenario
        return ue_to_follow(scenario, self._picked_id if self._picked_id in scenario.ue_ids else "")

    def redraw(self, animate: bool = False) -> None:
        """Draw again at once. A fading playhead would show two times."""
        super().redraw(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._go_to(event.position(), step=0)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Scrub while the button is down, and else tell what is under the pointer."""
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._go_to(event.position(), LAST_STEP)
        elif found := self._slot_at(event.position()):
            text = as_tooltip(bin_in_words(*found))
            QToolTip.showText(event.globalPosition().toPoint(), text, self)
        else:
            QToolTip.hideText()

    def _ue_on_show(self) -> int | None:
        return self.ue if is_on_show(self) and self._document.scenario.ue_ids else None

    def _go_to(self, position: QPointF, step: int) -> None:
        if found := self._slot_at(position):
            track, slot = found
            self._document.select([("ues", track.scenario.ue_ids[track.ue])])  # marked in the room
            index = track.snapshot * track.scenario.run.slots + slot
            if step != LAST_STEP or index != self._player.index:
                self._player.seek(index, step)

    def _slot_at(self, position: QPointF) -> "tuple[Track, int] | None":
        """Return the track and the slot at a position in the viewport, if it is on a block."""
        point = self.to_px.inverted()[0].map(position)
        reach = self.fontMetrics().height()  # the marks above a block, and its axis, count too
        for track, block in self.blocks:
            is_across = block.left - reach <= point.x() <= block.right + reach
            if is_across and block.top - reach <= point.y() <= block.bottom + reach:
                others = [each for each, _ in self.blocks if each is not track]
                return track, slot_near(track, block, point.x(), others)
        return None

    def _follow_the_selection(self) -> None:
        selected = [name for kind, name in self._document.selection if kind == "ues"]
        if len(selected) == 1:
            self._picked_id = selected[0]
            self.redraw()

    def _drawing(self, scene: Scene, theme: Theme, width: float, height: float) -> Drawing:
        """Return the timeline, or else a hint. The chooser and `blocks` are kept in step."""
        ids = tuple(scene.scenario.ue_ids)
        if ids != self._ids:
            self._ids = ids
            self.choice.clear()
            self.choice.addItems(ids)
        self.choice.setVisible(bool(ids))
        self.choice.setCurrentIndex(self.ue)
        self.blocks = []
        frame = scene.frame
        if not ids:
            hint = Label((width / 2, height / 2), "Add a UE to see its timeline.", theme.faint)
            return Drawing(width, height, [hint])
        if frame is None or frame.history is None or self.ue >= len(frame.scenario.ue_ids):
            return Drawing(width, height)
        tracks = frame.history.tracks(self.ue)
        self.blocks = list(zip(tracks, blocks_of(tracks, width, height), strict=True))
        return timeline_drawing(tracks, frame.record.slot, theme, width, height)
