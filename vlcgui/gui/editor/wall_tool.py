"""Draws interior walls by chained clicks. Each stretch is one obstacle and one undo step."""

import math

import shapely

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.guides import length_label
from vlcgui.drawing.shapes import Line, Marker, Shape
from vlcgui.gui.editor.handles import SNAP_PX
from vlcgui.gui.state.editor import DRAWN, Editor
from vlcgui.scenario.editing.shapes.interior_walls import Aim, Snapper
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.layouts import Point


class WallTool:
    """The tool for walls and partitions.

    Its chain is the points clicked so far. It has the same methods as `ZoneTool`, so that the
    room's view can treat both alike.
    """

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._chain_m: list[Point] = []
        self._aim: Aim | None = None
        self._px_per_m = 1.0
        # An undo may take away the wall that the chain goes on from.
        for signal in (editor.tool_changed, editor.document.changed, editor.document.replaced):
            signal.connect(lambda: self.end_chain())

    @property
    def is_in_hand(self) -> bool:
        return self._editor.placing in DRAWN

    @property
    def hint(self) -> str:
        if self._chain_m:
            return "Click where it turns or ends. A double-click or Esc finishes it."
        return f"Click where the {self._editor.placing} starts. Esc puts the tool away."

    def point_at(self, point_m: Point, px_per_m: float) -> None:
        """Aim at the point, snapped to walls, to the grid or to an imported drawing."""
        scenario = self._editor.document.scenario
        self._px_per_m = px_per_m
        snapper = Snapper(
            scenario.room, scenario.obstacles, SNAP_PX / px_per_m, self._editor.snap_m
        )
        self._aim = snapper.aim(point_m, self._chain_m[-1] if self._chain_m else None)
        if not self._aim.is_joined and (at_m := self._editor.on_the_drawing(point_m)):
            is_inside = shapely.intersects_xy(outline_of(scenario.room), *at_m)
            self._aim = Aim(at_m, True) if is_inside else self._aim

    def click(self) -> None:
        """Start the chain, or build a wall to the aim.

        A click on its first or last point ends it.
        """
        if self._aim is None:
            return
        chain_m = self._chain_m
        at_m = self._aim.at_m
        if not chain_m:
            self._chain_m = [at_m]
        elif self._are_together(at_m, chain_m[-1]):
            self.end_chain()
        elif self._editor.draw(self._editor.placing or "", chain_m[-1], at_m):
            self._chain_m = [] if self._are_together(at_m, chain_m[0]) else [*chain_m, at_m]

    def release(self) -> None:
        """Do nothing: a wall is drawn by clicks alone."""

    def finish(self) -> None:
        self.end_chain()

    def end_chain(self) -> bool:
        """Forget the chain, and return whether there was one."""
        chain_m = self._chain_m
        self._chain_m = []
        return bool(chain_m)

    def shapes(self, theme: Theme) -> list[Shape]:
        """Return the mark of the aim, and the wall that a click would build, with its length."""
        if not (self.is_in_hand and self._aim):
            return []
        at_m, is_joined = self._aim
        mark = Marker(
            at_m,
            form="square" if is_joined else "circle",
            radius=5 if is_joined else 3.5,
            fill=theme.accent,
            edge=theme.paper,
        )
        if not self._chain_m or self._chain_m[-1] == at_m:
            return [mark]
        start_m = self._chain_m[-1]
        return [
            Line(start_m, at_m, theme.accent, width=4, casing=theme.paper),
            mark,
            length_label(start_m, at_m, theme),
        ]

    def _are_together(self, one_m: Point, other_m: Point) -> bool:
        return math.dist(one_m, other_m) * self._px_per_m <= SNAP_PX
