"""The palette of things to add to the room, by dragging or by choosing one and clicking."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QMimeData, QPoint, QSize, Qt
from PySide6.QtGui import QDrag, QIcon, QMouseEvent, QPainter, QPixmap, QTransform
from PySide6.QtWidgets import QApplication, QGridLayout, QSizePolicy, QToolButton, QWidget

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.paths import path_shapes
from vlcgui.drawing.room.radios import radio_marker
from vlcgui.drawing.shapes import Area, Form, Marker, Shape, rectangle
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.editor import DRAWN, PATH, ZONES, Editor
from vlcgui.gui.widgets.painting import paint_shapes
from vlcgui.scenario.parts import Ue

DEVICE_MIME = "application/x-vlcgui-device"


class _PaletteEntry(NamedTuple):
    """How an item of the editor's `PALETTE` is shown on its button."""

    title: str
    described: str  # as the tooltip names it
    colour: str = ""
    form: Form = "square"


_ENTRIES = {
    "aps": _PaletteEntry("Lamp", "a lamp (an access point, AP)", colour="#E69F00", form="circle"),
    "ues": _PaletteEntry(
        "Device", "a device with a receiver (a UE)", colour="#56B4E9", form="triangle"
    ),
    "radios": _PaletteEntry("WiFi", "a WiFi radio"),
    PATH: _PaletteEntry("Path", "the way that someone walks"),
    "seat": _PaletteEntry("Seat", "a seat for one of the people"),
    "desk": _PaletteEntry("Desk", "a desk with its seat", colour="#C9A36B"),
    "person": _PaletteEntry(
        "Bystander",
        "someone without a device, who casts a shadow,",
        colour="#8A919B",
        form="circle",
    ),
    "box": _PaletteEntry("Box", "a shelf, a cupboard or a pillar", colour="#8A919B"),
    "wall": _PaletteEntry("Wall", "a wall up to the ceiling", colour="#5A616B"),
    "partition": _PaletteEntry("Partition", "a partition that is 1.6 m high", colour="#B9BFC7"),
    "work": _PaletteEntry("Work zone", "where people are, and where the layout is judged"),
    "no_lamps": _PaletteEntry("No-lamp zone", "ceiling on which no lamp may be suggested"),
}
_IN_HAND = "QToolButton { background: palette(highlight); color: palette(highlighted-text) }"
_COLUMNS = 2  # of buttons
_ICON_PX = 22  # the side of an icon
# The outlines in the icons of a wall, a seat and a desk.
_CORNER_PX = ((2, 3), (20, 3), (20, 7), (6, 7), (6, 19), (2, 19))
_SEAT_PX = ((11, 2), (17, 8), (17, 16), (14, 20), (8, 20), (5, 16), (5, 8))
_DESK_PX = ((2, 2), (20, 2), (20, 11), (2, 11))
_SEAT_AT_DESK_PX = ((11, 8), (15, 13), (15, 18), (13, 20), (9, 20), (7, 18), (7, 13))
_WALK_PX = Ue(id="U", x_m=4, y_m=18, path=((1, 6, 6), (2, 22, 6)))  # the icon of a path
_HOW_TO_PLACE = "Drag {} into the room.\nOr click here, and then wherever you want one."
_HOW_TO_SEAT_MANY = "\nCtrl+K places rows. In an imported drawing, click a desk that is drawn."
_HOW_TO_DRAW = "Draw {}.\nClick here, and then on its start, its corners and its end."
_HOW_TO_WALK = "Draw {}.\nClick here, on the device, and then on each place that it goes to."
_HOW_TO_MARK = "Mark {}.\nClick here, and then drag a rectangle or click its corners."


class Palette(QWidget):
    """A grid with a button for each kind of item."""

    def __init__(self, editor: Editor, appearance: Appearance) -> None:
        super().__init__()
        self.buttons = {kind: _DeviceButton(kind, editor, appearance) for kind in _ENTRIES}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(6, 4, 6, 4)
        self._grid.setSpacing(4)
        self._kinds: list[str] = []
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.show_only(self.buttons)

    def show_only(self, kinds: Iterable[str]) -> None:
        """Show the buttons of those kinds, in that order."""
        if list(kinds) == self._kinds:
            return
        self._kinds = list(kinds)
        for button in self.buttons.values():
            self._grid.removeWidget(button)
            button.hide()
        for number, kind in enumerate(self._kinds):
            self._grid.addWidget(self.buttons[kind], *divmod(number, _COLUMNS))
            self.buttons[kind].show()


class _DeviceButton(QToolButton):
    """A button that can be dragged into the room. A click on it makes its item the tool in hand."""

    def __init__(self, kind: str, editor: Editor, appearance: Appearance) -> None:
        super().__init__()
        self._kind = kind
        self._editor = editor
        self._appearance = appearance
        self._pressed_at = QPoint()
        self.setText(_ENTRIES[kind].title)
        self.setToolTip(_how_to_add(kind).format(_ENTRIES[kind].described))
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
        """Begin a drag and drop once the pressed button has been pulled far enough."""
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
        self.setStyleSheet(_IN_HAND if self.isChecked() else "")
        self.setIcon(QIcon(self._picture()))

    def _picture(self) -> QPixmap:
        """Return the icon, at twice its size so that it is sharp on a dense screen."""
        picture = QPixmap(2 * _ICON_PX, 2 * _ICON_PX)
        picture.setDevicePixelRatio(2)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_shapes(painter, QTransform(), _icon_shapes(self._kind, self._appearance.theme))
        return picture


def _how_to_add(kind: str) -> str:
    """Return the tooltip for that kind of item, with a gap for its description."""
    if kind in DRAWN:
        return _HOW_TO_DRAW
    if kind == PATH:
        return _HOW_TO_WALK
    if kind in ZONES:
        return _HOW_TO_MARK
    if kind in ("seat", "desk"):
        return _HOW_TO_PLACE + _HOW_TO_SEAT_MANY
    return _HOW_TO_PLACE


def _icon_shapes(kind: str, theme: Theme) -> list[Shape]:
    """Return the shapes of an item's icon, in pixels."""
    entry = _ENTRIES[kind]
    if kind in DRAWN:
        return [Area((_CORNER_PX,), entry.colour, edge=theme.ink)]
    if kind in ZONES:
        edge = theme.accent if kind == "work" else theme.ink
        dashes = (2, 1) if kind == "work" else (1, 1)
        return [Area(rectangle(3, 4, 16, 14), edge=edge, width=2, dashes=dashes)]
    if kind == PATH:
        return list(path_shapes([_WALK_PX], theme, px_per_m=1))
    if kind == "seat":
        return [Area((_SEAT_PX,), theme.paper, edge=theme.ink)]
    if kind == "desk":
        return [
            Area((_DESK_PX,), entry.colour, edge=theme.ink),
            Area((_SEAT_AT_DESK_PX,), theme.paper, edge=theme.ink),
        ]
    centre_px = (_ICON_PX / 2, _ICON_PX / 2)
    if kind == "radios":
        return [radio_marker(centre_px, 7, theme)]
    return [Marker(centre_px, entry.form, radius=8, fill=entry.colour, edge=theme.ink)]
