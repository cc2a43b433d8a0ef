"""Where we are in the run, and what happens in this step."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSizePolicy, QSlider, QStyle, QWidget

from vlcgui.drawing.summary import narrative, position
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.player import Player
from vlcgui.gui.widgets.basics import plain_label, stack

_MOST_NOTCHES = 10**9  # a slider counts in 32 bits


class _Scrubber(QSlider):
    """A slider whose handle jumps to a click."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Move the handle under the pointer first, so that the click goes on as a drag."""
        handle_px = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)
        share = (event.position().x() - handle_px / 2) / (self.width() - handle_px)
        self.setSliderPosition(round(min(max(share, 0), 1) * self.maximum()))
        super().mousePressEvent(event)


class Timeline(QWidget):
    """A slider over the run's slots, above the title and the caption of the step on show."""

    def __init__(self, player: Player, appearance: Appearance) -> None:
        super().__init__()
        self._player = player
        self._appearance = appearance
        self.slider = _Scrubber(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Timeline")
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.position = plain_label()
        self.position.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("snapshot 000 / 000, slot 000 / 000")
        )
        self.position.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.title = plain_label(wraps=True, is_bold=True)
        self.caption = plain_label(wraps=True)
        for label in (self.title, self.caption):
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
        appearance.changed.connect(self._resize_text)
        self._resize_text()
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        words = stack(None, self.title, self.caption, across=True)
        words.setStretch(1, 1)
        stack(self, stack(None, self.slider, self.position, across=True), words, margin=4)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.slider.valueChanged.connect(lambda notch: player.seek(notch * self._slots_per_notch))
        player.scene_changed.connect(self._refresh)
        player.state_changed.connect(self._refresh)
        appearance.changed.connect(self._refresh)
        self._refresh()

    @property
    def _slots_per_notch(self) -> int:
        return 1 + self._player.slot_count // _MOST_NOTCHES

    def _resize_text(self) -> None:
        """Size the captions for the theme. Their height is fixed, whatever they say."""
        for label in (self.title, self.caption):
            font = label.font()
            font.setPointSizeF(self.font().pointSizeF() * 1.1 * self._appearance.theme.scale**1.5)
            label.setFont(font)
            line_count = 4 if self._appearance.is_presenting else 3
            label.setFixedHeight(line_count * label.fontMetrics().lineSpacing())
        self.title.setFixedWidth(
            self.title.fontMetrics().horizontalAdvance("Cooperation and clusters   ")
        )

    def _refresh(self) -> None:
        """Move the slider to the playhead, and caption the scene on show."""
        player = self._player
        scene = player.scene
        frame = player.frame
        index = frame.index if frame and player.is_playing else player.index
        self.slider.blockSignals(True)
        self.slider.setMaximum((player.slot_count - 1) // self._slots_per_notch)
        if not self.slider.isSliderDown():
            self.slider.setValue(index // self._slots_per_notch)
        self.slider.blockSignals(False)
        self.position.setText(position(scene.scenario, index))
        title, caption = narrative(scene)
        is_draft = bool(scene.frame and scene.frame.is_draft)
        self.caption.setEnabled(not is_draft)
        if frame and frame.index != index:
            self.caption.setEnabled(False)
            caption = (
                f"On its way there. The picture is still of "
                f"{position(scene.scenario, frame.index)}."
            )
        elif is_draft:
            caption += " This is a draft: later bounces are still rough."
        elif scene.frame and not scene.step and not player.is_playing:
            caption += " Press Space to play, or → to see this slot decided step by step."
            if self._appearance.is_presenting:
                caption += " Esc ends the presentation."
        self.title.setText(title)
        self.caption.setText(caption)
