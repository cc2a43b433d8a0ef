"""The handles that shape the room and the selected obstacle, seat or zone."""

import cmath
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.shapes.interior_walls import (
    Snapper,
    ends_of,
    wall_between,
    walls_ending_at,
)
from vlcgui.scenario.editing.shapes.zone_shapes import with_corner_at
from vlcgui.scenario.furnishing import Obstacle, Seat
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_ROOM_M
from vlcgui.scenario.seats import heading_of, tidy_deg

SNAP_PX = 10
_SMALLEST_ROOM_M = 1.0
_SMALLEST_SIZE_M = 0.02
_TURN_STEP_DEG = 5
_KNOB_PX = 22


class Handle(NamedTuple):
    text: str
    at_m: Point
    pulled_to: Callable[[Point], Scenario]  # may raise ScenarioError
    is_round: bool = False
    snaps_itself: bool = False


def handles_of(
    scenario: Scenario, selection: frozenset[edits.Key], px_per_m: float, grid_m: float | None
) -> list[Handle]:
    room = scenario.room
    chosen = [each for each in scenario.obstacles if selection == {("obstacles", each.id)}]
    handles = []
    for each in chosen:
        handles = _of_wall(scenario, each, SNAP_PX / px_per_m, grid_m) or _of_obstacle(
            scenario, each, _KNOB_PX / px_per_m
        )
    for seat in (each for each in scenario.seats if selection == {("seats", each.id)}):
        handles = [_of_seat(scenario, seat, _KNOB_PX / px_per_m)]
    for zone in (each for each in scenario.zones if selection == {("zones", each.id)}):
        handles = [
            Handle("Shape a zone", at_m, functools.partial(with_corner_at, scenario, zone, number))
            for number, at_m in enumerate(zone.outline_m)
        ]
    if room.outline_m:
        corners = enumerate(room.outline_m)
        return handles + [
            Handle("Move a corner", at, functools.partial(_moved_corner, scenario, n))
            for n, at in corners
        ]
    # The origin stays where it is.
    places = {
        (0,): (room.width_m, room.depth_m / 2),
        (1,): (room.width_m / 2, room.depth_m),
        (0, 1): (room.width_m, room.depth_m),
    }
    return handles + [
        Handle("Resize the room", at, functools.partial(_resized, scenario, axes))
        for axes, at in places.items()
    ]


def _clamped(value_m: float) -> float:
    return min(max(value_m, _SMALLEST_ROOM_M), MAX_ROOM_M)


def _resized(scenario: Scenario, axes: tuple[int, ...], to_m: Point) -> Scenario:
    return edits.set_fields(
        scenario, {("room.width_m", "room.depth_m")[n]: _clamped(to_m[n]) for n in axes}
    )


def _moved_corner(scenario: Scenario, number: int, to_m: Point) -> Scenario:
    """The room's box grows with a corner that is pulled out of it."""
    corners = list(scenario.room.outline_m or ())
    room = scenario.room
    x_m, y_m = corners[number] = (max(to_m[0], 0), max(to_m[1], 0))
    box = {"room.width_m": max(room.width_m, x_m), "room.depth_m": max(room.depth_m, y_m)}
    return edits.set_fields(scenario, box | {"room.outline_m": corners})


def _of_wall(
    scenario: Scenario, wall: Obstacle, reach_m: float, grid_m: float | None
) -> list[Handle]:
    def pulled(from_m: Point, to_m: Point) -> Scenario:
        joined = walls_ending_at(from_m, [wall, *scenario.obstacles])
        others = [each for each in scenario.obstacles if each not in joined]
        end_m = Snapper(scenario.room, others, reach_m, grid_m).aim(to_m, joined[wall]).at_m
        moved: list[Obstacle] = []
        for each, far_m in joined.items():
            box = wall_between(far_m, end_m, min(each.width_m, each.depth_m), moved[:1])
            moved.append(each.model_copy(update=box))
        return edits.update(scenario, {("obstacles", each.id): dict(each) for each in moved})

    return [
        Handle("Move a wall's end", at_m, functools.partial(pulled, at_m), snaps_itself=True)
        for at_m in ends_of(wall) or ()
    ]


def _of_seat(scenario: Scenario, seat: Seat, knob_m: float) -> Handle:
    device_m = complex(seat.x_m, seat.y_m)

    def turned(to_m: Point) -> Scenario:
        angle_deg = math.degrees(cmath.phase(complex(*to_m) - device_m))
        azimuth_deg = tidy_deg(_TURN_STEP_DEG * round(angle_deg / _TURN_STEP_DEG))
        return edits.update(scenario, {("seats", seat.id): {"azimuth_deg": azimuth_deg}})

    at_m = device_m + knob_m * heading_of(seat.azimuth_deg)
    return Handle("Turn", (at_m.real, at_m.imag), turned, is_round=True)


def _of_obstacle(scenario: Scenario, obstacle: Obstacle, knob_m: float) -> list[Handle]:
    centre = complex(obstacle.x_m, obstacle.y_m)
    turn = cmath.rect(1, math.radians(obstacle.rotation_deg))

    def at(local: complex) -> Point:
        return (centre + local * turn).real, (centre + local * turn).imag

    def changed(**fields: float) -> Scenario:
        return edits.update(scenario, {("obstacles", obstacle.id): fields})

    def size(length_m: float) -> float:
        return round(max(abs(length_m), _SMALLEST_SIZE_M), 2)

    def resized(to_m: Point) -> Scenario:
        local = (complex(*to_m) - centre) / turn
        if obstacle.kind != "box":
            return changed(radius_m=size(abs(local)))
        return changed(width_m=size(2 * local.real), depth_m=size(2 * local.imag))

    def turned(to_m: Point) -> Scenario:
        angle_deg = math.degrees(cmath.phase((complex(*to_m) - centre) / 1j))
        return changed(rotation_deg=_TURN_STEP_DEG * round(angle_deg / _TURN_STEP_DEG))

    if obstacle.kind != "box":  # a little outside, or it would cover a person
        return [Handle("Resize", at(obstacle.radius_m + knob_m / 3), resized)]
    return [
        Handle("Resize", at(complex(obstacle.width_m, obstacle.depth_m) / 2), resized),
        Handle("Turn", at(1j * (obstacle.depth_m / 2 + knob_m)), turned, is_round=True),
    ]
