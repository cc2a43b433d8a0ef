"""A drawing's lines in metres, sorted by the part that they play in closing a room."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.readers.plans.layer_names import Holds
from vlcgui.readers.plans.segments import (
    NO_SEGMENTS,
    lengths_of,
    lines_of,
    seen_along,
    tidied_m,
    within,
)
from vlcgui.readers.plans.sketch import Sketch

LEAVES_M = (0.55, 2.0)  # the widths of door leaves, up to those of a workshop's gate
_AT_THE_HINGE_M = 0.12  # a door's leaf, or its jamb, ends so near to the centre of its swing
_LEAF_M = 0.07  # the thickness of a door's leaf
_ON_THE_ARC_M = 0.003  # allows for rounding


class Plan(NamedTuple):
    """The lines that close rooms, and those that tell what fills a gap between them."""

    walls_m: Floats
    others_m: Floats = NO_SEGMENTS  # of layers whose names tell nothing
    glass_m: Floats = NO_SEGMENTS
    doors_m: Floats = NO_SEGMENTS
    swings_m: Floats = np.empty((0, 3, 2))  # [door, 3, 2]: its hinge, and the ends of its arc

    def around(self, middle_m: Floats, reach_m: float) -> "Plan":
        """Return the part within reach, without the doors that are drawn among walls or glass."""
        *near_m, swings_m = (within(each, middle_m, reach_m) for each in self)
        walls_m, others_m, glass_m, doors_m = map(tidied_m, near_m)
        walls_m = _without_doors(walls_m, swings_m)
        return Plan(walls_m, others_m, _without_doors(glass_m, swings_m), doors_m, swings_m)


def plan_of(sketch: Sketch, wall_layers: Sequence[str], unit_m: float) -> Plan:
    def lines_m(*kinds: Holds) -> Floats:
        names = (name for name in sketch.named_as(*kinds) if name not in wall_layers)
        return sketch.segments_of(n for n in names if not sketch.layers[n].is_dashed) * unit_m

    with_doors = sketch.named_as(Holds.DOORS, Holds.GLASS, Holds.UNKNOWN)
    swings_m = sketch.swings_of(dict.fromkeys([*wall_layers, *with_doors])) * unit_m
    radii_m = np.linalg.norm(swings_m[:, 1:] - swings_m[:, :1], axis=2)
    return Plan(
        walls_m=sketch.segments_of(wall_layers) * unit_m,
        others_m=lines_m(Holds.UNKNOWN),
        glass_m=lines_m(Holds.GLASS),
        doors_m=lines_m(Holds.DOORS),
        swings_m=swings_m[((radii_m >= LEAVES_M[0]) & (radii_m <= LEAVES_M[1])).all(axis=1)],
    )


def _without_doors(segments_m: Floats, swings_m: Floats) -> Floats:
    """Return the segments without the arcs and the leaves of doors, which would cut into a room.

    An arc with no line's end at its centre is a wall's round corner, and stays.
    """
    hinges = shapely.points(swings_m[:, 0])
    ends = shapely.STRtree(shapely.multipoints(segments_m))
    swings_m = swings_m[np.unique(ends.query(hinges, "dwithin", _AT_THE_HINGE_M)[0])]
    sectors = shapely.multipoints(swings_m).reshape(-1)
    reaches = shapely.buffer(shapely.convex_hull(sectors), 0.3 * lengths_of(swings_m))
    door, line = shapely.STRtree(lines_of(segments_m)).query(reaches, "contains")
    radii_m = lengths_of(swings_m)[door, None]
    from_the_hinge_m = np.linalg.norm(segments_m[line] - swings_m[door, :1], axis=2)
    is_of_a_door = (abs(from_the_hinge_m - radii_m) < _ON_THE_ARC_M).all(axis=1)
    for end in (1, 2):
        ahead_m, left_m = seen_along(swings_m[door][:, [0, end]], segments_m[line])
        is_at_an_end = np.minimum(abs(ahead_m), abs(ahead_m - radii_m)) < _LEAF_M
        is_of_a_door |= ((abs(left_m) < _LEAF_M) & is_at_an_end).all(axis=1)
    return np.delete(segments_m, line[is_of_a_door], axis=0)
