"""Desks with their seats, and the edits that put them into a scenario and people on them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui._wording import counted
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.surfaces import SURFACES
from vlcgui.scenario.furnishing import MAX_OBSTACLES, MAX_SEATS
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room, walls_of
from vlcgui.scenario.seats import heading_of, seat_fields, tidy_deg

DESK_WIDTH_M = 1.4  # of a common office desk for one
DESK_DEPTH_M = 0.7  # of that desk
DEVICE_INSET_M = 0.15  # from the desk's edge; the holder's body then just clears that edge
_DESK_HEIGHT_M = 0.74  # the usual height of a desk's top
_BELOW_THE_DEVICE_M = 0.01  # a top is at least so far below the receivers, so as not to hide them
_LOWEST_DESK_M = 0.3  # nothing lower would be a desk

SeatFields = dict[str, float]


class Desk(NamedTuple):
    """A rectangular desk or a round table, before it becomes an obstacle."""

    centre_m: complex  # x + y · j
    azimuth_deg: float  # where those who sit at it look
    width_m: float = DESK_WIDTH_M
    depth_m: float = DESK_DEPTH_M
    is_round: bool = False  # then the width is its diameter

    def seats(self, count: int) -> list[SeatFields]:
        """Return that many seats, spread along one side, or all around a round table."""
        behind_m = max(0, self.depth_m / 2 - DEVICE_INSET_M)
        seats = []
        for number in range(count):
            if self.is_round:
                azimuth_deg = self.azimuth_deg + 360 * number / count
                left_m = 0.0
            else:
                azimuth_deg = self.azimuth_deg
                left_m = self.width_m * (0.5 - (number + 0.5) / count)
            at_m = self.centre_m + complex(-behind_m, left_m) * heading_of(azimuth_deg)
            seats.append(seat_fields(at_m, azimuth_deg))
        return seats

    def footprint_fields(self) -> dict[str, Any]:
        """Return the fields of its obstacle that say where it stands."""
        place = {"x_m": round(self.centre_m.real, 4), "y_m": round(self.centre_m.imag, 4)}
        if self.is_round:
            return place | {"kind": "cylinder", "radius_m": self.width_m / 2}
        size = {"width_m": self.width_m, "depth_m": self.depth_m}
        return place | size | {"rotation_deg": tidy_deg(self.azimuth_deg - 90)}


def with_desks(
    scenario: Scenario, desks: Sequence[Desk], seats: Sequence[SeatFields]
) -> tuple[Scenario, list[edits.Key]]:
    """Return the scenario with more desks of light wood and seats, and their keys, desks first."""
    if problem := why_not(scenario, len(desks), len(seats)):
        raise ScenarioError(problem)
    # A desk must stay below the devices, or they would be inside it.
    height_m = min(_DESK_HEIGHT_M, round(scenario.receiver.height_m - _BELOW_THE_DEVICE_M, 4))
    make = {"height_m": height_m, "reflectance": SURFACES["Light wood"]}
    obstacles = [desk.footprint_fields() | make for desk in desks]
    return edits.add(scenario, {"obstacles": obstacles, "seats": seats})


def why_not(scenario: Scenario, desk_count: int, seat_count: int) -> str:
    """Return why that many cannot be added, or nothing if they can."""
    free = MAX_OBSTACLES - len(scenario.obstacles)
    if desk_count > free:
        return (
            f"A desk is an obstacle, and a room holds at most {MAX_OBSTACLES}. This one can take "
            f"{free} more, not {desk_count:,}. Seats need no desks."
        )
    if desk_count and scenario.receiver.height_m <= _LOWEST_DESK_M:
        return f"No desk fits below receivers at a height of {scenario.receiver.height_m:g} m."
    if (total := len(scenario.seats) + seat_count) > MAX_SEATS:
        return f"A room holds at most {MAX_SEATS:,} seats, not {total:,}."
    return ""


def usual_azimuth_deg(scenario: Scenario) -> float:
    """Return where a new seat faces: as the last one does, or else squarely at a wall."""
    if scenario.seats:
        return scenario.seats[-1].azimuth_deg
    return tidy_deg(90 + _turn_deg(scenario.room))


def with_one_person_per_seat(scenario: Scenario) -> Scenario:
    """Return the scenario with as many random UEs as it has seats."""
    if not scenario.seats:
        raise ScenarioError("There are no seats yet. Drag a Seat or a Desk into the room.")
    return scenario.with_fields({"random_ues": len(scenario.seats)})


def with_seats_filled(scenario: Scenario) -> Scenario:
    """Return the scenario with more random UEs, if some seats would stay empty."""
    return scenario.with_fields({"random_ues": max(scenario.random_ues, len(scenario.seats))})


def occupancy(scenario: Scenario) -> str:
    """Return a sentence on how the seats and the random UEs match."""
    seats = counted(len(scenario.seats), "seat")
    spare = len(scenario.seats) - scenario.random_ues
    if spare > 0:
        return f"{seats}, of which {spare:,} {'stays' if spare == 1 else 'stay'} empty."
    if spare < 0:
        return f"{seats}, so {-spare:,} must stand."
    return f"{seats}, with a person for each."


def _turn_deg(room: Room) -> float:
    """Return the angle, within ±45°, between the room's longest wall and the axes."""
    wall = max(walls_of(room), key=lambda each: math.dist(each.start_m, each.end_m))
    angle = math.atan2(wall.end_m[1] - wall.start_m[1], wall.end_m[0] - wall.start_m[0])
    return (math.degrees(angle) + 45) % 90 - 45
