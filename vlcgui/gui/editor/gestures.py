"""What a drag with the left button does. A gesture starts, moves, and then ends or is cancelled."""

from typing import Protocol

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.shapes import Area, Shape, rectangle
from vlcgui.gui.editor.editor import Editor
from vlcgui.scenario import edits
from vlcgui.scenario.edits import Key
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import MAX_ROOM_M

_SMALLEST_ROOM_M = 1.0


class Gesture(Protocol):
    def move(self, point_m: Point) -> None: ...
    def finish(self) -> None: ...
    def cancel(self) -> None: ...
    def shapes(self, theme: Theme) -> list[Shape]: ...


class _Previewing:
    text = ""

    def __init__(self, editor: Editor) -> None:
        self._editor, self._document = editor, editor.document

    def finish(self) -> None:
        self._document.apply(self.text, self._document.scenario)

    def cancel(self) -> None:
        self._document.cancel_gesture()

    def shapes(self, theme: Theme) -> list[Shape]:
        return []


class MoveDevices(_Previewing):
    """Dragging a random UE pins it."""

    text = "Move"

    def __init__(
        self, editor: Editor, shown_m: dict[Key, Point], grabbed: Key, at_m: Point
    ) -> None:
        super().__init__(editor)
        points_m = {key: at for key, at in shown_m.items() if key in self._document.selection}
        self._scenario, renamed = edits.pin(self._document.scenario, points_m)
        self._points_m = {renamed[key]: at for key, at in points_m.items()}
        self._grabbed_m, self._pressed_m = shown_m[grabbed], at_m

    def move(self, point_m: Point) -> None:
        x_m, y_m = self._grabbed_m
        to_x_m, to_y_m = self._editor.snapped(
            (x_m + point_m[0] - self._pressed_m[0], y_m + point_m[1] - self._pressed_m[1])
        )
        moved = edits.shifted(self._scenario, self._points_m, (to_x_m - x_m, to_y_m - y_m))
        self._document.preview(edits.place(self._scenario, moved), moved)


class ResizeRoom(_Previewing):
    text = "Resize the room"

    def __init__(self, editor: Editor, axes: tuple[int, ...]) -> None:
        super().__init__(editor)
        self._scenario, self._axes = self._document.scenario, axes

    def move(self, point_m: Point) -> None:
        if not self._editor.snap_m:
            point_m = round(point_m[0], 1), round(point_m[1], 1)
        size_m = self._editor.snapped(point_m)
        fields = {
            ("room.width_m", "room.depth_m")[axis]: min(
                max(size_m[axis], _SMALLEST_ROOM_M), MAX_ROOM_M
            )
            for axis in self._axes
        }
        self._document.preview(edits.set_fields(self._scenario, fields))


class RubberBand:
    def __init__(self, editor: Editor, shown_m: dict[Key, Point], at_m: Point) -> None:
        self._document, self._shown_m = editor.document, shown_m
        self._kept = self._document.selection
        self._start_m = self._end_m = at_m

    def move(self, point_m: Point) -> None:
        self._end_m = point_m
        (left, right), (low, high) = map(sorted, zip(self._start_m, point_m, strict=True))
        inside = {
            k for k, (x, y) in self._shown_m.items() if left <= x <= right and low <= y <= high
        }
        self._document.select(self._kept | inside)

    def finish(self) -> None:
        """The selection has followed the band all along."""

    def cancel(self) -> None:
        self._document.select(self._kept)

    def shapes(self, theme: Theme) -> list[Shape]:
        (x0, y0), (x1, y1) = self._start_m, self._end_m
        box = rectangle(x0, y0, x1 - x0, y1 - y0)
        return [Area(box, theme.accent, 0.15, theme.accent, 1.2, (4, 3), theme.paper)]
