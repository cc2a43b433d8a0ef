"""The choice of the layers with walls: by their names, and by what their lines look like."""

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui.readers.plans.layer_names import Holds, held_by
from vlcgui.readers.plans.segments import groups_of, lengths_of, lines_of, tidied_m
from vlcgui.readers.plans.sketch import Sketch
from vlcgui.readers.plans.spacing import Spacing

THICKNESS_M = (0.035, 0.9)  # of a wall, from a glass partition to old masonry
_THICKEST_PARTITION_M = 0.33  # a deeper strip in a room is more likely a shelf
_SHORTEST_WALL_M = 1.9  # longer than most desks
_SHORTEST_PARTITION_M = 1.35  # a shorter strip may be a door's leaf
_MOSTLY = 0.5  # a share of a layer's length
_FEW = 0.2  # of the length of the best layer; named walls with less are not the building's
_TOUCHING_M = 0.03  # lines that are nearer than this were meant to meet
_ALONG_A_WALL_M = 0.45  # a line this near to a wall is its skirting, its footing or a radiator
_SMALLEST_ROOM_M = 2.4  # across; a smaller figure of single lines is furniture
_MARGIN = 0.01  # of its perimeter; a sheet's border keeps at least so far from the plan
_LARGEST_CORE = 0.12  # of a floor's area; a larger walled part is the building itself
_CLOSED = 0.75  # of a building's perimeter is wall; the rest may be windows and doors
_MOST_LINES = 20_000  # of one layer, that are tried for touching each other


def likely_walls(sketch: Sketch, unit_m: float) -> list[str]:
    """Return the shown layers that are named as walls or columns, or that look like walls."""
    solid = [name for name in sketch.shown if not sketch.layers[name].is_dashed]
    unknown = [name for name in solid if held_by(name) is Holds.UNKNOWN]
    spacings = {
        name: sketch.layers[name].spacing.scaled(unit_m)
        for name in solid
        if held_by(name) in (Holds.UNKNOWN, Holds.FILL, Holds.DOORS)
    }

    def length_m(names: list[str]) -> float:
        return float(lengths_of(sketch.segments_of(names)).sum()) * unit_m

    # These are the lengths of each layer's long, double lines, if it has mostly double ones.
    double_m = {
        name: length_m([name]) * _are_double(each, THICKNESS_M[1], _SHORTEST_WALL_M).mean()
        for name, each in spacings.items()
        if len(each.near) and _are_double(each, THICKNESS_M[1], 0).mean() >= _MOSTLY
    }
    walls = sketch.named_as(Holds.WALLS)
    inner = [name for name in double_m if not _is_a_frame(name, list(double_m), sketch)]
    best = max(inner, key=double_m.__getitem__, default=None)
    if best and length_m(walls) < _FEW * double_m[best] and _spans_the_plan(best, sketch):
        walls.append(best)
    if not walls:
        walls = [name for name in unknown if _has_a_room(sketch.layers[name].segments * unit_m)]
    walls_m = sketch.segments_of(walls) * unit_m
    maybe = (name for name in inner if held_by(name) is not Holds.DOORS)
    walls += [name for name in maybe if _are_partitions(spacings[name], walls_m)]
    # As a last resort, all layers are taken that may hold walls at all.
    walls = walls or sketch.named_as(Holds.UNKNOWN, Holds.FILL, Holds.GLASS) or sketch.shown
    chosen = {*walls, *sketch.named_as(Holds.COLUMNS)}
    return [name for name in sketch.shown if name in chosen and len(sketch.layers[name].segments)]


def _are_double(spacing: Spacing, thickest_m: float, shortest_m: float) -> Bools:
    """Return which of the samples are on one face of a wall, with the other face beside it."""
    lengths_m = lengths_of(spacing.segments)
    is_a_strip = spacing.is_parallel & (lengths_m >= np.maximum(shortest_m, 3 * spacing.near))
    # Tiles, steps and hatching have lines as near on both sides.
    is_alone = spacing.far > 1.5 * spacing.near
    return is_a_strip & is_alone & (spacing.near >= THICKNESS_M[0]) & (spacing.near <= thickest_m)


def _is_a_frame(name: str, others: list[str], sketch: Sketch) -> bool:
    """Return whether a layer is the sheet's border, which goes round another layer's building."""

    def hull_of(layer: str) -> shapely.Polygon:
        return shapely.multipoints(sketch.layers[layer].spacing.segments.reshape(-1, 2)).convex_hull

    hull = hull_of(name)
    inside = hull.buffer(-_MARGIN * hull.length)
    return any(
        inside.contains(hull_of(other))
        and hull_of(other).area > _LARGEST_CORE * hull.area
        and _outer_share(sketch.layers[other].spacing.segments, hull_of(other)) > _CLOSED
        for other in others
    )


def _outer_share(segments: Floats, hull: shapely.Polygon) -> float:
    """Return how much of a hull's perimeter the segments run along. Rows of shelves do little."""
    return (
        hull.exterior & shapely.multilinestrings(segments).buffer(1e-3 * hull.length)
    ).length / hull.length


def _spans_the_plan(name: str, sketch: Sketch) -> bool:
    """Return whether a layer reaches at least half as far as each other that may hold walls."""

    def reach_of(layer: str) -> float:
        points = sketch.layers[layer].segments.reshape(-1, 2).clip(*sketch.bounds)
        return float(np.ptp(points, axis=0).max()) if len(points) else 0

    return reach_of(name) >= max(map(reach_of, sketch.named_as(Holds.WALLS) or [name])) / 2


def _has_a_room(segments_m: Floats) -> bool:
    """Return whether single lines join up into a figure of a room's size. Axes only cross."""
    segments_m = tidied_m(segments_m)
    segments_m = segments_m[np.argsort(-lengths_of(segments_m))[:_MOST_LINES]]
    lines = lines_of(segments_m)
    ends = shapely.points(segments_m.reshape(-1, 2))
    end, line = shapely.STRtree(lines).query(ends, "dwithin", _TOUCHING_M)
    joined = np.unique(end[end // 2 != line] // 2)
    bounds_m = shapely.bounds(groups_of(lines[joined], _TOUCHING_M)[0]).reshape(-1, 4)
    return bool(((bounds_m[:, 2:] - bounds_m[:, :2]).max(axis=1) >= _SMALLEST_ROOM_M).any())


def _are_partitions(spacing: Spacing, walls_m: Floats) -> bool:
    """Return whether a layer's lines are mostly thin strips that start at walls and leave them."""
    if not len(walls_m):
        return False
    is_a_strip = _are_double(spacing, _THICKEST_PARTITION_M, _SHORTEST_PARTITION_M)
    strips_m = spacing.segments[is_a_strip]
    walls = shapely.STRtree(lines_of(walls_m))

    def are_near(shapes: Floats, reach_m: float) -> Bools:
        return np.isin(range(len(shapes)), walls.query(shapes, "dwithin", reach_m)[0])

    starts_at_one = are_near(shapely.multipoints(strips_m), _TOUCHING_M)
    runs_along_one = are_near(shapely.points(strips_m.mean(axis=1)), _ALONG_A_WALL_M)
    return (starts_at_one & ~runs_along_one).sum() >= _MOSTLY / 2 * len(is_a_strip)
