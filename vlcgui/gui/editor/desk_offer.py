"""The offer, after a click on a desk in an imported drawing, to add all that are drawn like it."""

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QWidget

from vlcgui._wording import counted
from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.shapes import Area, Shape
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.widgets.basics import (
    ErrorLabel,
    chooser,
    plain_label,
    quiet_button,
    stack,
    with_plain_boxes,
)
from vlcgui.scenario.editing.seating.desks import (
    SeatFields,
    why_not,
    with_desks,
    with_seats_filled,
)
from vlcgui.scenario.furnishing import Seat
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.seats import SEAT_WIDTH_M, seat_outline_m

if TYPE_CHECKING:
    from vlcgui.scenario.editing.seating.drawn_desks import DrawnDesk

_WIDTH_PX = 520  # unless its contents need more, or the view has less
_LOOK = "DeskOffer { background: palette(window); border: 1px solid palette(highlight) }"


class DeskOffer(QFrame):
    """A box over the foot of the room's view. It changes nothing until it is accepted."""

    def __init__(self, editor: Editor, view: QWidget) -> None:
        super().__init__(view)
        self._editor = editor
        self._view = view
        self._found: list[DrawnDesk] = []
        self._marked: list[tuple[tuple[Point, ...], ...]] = []
        self.heading = plain_label(is_bold=True, wraps=True)
        self.problem = ErrorLabel()
        self.seat_count = chooser("Where people sit")
        self.other_side = _tick("Other side", "People sit across from where you clicked.")
        self.only_one = _tick("Only this one", "Leave out those that are drawn like it.")
        self.fill = _tick("Fill empty seats", "Add people until every seat is taken.")
        self.fill.setChecked(True)
        self.add_desks = quiet_button("", lambda: self._accept(has_desks=True))
        self.add_seats = quiet_button("Seats only", lambda: self._accept(has_desks=False))
        self.add_seats.setToolTip("The desks stay lines, and reflect no light.")
        cancel = quiet_button("Cancel", self.withdraw)
        for button in (self.add_desks, self.add_seats, cancel):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        stack(
            self,
            self.heading,
            stack(None, self.seat_count, self.other_side, self.fill, None, across=True),
            self.problem,
            stack(None, self.only_one, None, self.add_desks, self.add_seats, cancel, across=True),
            margin=8,
        )
        self.setStyleSheet(_LOOK)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.seat_count.activated.connect(lambda _: self._refresh())
        for tick in (self.other_side, self.only_one):
            tick.clicked.connect(lambda _: self._refresh())
        for outdating in (editor.document.changed, editor.tool_changed):
            outdating.connect(self.withdraw)
        view.installEventFilter(self)
        self.hide()

    def offer(self, point_m: Point) -> bool:
        """Offer the desks that are drawn like the one there, and return whether there is one."""
        scenario = self._editor.document.scenario
        if scenario.drawing is None:
            return False
        # It needs SciPy, which would delay the window's start.
        from vlcgui.scenario.editing.seating.drawn_desks import desks_drawn_like

        found = desks_drawn_like(scenario, point_m)
        if not found:
            return False
        self._editor.set_placing(None)
        self._editor.document.select(())
        self._found = found
        self._list_seat_counts()
        self.other_side.setChecked(False)
        self.only_one.setChecked(False)
        self.only_one.setVisible(len(found) > 1)
        self.show()
        self._refresh()
        return True

    def withdraw(self) -> bool:
        """Hide the offer, and return whether there was one."""
        had_one = bool(self._found)
        self._found = []
        self._marked = []
        self.hide()
        self._view.update()
        return had_one

    def shapes(self, theme: Theme) -> list[Shape]:
        """Return the marks of the desks and the seats that it would add."""
        return [
            Area(
                rings,
                fill=theme.accent,
                fill_alpha=0.3,
                edge=theme.accent,
                width=1.5,
                casing=theme.paper,
            )
            for rings in self._marked
        ]

    def eventFilter(self, view: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _list_seat_counts(self) -> None:
        """List the ways to seat people. The drawn chairs are chosen if half the desks have any."""
        self.seat_count.clear()
        with_chairs = sum(bool(each.chairs) for each in self._found)
        if with_chairs:
            self.seat_count.addItem("At the drawn chairs", None)
        desk = self._found[0].desk
        edge_m = desk.width_m * (math.pi / 2 if desk.is_round else 1)
        for count in range(1, 1 + max(1, int(edge_m / SEAT_WIDTH_M))):
            self.seat_count.addItem(f"{counted(count, 'seat')} per desk", count)
        if 2 * with_chairs < len(self._found):
            self.seat_count.setCurrentIndex(self.seat_count.findData(1))

    def _chosen(self) -> "list[DrawnDesk]":
        return self._found[:1] if self.only_one.isChecked() else self._found

    def _seats(self) -> list[SeatFields]:
        count = self.seat_count.currentData()
        is_turned = self.other_side.isChecked()
        return [seat for each in self._chosen() for seat in each.seats(count, is_turned)]

    def _refresh(self) -> None:
        """Show, in words and as marks in the room, what the present choices would add."""
        scenario = self._editor.document.scenario
        chosen = self._chosen()
        seats = self._seats()
        desk = chosen[0].desk
        size = (
            f"{desk.width_m:g} m across"
            if desk.is_round
            else f"{desk.width_m:g} × {desk.depth_m:g} m"
        )
        if len(self._found) > 1:
            self.heading.setText(f"{len(self._found):,} desks are drawn like this one, {size}.")
        else:
            self.heading.setText(f"This is drawn like a desk, {size}.")
        problem = why_not(scenario, len(chosen), len(seats))
        self.problem.say(problem)
        self.add_desks.setText(f"Add {counted(len(chosen), 'desk')}, {counted(len(seats), 'seat')}")
        self.add_desks.setEnabled(not problem)
        self.add_seats.setEnabled(bool(seats) and not why_not(scenario, 0, len(seats)))
        self.other_side.setEnabled(self.seat_count.currentData() is not None)
        self._marked = [rings_of(each.outline) for each in chosen]
        self._marked += [(seat_outline_m(Seat(id="S", **seat)),) for seat in seats]
        self._place()
        self._view.update()

    def _place(self) -> None:
        width_px = min(max(_WIDTH_PX, self.sizeHint().width()), self._view.width())
        self.resize(width_px, self.heightForWidth(width_px))
        spare = self._view.size() - self.size()
        self.move(spare.width() // 2, spare.height())

    def _accept(self, has_desks: bool) -> None:
        """Add the seats, and their desks if `has_desks`, as one undo step."""
        desks = [each.desk for each in self._chosen()] if has_desks else []
        seats = self._seats()

        def furnished(scenario: Scenario) -> Scenario:
            scenario, _ = with_desks(scenario, desks, seats)
            return with_seats_filled(scenario) if self.fill.isChecked() else scenario

        self._editor.attempt("Add the drawn desks" if has_desks else "Add seats", furnished)


def _tick(text: str, tip: str) -> QCheckBox:
    tick = with_plain_boxes(QCheckBox(text))
    tick.setToolTip(tip)
    tick.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return tick
