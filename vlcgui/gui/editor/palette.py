"""The devices to drag into the room. A click arms the same device for placing by clicks."""

from PySide6.QtCore import QMimeData, QPoint, QSize, Qt
from PySide6.QtGui import QDrag, QIcon, QMouseEvent, QPainter, QPixmap, QTransform
from PySide6.QtWidgets import QApplication, QGridLayout, QSizePolicy, QToolButton, QWidget

from vlcgui.drawing.shapes import Area, Form, Marker, Shape, rectangle
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.editor import DRAWN, ZONES, Editor
from vlcgui.gui.widgets.painting import paint_shapes

DEVICE_MIME = "application/x-vlcgui-device"
_LOOKS: dict[str, tuple[str, Form, str, str]] = {
    "aps": ("AP", "circle", "#E69F00", "a lamp"),
    "ues": ("UE", "triangle", "#56B4E9", "a receiver"),
    "seat": ("Seat", "square", "", "a seat, which a random UE takes,"),
    "desk": ("Desk", "square", "#C9A36B", "a desk with its seat"),
    "person": ("Person", "circle", "#8A919B", "a person"),
    "box": ("Box", "square", "#8A919B", "a shelf, a cupboard or a pillar"),
    "wall": ("Wall", "square", "#5A616B", "a wall up to the ceiling"),
    "partition": ("Partition", "square", "#B9BFC7", "a partition that is 1.6 m high"),
    "work": ("Work zone", "square", "", "where people are, and where the layout is judged"),
    "no_lamps": ("No lamps", "square", "", "ceiling on which no lamp may be suggested"),
}
_COLUMNS = 2
_CORNER_PX = ((2, 3), (20, 3), (20, 7), (6, 7), (6, 19), (2, 19))
_SEAT_PX = ((11, 2), (17, 8), (17, 16), (14, 20), (8, 20), (5, 16), (5, 8))
_DESK_PX = ((2, 2), (20, 2), (20, 11), (2, 11))
_SEAT_AT_DESK_PX = ((11, 8), (15, 13), (15, 18), (13, 20), (9, 20), (7, 18), (7, 13))
_ICON_PX = 22
_HOW_TO_PLACE = "Drag {} into the room.\nOr click here, and then wherever you want one."
_HOW_TO_SEAT_MANY = "\nCtrl+K places rows. In an imported drawing, click a desk that is drawn."
_HOW_TO_DRAW = "Draw {}.\nClick here, and then on its start, its corners and its end."
_HOW_TO_MARK = "Mark {}.\nClick here, and then drag a rectangle or click its corners."


class Palette(QWidget):
    def __init__(self, editor: Editor, appearance: Appearance) -> None:
        super().__init__()
        self.buttons = {kind: _DeviceButton(kind, editor, appearance) for kind in _LOOKS}
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 4, 6, 4)
        grid.setSpacing(4)
        for number, button in enumerate(self.buttons.values()):
            grid.addWidget(button, *divmod(number, _COLUMNS))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)


class _DeviceButton(QToolButton):
    def __init__(self, kind: str, editor: Editor, appearance: Appearance) -> None:
        super().__init__()
        self._kind = kind
        self._editor = editor
        self._appearance = appearance
        self._pressed_at = QPoint()
        self.setText(_LOOKS[kind][0])
        how = _HOW_TO_DRAW if kind in DRAWN else _HOW_TO_MARK if kind in ZONES else _HOW_TO_PLACE
        if kind in ("seat", "desk"):
            how += _HOW_TO_SEAT_MANY
        self.setToolTip(how.format(_LOOKS[kind][3]))
        self.setCheckable(True)
        self.setIconSize(QSize(_ICON_PX, _ICON_PX))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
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
        ink = self._appearance.theme.ink
        paper = self._appearance.theme.paper
        shape: Shape = Marker((_ICON_PX / 2, _ICON_PX / 2), form, 8, colour, ink)
        if self._kind in DRAWN:
            shape = Area((_CORNER_PX,), colour, edge=ink)
        elif self._kind in ZONES:
            look = (
                (self._appearance.theme.accent, (2, 1)) if self._kind == "work" else (ink, (1, 1))
            )
            shape = Area(rectangle(3, 4, 16, 14), None, 1, look[0], 2, look[1])
        shapes = [shape]
        if self._kind == "seat":
            shapes = [Area((_SEAT_PX,), paper, edge=ink)]
        elif self._kind == "desk":
            shapes = [
                Area((_DESK_PX,), colour, edge=ink),
                Area((_SEAT_AT_DESK_PX,), paper, edge=ink),
            ]
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_shapes(painter, QTransform(), shapes)
        return picture
