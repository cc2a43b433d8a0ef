"""The walls, the obstacles, and the marks of tilt and of holders."""

import math
import re
import threading
from collections.abc import Iterator
from typing import cast

import numpy as np
import shapely

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Label, Line, Shape, text_width
from vlcgui.optics.poses import holders_m
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.scenario.furnishing import BODY_RADIUS_M
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.mobility.walk import Walk

_NAME_SIZE = 10  # pixels; small, so that more names fit inside their boxes
_last_drawn = threading.local()  # each thread has its own walk, which changes as it is asked


def rings_of(area: shapely.Geometry) -> tuple[tuple[Point, ...], ...]:
    """Return the outlines and holes of a shapely area, as the rings of an `Area`."""
    rings = shapely.get_rings(shapely.get_parts(area))
    return tuple(tuple(map(tuple, shapely.get_coordinates(ring).tolist())) for ring in rings)


def furniture(scene: Scene, theme: Theme) -> Iterator[Shape]:
    """Yield the obstacles and the walls.

    What is lower than the receivers is only outlined: it must not tint the map above it.
    """
    scenario = scene.scenario
    for each in scenario.obstacles:
        fill = theme.faint if each.height_m > scenario.receiver.height_m else None
        key = "obstacles", each.id
        yield Area(
            rings_of(footprint_of(each)),
            fill=fill,
            edge=theme.ink,
            width=1,
            casing=theme.paper,
            key=key,
        )
    yield Area(rings_of(outline_of(scenario.room)), edge=theme.ink, width=2)


def furniture_names(scenario: Scenario, theme: Theme, px_per_m: float) -> Iterator[Label]:
    """Yield the names of the boxes that somebody has named, where they fit inside."""
    for each in scenario.obstacles:
        if each.kind == "box" and not re.fullmatch(r"O\d+", each.id):
            left, low, right, high = footprint_of(each).bounds
            if (
                text_width(each.id, _NAME_SIZE) < px_per_m * (right - left)
                and px_per_m * (high - low) > 1.6 * _NAME_SIZE
            ):
                yield Label(
                    (each.x_m, max(low, high - 9 / px_per_m)),
                    each.id,
                    colour=theme.ink,
                    size=_NAME_SIZE,
                    halo=theme.paper,
                )


def _walk_of(scenario: Scenario, snapshot: int) -> Walk:
    """Return that snapshot's walk. It is kept, since a new one must go all the way from slot 0."""
    if getattr(_last_drawn, "key", None) != (scenario, snapshot):
        _last_drawn.walk = Walk(scenario, snapshot)
        _last_drawn.key = (scenario, snapshot)
    return cast(Walk, _last_drawn.walk)


def bearings(scene: Scene, theme: Theme, length_m: float) -> Iterator[Shape]:
    """Yield a stroke in the direction in which a device is tilted, and a disc for its holder."""
    scenario = scene.scenario
    receiver = scene.scenario.receiver
    leaning = [(ap.x_m, ap.y_m, math.radians(ap.azimuth_deg)) for ap in scenario.aps if ap.tilt_deg]
    if (
        receiver.body != "none"
        or receiver.orientation != "upright"
        or any(ue.tilt_deg for ue in scenario.ues)
    ):
        # A frame that lags behind a drag is drawn with the UEs at their starts.
        record = scene.frame.record if scene.frame and scene.frame.scenario == scenario else None
        walk = _walk_of(scenario, int(record.snapshot) if record else 0)
        points_m = np.array([scene.points_m[key] for key in scene.ue_keys]).reshape(-1, 2)
        poses = walk.poses(points_m, record.slot if record else 0)
        tilted = poses[poses["axis"][:, 2] < 1]
        leaning += zip(
            *tilted["position_m"].T[:2].tolist(), tilted["azimuth"].tolist(), strict=True
        )
        for centre_m in holders_m(poses) if receiver.body != "none" else ():
            yield Area(
                rings_of(shapely.Point(centre_m).buffer(BODY_RADIUS_M, quad_segs=4)),
                theme.faint,
                0.8,
            )
    for x_m, y_m, azimuth in leaning:
        tip = (x_m + length_m * math.cos(azimuth), y_m + length_m * math.sin(azimuth))
        yield Line((x_m, y_m), tip, colour=theme.ink, width=2, casing=theme.paper)
