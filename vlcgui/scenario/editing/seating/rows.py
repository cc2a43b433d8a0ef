"""Recipes for rows of seats or desks. Their fields build the window's dialog."""

import itertools
import math
from typing import Any, ClassVar, NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.seating.desks import (
    DESK_DEPTH_M,
    DESK_WIDTH_M,
    DEVICE_INSET_M,
    Desk,
    SeatFields,
    with_desks,
)
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.scenario.furnishing import MAX_SEATS
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_ROOM_M, Count, Number, Part, described
from vlcgui.scenario.seats import (
    SEAT_LENGTH_M,
    SEAT_WIDTH_M,
    desks_under,
    heading_of,
    seat_fields,
    seat_outline_m,
)
from vlcgui.scenario.zones import Zone

_AISLE_M = 0.5  # along the walls, where rows fill a whole room
_MAY_OVERLAP_M = 0.002  # so that what just fits is not lost to rounding


def _metres(default_m: float, title: str, description: str) -> Any:
    return described(default_m, title, "m", description, ge=0.3, le=MAX_ROOM_M)


def _how_many(title: str, where: str) -> Any:
    return described(None, title, "", f"{where}; if not set, as many as fit.", ge=1, le=MAX_SEATS)


class Placed(NamedTuple):
    """A scenario with new rows, and how many desks or seats found room in them."""

    scenario: Scenario
    added: int  # the desks, or the seats where there are no desks
    left_out: int  # for want of free floor


class RowsOfSeats(Part):
    """A recipe for seats without desks, in rows that all face one way."""

    title: ClassVar[str] = "Seats"
    noun: ClassVar[str] = "seat"
    rows: Count | None = _how_many("Rows", "Behind each other")
    columns: Count | None = _how_many("Columns", "Side by side")
    row_pitch_m: Number = _metres(1, "Row pitch", "From one row to the next.")
    column_pitch_m: Number = _metres(0.6, "Column pitch", "From one neighbour to the next.")
    azimuth_deg: Number = described(
        90, "Faces", "°", "Where people look, anticlockwise from +x.", ge=-360, le=360
    )

    def apply(self, scenario: Scenario, zone: Zone | None, replace: bool) -> Placed:
        """Return the scenario with the rows centred in the zone, or else in the room.

        With `replace`, the seats that were there go first.
        """
        area = outline_of(scenario.room)
        if zone:
            area &= shapely.Polygon(zone.outline_m)
        if replace:
            scenario = _without_seats_in(scenario, area)
        length_m, width_m = self._size_m()
        if self.row_pitch_m < length_m - _MAY_OVERLAP_M or self.column_pitch_m < width_m:
            raise ScenarioError(
                f"They would overlap. The row pitch must be at least {length_m:.3g} m, "
                f"and the column pitch {width_m:.3g} m."
            )
        wanted_m = self._middles_m(area, 0 if zone else _AISLE_M)
        free_m = self._on_free_floor(wanted_m, area, scenario)
        if not free_m:
            raise ScenarioError(f"There is no free floor for a {self.noun} in these rows.")
        scenario, _ = with_desks(scenario, *self._furniture(free_m))
        return Placed(scenario, len(free_m), len(wanted_m) - len(free_m))

    def _size_m(self) -> tuple[float, float]:
        """Return the length and the width of the floor that each one takes."""
        return SEAT_LENGTH_M, SEAT_WIDTH_M

    def _furniture(self, middles_m: list[complex]) -> tuple[list[Desk], list[SeatFields]]:
        """Return the desks and the seats that stand on the floor around those middles."""
        ahead_m = SEAT_LENGTH_M / 2 * heading_of(self.azimuth_deg)
        return [], [seat_fields(middle_m + ahead_m, self.azimuth_deg) for middle_m in middles_m]

    def _middles_m(self, area: shapely.Geometry, aisle_m: float) -> list[complex]:
        """Return the middle of each one's floor, from the front row's left end on."""
        heading = heading_of(self.azimuth_deg)
        corners_m = shapely.get_coordinates(area) @ np.array([1, 1j]) / heading
        length_m, width_m = self._size_m()
        ahead_m = _steps_m(corners_m.real, self.rows, self.row_pitch_m, length_m + 2 * aisle_m)
        left_m = _steps_m(corners_m.imag, self.columns, self.column_pitch_m, width_m + 2 * aisle_m)
        if (count := len(ahead_m) * len(left_m)) > MAX_SEATS:
            raise ScenarioError(f"A room holds at most {MAX_SEATS:,} seats, not {count:,}.")
        return [complex(*place_m) * heading for place_m in itertools.product(ahead_m, left_m)]

    def _on_free_floor(
        self, middles_m: list[complex], area: shapely.Geometry, scenario: Scenario
    ) -> list[complex]:
        """Return those that lie wholly in the area, and clear of obstacles and seats."""
        length_m, width_m = (size_m / 2 - _MAY_OVERLAP_M for size_m in self._size_m())
        box_m = length_m * np.array([1, 1, -1, -1]) + width_m * np.array([-1j, 1j, 1j, -1j])
        corners_m = np.add.outer(middles_m, box_m * heading_of(self.azimuth_deg))
        floors = shapely.polygons(np.stack([corners_m.real, corners_m.imag], axis=-1))
        taken = [footprint_of(each) for each in scenario.obstacles]
        taken += [shapely.Polygon(seat_outline_m(seat)) for seat in scenario.seats]
        is_free = shapely.covers(area, floors)
        is_free[shapely.STRtree(taken).query(floors, "intersects")[0]] = False
        return list(itertools.compress(middles_m, is_free))


class RowsOfDesks(RowsOfSeats):
    """A recipe for desks with their seats, in rows that all face one way."""

    title: ClassVar[str] = "Desks"
    noun: ClassVar[str] = "desk"
    row_pitch_m: Number = _metres(1.6, "Row pitch", "From one row to the next.")
    column_pitch_m: Number = _metres(1.8, "Column pitch", "From one neighbour to the next.")
    width_m: Number = _metres(DESK_WIDTH_M, "Desk width", "Along the row.")
    depth_m: Number = _metres(DESK_DEPTH_M, "Desk depth", "From its seats to its far edge.")
    seats: Count = described(1, "Seats per desk", "", "Side by side.", ge=1, le=50)

    def _size_m(self) -> tuple[float, float]:
        return self.depth_m + SEAT_LENGTH_M - DEVICE_INSET_M, self.width_m

    def _furniture(self, middles_m: list[complex]) -> tuple[list[Desk], list[SeatFields]]:
        if self.seats * SEAT_WIDTH_M > self.width_m:
            raise ScenarioError(f"A desk must be {SEAT_WIDTH_M:g} m wide for each of its seats.")
        ahead_m = (SEAT_LENGTH_M - DEVICE_INSET_M) / 2 * heading_of(self.azimuth_deg)
        desks = [
            Desk(
                centre_m=middle_m + ahead_m,
                azimuth_deg=self.azimuth_deg,
                width_m=self.width_m,
                depth_m=self.depth_m,
            )
            for middle_m in middles_m
        ]
        return desks, [seat for desk in desks for seat in desk.seats(self.seats)]


def _steps_m(span_m: Floats, count: int | None, pitch_m: float, needed_m: float) -> list[float]:
    """Return falling coordinates around the middle of a span. The first one takes `needed_m`."""
    low_m = float(span_m.min())
    high_m = float(span_m.max())
    if count is None:
        count = max(1, 1 + math.floor((high_m - low_m - needed_m + _MAY_OVERLAP_M) / pitch_m))
    return [(low_m + high_m) / 2 + ((count - 1) / 2 - n) * pitch_m for n in range(count)]


def _without_seats_in(scenario: Scenario, area: shapely.Geometry) -> Scenario:
    """Return the scenario without the seats in an area, and without their desks."""
    seats = tuple(s for s in scenario.seats if shapely.intersects_xy(area, s.x_m, s.y_m))
    keys = {("seats", seat.id) for seat in seats}
    keys |= {("obstacles", desk.id) for desk in desks_under(seats, scenario.obstacles).values()}
    return edits.remove(scenario, keys)
