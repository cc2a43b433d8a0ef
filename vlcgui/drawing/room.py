"""The room from above: its walls, clusters, links and devices."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator

import shapely

from vlcgui.drawing.colours import Theme, cluster_style
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Drawing, Label, Line, Shape, rectangle, shortened
from vlcgui.scenario.layouts import Point
from vlcgui.schemes.story import Stage

_QUIET_LINK = "#9AA0A8"  # shows on both ends of the map's scale, and on both themes
_LEAST_PX_FOR_NAMES = 42  # the typical distance between devices


def room_drawing(scene: Scene, theme: Theme, px_per_m: float) -> Drawing:
    room = scene.scenario.room
    spacing_px = px_per_m * math.sqrt(room.width_m * room.depth_m / max(1, len(scene.points_m)))
    radius = round(min(8, max(3, spacing_px / 9)) * 2) / 2
    shapes: list[Shape] = [
        Area(rectangle(0, 0, room.width_m, room.depth_m), edge=theme.ink, width=2),
        *_outlines(scene, theme, round(2.1 * radius / px_per_m, 3)),
        *_links(scene, theme),
    ]
    if spacing_px >= _LEAST_PX_FOR_NAMES:
        size = 11 if spacing_px > 70 else 9
        for key, at in scene.points_m.items():
            offset = (0, (radius + size * 0.75) * (-1 if key[0] == "aps" else 1))
            shapes.append(
                Label(at, shortened(key[1], 14), theme.ink, size, offset, halo=theme.paper)
            )
    shapes += [scene.marker(key, at, radius, theme) for key, at in scene.points_m.items()]
    return Drawing(room.width_m, room.depth_m, shapes)


def _links(scene: Scene, theme: Theme) -> Iterator[Line]:
    for pair in sorted(scene.links, key=scene.pairs.__contains__):
        ends = scene.ap_keys[pair[0]], scene.ue_keys[pair[1]]
        start, end = (scene.points_m[key] for key in ends)
        if pair in scene.pairs or pair in scene.new_pairs:
            style = scene.style_of(ends[0])
            width = 3.2 if pair in scene.new_pairs else 1.8
            colour = style[0] if style else theme.ink
            yield Line(start, end, colour, width, casing=theme.paper, ends=ends)
        else:
            is_subject = scene.stage == Stage.LINKS
            yield Line(
                start, end, theme.ink if is_subject else _QUIET_LINK, 1, alpha=0.75, ends=ends
            )


def _outlines(scene: Scene, theme: Theme, margin_m: float) -> Iterator[Area]:
    """A band around each cluster's links. Unlike a convex hull, it swallows few outsiders."""
    tags = scene.tags or {}
    strokes: dict[int, list[tuple[Point, Point]]] = defaultdict(list)
    for key, tag in tags.items():
        strokes[tag].append((scene.points_m[key], scene.points_m[key]))
    for ap, ue in sorted(scene.pairs):
        start, end = scene.ap_keys[ap], scene.ue_keys[ue]
        if tags.get(start, -1) == tags.get(end, -2):
            strokes[tags[start]].append((scene.points_m[start], scene.points_m[end]))
    for tag, segments in strokes.items():
        colour, dashes = cluster_style(tag)
        yield Area(_band(tuple(segments), margin_m), colour, 0.3, colour, 1.8, dashes, theme.paper)


@functools.lru_cache(maxsize=256)
def _band(
    segments: tuple[tuple[Point, Point], ...], margin_m: float
) -> tuple[tuple[Point, ...], ...]:
    band = shapely.multilinestrings(shapely.linestrings(segments)).buffer(margin_m, quad_segs=5)
    return rings_of(band)


def rings_of(area: shapely.Geometry) -> tuple[tuple[Point, ...], ...]:
    rings = shapely.get_rings(shapely.get_parts(area))
    return tuple(tuple(map(tuple, shapely.get_coordinates(ring).tolist())) for ring in rings)
