"""The region that each cluster takes up in the room."""

import functools
from collections import defaultdict
from collections.abc import Iterator

import shapely

from vlcgui.drawing.colours import Theme, cluster_style
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Line, Shape
from vlcgui.scenario.layouts import Point

CLUSTER = "cluster"  # in place of a kind of device, in the key of an outline
_MOST_IN_A_BAND = 300  # links and devices; the time and memory of a band grow far faster
_HULL_TIGHTNESS = 0.25

Segment = tuple[Point, Point]


def cluster_regions(
    scene: Scene, theme: Theme, radius_px: float, px_per_m: float
) -> Iterator[Shape]:
    """A band around a cluster's links, which swallows few outsiders; a hull around a crowd."""
    margin_m = round(2.1 * radius_px / px_per_m, 3)
    for tag, segments in _segments_by_cluster(scene).items():
        colour, dashes = cluster_style(tag)
        is_crowd = len(segments) > _MOST_IN_A_BAND
        if scene.is_hurried and not is_crowd:  # broad links, at a tenth of a band's cost
            links = (ends for ends in segments if ends[0] != ends[1])
            yield from (
                Line(*ends, colour, 3.6 * radius_px, alpha=0.4, is_round=True) for ends in links
            )
        else:
            rings = _hull(segments, margin_m) if is_crowd else _band(tuple(segments), margin_m)
            tint = 0 if is_crowd else 0.2  # a hull covers most of the map
            yield Area(rings, colour, tint, colour, 1.8, dashes, theme.paper, (CLUSTER, str(tag)))


def _segments_by_cluster(scene: Scene) -> dict[int, list[Segment]]:
    """Its links, and a segment of no length for each device."""
    tags = scene.tags or {}
    segments: dict[int, list[Segment]] = defaultdict(list)
    for key, tag in tags.items():
        segments[tag].append((scene.points_m[key], scene.points_m[key]))
    for ap, ue in sorted(scene.pairs):
        start, end = scene.ap_keys[ap], scene.ue_keys[ue]
        if tags.get(start, -1) == tags.get(end, -2):
            segments[tags[start]].append((scene.points_m[start], scene.points_m[end]))
    return segments


@functools.lru_cache(maxsize=256)
def _band(segments: tuple[Segment, ...], margin_m: float) -> tuple[tuple[Point, ...], ...]:
    # Buffered as one shape, links that all cross each other would take gigabytes.
    strokes = shapely.buffer(shapely.linestrings(segments), margin_m, quad_segs=5)
    return rings_of(shapely.union_all(strokes))


def _hull(segments: list[Segment], margin_m: float) -> tuple[tuple[Point, ...], ...]:
    devices = shapely.multipoints([start for start, end in segments if start == end])
    return rings_of(shapely.concave_hull(devices, _HULL_TIGHTNESS).buffer(margin_m, quad_segs=5))
