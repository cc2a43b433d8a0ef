"""The devices to drag into the room. A click arms the same device for placing by clicks."""

from PySide6.QtCore import QMimeData, QPoint, QSize, Qt
from PySide6.QtGui import QDrag, QIcon, QMouseEvent, QPainter, QPixmap, QTransform
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolButton, QWidget

from vlcgui.drawing.shapes import Form, Marker
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.widgets.basics import stack
from vlcgui.gui.widgets.painting import paint_shapes

DEVICE_MIME = "application/x-vlcgui-device"
_LOOKS: dict[str, tuple[str, Form, str, str]] = {
    "aps": ("AP", "circle", "#E69F00", "a lamp"),
    "ues": ("UE", "triangle", "#56B4E9", "a receiver"),
    "box": ("Box", "square", "#8A919B", "a partition, a shelf or a pillar"),
    "person": ("Person", "circle", "#8A919B", "a person"),
}
_ICON_PX = 26


class Palette(QWidget):
    def __init__(self, editor: Editor, appearance: Appearance) -> None:
        super().__init__()
        self.buttons = {kind: _DeviceButton(kind, editor, appearance) for kind in _LOOKS}
        stack(self, *self.buttons.values(), across=True, margin=6)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)


class _DeviceButton(QToolButton):
    def __init__(self, kind: str, editor: Editor, appearance: Appearance) -> None:
        super().__init__()
        self._kind, self._editor, self._appearance = kind, editor, appearance
        self._pressed_at = QPoint()
        self.setText(_LOOKS[kind][0])
        self.setToolTip(
            f"Drag {_LOOKS[kind][3]} into the room.\nOr click here, and then wherever you want one."
        )
        self.setCheckable(True)
        self.setIconSize(QSize(_ICON_PX, _ICON_PX))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.clicked.connect(lambda is_on: editor.set_placing(kind if is_on else None))
        editor.tool_changed.connect(self._refresh)
        appearance.changed.connect(self._refresh)
        self._refresh()

    def mime_data(self) -> QMimeData:
        data = QMimeData()
        data.setData(DEVICE_MIME, self._kind.encode())
        return data

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved_px = (event.position().toPoint() - self._pressed_at).manhattanLength()
        if self.isDown() and moved_px >= QApplication.startDragDistance():
            self.setDown(False)
            drag = QDrag(self)
            drag.setMimeData(self.mime_data())
            drag.setPixmap(self._picture())
            drag.setHotSpot(QPoint(_ICON_PX // 2, _ICON_PX // 2))
            drag.exec(Qt.DropAction.CopyAction)
            self.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)  # no leave event comes
            self.update()

    def _refresh(self) -> None:
        self.setChecked(self._editor.placing == self._kind)
        self.setIcon(QIcon(self._picture()))

    def _picture(self) -> QPixmap:
        _, form, colour, _ = _LOOKS[self._kind]
        picture = QPixmap(2 * _ICON_PX, 2 * _ICON_PX)
        picture.setDevicePixelRatio(2)
        picture.fill(Qt.GlobalColor.transparent)
        marker = Marker((_ICON_PX / 2, _ICON_PX / 2), form, 9, colour, self._appearance.theme.ink)
        with QPainter(picture) as painter:
            paint_shapes(painter, QTransform(), [marker])
        return picture
