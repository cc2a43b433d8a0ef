"""Pillars, and the rows of slender ones that hold a glass front."""

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.readers.plans.rooms.spans import free_ahead_m
from vlcgui.readers.plans.segments import (
    NO_SEGMENTS,
    Lines,
    directions_of,
    groups_of,
    lengths_of,
    lines_of,
)

_TOUCHING_M = 0.01  # lines that are nearer than this were meant to meet
_LARGEST_PILLAR_M = 1.5  # across; a larger closed shape is treated as walls
_CLOSED_SHARE = 0.95  # of its hull's perimeter, that the lines of a closed shape add up to
_LARGEST_POST_M2 = 0.04  # such as 0.2 × 0.2 m; a larger one carries the floor above
_WIDEST_PANE_M = 2.6  # between two posts of a glass front
_IN_A_ROW = 0.93  # the cosine of 21°, by which a curved front may turn at a post
_NEIGHBOURS = 2  # the nearest ones, to which a pillar is joined


def islands(lines: Lines) -> tuple[list[shapely.Polygon], Bools]:
    """Return the small closed shapes that touch nothing else, and which lines are theirs."""
    checkpoint()
    groups, labels = groups_of(lines, _TOUCHING_M)
    bounds_m = shapely.bounds(groups).reshape(-1, 4)
    hulls = shapely.convex_hull(groups)
    is_small = (bounds_m[:, 2:] - bounds_m[:, :2]).max(axis=1) <= _LARGEST_PILLAR_M
    is_small &= shapely.area(hulls) > 0
    is_small &= shapely.length(groups) >= _CLOSED_SHARE * shapely.length(hulls)
    return list(hulls[is_small]), is_small[labels]


def spans_of_rows(lines_m: Floats, widest_m: float) -> tuple[Floats, Bools]:
    """Return the spans from pillar to pillar and on to the walls, along both sides of each row.

    The second result says which are in a row of at least three posts.
    """
    lines = lines_of(lines_m)
    found, is_of_a_pillar = islands(lines)
    pillars = np.array(found, object)
    pairs = _neighbours(pillars, widest_m)
    if not len(pairs):
        return NO_SEGMENTS, np.empty(0, bool)
    links_m = shapely.get_coordinates(shapely.centroid(pillars))[pairs]
    is_post = shapely.area(pillars) <= _LARGEST_POST_M2
    of_posts = is_post[pairs].all(axis=1) & (lengths_of(links_m) <= _WIDEST_PANE_M)
    goes_on = _goes_on(pairs, links_m, np.ones(len(pairs), bool))
    is_a_front = _goes_on(pairs, links_m, of_posts).sum(axis=1) > 0
    sides_m = np.array(
        [_sides(pillars[pair], each) for pair, each in zip(pairs, links_m, strict=True)]
    )
    walls_m = lines_m[~is_of_a_pillar]
    walls = shapely.STRtree(lines[~is_of_a_pillar])
    is_clear = np.ones(len(pairs), bool)
    is_clear[walls.query(lines_of(links_m), "intersects")[0]] = False
    spans_m = [sides_m[is_clear].reshape(-1, 2, 2)]
    are_fronts = [is_a_front[is_clear].repeat(2)]
    for end, arrows_m in enumerate((sides_m[:, :, ::-1], sides_m)):
        is_last = is_clear & ~goes_on[:, end]
        last_m = arrows_m[is_last].reshape(-1, 2, 2)
        widths_m = free_ahead_m(last_m, walls_m, walls, widest_m)
        meets = (widths_m > 0) & (widths_m < np.inf)
        ahead_m = directions_of(last_m[meets])[:, None] * widths_m[meets, None, None] * [[0], [1]]
        spans_m.append(last_m[meets, 1:] + ahead_m)
        are_fronts.append((is_a_front[is_last].repeat(2) & (widths_m <= _WIDEST_PANE_M))[meets])
    return np.concatenate(spans_m), np.concatenate(are_fronts)


def _neighbours(pillars: Lines, widest_m: float) -> Floats:
    """Return the pairs [pair, 2] of pillars of which one is among the other's nearest."""
    middles = shapely.centroid(pillars)
    one, other = shapely.STRtree(middles).query(middles, "dwithin", widest_m)
    order = np.lexsort((shapely.distance(middles[one], middles[other]), one))
    rank = np.arange(len(one)) - np.searchsorted(one[order], one[order])
    pairs = np.stack([one, other], axis=1)[order][(rank > 0) & (rank <= _NEIGHBOURS)]
    pairs = np.unique(np.sort(pairs), axis=0)
    links = shapely.shortest_line(middles[pairs[:, 0]], middles[pairs[:, 1]])
    link, pillar = shapely.STRtree(pillars).query(links, "dwithin", 0.15 * shapely.length(links))
    skips_one = link[(pillar != pairs[link].T).all(axis=0)]
    is_short = shapely.length(links) <= _TOUCHING_M
    return np.delete(pairs, np.append(skips_one, np.flatnonzero(is_short)), axis=0)


def _goes_on(pairs: Floats, links_m: Floats, counts: Bools) -> Bools:
    """Return whether another link that counts continues each one that does, at [link, end]."""
    outwards = directions_of(links_m)[:, None] * [[-1], [1]]
    goes_on = np.zeros(pairs.shape, bool)
    for pillar in np.unique(pairs[counts]):
        at_it = (pairs == pillar) & counts[:, None]
        goes_on[at_it] = (outwards[at_it] @ outwards[at_it].T < -_IN_A_ROW).any(axis=1)
    return goes_on


def _sides(pair: Lines, link_m: Floats) -> Floats:
    """Return the two segments that touch both pillars, on the left and on the right of them."""
    along = directions_of(link_m[None])[0]
    left = np.array([-along[1], along[0]])
    sides_m = np.empty((2, 2, 2))
    for end, pillar in enumerate(pair):
        beside_m = (shapely.get_coordinates(pillar) - link_m[end]) @ left
        sides_m[:, end] = link_m[end] + np.outer([beside_m.max(), beside_m.min()], left)
    return sides_m
