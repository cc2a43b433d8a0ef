"""The room as an editor: the mouse, drops from the palette, and the marks that they leave."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from vlcgui.drawing.room.clusters import CLUSTER
from vlcgui.drawing.room.guides import footprint, length_label, snap_grid, wall_marks
from vlcgui.drawing.shapes import Label, Marker, Shape
from vlcgui.gui.editor.desk_offer import DeskOffer
from vlcgui.gui.editor.gestures import Gesture, MoveDevices, PullHandle, RubberBand
from vlcgui.gui.editor.handles import Handle, handles_of
from vlcgui.gui.editor.palette import DEVICE_MIME
from vlcgui.gui.editor.path_tool import PathTool
from vlcgui.gui.editor.room_plot import RoomPlot
from vlcgui.gui.editor.wall_tool import WallTool
from vlcgui.gui.editor.zone_tool import ZoneTool
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.editor import PALETTE, PATH, Editor
from vlcgui.gui.state.mapper import Mapper
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.widgets.painting import distance_px
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.editing.shapes.outline import wall_at, with_corner_toggled
from vlcgui.scenario.editing.shapes.path_shapes import walker_at, with_point_toggled
from vlcgui.scenario.editing.shapes.zone_shapes import with_zone_corner_toggled, zone_at
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import Ue
from vlcgui.scenario.zones import Zone

_HOW_TO_PLACE = "Each click adds another. Esc, or its button, puts the tool away."
_HINT_RISE_PX = 30  # a tool's hint stands this far above the foot of the view
_HANDLE_REACH_PX = 8  # how near the pointer must be to pick a handle or an outer wall
_THIN_REACH_PX = 3  # a partition may be one pixel thick
_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


class RoomView(RoomPlot):
    """The room's plot, in which the mouse selects, moves, draws and pans.

    A press of the left button goes to the drawing tool in hand, or places the chosen item. With
    neither, it becomes a `Gesture` if the mouse moves, and else a click that selects.
    """

    pointed_at = Signal(object)  # a point in metres, or None
    menu_requested = Signal(QPoint)
    inspected = Signal()  # a click, not a drag, chose a device or a cluster

    def __init__(
        self, editor: Editor, source: SceneSource, mapper: Mapper, appearance: Appearance
    ) -> None:
        # pyqtgraph sends events while it is still being built.
        self._gesture: Gesture | None = None
        self._pressed_at: QPointF | None = None
        self._pressed_key: Key | None = None
        self._panning_from: QPointF | None = None
        self._has_moved = False
        self._editor = editor
        self._document = editor.document
        self.wall_tool = WallTool(editor)
        self.zone_tool = ZoneTool(editor)
        self.path_tool = PathTool(editor)
        super().__init__(source, mapper, appearance)
        self.desk_offer = DeskOffer(editor, self.viewport())
        self.setAcceptDrops(True)
        self.setAccessibleName("Room")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        for signal in (
            self._document.selection_changed,
            self._document.hover_changed,
            editor.tool_changed,
        ):
            signal.connect(self.viewport().update)
        self._document.replaced.connect(self.fit)
        self._document.changed.connect(self._follow_the_room)

    @property
    def _tool(self) -> WallTool | ZoneTool | PathTool:
        """The tool that is in hand, and else the wall tool."""
        if self.path_tool.is_in_hand:
            return self.path_tool
        return self.zone_tool if self.zone_tool.is_in_hand else self.wall_tool

    @property
    def is_drawing(self) -> bool:
        """Whether an item of the palette is chosen, or a drag is under way."""
        return self._editor.placing is not None or self._gesture is not None

    def cancel_gesture(self) -> bool:
        """Cancel the drag that is under way, and return whether there was one."""
        gesture = self._gesture
        self._gesture = None
        self._pressed_at = None
        if gesture:
            gesture.cancel()
            self.viewport().update()
        return gesture is not None

    def underlay(self) -> list[Shape]:
        """Return the snap grid, and the footprints of the selected APs."""
        scene = self._source.scene
        theme = self._appearance.theme
        shapes = snap_grid(scene.scenario, self._editor.snap_m, self._px_per_m, theme)
        selected = [n for n, key in enumerate(scene.ap_keys) if key in self._document.selection]
        return shapes + footprint(scene.scenario, selected, theme)

    def overlay(self) -> list[Shape]:
        """Return the editor's marks: hints, hover, selection, handles, and the work in hand."""
        theme = self._appearance.theme
        shapes = wall_marks(self._document.scenario.room, self._document.wall, theme)
        shapes += self.desk_offer.shapes(theme)
        shapes += self._hints()
        shapes += self.canvas.highlight(self._document.hovered, theme.ink, theme.paper)
        shapes += self.canvas.rings_around(self._document.selection, theme.accent, theme.paper)
        shapes += self._handle_marks()
        shapes += self._tool.shapes(theme)
        if self._gesture:
            shapes += self._gesture.shapes(theme)
        return shapes

    def _hints(self) -> list[Shape]:
        """Return the labels that say how to use the tool in hand, or to begin without lamps."""
        theme = self._appearance.theme
        scenario = self._document.scenario
        if self._editor.placing:
            hint = self._tool.hint if self._tool.is_in_hand else _HOW_TO_PLACE
            view = self.view_box.sceneBoundingRect()
            foot_m = self.point_m(QPointF(view.center().x(), view.bottom() - _HINT_RISE_PX))
            return [Label(foot_m, hint, theme.ink, size=13, halo=theme.paper)]
        if scenario.aps:
            return []
        top_m = (scenario.room.width_m / 2, scenario.room.depth_m)
        hint = "There are no lamps yet"
        return [Label(top_m, hint, theme.ink, size=14, offset=(0, 18), halo=theme.paper)]

    def _handle_marks(self) -> list[Shape]:
        """Return a marker for each handle, and the length of a selected interior wall."""
        theme = self._appearance.theme
        handles = self._handles()
        marks: list[Shape] = []
        if handles and handles[0].snaps_itself:  # only the two ends of a wall do
            marks.append(length_label(handles[0].at_m, handles[1].at_m, theme))
        for handle in handles:
            marks.append(
                Marker(
                    handle.at_m,
                    form="circle" if handle.is_round else "square",
                    radius=4,
                    fill=theme.paper,
                    edge=theme.ink,
                )
            )
        return marks

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Begin a pan, click with the tool in hand, place an item, or select."""
        self.setFocus()
        if self._pressed_at is not None:
            return
        self._has_moved = False
        with_alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if event.button() != Qt.MouseButton.LeftButton or with_alt:
            self._panning_from = event.position()
        elif self._tool.is_in_hand:
            self._hover(event.position())
            self._tool.click()
        elif self._editor.placing:
            if self._is_inside(self.point_m(event.position())):
                self._place(self._editor.placing, event.position())
        else:
            self.desk_offer.withdraw()
            self._pressed_at = event.position()
            self._pressed_key = self.key_at(event.position())
            if self._pressed_key or not self._handle_at(event.position()):
                self._select_on_press(bool(event.modifiers() & _ADDING))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Finish what is being drawn, or add or remove a corner of a zone, a path or the room."""
        if self._editor.placing:
            self._tool.finish()
            self.viewport().update()
            return
        reach_m = _HANDLE_REACH_PX / self._px_per_m
        at_m = self.point_m(event.position())
        key = self.key_at(event.position())
        is_left = event.button() == Qt.MouseButton.LeftButton
        zone = zone_at(self._selected_zones(), at_m, reach_m, is_filled=False)
        if is_left and zone and key in (None, ("zones", zone.id)):
            self._editor.attempt(
                "Add or remove a corner",
                lambda now: with_zone_corner_toggled(now, zone, at_m, reach_m),
            )
        elif is_left and not key and (walker := self._walker_at(at_m)):
            self._editor.attempt(
                "Add or remove a point", lambda now: with_point_toggled(now, walker, at_m, reach_m)
            )
        elif is_left and not key:
            self._editor.attempt(
                "Add or remove a corner", lambda now: with_corner_toggled(now, at_m, reach_m)
            )
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Hover, pan, or move the gesture, which begins once the press has moved far enough."""
        position = event.position()
        self._editor.px_per_m = self._px_per_m
        start = self._pressed_at if self._panning_from is None else self._panning_from
        if start is None:
            self._hover(position)
        elif (position - start).manhattanLength() >= QApplication.startDragDistance() / 2:
            self._has_moved = True
        if self._has_moved and self._panning_from is not None:
            x0, y0 = self.point_m(self._panning_from)
            x1, y1 = self.point_m(position)
            self.view_box.translateBy(x=x0 - x1, y=y0 - y1)
            self._panning_from = position
            self.is_fitted = False
        elif self._has_moved and self._pressed_at is not None:
            self._gesture = self._gesture or self._begin_gesture(self._pressed_at)
            self._gesture.move(self.point_m(position))
            self.viewport().update()
        point_m = self.point_m(position)
        self.pointed_at.emit(point_m if self._is_inside(point_m) else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End the pan, the tool's drag or the gesture. A right click asks for the menu."""
        if self._panning_from is not None:
            self._panning_from = None
            is_click = event.button() == Qt.MouseButton.RightButton and not self._has_moved
            if is_click and not self._end_chain():
                key = self.key_at(event.position())
                if key and key not in self._document.selection:
                    self._document.select([key])
                self.menu_requested.emit(event.globalPosition().toPoint())
        elif self._tool.is_in_hand:
            self._hover(event.position())
            self._tool.release()
        elif event.button() == Qt.MouseButton.LeftButton and self._pressed_at is not None:
            gesture = self._gesture
            self._gesture = None
            self._pressed_at = None
            if gesture:
                gesture.finish()
                self._follow_the_room()
            elif not event.modifiers() & _ADDING:
                self._inspect(event.position())
            self.viewport().update()

    def leaveEvent(self, event: QEvent) -> None:
        self._document.hover(None)
        self.pointed_at.emit(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.cancel_gesture()  # the release may never come

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._pressed_at is not None:
            event.accept()  # no command may change the scenario under a drag
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let Esc end one thing: the drag, the chain, the offer, the tool or the selection."""
        if event.key() != Qt.Key.Key_Escape:
            event.ignore()
        elif not (self.cancel_gesture() or self._end_chain() or self.desk_offer.withdraw()):
            if self._editor.placing:
                self._editor.set_placing(None)
            else:
                self._document.select(())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(DEVICE_MIME))

    def dragMoveEvent(self, event: QDropEvent) -> None:
        event.setAccepted(self._is_inside(self.point_m(event.position())))

    def dragLeaveEvent(self, event: QEvent) -> None:
        event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        kind = bytes(event.mimeData().data(DEVICE_MIME).data()).decode(errors="replace")
        if kind in PALETTE or kind == PATH:
            self._place(kind, event.position())
            self.setFocus()
            event.acceptProposedAction()

    def _place(self, kind: str, position: QPointF) -> None:
        """Add an item there. A desk that is put on a drawn one offers all like it instead."""
        at_m = self.point_m(position)
        if kind == PATH:  # a path that is dropped starts there
            self._document.select(())
            self._editor.set_placing(PATH)
            self._hover(position)
            self.path_tool.click()
        elif not (kind == "desk" and self.desk_offer.offer(at_m)):
            self._editor.add(kind, at_m)

    def _inspect(self, position: QPointF) -> None:
        """Select what was clicked: a device, a path's UE, an outer wall, a cluster or a zone.

        A click on a desk of an imported drawing offers the desks that are like it.
        """
        scenario = self._document.scenario
        at_m = self.point_m(position)
        keys = [self._pressed_key] if self._pressed_key else []
        if not keys and (walker := self._walker_at(at_m)):
            keys = [("ues", walker.id)]
        wall = wall_at(scenario.room, at_m, _HANDLE_REACH_PX / self._px_per_m)
        if not keys and wall is not None:
            self._document.select((), wall)
            return
        keys = keys or self._cluster_at(position)
        is_floor = all(kind == "zones" for kind, _ in keys)
        if is_floor and self.desk_offer.offer(at_m):
            return
        if not keys and (zone := zone_at(scenario.zones, at_m, 0, is_filled=True)):
            keys = [("zones", zone.id)]
        if keys:
            self._document.select(keys)
        if keys and keys[0][0] in ("aps", "ues"):
            self.inspected.emit()

    def _walker_at(self, at_m: Point) -> Ue | None:
        """Return the UE whose path passes there. Where several do, a selected one comes first."""
        selection = self._document.selection
        ues = sorted(self._document.scenario.ues, key=lambda ue: ("ues", ue.id) not in selection)
        return walker_at(ues, at_m, _HANDLE_REACH_PX / self._px_per_m)

    def _cluster_at(self, position: QPointF) -> list[Key]:
        """Return the APs and UEs of the cluster whose outline holds the position, if any."""
        outline = self.canvas.area_at(position, self.to_px, CLUSTER)
        if not outline:
            return []
        tags = self._source.scene.tags or {}
        return [key for key, tag in tags.items() if str(tag) == outline[1]]

    def _select_on_press(self, is_adding: bool) -> None:
        """Select the pressed device, or toggle it if adding. A selected one keeps the others."""
        key = self._pressed_key
        selection = self._document.selection
        if is_adding:
            self._document.select(selection ^ {key} if key else selection)
        elif key not in selection:
            self._document.select([key] if key else [])

    def _begin_gesture(self, position: QPointF) -> Gesture:
        """Return the gesture for a drag from there: a move, a pull or a rubber band."""
        shown_m = self._source.scene.places_m
        at_m = self.point_m(position)
        if self._pressed_key and self._pressed_key in self._document.selection:
            self._document.hover(None)
            return MoveDevices(self._editor, shown_m, self._pressed_key, at_m)
        if handle := self._handle_at(position):
            return PullHandle(self._editor, handle)
        seated = self._source.scene.seat_of_ue  # a band takes their seats instead
        shown_m = {key: place_m for key, place_m in shown_m.items() if key not in seated}
        return RubberBand(self._editor, shown_m, at_m)

    def _end_chain(self) -> bool:
        self.viewport().update()
        return self._tool.end_chain()

    def _hover(self, position: QPointF) -> None:
        """Tell the tool and the document what is under the pointer, and set the cursor."""
        self._editor.px_per_m = self._px_per_m
        if self._tool.is_in_hand:
            self._tool.point_at(self.point_m(position), self._px_per_m)
            self.viewport().update()
        key = None if self._tool.is_in_hand else self.key_at(position)
        self._document.hover(key)
        cursor = (
            Qt.CursorShape.SizeAllCursor
            if self._handle_at(position)
            else Qt.CursorShape.ArrowCursor
        )
        if self._editor.placing:
            cursor = Qt.CursorShape.CrossCursor
        elif key:
            cursor = Qt.CursorShape.OpenHandCursor
        self.viewport().setCursor(cursor)

    def _handles(self) -> list[Handle]:
        if self._appearance.is_presenting:
            return []
        selection = frozenset() if self._tool.is_in_hand else self._document.selection
        return handles_of(self._document.scenario, selection, self._px_per_m, self._editor.snap_m)

    def _handle_at(self, position: QPointF) -> Handle | None:
        near = (
            h
            for h in self._handles()
            if distance_px(self.to_px, h.at_m, position) <= _HANDLE_REACH_PX
        )
        return next(near, None)

    def key_at(self, position: QPointF) -> Key | None:
        """Return the key of what a click there would pick, or None for a handle or bare floor.

        A path's handle comes first, then a device's marker, another handle, a seat, a lamp's body,
        and last an obstacle or a zone. A zone is picked by its outline, or anywhere once selected.
        """
        key = self.canvas.key_at(position, self.to_px)
        handle = self._handle_at(position)
        if handle and handle.is_on_top and key not in self._document.selection:
            return None
        if key or handle:
            return key
        if seat := self.canvas.area_at(position, self.to_px, "seats"):
            return seat
        if lamp := self.canvas.body_at(position, self.to_px, _THIN_REACH_PX):
            return lamp
        at_m = self.point_m(position)
        zones = self._document.scenario.zones
        obstacle = self.canvas.area_at(position, self.to_px, "obstacles", _THIN_REACH_PX)
        zone = zone_at(zones, at_m, _THIN_REACH_PX / self._px_per_m, is_filled=False)
        if not (zone or obstacle):
            zone = zone_at(self._selected_zones(), at_m, 0, is_filled=True)
        return ("zones", zone.id) if zone else obstacle

    def _selected_zones(self) -> list[Zone]:
        chosen = self._document.selection
        return [zone for zone in self._document.scenario.zones if ("zones", zone.id) in chosen]

    def _is_inside(self, point_m: Point) -> bool:
        room = self._document.scenario.room
        return 0 <= point_m[0] <= room.width_m and 0 <= point_m[1] <= room.depth_m

    def _follow_the_room(self) -> None:
        """Fit a room that has changed, but not under a drag."""
        if self._gesture is None:
            self._keep_fitted()
