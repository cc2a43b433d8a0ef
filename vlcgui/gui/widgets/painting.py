"""Drawings on a QPainter, with eased transitions between them."""

import functools
import math
from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QEasingCurve, QLineF, QPointF, QRectF, Qt, QVariantAnimation
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from vlcgui.drawing.colours import CROSS_COLOUR, Dashes
from vlcgui.drawing.shapes import CORNERS, MARKER_DASHES, Area, Label, Line, Marker, Shape
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.layouts import Point

_TRANSITION_MS = 180
_MOST_SHAPES_TO_ANIMATE = 1500
_REACH_PX = 4  # around a marker, where it can still be picked
_ORIGIN = (0.0, 0.0)


class Canvas:
    """The shapes that one widget shows."""

    def __init__(self, widget: QWidget) -> None:
        self.shapes: list[Shape] = []
        self._widget = widget
        self._leaving: list[Shape] = []
        self._animation = QVariantAnimation(widget)
        self._animation.setStartValue(0.0)
        self._animation.setEndValue(1.0)
        self._animation.setDuration(_TRANSITION_MS)
        self._animation.setEasingCurve(QEasingCurve.Type.InOutCubic)
        self._animation.valueChanged.connect(lambda _: widget.update())

    @property
    def is_moving(self) -> bool:
        return self._animation.state() == QVariantAnimation.State.Running

    def show(self, shapes: list[Shape], animate: bool) -> None:
        self._animation.stop()
        self._leaving = self.shapes
        self.shapes = shapes
        if animate and len(shapes) < _MOST_SHAPES_TO_ANIMATE and shapes != self._leaving:
            self._animation.start()
        self._widget.update()

    def paint(self, painter: QPainter, to_px: QTransform) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if not self.is_moving:
            paint_shapes(painter, to_px, self.shapes)
            return
        share = self._animation.currentValue()
        before = set(self._leaving)
        after = set(self.shapes)
        old = {s.key: s.at for s in self._leaving if isinstance(s, Marker) and s.key}
        on_the_way = {
            s.at: (x + share * (s.at[0] - x), y + share * (s.at[1] - y))
            for s in self.shapes
            if isinstance(s, Marker) and s.key in old and s.key and old[s.key] != s.at
            for x, y in [old[s.key]]
        }
        if on_the_way:  # nothing fades: a fading edge or name would be a ghost
            paint_shapes(painter, to_px, (_moved(shape, on_the_way) for shape in self.shapes))
            return
        painter.setOpacity(1 - share)
        gone = [s for s in self._leaving if s not in after]
        paint_shapes(painter, to_px, (s for s in gone if not (isinstance(s, Marker) and s.key)))
        replaced = {s.key: s for s in gone if isinstance(s, Marker) and s.key}
        for shape in self.shapes:
            if isinstance(shape, Marker) and shape.key and shape.key in replaced:
                painter.setOpacity(1)
                paint_shapes(painter, to_px, [replaced[shape.key]])
            painter.setOpacity(1 if shape in before else share)
            paint_shapes(painter, to_px, [shape])
        painter.setOpacity(1)

    def key_at(self, position: QPointF, to_px: QTransform) -> Key | None:
        """The nearest marker within reach."""
        nearest = None
        least_px = math.inf
        for shape in self.shapes:
            if isinstance(shape, Marker) and shape.key:
                away_px = distance_px(to_px, shape.at, position)
                if away_px <= min(least_px, shape.radius + _REACH_PX):
                    nearest = shape.key
                    least_px = away_px
        return nearest

    def area_at(
        self, position: QPointF, to_px: QTransform, kind: str = "", reach_px: float = 0.01
    ) -> Key | None:
        spot = QRectF(position, position).adjusted(-reach_px, -reach_px, reach_px, reach_px)
        areas = (
            s
            for s in reversed(self.shapes)
            if isinstance(s, Area) and s.key and kind in ("", s.key[0])
        )
        inside = (s.key for s in areas if to_px.map(path_of(s.rings)).intersects(spot))
        return next(inside, None)

    def rings_around(self, keys: Iterable[Key | None], colour: str, casing: str) -> list[Shape]:
        wanted = set(keys) - {None}
        marks: list[Shape] = []
        for shape in self.shapes if wanted else ():
            if isinstance(shape, Marker) and shape.key in wanted:
                marks.append(Marker(shape.at, "circle", shape.radius + 4.6, "", casing))
                marks.append(Marker(shape.at, "circle", shape.radius + 3.6, "", colour))
                marks.append(Marker(shape.at, "circle", shape.radius + 2.8, "", colour))
            elif isinstance(shape, Area) and shape.key in wanted:
                marks.append(
                    Area(
                        shape.rings,
                        None,
                        1,
                        colour,
                        3 if shape.edge else 1.2,
                        (),
                        casing if shape.edge else None,
                    )
                )
        return marks

    def highlight(self, key: Key | None, colour: str, casing: str) -> list[Shape]:
        """A device, with its links."""
        lines = [s for s in self.shapes if isinstance(s, Line) and key in s.ends] if key else []
        ends = {end for line in lines for end in line.ends}
        return [
            *(
                line._replace(colour=colour, width=max(2.5, line.width), alpha=1, casing=casing)
                for line in lines
            ),
            *(line.note for line in lines if line.note),
            *(s for s in self.shapes if isinstance(s, Marker) and s.key in ends),
            *self.rings_around([key], colour, casing),
        ]


def _moved(shape: Shape, places: dict[Point, Point]) -> Shape:
    """Whatever hangs on a device goes along with it."""
    if isinstance(shape, Line):
        return shape._replace(
            start=places.get(shape.start, shape.start), end=places.get(shape.end, shape.end)
        )
    return shape if isinstance(shape, Area) else shape._replace(at=places.get(shape.at, shape.at))


def enlarge(painter: QPainter, to_px: QTransform, scale: float) -> QTransform:
    """Widths and sizes grow, and places stay. Returns the transform to paint with."""
    painter.scale(scale, scale)
    return to_px * QTransform.fromScale(1 / scale, 1 / scale)


def distance_px(to_px: QTransform, point: Point, position: QPointF) -> float:
    return QLineF(to_px.map(QPointF(*point)), position).length()


def paint_shapes(painter: QPainter, to_px: QTransform, shapes: Iterable[Shape]) -> None:
    ratio = painter.device().devicePixelRatioF() * painter.transform().m11()
    for shape in shapes:
        if isinstance(shape, Line):
            if not shape.alpha:
                continue
            start = to_px.map(QPointF(*shape.start))
            end = to_px.map(QPointF(*shape.end))
            if shape.casing:
                painter.setPen(pen(shape.casing, shape.width + 1.6, (), 0.8))
                painter.drawLine(start, end)
            painter.setPen(pen(shape.colour, shape.width, shape.dashes, shape.alpha))
            painter.drawLine(start, end)
        elif isinstance(shape, Area):
            path = to_px.map(path_of(shape.rings))
            if shape.fill:
                painter.fillPath(path, _colour(shape.fill, shape.fill_alpha))
            if shape.casing:
                painter.strokePath(path, pen(shape.casing, shape.width + 1.6, (), 0.8))
            if shape.edge:
                painter.strokePath(path, pen(shape.edge, shape.width, shape.dashes))
        else:
            look = (
                (_ORIGIN, *shape[1:-1], None)
                if isinstance(shape, Marker)
                else (_ORIGIN, *shape[1:])
            )
            image, corner = _sprite(look, ratio)
            painter.drawImage(to_px.map(QPointF(*shape.at)) + corner, image)


@functools.lru_cache(maxsize=1024)
def pen(colour: str, width: float, dashes: Dashes = (), alpha: float = 1) -> QPen:
    made = QPen(_colour(colour, alpha), width)
    made.setCapStyle(Qt.PenCapStyle.FlatCap)
    made.setJoinStyle(Qt.PenJoinStyle.MiterJoin)

    if dashes:
        made.setDashPattern(list(dashes))
    return made


def _colour(name: str, alpha: float) -> QColor:
    colour = QColor(name)
    colour.setAlphaF(alpha)
    return colour


@functools.lru_cache(maxsize=512)
def path_of(rings: tuple[tuple[Point, ...], ...]) -> QPainterPath:
    path = QPainterPath()
    for ring in rings:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring]))
        path.closeSubpath()
    return path


@functools.lru_cache(maxsize=4096)
def _sprite(look: tuple[Any, ...], ratio: float) -> tuple[QImage, QPointF]:
    """Markers and text are drawn once and then stamped. Returns the image and its corner."""
    shape = Marker(*look) if len(look) == len(Marker._fields) else Label(*look)
    outline = _marker_path(shape) if isinstance(shape, Marker) else _label_path(shape)
    box = outline.boundingRect().adjusted(-3, -3, 3, 3).toAlignedRect()
    image = QImage(box.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(-box.topLeft())
        if isinstance(shape, Marker):
            _paint_marker(painter, shape, outline)
        else:
            if shape.halo:
                plate = QPainterPath()
                plate.addRoundedRect(outline.boundingRect().adjusted(-2.5, -2, 2.5, 2), 3, 3)
                painter.fillPath(plate, _colour(shape.halo, 0.85))
            painter.fillPath(outline, QColor(shape.colour))
    return image, QPointF(box.topLeft())


def _marker_path(marker: Marker) -> QPainterPath:
    if marker.form in CORNERS:
        return QTransform.fromScale(marker.radius, marker.radius).map(
            path_of((CORNERS[marker.form],))
        )
    path = QPainterPath()
    path.addEllipse(QPointF(), marker.radius, marker.radius)
    return path


def _paint_marker(painter: QPainter, marker: Marker, outline: QPainterPath) -> None:
    if marker.fill:
        painter.strokePath(
            outline, pen(marker.fill, 3.3 if marker.is_dashed else 1.3)
        )  # dashes need a ground
        painter.fillPath(outline, QColor(marker.fill))
    painter.strokePath(outline, pen(marker.edge, 1.3, MARKER_DASHES if marker.is_dashed else ()))
    if marker.is_crossed:
        reach = marker.radius
        painter.setPen(pen(CROSS_COLOUR, 2.2))
        painter.drawLine(QPointF(-reach, -reach), QPointF(reach, reach))
        painter.drawLine(QPointF(-reach, reach), QPointF(reach, -reach))


def _label_path(label: Label) -> QPainterPath:
    font = QFont()
    font.setPixelSize(round(label.size))
    font.setBold(label.is_bold)
    metrics = QFontMetricsF(font)
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    start = -label.align * metrics.horizontalAdvance(label.text)
    path.addText(round(start), round(metrics.capHeight() / 2), font, label.text)
    place = QTransform.fromTranslate(round(label.offset[0]), round(label.offset[1]))
    return place.rotate(0 if label.is_upright else -90).map(path)
