"""Paints the shapes of `drawing/` with a QPainter, with eased transitions between drawings.

Throughout, `to_px` is the transform from a drawing's coordinates to the widget's pixels.
"""

import functools
import math
from collections.abc import Callable, Iterable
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
from vlcgui.drawing.shapes import CORNERS, MARKER_DASHES, Area, Body, Label, Line, Marker, Shape
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.layouts import Point

_TRANSITION_MS = 180  # how long one drawing takes to turn into the next
_MOST_SHAPES_TO_ANIMATE = 1500  # a transition paints all of them in each of its frames
_REACH_PX = 4  # around a marker, where it can still be picked
_ORIGIN = (0.0, 0.0)  # where a sprite's shape is drawn
_LARGEST_SPRITE_PX = 100  # a larger body is stroked: few are in view, and its image would be big
_CASING_PX = 1.6  # how much wider a casing is than its line
_CASING_ALPHA = 0.8  # a little of the map shows through


class Canvas:
    """The shapes that one widget shows. It paints them, and finds the one under the pointer."""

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
        """Replace the shapes, with a transition if `animate` and they are not too many."""
        self._animation.stop()
        self._leaving = self.shapes
        self.shapes = shapes
        if animate and len(shapes) < _MOST_SHAPES_TO_ANIMATE and shapes != self._leaving:
            self._animation.start()
        self._widget.update()

    def paint(self, painter: QPainter, to_px: QTransform) -> None:
        """Paint the shapes. In a transition, devices glide if any has moved, and else all fades."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if not self.is_moving:
            paint_shapes(painter, to_px, self.shapes)
            return
        share = self._animation.currentValue()
        if on_the_way := self._places_on_the_way(share):
            # Nothing fades meanwhile: a fading edge or name would be a ghost.
            paint_shapes(painter, to_px, (_moved(shape, on_the_way) for shape in self.shapes))
        else:
            self._cross_fade(painter, to_px, share)

    def _places_on_the_way(self, share: float) -> dict[Point, Point]:
        """Return where each moving marker is at that share of its way, by its destination."""
        old = {s.key: s.at for s in self._leaving if isinstance(s, Marker) and s.key}
        places = {}
        for shape in self.shapes:
            if isinstance(shape, Marker) and shape.key in old and old[shape.key] != shape.at:
                x, y = old[shape.key]
                places[shape.at] = (x + share * (shape.at[0] - x), y + share * (shape.at[1] - y))
        return places

    def _cross_fade(self, painter: QPainter, to_px: QTransform, share: float) -> None:
        """Fade old shapes out and new ones in. A device's old marker stays beneath its new one."""
        before = set(self._leaving)
        after = set(self.shapes)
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
        """Return the key of the nearest marker within reach of the position, if any."""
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
        """Return the key of the topmost area at the position, of that kind if one is given."""
        spot = QRectF(position, position).adjusted(-reach_px, -reach_px, reach_px, reach_px)
        areas = (
            s
            for s in reversed(self.shapes)
            if isinstance(s, Area) and s.key and kind in ("", s.key[0])
        )
        inside = (s.key for s in areas if to_px.map(path_of(s.rings)).intersects(spot))
        return next(inside, None)

    def body_at(self, position: QPointF, to_px: QTransform, reach_px: float) -> Key | None:
        """Return the key of the body at the position. Of several, it is the one centred nearest."""
        spot = QRectF(position, position).adjusted(-reach_px, -reach_px, reach_px, reach_px)
        spot = to_px.inverted()[0].mapRect(spot)
        there = [
            s
            for s in self.shapes
            if isinstance(s, Body)
            and path_of((s.corners,)).intersects(spot.translated(-s.at[0], -s.at[1]))
        ]
        return min(there, key=lambda s: distance_px(to_px, s.at, position)).key if there else None

    def rings_around(self, keys: Iterable[Key | None], colour: str, casing: str) -> list[Shape]:
        """Return the outlines that mark the markers, bodies and areas with those keys."""
        wanted = set(keys) - {None}
        if not wanted:
            return []
        marks: list[Shape] = []
        with_a_body = set()
        for shape in self.shapes:
            if isinstance(shape, Marker) and shape.key in wanted:
                if shape.key in with_a_body:  # or the body's new outline would cross it
                    marks.append(shape)
                # A marker's edge has a fixed width, so a thick ring is made of thin ones.
                marks += [
                    Marker(shape.at, "circle", radius=shape.radius + gap_px, fill="", edge=edge)
                    for gap_px, edge in ((4.6, casing), (3.6, colour), (2.8, colour))
                ]
            elif isinstance(shape, Body) and shape.key in wanted:
                marks.append(shape._replace(edge=colour, casing=casing))
                with_a_body.add(shape.key)
            elif isinstance(shape, Area) and shape.key in wanted:
                marks.append(
                    Area(
                        shape.rings,
                        edge=colour,
                        width=3 if shape.edge else 1.2,
                        casing=casing if shape.edge else None,
                    )
                )
        return marks

    def highlight(self, key: Key | None, colour: str, casing: str) -> list[Shape]:
        """Return the shapes that make a device stand out, with its links and their ends."""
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
    """Return the shape with its points moved to their `places`. Areas stay where they are."""
    if isinstance(shape, Line):
        return shape._replace(
            start=places.get(shape.start, shape.start), end=places.get(shape.end, shape.end)
        )
    return shape if isinstance(shape, Area) else shape._replace(at=places.get(shape.at, shape.at))


def enlarge(painter: QPainter, to_px: QTransform, scale: float) -> QTransform:
    """Scale the painter's widths and sizes, and return the `to_px` that keeps places the same."""
    painter.scale(scale, scale)
    return to_px * QTransform.fromScale(1 / scale, 1 / scale)


def distance_px(to_px: QTransform, point: Point, position: QPointF) -> float:
    """Return how far a point of the drawing is from a position in the widget."""
    return QLineF(to_px.map(QPointF(*point)), position).length()


def paint_shapes(painter: QPainter, to_px: QTransform, shapes: Iterable[Shape]) -> None:
    """Paint the shapes in their order. Markers and labels are stamped from cached sprites."""
    ratio = painter.device().devicePixelRatioF() * painter.transform().m11()
    for shape in shapes:
        if isinstance(shape, Line):
            if not shape.alpha:
                continue
            start = to_px.map(QPointF(*shape.start))
            end = to_px.map(QPointF(*shape.end))
            if shape.casing:
                painter.setPen(pen(shape.casing, shape.width + _CASING_PX, alpha=_CASING_ALPHA))
                painter.drawLine(start, end)
            painter.setPen(pen(shape.colour, shape.width, shape.dashes, shape.alpha))
            painter.drawLine(start, end)
        elif isinstance(shape, Area):
            path = to_px.map(path_of(shape.rings))
            if shape.fill:
                painter.fillPath(path, _colour(shape.fill, shape.fill_alpha))
            if shape.casing:
                painter.strokePath(
                    path, pen(shape.casing, shape.width + _CASING_PX, alpha=_CASING_ALPHA)
                )
            if shape.edge:
                painter.strokePath(path, pen(shape.edge, shape.width, shape.dashes))
        elif isinstance(shape, Body):
            scale = to_px.m11(), to_px.m22()
            if stamp := _body_sprite(shape.corners, shape.edge, shape.casing, scale, ratio):
                painter.drawImage(to_px.map(QPointF(*shape.at)) + stamp[1], stamp[0])
            else:
                paint_shapes(painter, to_px, [shape.as_area()])
        else:
            # Without its place and its key, so that all that look alike share one sprite.
            look = (
                (_ORIGIN, *shape[1:-1], None)
                if isinstance(shape, Marker)
                else (_ORIGIN, *shape[1:])
            )
            image, corner = _sprite(look, ratio)
            painter.drawImage(to_px.map(QPointF(*shape.at)) + corner, image)


@functools.lru_cache(maxsize=1024)
def pen(colour: str, width: float, dashes: Dashes = (), alpha: float = 1) -> QPen:
    """Return a pen with flat ends. It is cached, so callers must not change it."""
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
    """Return a path of closed polygons. It is cached, so callers must not change it."""
    path = QPainterPath()
    for ring in rings:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring]))
        path.closeSubpath()
    return path


@functools.lru_cache(maxsize=4096)
def _sprite(look: tuple[Any, ...], ratio: float) -> tuple[QImage, QPointF]:
    """Return the image of a marker or a label, and the offset of its top left corner.

    `look` is the shape's fields, and `ratio` the image's pixels for each of the painter's.
    """
    shape = Marker(*look) if len(look) == len(Marker._fields) else Label(*look)
    outline = _marker_path(shape) if isinstance(shape, Marker) else _label_path(shape)

    def paint(painter: QPainter) -> None:
        if isinstance(shape, Marker):
            _paint_marker(painter, shape, outline)
        else:
            if shape.halo:
                plate = QPainterPath()
                plate.addRoundedRect(outline.boundingRect().adjusted(-2.5, -2, 2.5, 2), 3, 3)
                painter.fillPath(plate, _colour(shape.halo, 0.85))
            painter.fillPath(outline, QColor(shape.colour))

    return _painted(outline, ratio, paint)


@functools.lru_cache(maxsize=1024)
def _body_sprite(
    corners: tuple[Point, ...], edge: str, casing: str, scale: tuple[float, float], ratio: float
) -> tuple[QImage, QPointF] | None:
    """Return the image of a body and its offset, or None if it is too large at that scale."""
    to_px = QTransform.fromScale(*scale)
    outline = to_px.map(path_of((corners,)))
    box = outline.boundingRect()
    if max(box.width(), box.height()) > _LARGEST_SPRITE_PX:
        return None
    area = Body(_ORIGIN, corners, edge, casing).as_area()
    return _painted(outline, ratio, lambda painter: paint_shapes(painter, to_px, [area]))


def _painted(
    outline: QPainterPath, ratio: float, paint: Callable[[QPainter], None]
) -> tuple[QImage, QPointF]:
    """Return an image of what `paint` puts around that outline, and the offset of its corner."""
    box = outline.boundingRect().adjusted(-3, -3, 3, 3).toAlignedRect()
    image = QImage(box.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(-box.topLeft())
        paint(painter)
    return image, QPointF(box.topLeft())


def _marker_path(marker: Marker) -> QPainterPath:
    """Return the marker's outline in pixels, around the origin."""
    if marker.form in CORNERS:
        return QTransform.fromScale(marker.radius, marker.radius).map(
            path_of((CORNERS[marker.form],))
        )
    path = QPainterPath()
    path.addEllipse(QPointF(), marker.radius, marker.radius)
    return path


def _paint_marker(painter: QPainter, marker: Marker, outline: QPainterPath) -> None:
    if marker.fill:
        ground_px = 3.3 if marker.is_dashed else 1.3  # dashes need a wider ground to be seen on
        painter.strokePath(outline, pen(marker.fill, ground_px))
        painter.fillPath(outline, QColor(marker.fill))
    painter.strokePath(outline, pen(marker.edge, 1.3, MARKER_DASHES if marker.is_dashed else ()))
    if marker.is_crossed:
        reach = marker.radius
        painter.setPen(pen(CROSS_COLOUR, 2.2))
        painter.drawLine(QPointF(-reach, -reach), QPointF(reach, reach))
        painter.drawLine(QPointF(-reach, reach), QPointF(reach, -reach))


def _label_path(label: Label) -> QPainterPath:
    """Return the outlines of the label's letters in pixels, placed relative to the origin."""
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
