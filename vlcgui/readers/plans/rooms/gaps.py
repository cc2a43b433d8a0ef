"""The gaps in a drawing's walls that are wider than a doorway, and a guess at what fills each."""

import itertools
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.readers.plans.rooms.pillars import spans_of_rows
from vlcgui.readers.plans.rooms.plan import LEAVES_M, Plan
from vlcgui.readers.plans.rooms.spans import Spans, spans_between
from vlcgui.readers.plans.segments import PARALLEL, directions_of, lengths_of, lines_of, seen_along

_WIDEST_BARE_M = 4.5  # a wider gap with nothing drawn in it is an open side
_IN_THE_WALL_M = 0.45  # what fills a gap is drawn within so much of the wall's face
_NARROWEST_M = 1.4  # a narrower gap is closed anyway, as a doorway
_WIDEST_DOUBLE_DOOR_M = 1.9  # a bare gap of this width between two rooms is still a door
_WIDEST_WITH_SWINGS_M = 4.0  # two double doors side by side
_WIDEST_UNNAMED_M = 8.0  # of a window whose layer's name does not say so
_SMALL_SHARE = 0.3  # of a wall's run; a bare gap that is more makes two rooms one
_BEHIND_COLUMNS_M = 0.9  # a solid wall may stand so far behind its columns' faces
_FRAME_OVERLAP_M = 0.3  # how far a window's lines may reach past its gap
_FILLED = 0.8  # of a gap's length; frames and mullions may take the rest
_HALF_FILLED = 0.45  # by a sliding door's leaf, or by a door beside a fixed pane
_SAMPLES = 40  # measure the filled share to 2.5%


class Filling(Enum):
    """What is thought to fill a gap. Each value is its name for users."""

    DOOR = "wide door"
    WINDOW = "window"
    OPENING = "opening"  # with a sliding door, a gate or a window from a layer of openings
    POSTS = "pane"  # of a glass front
    NOTHING = "bare gap"


class Closing(Enum):
    """When a gap is closed, unless the user says otherwise."""

    ALWAYS = auto()
    IF_OUTSIDE = auto()  # if the room would else be open to the outside
    NEVER = auto()


class Gap(NamedTuple):
    """A gap along one face of a wall. An opening in a double wall is two of them."""

    ends_m: Floats  # [2, 2]
    filling: Filling
    closing: Closing
    is_in_a_wall: bool  # and so worth offering to the user; others join columns or corners

    @property
    def width_m(self) -> float:
        return float(lengths_of(self.ends_m[None])[0])


class _Cover(NamedTuple):
    """How much of each span some lines run along, and how far to its left the nearest is."""

    share: Floats
    left_m: Floats


def gaps_in(plan: Plan) -> list[Gap]:
    """Return the gaps in a plan's walls, and those between its pillars."""
    spans, corners_m = spans_between(plan.walls_m, _NARROWEST_M)
    # A span in front of a solid wall only joins the faces of its columns.
    is_open = _cover(spans.ends_m, plan.walls_m, _IN_THE_WALL_M).share < _FILLED
    gaps = _guessed(spans.only(is_open), plan)
    gaps += [Gap(each, Filling.NOTHING, Closing.IF_OUTSIDE, False) for each in corners_m]
    rows_m, are_fronts = spans_of_rows(np.concatenate([plan.walls_m, plan.glass_m]), _WIDEST_BARE_M)
    is_open = _cover(rows_m, plan.walls_m, _BEHIND_COLUMNS_M).share < _FILLED
    for ends_m, is_a_front in zip(rows_m[is_open], are_fronts[is_open], strict=True):
        closing = Closing.ALWAYS if is_a_front else Closing.IF_OUTSIDE
        filling = Filling.POSTS if is_a_front else Filling.NOTHING
        gaps.append(Gap(ends_m, filling, closing, bool(is_a_front)))
    return gaps


def glass_apart(plan: Plan, gaps: list[Gap]) -> Floats:
    """Return the glass that is in no wall and in no gap, and so is a wall of its own."""
    filled_m = [gap.ends_m for gap in gaps if gap.filling is not Filling.NOTHING]
    walls = lines_of(np.concatenate([plan.walls_m, np.reshape(filled_m, (-1, 2, 2))]))
    glass_m = plan.glass_m
    places_m = np.concatenate([glass_m, glass_m.mean(axis=1, keepdims=True)], axis=1)
    places = shapely.points(places_m.reshape(-1, 2))
    near = shapely.STRtree(walls).query(places, "dwithin", _IN_THE_WALL_M)[0]
    return glass_m[~np.isin(range(len(places)), near).reshape(-1, 3).all(axis=1)]


def _guessed(spans: Spans, plan: Plan) -> list[Gap]:
    """Return a gap for each span, with what the other layers draw in it."""
    widths_m = lengths_of(spans.ends_m)
    is_in_a_wall = spans.wall_ends > 0
    glass = _cover(spans.ends_m, plan.glass_m, _IN_THE_WALL_M)
    unnamed = _cover(spans.ends_m, plan.others_m, _IN_THE_WALL_M, _FRAME_OVERLAP_M)
    is_glazed = glass.share >= _FILLED
    is_drawn = (unnamed.share >= _FILLED) & (widths_m <= _WIDEST_UNNAMED_M)
    is_a_door = is_in_a_wall & _have_swings(spans.ends_m, plan)
    leaves = _cover(spans.ends_m, plan.doors_m, _IN_THE_WALL_M, _FRAME_OVERLAP_M)
    is_shut = leaves.share >= np.where(is_in_a_wall, _HALF_FILLED, _FILLED)
    is_shut &= widths_m <= _WIDEST_UNNAMED_M
    is_small = widths_m <= np.clip(
        _SMALL_SHARE * spans.run_m, _WIDEST_DOUBLE_DOOR_M, _WIDEST_BARE_M
    )
    is_closed = is_glazed | is_a_door | is_shut | (is_drawn & is_in_a_wall & spans.is_paired)
    is_closed |= is_small & (spans.wall_ends == 2) & ~_have_bays(spans.ends_m, plan)
    # Between two columns, the room goes on to the glass.
    left_m = np.select([is_in_a_wall, is_glazed, is_drawn], [0, glass.left_m, unnamed.left_m])
    shifts_m = left_m[:, None] * directions_of(spans.ends_m)[:, ::-1] * [-1, 1]
    fillings = np.full(len(widths_m), Filling.NOTHING)
    fillings[is_shut] = Filling.OPENING
    fillings[is_glazed | is_drawn] = Filling.WINDOW
    fillings[is_a_door] = Filling.DOOR
    closings = np.full(len(widths_m), Closing.NEVER)
    closings[is_drawn | (widths_m <= _WIDEST_BARE_M)] = Closing.IF_OUTSIDE
    closings[is_closed] = Closing.ALWAYS
    ends_m = spans.ends_m + shifts_m[:, None]
    gaps = map(Gap, ends_m, fillings, closings, (is_closed | is_in_a_wall).tolist())
    # A shallow recess belongs to the room, unless it has doors, as a built-in cupboard does.
    is_a_recess = _cover(spans.ends_m, plan.walls_m, _BEHIND_COLUMNS_M).share >= _FILLED
    return list(itertools.compress(gaps, ~is_a_recess | is_shut | is_a_door))


def _have_bays(spans_m: Floats, plan: Plan) -> Bools:
    """Return which spans have glass at both ends, as where a bay window stands out of its wall."""
    ends = shapely.points(spans_m.reshape(-1, 2))
    at_glass = shapely.STRtree(lines_of(plan.glass_m)).query(ends, "dwithin", _IN_THE_WALL_M)[0]
    return np.isin(range(len(ends)), at_glass).reshape(-1, 2).sum(axis=1) == 2


def _have_swings(spans_m: Floats, plan: Plan) -> Bools:
    """Return which spans the swinging doors would fill if they were shut."""
    leaves_m = np.concatenate([plan.swings_m[:, [0, 1]], plan.swings_m[:, [0, 2]]])
    shut = _cover(spans_m, leaves_m, _IN_THE_WALL_M, _FRAME_OVERLAP_M)
    # A layer of doors may draw a swing in any way, so here its slanting lines count.
    slanting = _cover(spans_m, plan.doors_m, LEAVES_M[1], _FRAME_OVERLAP_M, is_parallel=False)
    has_swings = (shut.share >= _HALF_FILLED) | (slanting.share >= _FILLED)
    return has_swings & (lengths_of(spans_m) <= _WIDEST_WITH_SWINGS_M)


def _cover(
    spans_m: Floats,
    segments_m: Floats,
    beside_m: float,
    overlap_m: float = np.inf,
    is_parallel: bool = True,
) -> _Cover:
    """Return how the parallel, or else the other, segments within `beside_m` of each span cover it.

    One that runs on past a span's end by more than `overlap_m`, as a dimension does, is ignored.
    """
    checkpoint()
    span, line = shapely.STRtree(lines_of(segments_m)).query(lines_of(spans_m), "dwithin", beside_m)
    cosines = (directions_of(spans_m)[span] * directions_of(segments_m[line])).sum(axis=1)
    ahead_m, left_m = seen_along(spans_m[span], segments_m[line])
    widths_m = lengths_of(spans_m)[span, None]
    counts = ((abs(cosines) >= PARALLEL) == is_parallel) & (abs(left_m) <= beside_m).all(axis=1)
    counts &= (abs(ahead_m - widths_m / 2) < widths_m / 2 + overlap_m).all(axis=1)
    shares = np.sort(ahead_m / widths_m)[counts]
    samples = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    fills = (shares[:, :1] <= samples) & (samples <= shares[:, 1:])
    is_filled = np.zeros((len(spans_m), _SAMPLES), bool)
    np.logical_or.at(is_filled, span[counts], fills)
    nearest_m = np.zeros(len(spans_m))
    offsets_m = left_m[counts].mean(axis=1)[fills.any(axis=1)]
    order = np.argsort(-abs(offsets_m))  # so that the nearest is written last
    nearest_m[span[counts][fills.any(axis=1)][order]] = offsets_m[order]
    return _Cover(is_filled.mean(axis=1), nearest_m)
