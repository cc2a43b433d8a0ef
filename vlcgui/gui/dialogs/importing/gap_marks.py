"""The gaps of a found room, drawn over the plan, so that a click can open or close one."""

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import Qt

from vlcgui.gui.dialogs.importing.plan_view import PlanView
from vlcgui.gui.widgets.line_work import LineWork
from vlcgui.readers.plans.rooms.search import Choice, Search
from vlcgui.scenario.layouts import Point

_COLOUR = "#D55E00"  # a vermilion that is told from blue and grey with any colour vision
_REACH_PX = 8  # how near to a gap a click must be


class GapMarks:
    """Thick lines for the gaps that are closed, and dashed ones for those that could be."""

    def __init__(self, view: PlanView) -> None:
        self._view = view
        self._closed = LineWork()
        self._open = LineWork()
        self._closed.setPen(pg.mkPen(_COLOUR, width=5))
        self._open.setPen(pg.mkPen(_COLOUR, width=2.5, style=Qt.PenStyle.DashLine))
        self._search = Search(None)
        self._unit_m = 1.0
        for item in (self._open, self._closed):
            view.addItem(item, ignoreBounds=True)

    def show(self, search: Search, unit_m: float) -> None:
        self._search = search
        self._unit_m = unit_m
        for item, gaps in ((self._closed, search.closed), (self._open, search.left_open)):
            item.show_segments(np.reshape([gap.ends_m for gap in gaps], (-1, 2, 2)) / unit_m)

    @property
    def hint(self) -> str:
        """A sentence on what a click on the marks does, or an empty text if there are none."""
        kinds = []
        if self._search.closed:
            kinds.append("Thick orange lines are gaps that were closed, such as windows.")
        if self._search.left_open:
            kinds.append("Dashed ones were left open." if kinds else "Dashed gaps were left open.")
        return " ".join([*kinds, "If one is wrong, click it."]) if kinds else ""

    def choice_at(self, point: Point) -> Choice | None:
        """Return what a click there, in the drawing's own unit, asks for, if it is at a gap."""
        choices = [Choice(gap.ends_m, False) for gap in self._search.closed]
        choices += [Choice(gap.ends_m, True) for gap in self._search.left_open]

        def away_px(choice: Choice) -> float:
            line = shapely.LineString(choice.ends_m / self._unit_m)
            return line.distance(shapely.Point(point)) / self._view.units_a_pixel

        return min((c for c in choices if away_px(c) <= _REACH_PX), key=away_px, default=None)
