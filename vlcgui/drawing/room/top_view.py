"""The room from above: its walls, clusters, links and devices."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.room.clusters import cluster_regions, fixed_cells
from vlcgui.drawing.room.furniture import bearings, furniture, furniture_names
from vlcgui.drawing.room.lamps import in_its_role, lamp_bodies
from vlcgui.drawing.room.names import device_labels, name_of
from vlcgui.drawing.room.paths import path_shapes
from vlcgui.drawing.room.radios import radio_marker
from vlcgui.drawing.room.seats import seat_shapes
from vlcgui.drawing.room.service import RateDisc, rate_discs, shared_in_clusters
from vlcgui.drawing.room.zones import zone_shapes
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import (
    Drawing,
    Label,
    Line,
    Marker,
)
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.lamps.roles import role_of
from vlcgui.schemes.steps import Stage
from vlcgui.simulation.maps.floor_map import FloorMap

_QUIET_LINK = "#9AA0A8"  # shows on both ends of the map's scale, and on both themes
_LEAST_STRIDE_M = 0.02  # in a slot; a trail of shorter ones would hardly show
_TRAIL_FADE = 0.125  # of the opacity, in two slots
_MOST_TRAILS = 100  # more would clutter the map
_MOST_CASED_LINKS = 70  # a casing is a second line to draw
_MOST_QUIET_LINKS = 120  # more links that are not chosen would hide those that are
_MOST_BOLD_LINKS = 400  # more would hide the map, and thin lines are drawn ten times as fast
_LEAST_PX_FOR_TEXT = 34  # the typical distance between devices that leaves room for a label
_LEAST_PX_FOR_BOTH = 50  # and for a name together with a value
_MOST_NAMED = 45  # devices; more names clutter the map even where they fit
_LEAST_PX_FOR_NAMES_IN_A_CROWD = 110  # so they come with a zoom
_RADIO_SIZE = 1.15  # over that of other marks, since its pale edge takes from it
_FEW_DEVICES = 30  # more count as many


def room_drawing(
    scene: Scene,
    theme: Theme,
    px_per_m: float,
    with_schedule: bool = True,
    floor_map: FloorMap | None = None,
) -> Drawing:
    """Return the room from above, in metres, with marks and text that suit that zoom.

    `floor_map` is the map that it will lie on. Without the schedule it has no links or clusters,
    unless the scene is of a step.
    """
    room = scene.scenario.room
    spacing_px = px_per_m * math.sqrt(room.width_m * room.depth_m / max(1, len(scene.points_m)))
    radius = round(min(8, max(3, spacing_px / 10)) * 2) / 2
    shapes = [*furniture(scene, theme), *zone_shapes(scene.scenario, theme, px_per_m)]
    if with_schedule or scene.step:
        shapes += fixed_cells(scene, theme)
    else:
        shapes += furniture_names(scene.scenario, theme, px_per_m)
        scene = replace(scene, stage=Stage.LINKS, links=(), tags=None, chosen=frozenset())
    fixed = list(shapes)
    shapes += seat_shapes(scene.scenario.seats, theme)
    shapes += lamp_bodies(scene.scenario, least_m=radius / 2 / px_per_m)
    shapes += path_shapes(scene.scenario.ues, theme, px_per_m)
    shapes += _trails(scene, theme)
    shapes += cluster_regions(scene, theme, radius, px_per_m, floor_map is not None)
    shapes += _links(scene, theme)
    served = list(rate_discs(scene, theme, radius, floor_map))
    shapes += [each.disc for each in served]
    shapes += bearings(scene, theme, 2.2 * radius / px_per_m)
    if spacing_px >= _LEAST_PX_FOR_TEXT:
        radii = dict.fromkeys([*scene.points_m, *scene.radios_m], radius) | {
            each.key: each.disc.radius - 2 for each in served
        }
        texts = _texts(scene, served, spacing_px, with_schedule or bool(scene.step))
        texts |= {key: name_of(key) for key in scene.radios_m}
        size = 11 if spacing_px > 70 else 10
        shapes += device_labels(scene, theme, px_per_m, size, radii, texts, fixed)
    shapes += _devices(scene, theme, radius)
    if omission := scene.omission:
        shapes.append(
            Label(
                (0, 0),
                omission,
                colour=theme.ink,
                size=11,
                offset=(6, -10),
                align=0,
                halo=theme.paper,
            )
        )
    return Drawing(room.width_m, room.depth_m, shapes)


def _devices(scene: Scene, theme: Theme, radius: float) -> Iterator[Marker]:
    """Yield each device's marker, and a small square on each locked AP."""
    for key, at_m in scene.radios_m.items():  # first, so that a lamp at the same place shows on it
        yield radio_marker(at_m, _RADIO_SIZE * radius, theme, key)
    lamps = zip(scene.ap_keys, scene.scenario.aps, strict=True)
    roles = {key: role_of(ap) for key, ap in lamps}
    for key in sorted(scene.points_m, key=lambda key: roles.get(key) in ("light", "off")):
        marker = scene.marker(key, scene.points_m[key], radius, theme)
        yield in_its_role(marker, roles[key]) if key in roles else marker
    for ap in scene.scenario.aps:
        if ap.locked:
            yield Marker(
                (ap.x_m, ap.y_m),
                form="square",
                radius=0.32 * radius,
                fill=theme.ink,
                edge=theme.ink,
            )


def _texts(
    scene: Scene, served: list[RateDisc], spacing_px: float, names_the_random: bool
) -> dict[Key, str]:
    """Return the devices' labels, the most telling first.

    Among many devices, what a cluster shares is said once. In a crowd, names wait for a hover.
    """
    named = [
        *scene.ue_keys[: None if names_the_random else len(scene.scenario.ues)],
        *scene.ap_keys,
    ]
    has_room = not served or spacing_px >= _LEAST_PX_FOR_BOTH
    is_crowd = len(named) > _MOST_NAMED and spacing_px < _LEAST_PX_FOR_NAMES_IN_A_CROWD
    names = {key: name_of(key) for key in named} if has_room and not is_crowd else {}
    texts = {each.key: f"{names[each.key]}: {each.text}" if names else each.text for each in served}
    shared = {}
    for first, *others in shared_in_clusters(scene, served) if len(named) > _FEW_DEVICES else ():
        who = f"{names[first.key]} and {len(others)} more" if names else f"{1 + len(others)} UEs"
        shared[first.key] = f"{who}: {first.text}{'' if names else ' each'}"
        for each in (first, *others):
            del texts[each.key]
    texts = shared | texts
    return texts | {key: name for key, name in names.items() if key not in texts}


def _trails(scene: Scene, theme: Theme) -> Iterator[Line]:
    """Yield the UEs' paths in the last slots, if they walk far enough in one to be seen."""
    scenario = scene.scenario
    frame = scene.frame
    stride_m = scenario.mobility.speed_m_per_s * scenario.run.slot_ms / 1000
    if frame is None or stride_m < _LEAST_STRIDE_M or len(scene.ue_keys) > _MOST_TRAILS:
        return
    for path in np.array(frame.trail_m[::2]).transpose(1, 0, 2).tolist():
        for age, (start, end) in enumerate(itertools.pairwise(path)):
            yield Line(
                tuple(start), tuple(end), colour=_QUIET_LINK, width=3, alpha=0.9 - age * _TRAIL_FADE
            )


def _links(scene: Scene, theme: Theme) -> Iterator[Line]:
    """Yield the links, with the chosen ones last and as heavy as their precoding weights.

    Among many, the others are invisible once the clusters stand, and wait for a hover.
    """
    is_crowd = len(scene.pairs) > _MOST_BOLD_LINKS
    is_cased = len(scene.pairs) <= _MOST_CASED_LINKS
    is_many = len(scene.links) > _MOST_QUIET_LINKS
    quiet_alpha = 0.75
    if is_many:
        quiet_alpha = 0.25 if scene.stage < Stage.CLUSTERS else 0.0
    for pair in sorted(scene.links, key=scene.pairs.__contains__):
        ends = scene.ap_keys[pair[0]], scene.ue_keys[pair[1]]
        start = scene.points_m[ends[0]]
        end = scene.points_m[ends[1]]
        if pair in scene.pairs or pair in scene.new_pairs:
            style = scene.style_of(ends[0])
            weight = round(scene.weight_of(pair), 1)
            if pair in scene.new_pairs:
                width = 3.2
            else:
                width = 1 + 1.6 * weight if scene.stage >= Stage.PRECODING else 1.8
            is_bold = weight > 0.25 and not is_crowd
            casing = theme.paper if is_bold and is_cased and not scene.is_hurried else None
            colour = style[0] if style else theme.ink
            alpha = min(1, 0.25 + 1.5 * weight)
            yield Line(
                start,
                end,
                colour=colour,
                width=width if is_bold else 1,
                alpha=alpha,
                casing=casing,
                ends=ends,
            )
        elif scene.stage == Stage.LINKS:
            yield Line(
                start, end, colour=theme.ink, width=1, alpha=0.4 if is_many else 0.75, ends=ends
            )
        else:
            yield Line(start, end, colour=_QUIET_LINK, width=1, alpha=quiet_alpha, ends=ends)
