"""The status bar: what is under the cursor, the headline figures, and work in progress."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QToolButton

from vlcgui.drawing.summary import device_report, figure, flagged, in_words, service_words
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.mapper import Mapper
from vlcgui.gui.state.player import Player
from vlcgui.gui.state.waiting import Waiting
from vlcgui.gui.widgets.basics import plain_label, yielding_label
from vlcgui.scenario.layouts import Point
from vlcgui.simulation.maps.layers import SATISFIED

_POLL_MS = 150  # how often the progress is read
_NOTCHES = 1000  # of the progress bar, however many slots there are


class Status(QStatusBar):
    """The status bar."""

    def __init__(
        self, document: Document, player: Player, mapper: Mapper, waiting: Waiting
    ) -> None:
        super().__init__()
        self._document = document
        self._player = player
        self._mapper = mapper
        self._point_m: Point | None = None
        self._waiting = waiting
        self.readout = yielding_label()
        self.figures = plain_label()
        self.figures.setToolTip("SFI is the service fairness index: 0 is the fairest.")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(120, 12)
        self.cancel = QToolButton()
        self.cancel.setText("Cancel")
        self.cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.cancel.clicked.connect(waiting.cancel)
        self.addWidget(self.readout, 1)
        for widget in (self.figures, self.progress, self.cancel):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.cancel.sizeHint().height() + 4)
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._show_progress)
        self._poll.start()
        player.scene_to_read.connect(self._show_figures)
        for signal in (document.hover_changed, mapper.changed):
            signal.connect(self._show_readout)
        self._show_progress()

    def point_at(self, point_m: Point | None) -> None:
        self._point_m = point_m
        self._show_readout()

    def _show_readout(self) -> None:
        """Show the pointer's place, and the device or the map's value there."""
        phrases = []
        if self._point_m:
            phrases.append("x {:.2f} m, y {:.2f} m".format(*self._point_m))
            layer = self._mapper.floor_map.layer if self._mapper.floor_map else self._mapper.layer
            value = self._mapper.value_at(self._point_m)
            if layer and value is not None and not self._document.hovered:
                is_dark = math.isnan(value)
                shown = f"about {layer.show(value)}" if self._mapper.doubt else layer.show(value)
                nothing = "nobody stands here" if layer is SATISFIED else "no coverage"
                phrases.append(nothing if is_dark else f"{layer.quantity} {shown}")
        if hovered := self._document.hovered:
            is_of_a_slot = self._player.follows_drags
            phrases.append(
                device_report(self._player.scene, hovered) if is_of_a_slot else hovered[1]
            )
        self.readout.setText("  ·  ".join(phrases))

    def _show_figures(self) -> None:
        """Show the watched scheme's mean throughput, and how well it serves."""
        frame = self._player.scene.frame
        text = ""
        if frame:
            result = frame.results[frame.scheme.name]
            text = (
                f"{in_words(flagged(frame.scheme.name, result))} "
                f"{'in a draft' if frame.is_draft else 'so far'}: "
                f"mean {figure(result.mean_throughput_mbps, '.1f')} "
                f"Mbit/s · {service_words(result)}"
            )
        self.figures.setText(text)
        self.figures.setEnabled(not (frame and frame.is_draft))

    def _show_progress(self) -> None:
        """Show the progress bar and Cancel while the run plays or work is slow."""
        player = self._player
        is_slow = self._waiting.can_be_cancelled and not self._document.in_gesture
        self.progress.setVisible(is_slow or player.is_playing or not player.is_ready)
        self.cancel.setVisible(is_slow or (player.is_playing and player.is_ready))
        goal = player.slot_count if player.is_playing else player.index + 1
        self.progress.setMaximum(
            _NOTCHES if (player.is_busy or player.is_playing) and goal > 1 else 0
        )
        self.progress.setValue(min(_NOTCHES, _NOTCHES * player.slots_done // goal))
