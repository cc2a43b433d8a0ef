"""The straight spans from where a wall ends to where it could go on. Any may be a gap in it."""

from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.readers.plans.segments import PARALLEL, directions_of, lengths_of, lines_of, seen_along

IN_LINE_M = 0.03  # how far beside a wall's line its continuation may start
_WIDEST_M = 25.0  # a glass front may be so long
_WIDEST_AT_A_CORNER_M = 4.5  # each half of a window that goes round a corner
_SHORTEST_FACE_M = 0.045  # a shorter line has no direction to speak of
_THICKEST_M = 0.9  # a wall with a longer end is a block of the building
_LONG = 1.3  # length over thickness; a stubbier piece of wall is a column or a pilaster
_SQUARE = 0.1  # the cosine of 84°; walls that would meet more askew are no window's
_STUB_M = 0.2  # a shorter face is a jamb's, or a steel column's
_RAYS_PER_CHUNK = 2000  # between two checkpoints


class Spans(NamedTuple):
    """Some spans, each of which continues the face of a wall."""

    ends_m: Floats  # [span, 2, 2]
    is_paired: Bools  # the wall goes on in line at its other end
    wall_ends: Floats  # how many of its two ends are those of a long, thin wall
    run_m: Floats  # its length together with the faces that it joins

    def only(self, is_kept: Bools) -> "Spans":
        return Spans._make(each[is_kept] for each in self)


class _Tips(NamedTuple):
    """The ends of faces from which the way ahead is free."""

    arrows_m: Floats  # each face, towards its tip
    is_a_wall_end: Bools


def spans_between(walls_m: Floats, narrowest_m: float) -> tuple[Spans, Floats]:
    """Return the straight spans of at least that width, and the halves of those round a corner."""
    tree = shapely.STRtree(lines_of(walls_m))
    tips = _free_tips(walls_m, tree)
    starts_m = tips.arrows_m[:, 1]
    directions = directions_of(tips.arrows_m)
    widths_m = free_ahead_m(tips.arrows_m, walls_m, tree, _WIDEST_M)
    hits_m = starts_m + directions * np.minimum(widths_m, _WIDEST_M)[:, None]
    one, other = shapely.STRtree(shapely.points(starts_m)).query(
        shapely.points(hits_m), "dwithin", 2 * IN_LINE_M
    )
    faces = (directions[one] * directions[other]).sum(axis=1) < -PARALLEL
    partner = np.full(len(starts_m), -1)
    partner[one[faces]] = other[faces]
    is_paired = partner >= 0
    is_a_twin = (
        is_paired
        & (partner[partner] == np.arange(len(partner)))
        & (partner < np.arange(len(partner)))
    )
    is_kept = (widths_m >= narrowest_m) & (widths_m < np.inf) & ~is_a_twin
    is_kept &= is_paired | tips.is_a_wall_end
    faces_m = lengths_of(tips.arrows_m)
    spans = Spans(
        ends_m=np.stack([starts_m, hits_m], axis=1),
        is_paired=is_paired,
        wall_ends=tips.is_a_wall_end * 1.0 + (is_paired & tips.is_a_wall_end[partner]),
        run_m=widths_m + faces_m + is_paired * faces_m[partner],
    )
    is_loose = tips.is_a_wall_end & ~is_paired
    corners_m = _round_corners(tips.arrows_m[is_loose], widths_m[is_loose])
    return spans.only(is_kept), corners_m


def free_ahead_m(
    arrows_m: Floats, walls_m: Floats, tree: shapely.STRtree, farthest_m: float
) -> Floats:
    """Return how far each arrow could go on before it meets a wall. `tree` holds the walls."""
    widths_m = np.full(len(arrows_m), np.inf)
    reaches_m = directions_of(arrows_m)[:, None] * [[3 * IN_LINE_M], [farthest_m]]
    for start in range(0, len(arrows_m), _RAYS_PER_CHUNK):
        checkpoint()
        chunk = slice(start, start + _RAYS_PER_CHUNK)
        rays = lines_of(arrows_m[chunk, 1:] + reaches_m[chunk])
        ray, wall = tree.query(rays, "dwithin", IN_LINE_M)
        ray += start
        ahead_m, left_m = seen_along(arrows_m[ray], walls_m[wall])
        ahead_m -= lengths_of(arrows_m[ray])[:, None]
        # A wall is met where it crosses the ray, or at an end that is in line.
        crosses = left_m[:, 0] * left_m[:, 1] < 0
        share = left_m[:, 0] / np.where(crosses, left_m[:, 0] - left_m[:, 1], 1)
        crossing_m = np.where(crosses, ahead_m[:, 0] + share * np.diff(ahead_m)[:, 0], np.inf)
        at_an_end_m = np.where(abs(left_m) <= IN_LINE_M, ahead_m, np.inf).min(axis=1)
        np.minimum.at(widths_m, ray, np.minimum(crossing_m, at_an_end_m).clip(0))
    return widths_m


def _free_tips(walls_m: Floats, tree: shapely.STRtree) -> _Tips:
    """Return the ends of faces that neither go on, nor stand against another wall."""
    faces_m = walls_m[lengths_of(walls_m) >= _SHORTEST_FACE_M]
    arrows_m = np.concatenate([faces_m, faces_m[:, ::-1]])
    faces_m = lengths_of(arrows_m)
    tip, wall = tree.query(shapely.points(arrows_m[:, 1]), "dwithin", IN_LINE_M)
    ahead_m, left_m = seen_along(arrows_m[tip], walls_m[wall])
    # These are how far the lines that touch a tip reach ahead of it, to its left and to its right.
    reach_m = np.zeros((len(arrows_m), 3))
    reaches_m = (ahead_m.max(axis=1) - faces_m[tip], left_m.max(axis=1), -left_m.min(axis=1))
    np.maximum.at(reach_m, tip, np.stack(reaches_m, axis=1))
    thickness_m = reach_m[:, 1:].max(axis=1)
    goes_on = reach_m[:, 0] > np.maximum(IN_LINE_M, 0.1 * thickness_m)
    is_free = ~goes_on & (reach_m[:, 1:].min(axis=1) <= IN_LINE_M)
    is_a_wall_end = (thickness_m <= _THICKEST_M) & (
        faces_m > np.maximum(_LONG * thickness_m, _STUB_M)
    )
    return _Tips(arrows_m[is_free], is_a_wall_end[is_free])


def _round_corners(arrows_m: Floats, free_m: Floats) -> Floats:
    """Return the spans by which two walls' ends would meet at a corner that is not drawn."""
    reaches_m = np.minimum(free_m - IN_LINE_M, _WIDEST_AT_A_CORNER_M).clip(1e-3)
    tips_m = arrows_m[:, 1]
    directions = directions_of(arrows_m)
    rays = lines_of(np.stack([tips_m, tips_m + directions * reaches_m[:, None]], axis=1))
    one, other = shapely.STRtree(rays).query(rays, "crosses")
    is_a_corner = abs((directions[one] * directions[other]).sum(axis=1)) < _SQUARE
    one = one[is_a_corner]
    corners_m = shapely.get_coordinates(shapely.intersection(rays[one], rays[other[is_a_corner]]))
    spans_m = np.stack([tips_m[one], corners_m], axis=1)
    return spans_m[lengths_of(spans_m) > IN_LINE_M]
