"""The seats, to scale. Each is a chair that points at the place of its device."""

from collections.abc import Iterable, Iterator

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.shapes import Area
from vlcgui.scenario.furnishing import Seat
from vlcgui.scenario.seats import seat_outline_m


def seat_shapes(seats: Iterable[Seat], theme: Theme) -> Iterator[Area]:
    """Yield each seat's outline. It is not filled, so that it does not tint the map."""
    for seat in seats:
        outline_m = seat_outline_m(seat)
        yield Area((outline_m,), edge=theme.ink, casing=theme.paper, key=("seats", seat.id))
