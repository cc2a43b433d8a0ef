"""Closes the gaps that windows leave in a drawing's walls, which are often wider than any door."""

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint

_NARROWEST_M = 1.4
_WIDEST_BARE_M = 2.5
_WIDEST_GLAZED_M = 8.0
_IN_LINE_M, _PARALLEL = 0.03, 0.999  # the cosine of 2.5°
_WALL_THICKNESS_M = 0.3
_GLAZED_SHARE = 0.8
_SHORTEST_PIER_M = 0.1


def window_bridges(walls_m: Floats, others_m: Floats) -> tuple[Floats, Floats]:
    """[bridge, 2, 2]: from where a wall ends to where it goes on in the same line.

    First those that lines of the other layers fill, and then the narrow ones that are bare.
    """
    walls_m = walls_m[_lengths_m(walls_m) >= _SHORTEST_PIER_M]
    others_m = others_m[_lengths_m(others_m) >= _SHORTEST_PIER_M]
    if not len(walls_m):
        return walls_m, walls_m
    walls, others = (shapely.STRtree(_lines(each)) for each in (walls_m, others_m))
    bridges_m = _gaps_m(np.concatenate([walls_m, walls_m[:, ::-1]]))
    inner_m = bridges_m + 0.05 * _directions(bridges_m)[:, None] * [[1], [-1]]
    blocked = walls.query(_lines(inner_m), "dwithin", _IN_LINE_M)[0]
    bridges_m = np.delete(bridges_m, blocked, axis=0)
    is_glazed = np.zeros(len(bridges_m), bool)
    for number, bridge_m in enumerate(bridges_m):
        checkpoint()
        near = others.query(shapely.LineString(bridge_m), "dwithin", _WALL_THICKNESS_M)
        is_glazed[number] = len(near) and _is_glazed(bridge_m, others_m[near])
    return bridges_m[is_glazed], bridges_m[~is_glazed & (_lengths_m(bridges_m) <= _WIDEST_BARE_M)]


def _gaps_m(arrows_m: Floats) -> Floats:
    """Between the tips of those that point at each other."""
    tips_m = arrows_m[:, 1]
    directions = _directions(arrows_m)
    tree = shapely.STRtree(shapely.points(tips_m))
    gaps_m = []
    for start in range(0, len(tips_m), 2000):
        checkpoint()
        block = slice(start, start + 2000)
        reaches_m = directions[block, None] * [[_NARROWEST_M], [_WIDEST_GLAZED_M]]
        one, other = tree.query(_lines(tips_m[block, None] + reaches_m), "dwithin", _IN_LINE_M)
        one += start
        faces = ((directions[one] * directions[other]).sum(axis=1) < -_PARALLEL) & (one < other)
        gaps_m.append(np.stack([tips_m[one[faces]], tips_m[other[faces]]], axis=1))
    return np.concatenate(gaps_m)


def _is_glazed(bridge_m: Floats, near_m: Floats) -> bool:
    direction = _directions(bridge_m[None])[0]
    length_m = _lengths_m(bridge_m[None])[0]
    along_m = (near_m[abs(_directions(near_m) @ direction) > _PARALLEL] - bridge_m[0]) @ direction
    # A line that runs on along the wall is a dimension, a footing or a joint of the floor.
    along_m = np.sort(along_m[(abs(along_m - length_m / 2) < length_m / 2 + 0.3).all(axis=1)])
    samples_m = np.linspace(0, length_m, 50)
    is_filled = ((along_m[:, :1] <= samples_m) & (samples_m <= along_m[:, 1:])).any(axis=0)
    return bool(is_filled.mean() >= _GLAZED_SHARE)


def _lines(segments_m: Floats) -> Floats:
    return shapely.linestrings(segments_m) if len(segments_m) else np.empty(0, object)


def _lengths_m(segments_m: Floats) -> Floats:
    return np.hypot(*(segments_m[:, 1] - segments_m[:, 0]).T)


def _directions(segments_m: Floats) -> Floats:
    return (segments_m[:, 1] - segments_m[:, 0]) / _lengths_m(segments_m)[:, None]
