"""The unified glare rating (UGR) at every cell of a grid over the floor."""

import functools
import math

import numpy as np

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import doing
from vlcgui.optics.glare import (
    background_cd_per_m2,
    eyes_at,
    source_sum_at,
    ugr_of,
    viewing_azimuths_deg,
)
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import cell_centres_m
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


def _backgrounds(scenario: Scenario, eyes: Records, is_fine: bool, cells: Ints) -> Floats:
    return background_cd_per_m2(scenario, eyes[cells], is_draft=not is_fine)[:, None]
