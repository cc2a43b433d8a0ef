"""The room to scale: axes in metres, the map and its colour bar, and the drawing on top."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QGraphicsPathItem

from vlcgui._errors import ScenarioError
from vlcgui.drawing.colours import DRAWING_COLOUR
from vlcgui.drawing.room.lamps import plan_key, roles_to_explain
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.shapes import Shape
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.mapper import Mapper
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.widgets.line_work import LineWork
from vlcgui.gui.widgets.map_shades import colours_of, pixels_of
from vlcgui.gui.widgets.painting import Canvas, enlarge, paint_shapes, path_of
from vlcgui.gui.widgets.plots import quiet_plot, style_axes
from vlcgui.scenario.drawing import CadDrawing, segments_m
from vlcgui.scenario.furnishing import FloorPlan
from vlcgui.scenario.lamps.roles import Role
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import corners_of
from vlcgui.schemes.steps import Stage
from vlcgui.simulation.maps.floor_map import FloorMap

_KEY_PX = 18  # the height of the key to the lamps' marks
_SCALE_STEP = 1.03  # the drawing is made again only once the zoom has changed by such a factor


class RoomPlot(pg.PlotWidget):
    """A top view of the room that can be zoomed, but not edited.

    pyqtgraph draws the axes, the floor map and an imported plan. The scene's shapes are painted
    over them, between a subclass's `underlay` and `overlay`.
    """

    failed = Signal(str)

    def __init__(self, source: SceneSource, mapper: Mapper, appearance: Appearance) -> None:
        super().__init__(enableMenu=False)
        self._source = source
        self._mapper = mapper
        self._appearance = appearance
        self.canvas = Canvas(self.viewport())
        self.is_fitted = True  # until the user zooms or pans
        self._px_per_m = 0.0
        self.shows_schedule = True
        self.roles: list[Role] = []  # those of the lamps, if they need a key
        self._has_radios = False
        self._has_people = False  # to explain, as a plan without a slot does
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        quiet_plot(self, "x (m)", "y (m)")
        self.view_box = self.getPlotItem().getViewBox()
        self.view_box.setAspectLocked(True)
        self.view_box.disableAutoRange()
        self.view_box.setLimits(minXRange=0.05, maxXRange=1e4)
        self._plan: object = None
        self._drawn_over: object = None
        self._plan_image = pg.ImageItem(axisOrder="row-major", autoDownsample=True)
        self._plan_image.setZValue(1)
        self._clip = QGraphicsPathItem()  # the map ends at the walls
        self._clip.setFlag(QGraphicsPathItem.GraphicsItemFlag.ItemClipsChildrenToShape)
        self._clip.setPen(Qt.PenStyle.NoPen)
        self.addItem(self._clip)
        self.addItem(self._plan_image)
        self._drawing: CadDrawing | None = None
        self._line_work = LineWork(), LineWork()  # the walls, and all else
        for item in self._line_work:
            item.setZValue(1)
            self.addItem(item)
        self._image = pg.ImageItem(axisOrder="row-major")
        self._image.setParentItem(self._clip)
        self._shortfall: list[Shape] = []
        self.colour_bar = pg.ColorBarItem(
            colorMap=colours_of(None), interactive=False, width=14, colorMapMenu=False
        )
        self.colour_bar.getAxis("right").enableAutoSIPrefix(False)
        self.colour_bar.getAxis("left").setWidth(8)
        self.getPlotItem().layout.addItem(self.colour_bar, 2, 5)
        self._bar_shows: object = None
        self._map_on_show: FloorMap | None = None
        self.view_box.sigResized.connect(self._keep_fitted)
        self.view_box.sigTransformChanged.connect(self._rescale)
        self.view_box.sigRangeChangedManually.connect(self._unfit)
        source.scene_changed.connect(self._redraw)
        mapper.changed.connect(self._show_map)
        appearance.changed.connect(self._restyle)
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self._restyle()

    @property
    def to_px(self) -> QTransform:
        """The transform from metres in the room to the viewport's pixels."""
        return self.view_box.childGroup.sceneTransform() * self.viewportTransform()

    def point_m(self, position: QPointF) -> Point:
        """Return the point of the room at a position in the viewport."""
        point = self.to_px.inverted()[0].map(position)
        return point.x(), point.y()

    def fit(self) -> None:
        """Zoom to the whole room, and keep it fitted until the user zooms or pans."""
        room = self._source.scene.scenario.room
        self.is_fitted = True
        self.view_box.setRange(QRectF(0, 0, room.width_m, room.depth_m), padding=0.03)

    def zoom(self, factor: float) -> None:
        self._unfit()
        self.view_box.scaleBy((1 / factor, 1 / factor))

    def set_shows_schedule(self, is_shown: bool) -> None:
        self.shows_schedule = is_shown
        self._redraw(True)

    def set_has_colour_bar(self, has_one: bool) -> None:
        self.colour_bar.setVisible(has_one)

    def underlay(self) -> list[Shape]:
        """Return the shapes to paint between the map and the drawing."""
        return []

    def overlay(self) -> list[Shape]:
        """Return the shapes to paint over the drawing."""
        return []

    def paintEvent(self, event: QPaintEvent) -> None:
        """Let pyqtgraph paint its items, and then paint the shapes over them."""
        super().paintEvent(event)
        to_px = self.to_px
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(self.mapFromScene(self.view_box.sceneBoundingRect()).boundingRect())
            to_px = enlarge(painter, to_px, self._appearance.theme.scale)
            paint_shapes(painter, to_px, [*self._shortfall, *self.underlay()])
            self.canvas.paint(painter, to_px)
            paint_shapes(painter, to_px, self.overlay())
            painter.setClipping(False)
            self._paint_the_key(painter)

    def _paint_the_key(self, painter: QPainter) -> None:
        """Paint the key to the marks of lamps and radios, in its strip below the axes."""
        theme = self._appearance.theme
        left_px = self.view_box.sceneBoundingRect().left() / theme.scale
        middle_px = self.viewport().height() / theme.scale - _KEY_PX / 2
        key = plan_key(self.roles, self._has_radios, self._has_people, (left_px, middle_px), theme)
        paint_shapes(painter, QTransform(), key)

    def _make_room_for_the_key(self) -> None:
        layout = self.getPlotItem().layout
        left, top, right, bottom = layout.getContentsMargins()
        has_a_key = self.roles or self._has_radios or self._has_people
        wanted = top + _KEY_PX * self._appearance.theme.scale if has_a_key else top
        if bottom != wanted:
            layout.setContentsMargins(left, top, right, wanted)

    def _unfit(self) -> None:
        self.is_fitted = False

    def _keep_fitted(self) -> None:
        if self.is_fitted:
            self.fit()

    def _rescale(self) -> None:
        if self._rounded_scale() != self._px_per_m:
            self._redraw(False)

    def _rounded_scale(self) -> float:
        """Return the pixels per metre, in steps of `_SCALE_STEP`, so that a pan redraws nothing."""
        return _SCALE_STEP ** round(math.log(max(abs(self.to_px.m11()), 1e-6), _SCALE_STEP))

    def _redraw(self, animate: bool) -> None:
        """Make the scene's shapes again, for the present scale and the map beneath them."""
        scene = self._source.scene
        self._px_per_m = self._rounded_scale()
        theme = self._appearance.theme
        floor_map = self._mapper.floor_map
        layer = self._mapper.layer
        # A slot's map would give its outcome away, and look like clusters that are not yet formed.
        map_gives_it_away = (
            scene.step is not None and scene.stage < Stage.PRECODING and layer and layer.needs_slot
        )
        self._drawn_over = _scale_of(floor_map)
        beneath = None if map_gives_it_away else floor_map
        drawing = room_drawing(
            scene, theme, self._px_per_m / theme.scale, self.shows_schedule, beneath
        )
        self.canvas.show(drawing.shapes, animate)
        self.roles = roles_to_explain(scene.scenario)
        self._has_radios = bool(scene.scenario.radios)
        self._has_people = bool(scene.ue_keys) and not self.shows_schedule
        self._make_room_for_the_key()
        self._show_plan(
            scene.scenario.floor_plan,
            is_light=bool(layer and not map_gives_it_away) or theme.is_dark,
        )
        self._show_drawing(scene.scenario.drawing)
        self._image.setOpacity(not map_gives_it_away)
        self.colour_bar.setOpacity(beneath is not None)

    def _show_drawing(self, drawing: CadDrawing | None) -> None:
        """Show the lines of an imported DXF drawing, if they have changed."""
        if drawing != self._drawing:
            self._drawing = drawing
            texts = (drawing.walls_mm, drawing.lines_mm) if drawing else ("", "")
            for item, text in zip(self._line_work, texts, strict=True):
                item.show_segments(segments_m(text))

    def _show_plan(self, plan: FloorPlan | None, is_light: bool) -> None:
        """Show the picture of an imported floor plan, if it or its shade has changed."""
        if (plan and (plan, is_light)) == self._plan:
            return
        from vlcgui.drawing.room.underlay import extent_m, ink_of

        self._plan = plan and (plan, is_light)
        self._plan_image.clear()
        try:
            if plan:
                self._plan_image.setImage(ink_of(plan, is_light), levels=(0, 255))
                self._plan_image.setRect(*extent_m(plan))
        except ScenarioError as error:
            self.failed.emit(str(error))

    def _restyle(self) -> None:
        theme = self._appearance.theme
        style_axes(self, theme, self.colour_bar.getAxis("right"))
        self.getAxis("left").setWidth(46 * theme.scale)
        self.colour_bar.getAxis("right").setWidth(52 * theme.scale)
        for item, colour in zip(self._line_work, (theme.ink, DRAWING_COLOUR), strict=True):
            item.set_colour(colour)
        self._bar_shows = None
        self._redraw(False)
        self._show_map()

    def _show_map(self) -> None:
        """Show the mapper's floor map, with its colour bar and the marks of any shortfall."""
        floor_map = self._mapper.floor_map
        if self._bar_shows and floor_map is self._map_on_show:
            return
        self._map_on_show = floor_map
        self._image.setVisible(floor_map is not None)
        # Hiding the bar would make the room jump.
        self.colour_bar.setOpacity(floor_map is not None and self._image.opacity() > 0)
        if _scale_of(floor_map) != self._drawn_over:
            self._redraw(False)
        self._shortfall = []
        self.viewport().update()
        if floor_map is None:
            return
        if floor_map.requirement or floor_map.places or floor_map.seat_glare:
            from vlcgui.drawing.maps.shortfall import shortfall_shapes

            self._shortfall = shortfall_shapes(floor_map)
        self._image.setImage(
            pixels_of(floor_map, self._appearance.theme), levels=None, autoLevels=False
        )
        room = floor_map.scenario.room
        self._clip.setPath(path_of((corners_of(room),)))
        self._image.setRect(0, 0, room.width_m, room.depth_m)
        if self._bar_shows != (floor_map.layer, floor_map.limits):
            self._bar_shows = (floor_map.layer, floor_map.limits)
            self.colour_bar.setLevels(floor_map.limits)
            self.colour_bar.getAxis("right").setLabel(floor_map.layer.axis_label)
            style_axes(self, self._appearance.theme, self.colour_bar.getAxis("right"))


def _scale_of(floor_map: FloorMap | None) -> object:
    """Return what decides a map's colour scale, to tell when that has changed."""
    return floor_map and (floor_map.layer, floor_map.limits)
