"""The gaps that windows leave in a drawing's walls, and the bridges that close them.

Windows are often wider than any door. Segments are arrays [segment, 2 ends, 2 axes].
"""

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint

_NARROWEST_M = 1.4  # a narrower gap is closed anyway, as a doorway
_WIDEST_BARE_M = 2.5  # a wider gap with nothing drawn in it is an opening
_WIDEST_GLAZED_M = 8.0  # more would close longer glass fronts, and risk false bridges
_IN_LINE_M = 0.03  # how far beside a wall's line its continuation may start
_PARALLEL = 0.999  # the cosine of 2.5°
_CLEAR_OF_THE_ENDS_M = 0.05  # more than _IN_LINE_M, so that a bridge's own walls do not chunk it
_FRAME_OVERLAP_M = 0.3  # how far a window's lines may reach past its gap
_GLAZING_SAMPLES = 50  # measure the glazed share to 2%
_ENDS_PER_CHUNK = 2000  # between two checkpoints
_WALL_THICKNESS_M = 0.3  # the glass is drawn within so much of the wall's face
_GLAZED_SHARE = 0.8  # of a gap's length; frames and mullions may take the rest
_SHORTEST_PIER_M = 0.1  # shorter lines are details, such as jambs


def window_bridges(walls_m: Floats, others_m: Floats) -> tuple[Floats, Floats]:
    """Return the glazed and the bare bridges, from where a wall ends to where it goes on in line.

    A bridge is glazed if lines of the other layers fill it. Of the bare ones, only the narrow are
    returned.
    """
    walls_m = walls_m[_lengths_m(walls_m) >= _SHORTEST_PIER_M]
    others_m = others_m[_lengths_m(others_m) >= _SHORTEST_PIER_M]
    if not len(walls_m):
        return walls_m, walls_m
    walls = shapely.STRtree(_lines(walls_m))
    others = shapely.STRtree(_lines(others_m))
    bridges_m = _gaps_m(np.concatenate([walls_m, walls_m[:, ::-1]]))
    inner_m = bridges_m + _CLEAR_OF_THE_ENDS_M * _directions(bridges_m)[:, None] * [[1], [-1]]
    blocked = walls.query(_lines(inner_m), "dwithin", _IN_LINE_M)[0]
    bridges_m = np.delete(bridges_m, blocked, axis=0)
    is_glazed = np.zeros(len(bridges_m), bool)
    for number, bridge_m in enumerate(bridges_m):
        checkpoint()
        near = others.query(shapely.LineString(bridge_m), "dwithin", _WALL_THICKNESS_M)
        is_glazed[number] = len(near) and _is_glazed(bridge_m, others_m[near])
    return bridges_m[is_glazed], bridges_m[~is_glazed & (_lengths_m(bridges_m) <= _WIDEST_BARE_M)]


def _gaps_m(arrows_m: Floats) -> Floats:
    """Return the gaps between the tips of directed segments that point at each other."""
    tips_m = arrows_m[:, 1]
    directions = _directions(arrows_m)
    tree = shapely.STRtree(shapely.points(tips_m))
    gaps_m = []
    for start in range(0, len(tips_m), _ENDS_PER_CHUNK):
        checkpoint()
        chunk = slice(start, start + _ENDS_PER_CHUNK)
        reaches_m = directions[chunk, None] * [[_NARROWEST_M], [_WIDEST_GLAZED_M]]
        one, other = tree.query(_lines(tips_m[chunk, None] + reaches_m), "dwithin", _IN_LINE_M)
        one += start
        faces = ((directions[one] * directions[other]).sum(axis=1) < -_PARALLEL) & (one < other)
        gaps_m.append(np.stack([tips_m[one[faces]], tips_m[other[faces]]], axis=1))
    return np.concatenate(gaps_m)


def _is_glazed(bridge_m: Floats, near_m: Floats) -> bool:
    """Return whether the nearby lines that are parallel to a bridge cover most of its length."""
    direction = _directions(bridge_m[None])[0]
    length_m = _lengths_m(bridge_m[None])[0]
    along_m = (near_m[abs(_directions(near_m) @ direction) > _PARALLEL] - bridge_m[0]) @ direction
    # A line that runs on along the wall is a dimension, a footing or a joint of the floor.
    is_in_the_gap = abs(along_m - length_m / 2) < length_m / 2 + _FRAME_OVERLAP_M
    along_m = np.sort(along_m[is_in_the_gap.all(axis=1)])
    samples_m = np.linspace(0, length_m, _GLAZING_SAMPLES)
    is_filled = ((along_m[:, :1] <= samples_m) & (samples_m <= along_m[:, 1:])).any(axis=0)
    return bool(is_filled.mean() >= _GLAZED_SHARE)


def _lines(segments_m: Floats) -> Floats:
    return shapely.linestrings(segments_m) if len(segments_m) else np.empty(0, object)


def _lengths_m(segments_m: Floats) -> Floats:
    return np.hypot(*(segments_m[:, 1] - segments_m[:, 0]).T)


def _directions(segments_m: Floats) -> Floats:
    return (segments_m[:, 1] - segments_m[:, 0]) / _lengths_m(segments_m)[:, None]
