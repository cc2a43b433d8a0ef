"""The light on each judged area."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._checkpoint import doing
from vlcgui.optics.illuminance import illuminance_lx
from vlcgui.planning.areas import points_over
from vlcgui.scenario.model import Scenario

STEP_M = 0.25
_FEWEST_POINTS, _MOST_POINTS = 100, 160_000  # the most are those of a hall of 100 × 100 m
_MOST_GAINS = 2_000_000


class Light(NamedTuple):
    mean_lx: float
    min_lx: float
    step_m: float  # of the grid

    @property
    def uniformity(self) -> float:
        return self.min_lx / self.mean_lx if self.mean_lx else 0.0


def light_on(area: shapely.Geometry, scenario: Scenario) -> Light:
    step_m = min(STEP_M, math.sqrt(area.area / _FEWEST_POINTS))
    step_m = max(step_m, math.sqrt(area.envelope.area / _MOST_POINTS))
    points_m = points_over(area, step_m)
    positions_m = np.column_stack([points_m, np.full(len(points_m), scenario.receiver.height_m)])
    parts, lux = (
        np.array_split(positions_m, 1 + len(points_m) * len(scenario.aps) // _MOST_GAINS),
        [],
    )
    with doing("Measuring the light") as reached:
        for number, part in enumerate(parts):
            reached(number / len(parts))
            lux += illuminance_lx(scenario, part).tolist()
    return Light(float(np.mean(lux)), min(lux), step_m)
