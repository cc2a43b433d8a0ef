"""What a drag with the left button does. A gesture starts, moves, and then ends or is cancelled."""

from collections.abc import Callable, Iterable
from typing import Protocol

from vlcgui._errors import ScenarioError
from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.guides import refusal_label
from vlcgui.drawing.shapes import Area, Shape, rectangle
from vlcgui.gui.editor.handles import Handle
from vlcgui.gui.state.editor import Editor
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.editing.shapes.path_shapes import blocked_path
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario


class Gesture(Protocol):
    """One drag: `move` at each step, then `finish` or `cancel`. `shapes` are its marks."""

    def move(self, point_m: Point) -> None: ...
    def finish(self) -> None: ...
    def cancel(self) -> None: ...
    def shapes(self, theme: Theme) -> list[Shape]: ...


class _Previewing:
    """A gesture that previews changes to the scenario, and ends as an undo step named `text`."""

    text = ""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._document = editor.document
        self._problem = ""  # whose path is in the way

    def finish(self) -> None:
        self._document.apply(self.text, self._document.scenario)

    def cancel(self) -> None:
        self._document.cancel_gesture()

    def shapes(self, theme: Theme) -> list[Shape]:
        if not self._problem:
            return []
        return [refusal_label(self._document.scenario.room, self._problem, theme)]

    def _preview(
        self, edit: Callable[[], Scenario], selection: Iterable[Key] | None = None
    ) -> None:
        """Show the edit. If it is invalid, all stays at the last valid place."""
        try:
            self._document.preview(edit(), selection)
        except ScenarioError as error:
            self._problem = blocked_path(error)
        else:
            self._problem = ""


class MoveDevices(_Previewing):
    """A drag of the selection. A random UE becomes a listed one or, if it sits, its seat moves.

    Of a UE with a path, it is the start that moves, wherever the UE is on its way.
    """

    text = "Move"

    def __init__(
        self, editor: Editor, shown_m: dict[Key, Point], grabbed: Key, at_m: Point
    ) -> None:
        super().__init__(editor)
        walkers = (("ues", ue.id) for ue in self._document.scenario.ues if ue.path)
        shown_m = shown_m | editor.points_m(walkers)
        keys = editor.to_move(self._document.selection)
        points_m = {key: at for key, at in shown_m.items() if key in keys}
        self._scenario, renamed = edits.pin(self._document.scenario, points_m)
        self._points_m = {renamed[key]: at for key, at in points_m.items()}
        self._grabbed_m = shown_m[grabbed]
        self._pressed_m = at_m

    def move(self, point_m: Point) -> None:
        """Snap the grabbed device, and shift all the others by as much."""
        x_m, y_m = self._grabbed_m
        to_x_m, to_y_m = self._editor.snapped(
            (x_m + point_m[0] - self._pressed_m[0], y_m + point_m[1] - self._pressed_m[1])
        )
        moved = edits.shifted(self._scenario, self._points_m, (to_x_m - x_m, to_y_m - y_m))
        self._preview(lambda: edits.place(self._scenario, moved), moved)


class PullHandle(_Previewing):
    """A drag of one handle."""

    def __init__(self, editor: Editor, handle: Handle) -> None:
        super().__init__(editor)
        self._handle = handle
        self.text = handle.text

    def move(self, point_m: Point) -> None:
        if not self._handle.snaps_itself:
            point_m = self._editor.on_the_drawing(point_m) or self._stepped(point_m)
        self._preview(lambda: self._handle.pulled_to(point_m))

    def _stepped(self, point_m: Point) -> Point:
        """Return the point on the snap grid, or else rounded to a decimetre or a centimetre."""
        if self._editor.snap_m:
            return self._editor.snapped(point_m)
        decimals = 1 if self.text == "Resize the room" else 2  # nobody aims at a millimetre
        return round(point_m[0], decimals), round(point_m[1], decimals)


class RubberBand:
    """A drag over the floor, which adds all that lies in its rectangle to the selection."""

    def __init__(self, editor: Editor, shown_m: dict[Key, Point], at_m: Point) -> None:
        self._document = editor.document
        # A band around the lamps over a zone is not meant for the zone.
        self._shown_m = {key: at_m for key, at_m in shown_m.items() if key[0] != "zones"}
        self._kept = self._document.selection
        self._start_m = at_m
        self._end_m = at_m

    def move(self, point_m: Point) -> None:
        self._end_m = point_m
        left, right = sorted((self._start_m[0], point_m[0]))
        low, high = sorted((self._start_m[1], point_m[1]))
        inside = {
            k for k, (x, y) in self._shown_m.items() if left <= x <= right and low <= y <= high
        }
        self._document.select(self._kept | inside)

    def finish(self) -> None:
        """Do nothing: the selection has followed the band all along."""

    def cancel(self) -> None:
        self._document.select(self._kept)

    def shapes(self, theme: Theme) -> list[Shape]:
        x0, y0 = self._start_m
        x1, y1 = self._end_m
        box = rectangle(x0, y0, x1 - x0, y1 - y0)
        return [
            Area(
                box,
                fill=theme.accent,
                fill_alpha=0.15,
                edge=theme.accent,
                width=1.2,
                dashes=(4, 3),
                casing=theme.paper,
            )
        ]
