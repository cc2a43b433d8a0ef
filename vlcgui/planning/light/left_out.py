"""How much of the light on the judged areas comes after the last of the room's bounces."""

from collections.abc import Sequence

import numpy as np

from vlcgui.optics.left_out import illuminance_left_out_lx
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.light.figures import Light
from vlcgui.planning.light.meter import measuring_points_m
from vlcgui.scenario.model import Scenario

_POINTS = 400  # of all areas together; the light of late bounces is smooth, so few are enough
_SEED = 0  # of their choice; every nth point of a grid could lie along one wall


def share_left_out(scenario: Scenario, lights: Sequence[Light]) -> float:
    """Return that share of the mean illuminance, to about a tenth of itself.

    `lights` has the figures of each judged area, with the light that is counted.
    """
    if scenario.room.bounces == "all":
        return 0.0
    areas_m2 = np.array([each.area_m2 for each in lights])
    counted_lx = np.average([each.mean_lx for each in lights], weights=areas_m2)
    by_area = [measuring_points_m(area) for area in judged_areas(scenario).values()]
    counts = [len(each) for each in by_area]
    # The points are drawn by stratified sampling, each as likely as the area that it stands for.
    up_to_m2 = np.repeat(areas_m2 / counts, counts).cumsum()
    within_strata = np.random.default_rng(_SEED).random(_POINTS)
    drawn = np.searchsorted(up_to_m2, (np.arange(_POINTS) + within_strata) / _POINTS * up_to_m2[-1])
    missing_lx = illuminance_left_out_lx(scenario, np.vstack(by_area)[drawn]).mean()
    return float(missing_lx / (missing_lx + counted_lx)) if missing_lx > 0 else 0.0
