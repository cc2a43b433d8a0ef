"""The search for the room around a point: which gaps are closed, and what is then enclosed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import doing
from vlcgui.readers.plans.rooms.flooding import REACHES_M, cores_of
from vlcgui.readers.plans.rooms.furnishing import ON_A_FACE_M, FoundRoom, room_among
from vlcgui.readers.plans.rooms.gaps import Closing, Filling, Gap, gaps_in, glass_apart
from vlcgui.readers.plans.rooms.plan import Plan
from vlcgui.readers.plans.segments import directions_of, lengths_of, lines_of

_VIEWS_M = (16, 64, 1100)  # so that a small room in a large drawing is quickly found
# Gaps to the outside are closed from the narrowest on, so that no yard is taken for a part of it.
_OUTER_WIDTHS_M = (2.0, 2.6, 3.3, 4.5, np.inf)
_ONE_OPENING_M = 0.95  # the two faces of a wall are at most so far apart
_NEARLY_PARALLEL = 0.99  # the cosine of 8°
_WIDEST_OFFERED_M = 12  # more would fill a hall with lines that nobody wants closed


class Choice(NamedTuple):
    """The user's word on the opening that a gap is in."""

    ends_m: Floats
    is_closed: bool


class Wishes(NamedTuple):
    """What the user says about the gaps, against our guesses."""

    choices: Sequence[Choice] = ()  # a later one wins
    widest_m: float | None = None  # the gaps in walls up to this are closed, and no wider one


class Search(NamedTuple):
    """The room that was found, if any, and the gaps that decide its shape."""

    room: FoundRoom | None
    closed: Sequence[Gap] = ()  # on its outline
    left_open: Sequence[Gap] = ()  # in it, or in sight of the point


_NO_WISHES = Wishes()


def room_at(plan: Plan, point_m: Floats | None, wishes: Wishes = _NO_WISHES) -> Search:
    """Return the room around the point, or without a point the largest."""
    if not len(plan.walls_m):
        return Search(None)
    middle_m = np.median(plan.walls_m[:, 0], axis=0) if point_m is None else point_m
    farthest_m = abs(plan.walls_m - middle_m).max() + 2
    views_m = [each for each in _VIEWS_M[:-1] if each < farthest_m and point_m is not None]
    with doing("Looking for the room"):
        views = []
        for reach_m in (*views_m, min(farthest_m, _VIEWS_M[-1])):
            views.append(_View(plan, middle_m, reach_m, point_m, wishes))
            if point_m is not None and (found := views[-1].search(views[-1].is_closed)).room:
                return found
        for view in views[:2]:  # a hall that needs the widest view is too slow to try again
            for is_closed in view.closed_to_the_outside():
                found = view.search(is_closed)
                if found.room and point_m is None:  # so that it is what a click in it gives
                    widest = shapely.maximum_inscribed_circle(found.room.outline, 0.1)
                    again = room_at(plan, np.array(widest.coords[0]), wishes)
                    return again if again.room else found
                if found.room:
                    return found
        return views[-1].search(views[-1].is_closed)


class _View:
    """The walls and the gaps in a square around the point."""

    def __init__(
        self, plan: Plan, middle_m: Floats, reach_m: float, point_m: Floats | None, wishes: Wishes
    ) -> None:
        plan = plan.around(middle_m, reach_m)
        self._box = shapely.box(*(middle_m - reach_m), *(middle_m + reach_m))
        self._point = None if point_m is None else shapely.Point(point_m)
        self._walls_m = plan.walls_m
        self._gaps = gaps_in(plan)
        self._glass_m = glass_apart(plan, self._gaps)
        self._ends_m = np.reshape([gap.ends_m for gap in self._gaps], (-1, 2, 2))
        self._middles = shapely.points(self._ends_m.mean(axis=1))
        self._is_in_a_wall = np.array([gap.is_in_a_wall for gap in self._gaps], bool)
        self._is_chosen = np.zeros(len(self._gaps), bool)
        self.is_closed, self._may_close = self._as_wished(wishes)

    def search(self, is_closed: Bools) -> Search:
        """Return the room that is enclosed when those gaps are closed."""
        room = room_among(self._walls_m, self._closers_m(is_closed), self._box, self._point)
        if room is None:
            return Search(None, left_open=self._offered(self._in_sight_of(self._point, ~is_closed)))
        is_on_it = shapely.dwithin(self._middles, room.outline.exterior, ON_A_FACE_M)
        is_in_it = shapely.within(self._middles, room.outline) & ~is_on_it
        if (is_closed & is_in_it).any():  # those part nothing, and would only join up its pillars
            return self.search(is_closed & ~is_in_it)
        closed = self._one_for_each_opening(is_closed & is_on_it)
        is_in_it &= shapely.within(lines_of(self._ends_m), room.outline.buffer(_ONE_OPENING_M))
        return Search(room, closed, self._offered(~is_closed & is_in_it))

    def closed_to_the_outside(self) -> Iterator[Bools]:
        """Yield which gaps are closed if ever wider ones to the outside are, as windows."""
        widths_m = lengths_of(self._ends_m)
        tried = np.zeros(len(widths_m), bool)
        for widest_m in _OUTER_WIDTHS_M[-1:] if self._point is None else _OUTER_WIDTHS_M:
            shut = self._may_close & (widths_m <= widest_m)
            if (shut == tried).all():
                continue
            tried = shut
            lines = lines_of(
                np.concatenate([self._walls_m, self._closers_m(self.is_closed | shut)])
            )
            cores = cores_of(lines, self._box, REACHES_M[0])
            outside = shapely.MultiPolygon([c for c in cores if c.intersects(self._box.exterior)])
            if self._point is None or not outside.intersects(self._point):
                shut = shut & shapely.dwithin(self._middles, outside, REACHES_M[0] + _ONE_OPENING_M)
                yield self.is_closed | self._in_sight_of(outside, shut)

    def _as_wished(self, wishes: Wishes) -> tuple[Bools, Bools]:
        """Return which gaps are closed, and which are if they lead outside."""
        is_closed = np.array([gap.closing is Closing.ALWAYS for gap in self._gaps], bool)
        may_close = np.array([gap.closing is Closing.IF_OUTSIDE for gap in self._gaps], bool)
        one, other = shapely.STRtree(self._middles).query(self._middles, "dwithin", _ONE_OPENING_M)
        are_faces = _are_of_one_opening(self._ends_m[one], self._ends_m[other])
        is_closed[one[are_faces & is_closed[other] & self._is_in_a_wall[one]]] = True
        if wishes.widest_m is not None:
            is_narrow = lengths_of(self._ends_m) <= wishes.widest_m + ON_A_FACE_M
            is_closed = is_narrow & self._is_in_a_wall
            may_close = is_narrow
        for choice in wishes.choices:
            is_meant = _are_of_one_opening(self._ends_m, choice.ends_m[None])
            is_closed[is_meant] = choice.is_closed
            self._is_chosen |= is_meant
        return is_closed, may_close & ~is_closed & ~self._is_chosen

    def _closers_m(self, is_closed: Bools) -> Floats:
        return np.concatenate([self._glass_m, self._ends_m[is_closed]])

    def _in_sight_of(self, place: shapely.Geometry | None, is_asked: Bools) -> Bools:
        """Return which of some gaps have no wall between them and the nearest point of a place."""
        numbers = np.flatnonzero(is_asked & (place is not None))
        sights = shapely.shortest_line(self._middles[numbers], place)
        hidden = shapely.STRtree(lines_of(self._walls_m)).query(sights, "crosses")[0]
        return np.isin(range(len(is_asked)), np.delete(numbers, hidden))

    def _offered(self, is_open: Bools) -> list[Gap]:
        """Return those of some open gaps that a user may want to close."""
        is_filled = np.array([gap.filling is not Filling.NOTHING for gap in self._gaps], bool)
        is_narrow = lengths_of(self._ends_m) <= _WIDEST_OFFERED_M
        is_likely = self._is_in_a_wall & (is_narrow | is_filled)
        return self._one_for_each_opening(is_open & (is_likely | self._is_chosen))

    def _one_for_each_opening(self, is_wanted: Bools) -> list[Gap]:
        """Return those gaps, but of a wall's two faces only the one that faces the point."""
        is_left = is_wanted.copy()
        gaps = []
        numbers = np.flatnonzero(is_wanted)
        away_m = shapely.distance(self._middles[numbers], self._point)
        for number in numbers[np.argsort(away_m, kind="stable")]:
            if is_left[number]:
                gaps.append(self._gaps[number])
                is_left[is_left] = ~_are_of_one_opening(
                    self._ends_m[is_left], self._ends_m[[number]]
                )
        return gaps


def _are_of_one_opening(gaps_m: Floats, others_m: Floats) -> Bools:
    """Return which gaps lie beside their others, in one wall. There may be one other for all."""
    along = directions_of(others_m)
    is_parallel = abs((directions_of(gaps_m) * along).sum(axis=1)) > _NEARLY_PARALLEL
    apart_m = gaps_m.mean(axis=1) - others_m.mean(axis=1)
    is_abreast = abs((apart_m * along).sum(axis=1)) < lengths_of(gaps_m) / 2
    return is_parallel & is_abreast & (np.hypot(*apart_m.T) <= _ONE_OPENING_M)
