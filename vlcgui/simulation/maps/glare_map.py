"""The unified glare rating (UGR) at every cell of a grid over the floor."""

import functools
import math

import numpy as np
import shapely

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import doing
from vlcgui.optics.glare import (
    background_cd_per_m2,
    eyes_at,
    source_sum_at,
    ugr_at,
    ugr_of,
    viewing_azimuths_deg,
)
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.zones import Zone, light_target_of
from vlcgui.simulation.maps.floor_map import SeatGlare, cell_centres_m
from vlcgui.simulation.maps.refinement import FloorMask, refined_grid

# Between exact backgrounds. They vary slowly, and the UGR only with their logarithm.
_FINE_GAP_M = 1.0
_DRAFT_GAP_M = 2.0
_MOST_EXACT_GAINS = 20_000  # in each direction; in a large hall the gaps grow, to bound the time


def ugr_grid(scenario: Scenario, mask: FloorMask, is_fine: bool) -> Floats:
    """Return the UGR [y, x] of whichever of the four directions along the walls is worst."""
    shape = mask.is_free.shape
    points_m = cell_centres_m(scenario, shape)
    gap_m = _FINE_GAP_M if is_fine else _DRAFT_GAP_M
    stride = int(gap_m / scenario.room.width_m * shape[1])
    stride = max(
        stride, math.ceil(math.sqrt(len(points_m) * len(scenario.aps) / _MOST_EXACT_GAINS))
    )
    worst = np.zeros(len(points_m))
    with doing("Rating the glare") as reached:
        for count, azimuth_deg in enumerate(viewing_azimuths_deg(scenario.room)):
            reached(count / 4)
            eyes = eyes_at(points_m, azimuth_deg)
            exact = functools.partial(_backgrounds, scenario, eyes, is_fine)
            backgrounds = refined_grid(mask, exact, stride, math.inf).ravel()
            worst = np.maximum(worst, ugr_of(source_sum_at(scenario, eyes), backgrounds))
    return worst.reshape(shape)


def glare_of_seats(scenario: Scenario) -> tuple[SeatGlare, ...]:
    """Return each seat's rating, or none if there are too many seats and lamps to wait for."""
    seats = scenario.seats
    if not 0 < len(seats) * len(scenario.aps) <= _MOST_EXACT_GAINS:
        return ()
    points_m = np.array([(seat.x_m, seat.y_m) for seat in seats])
    ratings = ugr_at(scenario, eyes_at(points_m, [seat.azimuth_deg for seat in seats]))
    zones: list[Zone | None] = [zone for zone in scenario.zones if zone.kind == "work"]
    is_too_high = np.zeros(len(seats), bool)
    for zone in zones or [None]:
        limit = light_target_of(scenario.lighting, zone).max_ugr
        area = shapely.Polygon(zone.outline_m) if zone else outline_of(scenario.room)
        if limit is not None:
            is_too_high |= (ratings > limit) & shapely.intersects_xy(area, *points_m.T)
    return tuple(map(SeatGlare, map(tuple, points_m), ratings.tolist(), is_too_high.tolist()))


def _backgrounds(scenario: Scenario, eyes: Records, is_fine: bool, cells: Ints) -> Floats:
    return background_cd_per_m2(scenario, eyes[cells], is_draft=not is_fine)[:, None]
