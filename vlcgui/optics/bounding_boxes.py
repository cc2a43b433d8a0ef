"""A bounding volume hierarchy: boxes within boxes, so that a ray tries only the prisms near it.

The boxes are listed depth first. A ray that meets a box goes on to the next in the list, and one
that misses it jumps past all that it holds.
"""

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints, Records, Row, row_of

BOX = np.dtype(
    [
        ("low_m", float, 3),
        ("high_m", float, 3),
        ("prism", np.int64),  # NONE if it holds other boxes
        ("boxes_inside", np.int64),
    ]
)
_MARGIN_M = 1e-4  # more than any skin, and than rounding
_MOST_UNDIVIDED = 4  # prisms in one box; trying each costs less than trying boxes between


def box_hierarchy(low_m: Floats, high_m: Floats, is_wall: Bools) -> Records:
    """Return the boxes for prisms that lie between those corners [prism, 3].

    Walls come first: they end each ray, so that it tries nothing in the next wing of the room.
    """
    low_m = low_m - _MARGIN_M
    high_m = high_m + _MARGIN_M
    walls = _boxes_within(low_m, high_m, np.flatnonzero(is_wall))
    obstacles = _enclosed(low_m, high_m, np.flatnonzero(~is_wall))
    return np.array(walls + obstacles, BOX)


def _enclosed(low_m: Floats, high_m: Floats, prisms: Ints) -> list[Row]:
    """Return one box around those prisms, followed by the boxes within it."""
    inside = _boxes_within(low_m, high_m, prisms)
    if len(inside) < 2:
        return inside
    around = row_of(
        BOX,
        low_m=low_m[prisms].min(axis=0),
        high_m=high_m[prisms].max(axis=0),
        prism=NONE,
        boxes_inside=len(inside),
    )
    return [around, *inside]


def _boxes_within(low_m: Floats, high_m: Floats, prisms: Ints) -> list[Row]:
    """Return a box for each of a few prisms, or else the hierarchies of two groups of them."""
    if len(prisms) <= _MOST_UNDIVIDED:
        return [
            row_of(BOX, low_m=low_m[n], high_m=high_m[n], prism=n, boxes_inside=0) for n in prisms
        ]
    first, second = _best_split(low_m, high_m, prisms)
    return _enclosed(low_m, high_m, first) + _enclosed(low_m, high_m, second)


def _best_split(low_m: Floats, high_m: Floats, prisms: Ints) -> tuple[Ints, Ints]:
    """Return two groups by the surface area heuristic: rays meet a box as often as it is large."""
    by_axis = prisms[np.argsort(low_m[prisms] + high_m[prisms], axis=0, kind="stable")]
    before = _growing_costs(low_m[by_axis], high_m[by_axis])
    after = _growing_costs(low_m[by_axis[::-1]], high_m[by_axis[::-1]])[::-1]
    fewest = 1 + len(prisms) // 8  # in a group, which keeps the hierarchy shallow
    costs = before[fewest - 1 : -fewest] + after[fewest : len(prisms) - fewest + 1]
    place, axis = np.unravel_index(costs.argmin(), costs.shape)
    return by_axis[: fewest + place, axis], by_axis[fewest + place :, axis]


def _growing_costs(low_m: Floats, high_m: Floats) -> Floats:
    """Return n times the area of the box around the first n, for corners [prism, order, 3]."""
    size_m = np.maximum.accumulate(high_m) - np.minimum.accumulate(low_m)
    area_m2 = (size_m * size_m[..., [1, 2, 0]]).sum(axis=2)
    return np.asarray(area_m2 * np.arange(1, len(size_m) + 1)[:, None])
