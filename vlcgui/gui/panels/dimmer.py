"""The slider that dims all lamps, with their light and their data."""

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSlider, QWidget

from vlcgui.gui.state.document import Document
from vlcgui.gui.widgets.basics import plain_label, stack
from vlcgui.scenario.lighting import LOWEST_DIMMING

_REST_MS = 200  # a slider that rests so long is judged, though it is still held
_WIDTH_PX = 130  # a pixel or more for each percent
_TIP = "Dims the light of all lamps, and their signal with it.\nInfrared APs are not dimmed."
_ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)


class _Slider(QSlider):
    """A slider that keeps the arrow keys while it has the focus. Elsewhere they step the slot."""

    def event(self, event: QEvent) -> bool:
        is_offered = event.type() == QEvent.Type.ShortcutOverride
        if is_offered and isinstance(event, QKeyEvent) and event.key() in _ARROWS:
            event.accept()
            return True
        return super().event(event)


class Dimmer(QWidget):
    """A slider for the scenario's `lighting.dimming`. One whole slide is one undo step."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setRange(round(100 * LOWEST_DIMMING), 100)
        self.slider.setFixedWidth(_WIDTH_PX)
        self.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.slider.setAccessibleName("Dimmer")
        self.percent = plain_label()
        self.percent.setMinimumWidth(self.fontMetrics().horizontalAdvance("100% "))
        self.setToolTip(_TIP)
        stack(self, plain_label("Dimmer"), self.slider, self.percent, across=True)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._commit)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._commit)
        document.changed.connect(self._refresh)
        self._refresh()

    def _slide(self, percent: int) -> None:
        """Preview the dimming while the slider is held. A key or a click sets it at once."""
        document = self._document
        dimmed = document.scenario.with_fields({"lighting.dimming": percent / 100})
        if self.slider.isSliderDown():
            document.preview(dimmed)
            self._rest.start()
        elif document.in_gesture:  # of something else, which is not to be committed halfway
            self._refresh()
        else:
            document.apply("Dim the lamps", dimmed, joins_the_last=True)

    def _commit(self) -> None:
        self._rest.stop()
        self._document.apply("Dim the lamps", self._document.scenario, joins_the_last=True)

    def _refresh(self) -> None:
        percent = 100 * self._document.scenario.lighting.dimming
        self.percent.setText(f"{percent:.3g}%")
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(percent))
