"""The desks of an architect's drawing that one click finds, and where people sit at them."""

import cmath
import math
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui.scenario.drawing import segments_m
from vlcgui.scenario.editing.seating.chairs import seats_at_chairs
from vlcgui.scenario.editing.seating.desks import Desk, SeatFields
from vlcgui.scenario.editing.seating.outlines import (
    outlines_at,
    outlines_like,
    segments_within,
    sides_m,
)
from vlcgui.scenario.floor import floor_to_judge, footprint_of, outline_of, points_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.seats import heading_of

_ROUND = 0.93  # the share of its circle that a round table fills
_KNEE_ROOM_M = 0.3  # a side with less free floor than this is against something
_LEAST_REACHABLE = 0.8  # the share of desks with a free side; fewer are the tiles of a floor
_MOST_HIDDEN = 0.25  # the share of a desk that may be in a wall or an obstacle


class DrawnDesk(NamedTuple):
    """A desk that was found in a drawing, with the seats of the chairs that are drawn at it."""

    outline: shapely.Polygon
    sides: list[Desk]  # as seen from each side that people can sit at
    chairs: list[SeatFields]

    @property
    def desk(self) -> Desk:
        """The desk as seen from its likeliest side."""
        return self.sides[0]

    def seats(self, count: int | None, is_turned: bool) -> list[SeatFields]:
        """Return that many seats, or without a count those of its drawn chairs."""
        if count is None:
            return self.chairs
        return self.sides[-1 if is_turned else 0].seats(count)


def desks_drawn_like(scenario: Scenario, point_m: Point) -> list[DrawnDesk]:
    """Return the drawn desk at the point, and then those like it in the room, row by row.

    Those that already have an obstacle or a seat are left out. The list is empty if the point is
    on no such desk.
    """
    if scenario.drawing is None:
        return []
    room = outline_of(scenario.room)
    lines_m = segments_within(segments_m(scenario.drawing.lines_mm), room, 0)
    walls_m = segments_within(segments_m(scenario.drawing.walls_mm), room, 0.01)
    all_m = np.concatenate([lines_m, walls_m])
    for model in outlines_at(all_m, point_m):
        if not _is_vacant([model], scenario)[0]:
            break
        outlines = outlines_like(model, all_m)
        outlines[1:] = sorted(outlines[1:], key=_reading_order)
        sides = _free_sides(outlines, scenario, point_m)
        if sum(map(bool, sides)) >= _LEAST_REACHABLE * len(outlines):
            return _vacant_desks(outlines, sides, lines_m, scenario)
    return []


def _free_sides(
    outlines: list[shapely.Polygon], scenario: Scenario, click_m: Point
) -> list[list[Desk]]:
    """Return each desk as seen from each side that people can sit at, with the likelier first.

    At the first desk that is the side that was clicked, and the others face the same way.
    """
    beside_the_desks = _floor_of(scenario) - shapely.union_all(outlines)
    shapely.prepare(beside_the_desks)
    desks = [_desk_of(outline) for outline in outlines]
    clicked = _views_of(desks[0], desks[0].centre_m - complex(*click_m))
    first = max(clicked, key=lambda view: _has_knee_room(view, beside_the_desks))
    # The extra degree makes all desks that stand at right angles to the first agree.
    direction = heading_of(first.azimuth_deg + 1)
    sides = []
    for desk in desks:
        views = _views_of(desk, direction)
        sides.append([view for view in views if _has_knee_room(view, beside_the_desks)])
    return sides


def _vacant_desks(
    outlines: list[shapely.Polygon], sides: list[list[Desk]], lines_m: Floats, scenario: Scenario
) -> list[DrawnDesk]:
    """Return the desks that have no obstacle or seat yet, each with its drawn chairs."""
    # Those that are taken count here, so that their chairs go to no other desk.
    chairs = seats_at_chairs(outlines, lines_m)
    floor = _floor_of(scenario)
    found = []
    for n in np.flatnonzero(_is_vacant(outlines, scenario)):
        own = [seat for seat in chairs[n] if shapely.contains_xy(floor, seat["x_m"], seat["y_m"])]
        found.append(DrawnDesk(outlines[n], sides[n] or [_desk_of(outlines[n])], own))
    return found


def _floor_of(scenario: Scenario) -> shapely.Geometry:
    return floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)


def _reading_order(outline: shapely.Polygon) -> tuple[float, float]:
    return round(outline.centroid.y, 2), outline.centroid.x


def _is_vacant(outlines: list[shapely.Polygon], scenario: Scenario) -> Bools:
    """Return whether each lies on the room's bare floor, with no seat at it."""
    obstacles = shapely.union_all([footprint_of(each) for each in scenario.obstacles])
    bare = outline_of(scenario.room) - obstacles
    shapely.prepare(bare)
    hidden_m2 = shapely.area(shapely.difference(outlines, bare))
    is_vacant = hidden_m2 <= _MOST_HIDDEN * shapely.area(outlines)
    is_vacant &= shapely.contains(bare, shapely.centroid(outlines))
    is_vacant[shapely.STRtree(outlines).query(points_of(scenario.seats), "within")[1]] = False
    return is_vacant


def _desk_of(outline: shapely.Polygon) -> Desk:
    """Return the round table, or else the smallest box, that stands for an outline."""
    radius_m = shapely.minimum_bounding_radius(outline)
    if outline.area > _ROUND * math.pi * radius_m**2:
        diameter_m = round(2 * radius_m, 2)
        centre_m = complex(*outline.centroid.coords[0])
        return Desk(
            centre_m=centre_m, azimuth_deg=90, width_m=diameter_m, depth_m=diameter_m, is_round=True
        )
    longer_m, shorter_m = sides_m(outline)
    centre_m = complex(*shapely.oriented_envelope(outline).centroid.coords[0])
    azimuth_deg = round(math.degrees(cmath.phase(longer_m)) + 90, 1)
    return Desk(
        centre_m=centre_m,
        azimuth_deg=azimuth_deg,
        width_m=round(abs(longer_m), 2),
        depth_m=round(abs(shorter_m), 2),
    )


def _views_of(desk: Desk, direction: complex) -> list[Desk]:
    """Return the desk as seen from each long side, first where people look most nearly that way."""
    turns_deg = (0, 90, 180, 270) if desk.width_m == desk.depth_m else (0, 180)
    azimuths_deg = [desk.azimuth_deg + turn_deg for turn_deg in turns_deg]
    azimuths_deg.sort(key=lambda each: -(direction / heading_of(each)).real)
    return [desk._replace(azimuth_deg=azimuth_deg) for azimuth_deg in azimuths_deg]


def _has_knee_room(desk: Desk, floor: shapely.Geometry) -> bool:
    """Return whether there is free floor at the side where people would sit."""
    at_m = desk.centre_m - (desk.depth_m / 2 + _KNEE_ROOM_M) * heading_of(desk.azimuth_deg)
    return bool(shapely.contains_xy(floor, at_m.real, at_m.imag))
