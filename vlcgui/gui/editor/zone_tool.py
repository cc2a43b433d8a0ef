"""Draws a zone: a rectangle by one drag, or any shape from corner to corner."""

import math

from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.room.guides import length_label
from vlcgui.drawing.shapes import Area, Marker, Shape
from vlcgui.gui.editor.handles import SNAP_PX
from vlcgui.gui.state.editor import ZONES, Editor
from vlcgui.scenario.editing.shapes.zone_shapes import box_between
from vlcgui.scenario.layouts import Point

_STEP_M = 0.05  # corners are rounded to this while there is no snap grid


class ZoneTool:
    """The tool for work zones and no-lamp zones. Its chain is the corners given so far."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._corners_m: list[Point] = []
        self._at_m: Point | None = None
        self._is_pressed = False
        self._px_per_m = 1.0
        for signal in (editor.tool_changed, editor.document.replaced):
            signal.connect(lambda: self.end_chain())

    @property
    def is_in_hand(self) -> bool:
        return self._editor.placing in ZONES

    @property
    def hint(self) -> str:
        if self._corners_m and not self._is_pressed:
            return "Click the next corner. A double-click finishes the zone, and Esc drops it."
        return "Drag a rectangle, or click corner by corner."

    def point_at(self, point_m: Point, px_per_m: float) -> None:
        """Aim at the point, snapped to an imported drawing or the grid, within the room's box."""
        room = self._editor.document.scenario.room
        step_m = self._editor.snap_m or _STEP_M
        stepped_m = [round(round(value_m / step_m) * step_m, 4) for value_m in point_m]
        x_m, y_m = (
            min(max(value_m, 0), size_m)
            for value_m, size_m in zip(
                self._editor.on_the_drawing(point_m) or stepped_m,
                (room.width_m, room.depth_m),
                strict=True,
            )
        )
        self._at_m = (x_m, y_m)
        self._px_per_m = px_per_m

    def click(self) -> None:
        """Add a corner. A click on the first or the last corner finishes the zone instead."""
        if self._at_m is None:
            return
        if any(map(self._is_at, self._corners_m[:1] + self._corners_m[-1:])):
            self.finish()
        else:
            self._is_pressed = not self._corners_m
            self._corners_m.append(self._at_m)

    def release(self) -> None:
        """Finish a rectangle, if the first press has been dragged away from its corner."""
        was_pressed = self._is_pressed
        self._is_pressed = False
        if was_pressed and self._at_m and not self._is_at(self._corners_m[0]):
            self._corners_m.append(self._at_m)
            self.finish()

    def finish(self) -> None:
        """Add the zone, and put the tool away if that was possible."""
        corners_m = self._corners_m
        self.end_chain()
        if len(corners_m) > 1 and self._editor.draw_zone(
            self._editor.placing or "", _outline(corners_m)
        ):
            self._editor.set_placing(None)

    def end_chain(self) -> bool:
        """Forget the corners, and return whether there were any."""
        corners_m = self._corners_m
        self._corners_m = []
        self._is_pressed = False
        return bool(corners_m)

    def shapes(self, theme: Theme) -> list[Shape]:
        """Return the mark of the aim, and the outline so far with the lengths being drawn."""
        if not (self.is_in_hand and self._at_m):
            return []
        shapes: list[Shape] = [
            Marker(self._at_m, "circle", radius=3.5, fill=theme.accent, edge=theme.paper)
        ]
        if self._corners_m and not self._is_at(self._corners_m[-1]):
            corners_m = [*self._corners_m, self._at_m]
            ring = _outline(corners_m) if self._is_pressed else corners_m
            sides = [ring[1::-1], ring[2:0:-1]] if self._is_pressed else [ring[-2:]]
            shapes.append(
                Area((tuple(ring),), edge=theme.accent, width=2, dashes=DASHED, casing=theme.paper)
            )
            shapes += [length_label(start_m, end_m, theme) for start_m, end_m in sides]
        return shapes

    def _is_at(self, corner_m: Point) -> bool:
        return math.dist(corner_m, self._at_m or corner_m) * self._px_per_m <= SNAP_PX


def _outline(corners_m: list[Point]) -> list[Point]:
    """Return the zone's outline. Two corners are the opposite ones of a rectangle."""
    return box_between(*corners_m) if len(corners_m) == 2 else corners_m
