"""Plain geometry on segments, which are arrays [segment, 2 ends, 2 axes]."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from vlcgui._arrays import Floats, Ints

NO_SEGMENTS = np.empty((0, 2, 2))
PARALLEL = 0.999  # the cosine of 2.5°

Lines = NDArray[Any]  # of shapely.LineString


def lengths_of(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def directions_of(segments: Floats) -> Floats:
    return (segments[:, 1] - segments[:, 0]) / lengths_of(segments)[:, None]


def lines_of(segments: Floats) -> Lines:
    return shapely.linestrings(segments) if len(segments) else np.empty(0, object)


def tidied_m(segments_m: Floats) -> Floats:
    """Return the segments to a tenth of a millimetre, without repeats or those of no length."""
    segments_m = np.unique(segments_m.round(4), axis=0)
    return segments_m[(segments_m[:, 0] != segments_m[:, 1]).any(axis=1)]


def within(shapes: Floats, middle: Floats, reach: float) -> Floats:
    """Return the shapes [shape, point, 2] whose boxes meet the square of that reach."""
    is_near = (shapes.min(axis=1) <= middle + reach) & (shapes.max(axis=1) >= middle - reach)
    return shapes[is_near.all(axis=1)]


def seen_along(arrows: Floats, segments: Floats) -> tuple[Floats, Floats]:
    """Return how far ahead of its arrow's start each end of a segment is, and how far to the left.

    There is one arrow for each segment, or one for all. Both results are [segment, end].
    """
    direction = directions_of(arrows)[:, None]
    offset = segments - arrows[:, :1]
    left = direction[..., 0] * offset[..., 1] - direction[..., 1] * offset[..., 0]
    return (offset * direction).sum(axis=2), left


def groups_of(lines: Lines, touching: float) -> tuple[Lines, Ints]:
    """Return the groups of lines that touch each other, and the number of each line's group."""
    if not len(lines):
        return lines, np.empty(0, np.int64)
    one, other = shapely.STRtree(lines).query(lines, "dwithin", touching)
    # SciPy would do this too, but its import takes a tenth of a whole drawing's time.
    roots = np.arange(len(lines))
    while (roots[one] != roots[other]).any():
        np.minimum.at(roots, roots[one], roots[other])
        while (roots != roots[roots]).any():
            roots = roots[roots]
    labels = np.unique(roots, return_inverse=True)[1]
    order = np.argsort(labels, kind="stable")
    return shapely.multilinestrings(lines[order], indices=labels[order]), labels
