"""The lamps on some layers of a drawing: its blocks and closed shapes of a luminaire's size."""

from collections.abc import Sequence

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.readers.plans.segments import groups_of, lines_of, tidied_m
from vlcgui.readers.plans.sketch import Sketch

_LARGEST_M = (1.3, 3.0)  # the sides of a luminaire; only a narrow one is longer
_ONE_LAMP_M = 0.1  # symbols that are this near to each other belong to one lamp
_TOUCHING_M = 0.005  # the loose lines of one lamp are nearer to each other than this


def lamps_in(
    sketch: Sketch, layers: Sequence[str], unit_m: float, floor: shapely.Polygon
) -> Floats:
    """Return the boxes of the lamps over a floor, in metres from the drawing's origin.

    A symbol that lies in another is a part of it. One that is too large for a lamp is a group.
    """
    symbols_m = sketch.symbols_of(layers) * unit_m
    corners_m = np.concatenate([symbols_m, (symbols_m * [[-1], [1], [1]]).sum(1)[:, None]], axis=1)
    boxes = shapely.convex_hull(shapely.multipoints(corners_m))
    boxes = _lamp_sized(boxes[shapely.intersects(boxes, floor)])
    loose = _loose_figures(sketch.segments_of(layers) * unit_m, boxes, floor)
    boxes = np.append(boxes, _lamp_sized(loose))
    boxes = boxes[np.argsort(-shapely.length(boxes), kind="stable")]
    middles = shapely.centroid(boxes)
    tree = shapely.STRtree(middles)
    is_a_part = np.zeros(len(boxes), bool)
    for number, (box, middle) in enumerate(zip(boxes, middles, strict=True)):
        if not is_a_part[number]:
            parts = np.append(
                tree.query(box, "intersects"), tree.query(middle, "dwithin", _ONE_LAMP_M)
            )
            is_a_part[parts[parts > number]] = True
    return boxes[~is_a_part & shapely.within(middles, floor)]


def sides_m(boxes: Floats) -> Floats:
    """Return the long and the short side [box, 2] of rectangles, from perimeter and area."""
    mean_m = shapely.length(boxes) / 4
    apart_m = np.sqrt(np.maximum(mean_m**2 - shapely.area(boxes), 0))
    return np.stack([mean_m + apart_m, mean_m - apart_m], axis=1)


def _lamp_sized(boxes: Floats) -> Floats:
    """Return the boxes that one luminaire could fill. A long one must not hold others."""
    long_m, short_m = sides_m(boxes).T
    is_narrow = short_m <= _LARGEST_M[0]
    outer, inner = shapely.STRtree(shapely.centroid(boxes)).query(boxes, "contains")
    holds_others = np.isin(range(len(boxes)), outer[long_m[inner] < long_m[outer] / 2])
    return boxes[(long_m <= _LARGEST_M[1]) & is_narrow | is_narrow & ~holds_others]


def _loose_figures(segments_m: Floats, boxes: Floats, floor: shapely.Polygon) -> Floats:
    """Return the boxes of the closed figures that loose lines make, as an exploded lamp does."""
    lines = lines_of(tidied_m(segments_m))
    lines = lines[shapely.intersects(lines, floor)]
    middles = shapely.centroid(lines)
    lines = np.delete(lines, shapely.STRtree(boxes).query(middles, "dwithin", _TOUCHING_M)[0])
    groups = groups_of(lines, _TOUCHING_M)[0]
    hulls = shapely.convex_hull(groups)
    is_closed = (shapely.area(hulls) > 0) & (shapely.length(groups) > 0.99 * shapely.length(hulls))
    return shapely.oriented_envelope(hulls[is_closed])
