"""The chairs that are drawn at some desks, found by their size and made into seats."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.scenario.editing.seating.desks import DEVICE_INSET_M, SeatFields
from vlcgui.scenario.editing.seating.outlines import groups_of, lengths_m, sides_m
from vlcgui.scenario.seats import seat_fields

_SIZES_M = (0.3, 0.85)  # of a chair, along its longer axis
_THINNEST_M = 0.1  # what shows of a chair that is pushed in
_FARTHEST_M = 0.7  # from a desk's edge to the middle of its chair
_NEAREST_NEIGHBOUR_M = 0.35  # what is nearer belongs to the same chair
_STEP_M = 0.025  # lines are sampled as points so far apart; less is finer and slower


def seats_at_chairs(desks: Sequence[shapely.Polygon], segments_m: Floats) -> list[list[SeatFields]]:
    """Return each desk's seats. A chair belongs to the nearest desk, and faces its edge."""
    tops = shapely.STRtree(desks)
    seats: list[list[SeatFields]] = [[] for _ in desks]
    for chair in _chairs(tops, segments_m):
        for number in tops.query_nearest(chair, _FARTHEST_M, all_matches=False):
            inner = desks[number].buffer(-DEVICE_INSET_M, join_style="mitre")
            if not inner.is_empty:
                chair_m, device_m = (
                    complex(*at) for at in shapely.shortest_line(chair, inner).coords
                )
                azimuth_deg = round(math.degrees(cmath.phase(device_m - chair_m)))
                seats[number].append(seat_fields(device_m, azimuth_deg))
    return seats


def _chairs(tops: shapely.STRtree, segments_m: Floats) -> list[shapely.Point]:
    """Return the middles of the blots of ink that have a chair's size."""
    blots = sorted(_blots(tops, segments_m), key=lambda blot: -blot.area)
    middles = [blot.centroid for blot in blots if _could_be_a_chair(blot)]
    if not middles:
        return []
    one, other = shapely.STRtree(middles).query(middles, "dwithin", _NEAREST_NEIGHBOUR_M)
    repeated = set(one[one > other].tolist())
    return [middle for number, middle in enumerate(middles) if number not in repeated]


def _blots(tops: shapely.STRtree, segments_m: Floats) -> Iterator[shapely.Geometry]:
    """Yield the convex hull of each group of short lines that touch, beside the desks."""
    lines = shapely.linestrings(segments_m[lengths_m(segments_m) <= _SIZES_M[1]])
    near = lines[np.unique(tops.query(lines, "dwithin", _FARTHEST_M + _SIZES_M[1])[0])]
    ink_m = shapely.get_coordinates(shapely.segmentize(near, _STEP_M))
    ink_m = np.delete(ink_m, tops.query(shapely.points(ink_m), "dwithin", _STEP_M)[0], axis=0)
    if len(ink_m):
        groups = groups_of(ink_m, 1.5 * _STEP_M)
        order = groups.argsort()
        yield from shapely.convex_hull(shapely.multipoints(ink_m[order], indices=groups[order]))


def _could_be_a_chair(blot: shapely.Geometry) -> bool:
    if not blot.area:
        return False
    longer_m, shorter_m = map(abs, sides_m(blot))
    return _SIZES_M[0] <= longer_m <= _SIZES_M[1] and shorter_m >= _THINNEST_M
