"""A layout in a small picture: its lamps, over a map if there is one."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.scene import scene_of_lamps
from vlcgui.drawing.shapes import Label
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.widgets.map_shades import colours_of, pixels_of
from vlcgui.gui.widgets.painting import paint_shapes, path_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import corners_of
from vlcgui.simulation.maps.floor_map import FloorMap

_MARGIN_PX = 8  # around the room
_BAR_PX = 8  # the colour bar's height
_LEGEND_PX = 34  # the height kept for the colour bar and its labels


class SmallMap(QWidget):
    """A picture of a layout that fits the widget, with a colour bar if it has a floor map."""

    def __init__(self, appearance: Appearance) -> None:
        super().__init__()
        self._appearance = appearance
        self.scenario: Scenario | None = None
        self.floor_map: FloorMap | None = None
        self._excuse = ""
        self._picture: QImage | None = None  # kept, since its neighbours may be painted often
        self.setMinimumSize(150, 120)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        appearance.changed.connect(self._forget)

    def show_layout(
        self, scenario: Scenario | None, floor_map: FloorMap | None, excuse: str = ""
    ) -> None:
        """Show the layout over the map. Without a layout, show the excuse."""
        if (scenario, floor_map, excuse) != (self.scenario, self.floor_map, self._excuse):
            self.scenario = scenario
            self.floor_map = floor_map
            self._excuse = excuse
            self._forget()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the cached picture, after drawing it again if it is stale or the wrong size."""
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            self._picture = QImage(self.size() * ratio, QImage.Format.Format_RGB32)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(QColor(self._appearance.theme.paper))
            with QPainter(self._picture) as painter:
                painter.setRenderHints(
                    QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
                )
                self._paint(painter)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._picture)

    def _forget(self) -> None:
        self._picture = None
        self.update()

    def _paint(self, painter: QPainter) -> None:
        """Draw the map, its legend and the room without labels."""
        theme = self._appearance.theme
        if self.scenario is None:
            painter.setPen(QColor(theme.faint))
            painter.drawText(
                self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._excuse
            )
            return
        room = self.scenario.room
        width_px = self.width() - 2 * _MARGIN_PX
        height_px = self.height() - _MARGIN_PX - _LEGEND_PX
        px_per_m = min(width_px / room.width_m, height_px / room.depth_m)
        box = QRectF(0, 0, room.width_m * px_per_m, room.depth_m * px_per_m)
        box.moveCenter(QPointF(self.width() / 2, _MARGIN_PX + height_px / 2))
        to_px = QTransform(px_per_m, 0, 0, -px_per_m, box.left(), box.bottom())
        if self.floor_map:
            self._paint_map(painter, to_px, self.floor_map)
            self._paint_legend(painter, box.bottom() + 6, self.floor_map)
        marks_px_per_m = px_per_m / 2  # for smaller marks than a room of this size would get
        scene = scene_of_lamps(self.scenario)
        shapes = room_drawing(scene, theme, marks_px_per_m, False, self.floor_map).shapes
        paint_shapes(painter, to_px, (each for each in shapes if not isinstance(each, Label)))

    def _paint_map(self, painter: QPainter, to_px: QTransform, floor_map: FloorMap) -> None:
        """Draw the map, clipped to the walls, and the marks of where it falls short."""
        from vlcgui.drawing.maps.shortfall import shortfall_shapes

        room = floor_map.scenario.room
        pixels = pixels_of(floor_map, self._appearance.theme)
        image = QImage(pixels.data, pixels.shape[1], len(pixels), QImage.Format.Format_RGBA8888)
        painter.save()
        painter.setTransform(to_px)
        painter.setClipPath(path_of((corners_of(room),)))
        painter.drawImage(QRectF(0, 0, room.width_m, room.depth_m), image)
        painter.restore()
        paint_shapes(painter, to_px, shortfall_shapes(floor_map))

    def _paint_legend(self, painter: QPainter, top_px: float, floor_map: FloorMap) -> None:
        """Draw the colour bar, with its limits and its unit below."""
        bar = QRectF(0, top_px, min(self.width() - 2 * _MARGIN_PX, 220), _BAR_PX)
        bar.moveLeft((self.width() - bar.width()) / 2)
        painter.fillRect(
            bar, colours_of(floor_map.layer).getGradient(bar.topLeft(), bar.topRight())
        )
        low, high = floor_map.limits
        ink = self._appearance.theme.ink
        high_text = f"{high:+g}" if low < 0 else f"{high:g}"
        texts = f"{low:g}".replace("-", "−"), floor_map.layer.unit, high_text
        labels = (
            Label(
                (bar.left() + share * bar.width(), bar.bottom() + 9),
                text,
                ink,
                size=11,
                align=share,
            )
            for share, text in zip((0, 0.5, 1), texts, strict=True)
        )
        paint_shapes(painter, QTransform(), labels)
