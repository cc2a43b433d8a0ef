"""Draws a UE's path, from point to point."""

import math

from vlcgui._errors import ScenarioError
from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.room.guides import length_label, refusal_label
from vlcgui.drawing.shapes import Line, Marker, Shape
from vlcgui.gui.editor.handles import SNAP_PX
from vlcgui.gui.state.editor import PATH, Editor
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.editing.shapes.path_shapes import blocked_path, with_a_leg_to
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.paths import places_of


class PathTool:
    """The tool for paths. Each click adds a leg to the path of the one UE that is selected."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._document = editor.document
        self._at_m: Point | None = None
        self._pointed_at: Key | None = None
        self._reach_m = 0.0
        self._problem = ""  # why a leg cannot end where the pointer is
        self._has_drawn = False
        for signal in (editor.tool_changed, editor.document.replaced):
            signal.connect(self._start_anew)

    @property
    def is_in_hand(self) -> bool:
        return self._editor.placing == PATH

    @property
    def hint(self) -> str:
        if self._walker:
            return f"Click where {self._walker[1]} goes next. A double-click or Esc finishes."
        return "Click the device that walks, or the floor for a new one."

    def point_at(self, point_m: Point, px_per_m: float) -> None:
        """Aim at the point, and find out whether a leg can go there."""
        self._at_m = self._editor.snapped((round(point_m[0], 2), round(point_m[1], 2)))
        self._pointed_at = self._editor.ue_near(point_m)
        self._reach_m = SNAP_PX / px_per_m
        self._problem = ""
        if self._walker and not self._is_at(self._end_m(self._walker)):
            try:
                self._with_a_leg(self._walker, self._at_m)
            except ScenarioError as error:
                self._problem = blocked_path(error) or str(error)

    def click(self) -> None:
        """Choose or add the UE that walks, or add a leg to its path."""
        if self._at_m is None:
            return
        walker = self._walker
        if self._pointed_at and not (walker and self._has_drawn):
            self._document.select([self._pointed_at])
        elif walker is None:
            self._editor.add("ues", self._at_m)
        elif self._problem:
            return  # the plan says why, and a message above it would move it under the pointer
        elif not self._is_at(self._end_m(walker)):
            scenario, key = self._with_a_leg(walker, self._at_m)
            self._document.apply(f"Draw the path of {key[1]}", scenario, [key], joins_the_last=True)
            self._has_drawn = True

    def release(self) -> None:
        """Do nothing: a path is made of clicks."""

    def finish(self) -> None:
        self._editor.set_placing(None)

    def end_chain(self) -> bool:
        """Put the tool away, and return whether it was in hand."""
        was_in_hand = self.is_in_hand
        self.finish()
        return was_in_hand

    def shapes(self, theme: Theme) -> list[Shape]:
        """Return the mark of the aim, and the next leg with its length or what is in its way."""
        if not (self.is_in_hand and self._at_m):
            return []
        colour = theme.warning if self._problem else theme.accent
        shapes: list[Shape] = [
            Marker(self._at_m, "circle", radius=3.5, fill=colour, edge=theme.paper)
        ]
        if self._walker and not self._is_at(from_m := self._end_m(self._walker)):
            shapes.append(
                Line(from_m, self._at_m, colour, width=2, dashes=DASHED, casing=theme.paper)
            )
            if self._problem:
                shapes.append(refusal_label(self._document.scenario.room, self._problem, theme))
            else:
                shapes.append(length_label(from_m, self._at_m, theme))
        return shapes

    @property
    def _walker(self) -> Key | None:
        """The key of the selected UE, if nothing else is selected."""
        keys = list(self._document.selection)
        return keys[0] if len(keys) == 1 and keys[0][0] == "ues" else None

    def _start_anew(self) -> None:
        self._at_m = None
        self._has_drawn = False

    def _end_m(self, walker: Key) -> Point:
        """Return where the UE's path ends, or where the UE is if it has none."""
        if ue := edits.listed_devices(self._document.scenario).get(walker):
            return places_of(ue)[-1]
        return self._editor.points_m([walker])[walker]

    def _is_at(self, point_m: Point) -> bool:
        return math.dist(point_m, self._at_m or point_m) <= self._reach_m

    def _with_a_leg(self, walker: Key, to_m: Point) -> tuple[Scenario, Key]:
        """Return the scenario with one more leg, and the UE's key. A random UE is pinned."""
        scenario, renamed = edits.pin(self._document.scenario, self._editor.points_m([walker]))
        key = renamed[walker]
        return with_a_leg_to(scenario, edits.listed_devices(scenario)[key], to_m), key
