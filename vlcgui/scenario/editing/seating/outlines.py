"""The outline of a desk among a drawing's lines, and all that are drawn like it.

A scenario keeps no blocks or layers, only segments. So outlines are the cycles that segments close,
and two are alike if their sides, area and perimeter agree, however they are turned or mirrored.
"""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.layouts import Point

_WIDTHS_M = (0.58, 6.0)  # a chair is narrower
_DEPTHS_M = (0.38, 2.05)  # from a narrow school desk to a large meeting table
_LEAST_FILL = 0.45  # of the box around it; an L-shaped desk fills more
_GAP_M = 0.008  # ends that are nearer than this were meant to meet
_DOOR_LEAF_M = 0.07  # its thickness, at most
_SAME_SIZE_M = 0.02  # sides that differ by less are taken as equal
_SAME_SHARE = 0.04  # of the area and of the perimeter


def outlines_at(segments_m: Floats, point_m: Point) -> list[shapely.Polygon]:
    """Return the outlines around the point that could be desks, from the smallest on."""
    near_m = segments_within(segments_m, shapely.Point(point_m), _WIDTHS_M[1])
    for find in (_cycles, _cells):
        outlines = find(near_m)
        around = outlines[shapely.dwithin(outlines, shapely.Point(point_m), _SAME_SIZE_M)]
        if desks := [outline for outline in around if _could_be_a_desk(outline)]:
            return sorted(desks, key=lambda outline: outline.area)
    return []


def outlines_like(model: shapely.Polygon, segments_m: Floats) -> list[shapely.Polygon]:
    """Return the model, and then the outlines that are like it. None overlaps another."""
    outlines = np.concatenate([[model], _cycles(segments_m), _cells(segments_m)])
    is_alike = np.isclose(shapely.area(outlines), model.area, rtol=_SAME_SHARE)
    is_alike &= np.isclose(shapely.length(outlines), model.length, rtol=_SAME_SHARE)
    size_m = np.abs(sides_m(model))
    alike = [
        outline
        for outline in outlines[is_alike]
        if np.allclose(np.abs(sides_m(outline)), size_m, rtol=0, atol=_SAME_SIZE_M)
    ]
    cores = shapely.buffer(alike, -_SAME_SIZE_M)
    one, other = shapely.STRtree(cores).query(cores, "intersects")
    repeated = set(one[one > other].tolist())
    return [outline for number, outline in enumerate(alike) if number not in repeated]


def sides_m(outline: shapely.Polygon) -> tuple[complex, complex]:
    """Return the longer and the shorter side of the smallest box around it, as x + y · j."""
    corners_m = shapely.get_coordinates(shapely.oriented_envelope(outline)) @ np.array([1, 1j])
    shorter_m, longer_m = sorted(np.diff(corners_m[:3]).tolist(), key=abs)
    return longer_m, shorter_m


def segments_within(segments_m: Floats, shape: shapely.Geometry, margin_m: float) -> Floats:
    """Return the segments whose boxes come within the margin of the shape's box."""
    low_m, high_m = np.reshape(shape.bounds, (2, 2))
    is_near = segments_m.max(axis=1) >= low_m - margin_m
    is_near &= segments_m.min(axis=1) <= high_m + margin_m
    return segments_m[is_near.all(axis=1)]


def lengths_m(segments_m: Floats) -> Floats:
    return np.linalg.norm(segments_m[:, 1] - segments_m[:, 0], axis=1)


def groups_of(points_m: Floats, reach_m: float) -> Ints:
    """Return a group's number for each point. Points within reach of each other share one."""
    one, other = KDTree(points_m).query_pairs(reach_m, output_type="ndarray").T
    graph = coo_array((np.ones(len(one), bool), (one, other)), shape=(len(points_m),) * 2)
    return connected_components(graph, directed=False)[1]


def _could_be_a_desk(outline: shapely.Polygon) -> bool:
    width_m, depth_m = map(abs, sides_m(outline))
    return (
        _WIDTHS_M[0] <= width_m <= _WIDTHS_M[1]
        and _DEPTHS_M[0] <= depth_m <= _DEPTHS_M[1]
        and outline.area >= _LEAST_FILL * width_m * depth_m
        and not _is_a_door(outline)
    )


def _is_a_door(outline: shapely.Polygon) -> bool:
    """Return whether it is a door's swing, whose other corners are equally far from its hinge."""
    corners_m = shapely.get_coordinates(outline.simplify(_GAP_M / 4))[:-1]
    away_m = np.sort(cdist(corners_m, corners_m), axis=1)[:, 1:]
    return len(corners_m) > 4 and bool(np.ptp(away_m, axis=1).min() < _DOOR_LEAF_M)


def _cycles(segments_m: Floats) -> NDArray[np.object_]:
    """Return the outlines that segments close end to end. A chair that crosses one is ignored."""
    if not len(segments_m):
        return np.empty(0, object)
    ends_m = segments_m.reshape(-1, 2)
    corner_of_end = groups_of(ends_m, _GAP_M)
    corners_m = ends_m[np.unique(corner_of_end, return_index=True)[1]]
    edges = np.unique(np.sort(corner_of_end.reshape(-1, 2), axis=1), axis=0)
    return _enclosed_by(shapely.linestrings(corners_m[edges[edges[:, 0] != edges[:, 1]]]))


def _cells(segments_m: Floats) -> NDArray[np.object_]:
    """Return the rectangles between long lines, as where desks share a line, or lines overshoot."""
    long_m = segments_m[lengths_m(segments_m) >= _DEPTHS_M[0]]
    stretch_m = (long_m - long_m[:, ::-1]) * (_GAP_M / lengths_m(long_m))[:, None, None]
    noded = shapely.union_all(shapely.linestrings(long_m + stretch_m))
    cells = _enclosed_by(shapely.get_parts(noded))
    boxes_m2 = shapely.area(shapely.oriented_envelope(cells))
    return cells[shapely.area(cells) >= (1 - _SAME_SHARE) * boxes_m2]


def _enclosed_by(lines: NDArray[np.object_]) -> NDArray[np.object_]:
    """Return the faces without their holes, which are what lies on a desk."""
    faces = shapely.get_parts(shapely.polygonize(lines))
    return shapely.polygons(shapely.get_exterior_ring(faces)) if len(faces) else faces
