"""The room from above: its walls, clusters, links and devices."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.clusters import cluster_regions
from vlcgui.drawing.room.furniture import bearings, furniture
from vlcgui.drawing.room.zones import zone_shapes
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import (
    Drawing,
    Label,
    Line,
    Marker,
    shortened,
    text_width,
)
from vlcgui.schemes.steps import Stage

_QUIET_LINK = "#9AA0A8"  # shows on both ends of the map's scale, and on both themes
_LEAST_STRIDE_M = 0.02
_TRAIL_FADE = 0.125  # of the opacity, in two slots
_MOST_TRAILS = 100
_MOST_BOLD_LINKS = 400  # more would hide the map, and thin lines are drawn ten times as fast
_LEAST_PX_FOR_NAMES = 34  # the typical distance between devices


def room_drawing(
    scene: Scene, theme: Theme, px_per_m: float, with_schedule: bool = True
) -> Drawing:
    room = scene.scenario.room
    spacing_px = px_per_m * math.sqrt(room.width_m * room.depth_m / max(1, len(scene.points_m)))
    radius = round(min(8, max(3, spacing_px / 9)) * 2) / 2
    shapes = [*furniture(scene, theme), *zone_shapes(scene.scenario, theme, px_per_m)]
    if not (with_schedule or scene.step):
        scene = replace(scene, stage=Stage.LINKS, links=(), tags=None, chosen=frozenset())
    shapes += _trails(scene, theme)
    shapes += cluster_regions(scene, theme, radius, px_per_m)
    shapes += _links(scene, theme)
    shapes += bearings(scene, theme, 2.2 * radius / px_per_m)
    if spacing_px >= _LEAST_PX_FOR_NAMES:
        shapes += _names(scene, theme, px_per_m, radius, 11 if spacing_px > 70 else 9)
    shapes += [scene.marker(key, at, radius, theme) for key, at in scene.points_m.items()]
    shapes += [
        Marker((ap.x_m, ap.y_m), "square", 0.32 * radius, theme.ink, theme.ink)
        for ap in scene.scenario.aps
        if ap.locked
    ]
    if omission := scene.omission:
        shapes.append(Label((0, 0), omission, theme.ink, 11, (6, -10), 0, halo=theme.paper))
    return Drawing(room.width_m, room.depth_m, shapes)


def _names(
    scene: Scene, theme: Theme, px_per_m: float, radius: float, size: int
) -> Iterator[Label]:
    """Each name takes the first free side of its device. In a crowd, some go without."""
    room, cell_px = scene.scenario.room, 5

    def cells(x: float, y: float, half_width: float, half_height: float) -> set[tuple[int, int]]:
        columns = range(round((x - half_width) / cell_px), round((x + half_width) / cell_px))
        rows = range(round((y - half_height) / cell_px), round((y + half_height) / cell_px))
        return set(itertools.product(columns, rows))

    places = {key: (x * px_per_m, -y * px_per_m) for key, (x, y) in scene.points_m.items()}
    taken = set().union(*(cells(x, y, radius, radius) for x, y in places.values()))
    for key, (x, y) in places.items():
        text = shortened(key[1], 14)
        half_width, half_height = text_width(text, size) / 2, size / 2
        up, aside = (
            (radius + half_height + 5) * (-1 if key[0] == "aps" else 1),
            radius + half_width + 5,
        )
        for offset in ((0, up), (0, -up), (aside, 0), (-aside, 0)):
            box = cells(x + offset[0], y + offset[1], half_width, half_height)
            is_inside = (
                0 <= x + offset[0] <= room.width_m * px_per_m
                and 0 <= -y - offset[1] <= room.depth_m * px_per_m
            )
            if is_inside and taken.isdisjoint(box):
                taken |= box
                yield Label(scene.points_m[key], text, theme.ink, size, offset, halo=theme.paper)
                break


def _trails(scene: Scene, theme: Theme) -> Iterator[Line]:
    """Where the UEs were in the last slots, if they walk far enough in one to be seen."""
    scenario, frame = scene.scenario, scene.frame
    stride_m = scenario.mobility.speed_m_per_s * scenario.run.slot_ms / 1000
    if frame is None or stride_m < _LEAST_STRIDE_M or len(scene.ue_keys) > _MOST_TRAILS:
        return
    for path in np.array(frame.trail_m[::2]).transpose(1, 0, 2).tolist():
        for age, (start, end) in enumerate(itertools.pairwise(path)):
            yield Line(tuple(start), tuple(end), _QUIET_LINK, 3, alpha=0.9 - age * _TRAIL_FADE)


def _links(scene: Scene, theme: Theme) -> Iterator[Line]:
    is_crowd = len(scene.pairs) > _MOST_BOLD_LINKS
    for pair in sorted(scene.links, key=scene.pairs.__contains__):
        ends = scene.ap_keys[pair[0]], scene.ue_keys[pair[1]]
        start, end = (scene.points_m[key] for key in ends)
        if pair in scene.pairs or pair in scene.new_pairs:
            style = scene.style_of(ends[0])
            width = 1 if is_crowd else 3.2 if pair in scene.new_pairs else 1.8
            colour = style[0] if style else theme.ink
            yield Line(
                start,
                end,
                colour,
                width,
                casing=None if scene.is_hurried or is_crowd else theme.paper,
                ends=ends,
            )
        else:
            is_subject = scene.stage == Stage.LINKS
            yield Line(
                start, end, theme.ink if is_subject else _QUIET_LINK, 1, alpha=0.75, ends=ends
            )
