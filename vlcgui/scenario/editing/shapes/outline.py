"""Edits of the room's outline. Each wall keeps its own reflectance through them."""

import math
from collections.abc import Sequence
from typing import Any

import shapely

from vlcgui.scenario.editing import edits
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room, corners_of, walls_of

# Its corners, as shares of the room's width and depth.
_L_SHAPE = ((0, 0), (1, 0), (1, 0.5), (0.5, 0.5), (0.5, 1), (0, 1))


def wall_at(room: Room, at_m: Point, reach_m: float) -> int | None:
    """Return the index of the nearest wall, or None if it is out of reach."""
    away_m = shapely.distance(_lines(room), shapely.Point(at_m))
    return int(away_m.argmin()) if away_m.min() <= reach_m else None


def own_reflectances(room: Room) -> list[float | None]:
    """Return each wall's own reflectance, or None where it has that of the room."""
    count = len(corners_of(room))
    return [*(room.wall_reflectances or ()), *[None] * count][:count]


def with_wall_reflectance(scenario: Scenario, number: int, value: float | None) -> Scenario:
    own = own_reflectances(scenario.room)
    own[number] = value
    return scenario.with_fields(_reflectance_field(own))


def with_corner_toggled(scenario: Scenario, at_m: Point, reach_m: float) -> Scenario:
    """Return the scenario without the corner at that point, or with a new one on the wall there."""
    room = scenario.room
    if (number := wall_at(room, at_m, reach_m)) is None:
        return scenario
    walls = list(zip(corners_of(room), own_reflectances(room), strict=True))
    kept = [wall for wall in walls if math.dist(wall[0], at_m) > reach_m]
    if kept == walls:
        x_m, y_m = shapely.shortest_line(_lines(room)[number], shapely.Point(at_m)).coords[0]
        kept.insert(number + 1, ((round(x_m, 4), round(y_m, 4)), walls[number][1]))
    corners = {"room.outline_m": [corner for corner, _ in kept]}
    return edits.set_fields(scenario, corners | _reflectance_field([own for _, own in kept]))


def l_shaped(scenario: Scenario) -> Scenario:
    """Return the scenario with its upper right quarter cut away, and what stands in it."""
    width_m = scenario.room.width_m
    depth_m = scenario.room.depth_m
    listed = edits.listed_devices(scenario).items()
    cut_off = {key for key, at in listed if at.x_m > width_m / 2 and at.y_m > depth_m / 2}
    return _reshaped(
        edits.remove(scenario, cut_off), tuple((x * width_m, y * depth_m) for x, y in _L_SHAPE)
    )


def rectangular(scenario: Scenario) -> Scenario:
    """Return the scenario with its room's whole box as its outline."""
    return _reshaped(scenario, None)


def _reshaped(scenario: Scenario, outline_m: tuple[Point, ...] | None) -> Scenario:
    """Return the scenario with that outline.

    Each new wall gets the reflectance of the old wall with which it shares the most length.
    """
    old = _lines(scenario.room)
    own = own_reflectances(scenario.room)
    shared_m = (
        shapely.length(shapely.intersection(old, line))
        for line in _lines(scenario.room.model_copy(update={"outline_m": outline_m}))
    )
    kept = [own[each.argmax()] if each.any() else None for each in shared_m]
    return scenario.with_fields({"room.outline_m": outline_m} | _reflectance_field(kept))


def _reflectance_field(own: Sequence[float | None]) -> dict[str, Any]:
    """Return the change that sets the walls' own reflectances, to None if no wall has one."""
    return {"room.wall_reflectances": own if any(each is not None for each in own) else None}


def _lines(room: Room) -> list[shapely.LineString]:
    return [shapely.LineString([start, end]) for start, end, _ in walls_of(room)]
