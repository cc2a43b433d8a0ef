"""The handles that shape the room and the selected lamp, obstacle, seat, zone or path."""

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
from vlcgui.scenario.editing.shapes.path_shapes import turning_points, with_point_at
from vlcgui.scenario.editing.shapes.zone_shapes import with_corner_at
from vlcgui.scenario.furnishing import Obstacle, Seat
from vlcgui.scenario.lamps.shapes import body_size_m, has_a_direction
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_ROOM_M, Ap
from vlcgui.scenario.seats import heading_of, tidy_deg

SNAP_PX = 10  # how near the pointer must be to snap to a wall or a corner
_SMALLEST_ROOM_M = 1.0  # a drag stops here, so that the room cannot collapse
_SMALLEST_SIZE_M = 0.02  # likewise for an obstacle
_TURN_STEP_DEG = 5  # a drag turns in such steps, so that right angles are easy to hit
_MOST_PATH_HANDLES = 200  # a path with more points was recorded, and they would hide it
_KNOB_PX = 22  # how far a turning handle stands off from what it turns


class Handle(NamedTuple):
    """A point that can be dragged. `pulled_to` returns the scenario with it at a new place."""

    text: str  # the name of the undo step
    at_m: Point
    pulled_to: Callable[[Point], Scenario]  # may raise ScenarioError
    is_round: bool = False
    snaps_itself: bool = False  # then `pulled_to` gets the pointer's place as it is
    is_on_top: bool = False  # then it is picked before the marker of a device that is not selected


def handles_of(
    scenario: Scenario, selection: frozenset[edits.Key], px_per_m: float, grid_m: float | None
) -> list[Handle]:
    """Return the handles of what is selected, and then those of the room."""
    return _of_selection(scenario, selection, px_per_m, grid_m) + _of_room(scenario)


def _of_selection(
    scenario: Scenario, selection: frozenset[edits.Key], px_per_m: float, grid_m: float | None
) -> list[Handle]:
    """Return the handles of a lamp, an obstacle, a seat, a zone or a UE selected alone."""
    knob_m = _KNOB_PX / px_per_m
    for obstacle in scenario.obstacles:
        if selection == {("obstacles", obstacle.id)}:
            ends = _of_wall(scenario, obstacle, SNAP_PX / px_per_m, grid_m)
            return ends or _of_obstacle(scenario, obstacle, knob_m)
    for seat in scenario.seats:
        if selection == {("seats", seat.id)}:
            return [_to_turn(scenario, "seats", seat, knob_m)]
    for ap in scenario.aps:
        if selection == {("aps", ap.id)} and has_a_direction(ap):
            along_c0_m, _ = body_size_m(scenario, ap) or (0, 0)
            return [_to_turn(scenario, "aps", ap, along_c0_m / 2 + knob_m)]
    for ue in scenario.ues:
        if selection == {("ues", ue.id)} and len(ue.path or ()) <= _MOST_PATH_HANDLES:
            return [
                Handle(
                    "Shape a path",
                    at_m,
                    functools.partial(with_point_at, scenario, ue, n),
                    is_on_top=True,
                )
                for n, at_m in turning_points(ue).items()
            ]
    for zone in scenario.zones:
        if selection == {("zones", zone.id)}:
            return [
                Handle("Shape a zone", at_m, functools.partial(with_corner_at, scenario, zone, n))
                for n, at_m in enumerate(zone.outline_m)
            ]
    return []


def _of_room(scenario: Scenario) -> list[Handle]:
    """Return a handle at each corner of the room's outline, or three that resize a rectangle."""
    room = scenario.room
    if room.outline_m:
        return [
            Handle("Move a corner", at_m, functools.partial(_moved_corner, scenario, number))
            for number, at_m in enumerate(room.outline_m)
        ]
    # By the axes that each changes. The origin stays where it is.
    places_m = {
        (0,): (room.width_m, room.depth_m / 2),
        (1,): (room.width_m / 2, room.depth_m),
        (0, 1): (room.width_m, room.depth_m),
    }
    return [
        Handle("Resize the room", at_m, functools.partial(_resized, scenario, axes))
        for axes, at_m in places_m.items()
    ]


def _clamped(value_m: float) -> float:
    return min(max(value_m, _SMALLEST_ROOM_M), MAX_ROOM_M)


def _resized(scenario: Scenario, axes: tuple[int, ...], to_m: Point) -> Scenario:
    """Return the scenario with the room's width (axis 0) or depth (axis 1) pulled to the point."""
    return edits.set_fields(
        scenario, {("room.width_m", "room.depth_m")[n]: _clamped(to_m[n]) for n in axes}
    )


def _moved_corner(scenario: Scenario, number: int, to_m: Point) -> Scenario:
    """Return the scenario with one corner moved. The room's box grows to hold it."""
    corners = list(scenario.room.outline_m or ())
    room = scenario.room
    x_m = max(to_m[0], 0)
    y_m = max(to_m[1], 0)
    corners[number] = (x_m, y_m)
    box = {"room.width_m": max(room.width_m, x_m), "room.depth_m": max(room.depth_m, y_m)}
    return edits.set_fields(scenario, box | {"room.outline_m": corners})


def _of_wall(
    scenario: Scenario, wall: Obstacle, reach_m: float, grid_m: float | None
) -> list[Handle]:
    """Return a handle at each end of an interior wall, or none if the obstacle is no wall.

    Other walls that end at the same point are pulled along.
    """

    def pulled(from_m: Point, to_m: Point) -> Scenario:
        """Return the scenario with all wall ends at `from_m` moved to the snapped `to_m`."""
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


def _to_turn(scenario: Scenario, kind: str, device: Ap | Seat, knob_m: float) -> Handle:
    """Return the handle that turns a lamp or a seat. Points are complex numbers here, x + iy."""
    device_m = complex(device.x_m, device.y_m)

    def turned(to_m: Point) -> Scenario:
        angle_deg = math.degrees(cmath.phase(complex(*to_m) - device_m))
        azimuth_deg = tidy_deg(_TURN_STEP_DEG * round(angle_deg / _TURN_STEP_DEG))
        return edits.update(scenario, {(kind, device.id): {"azimuth_deg": azimuth_deg}})

    at_m = device_m + knob_m * heading_of(device.azimuth_deg)
    return Handle("Turn", (at_m.real, at_m.imag), turned, is_round=True)


def _of_obstacle(scenario: Scenario, obstacle: Obstacle, knob_m: float) -> list[Handle]:
    """Return the handles that resize an obstacle and turn a box.

    Points are complex numbers here, x + iy. A `local` one is in the obstacle's own frame.
    """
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
