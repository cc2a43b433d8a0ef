"""Edits of a zone's outline."""

import math
from collections.abc import Sequence

import shapely

from vlcgui.scenario.editing import edits
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.zones import Zone


def box_between(one_m: Point, other_m: Point) -> list[Point]:
    """Return the corners of the rectangle that has these two points as opposite corners."""
    (left, right), (low, high) = map(sorted, zip(one_m, other_m, strict=True))
    return [(left, low), (right, low), (right, high), (left, high)]


def with_corner_at(scenario: Scenario, zone: Zone, number: int, to_m: Point) -> Scenario:
    """Return the scenario with one corner of a zone moved. A rectangle stays a rectangle."""
    corners_m = list(zone.outline_m)
    if len(corners_m) == 4 and set(corners_m) == set(box_between(corners_m[0], corners_m[2])):
        return _reshaped(scenario, zone, box_between(corners_m[number - 2], to_m))
    corners_m[number] = to_m
    return _reshaped(scenario, zone, corners_m)


def with_zone_corner_toggled(
    scenario: Scenario, zone: Zone, at_m: Point, reach_m: float
) -> Scenario:
    """Return the scenario without the zone's corner at that point, or with a new one there."""
    corners_m = list(zone.outline_m)
    kept_m = [corner for corner in corners_m if math.dist(corner, at_m) > reach_m]
    if kept_m == corners_m:
        sides = shapely.linestrings(
            list(zip(corners_m, corners_m[1:] + corners_m[:1], strict=True))
        )
        number = int(shapely.distance(sides, shapely.Point(at_m)).argmin())
        x_m, y_m = shapely.shortest_line(sides[number], shapely.Point(at_m)).coords[0]
        kept_m.insert(number + 1, (round(x_m, 4), round(y_m, 4)))
    return _reshaped(scenario, zone, kept_m)


def zone_at(zones: Sequence[Zone], at_m: Point, reach_m: float, is_filled: bool) -> Zone | None:
    """Return the smallest zone whose outline is within reach, or whose area is if `is_filled`."""
    shapes = {zone: shapely.Polygon(zone.outline_m) for zone in zones}
    near = (
        zone
        for zone, shape in shapes.items()
        if shapely.dwithin(shape if is_filled else shape.boundary, shapely.Point(at_m), reach_m)
    )
    return min(near, key=lambda zone: shapes[zone].area, default=None)


def _reshaped(scenario: Scenario, zone: Zone, corners_m: Sequence[Point]) -> Scenario:
    return edits.update(scenario, {("zones", zone.id): {"outline_m": corners_m}})
