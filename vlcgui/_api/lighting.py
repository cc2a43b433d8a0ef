"""The public function for the glare that one observer has."""

import contextlib
import math

import numpy as np
import shapely
from numpy.typing import ArrayLike

from vlcgui._api.given import Source, scenario_of
from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui.optics.glare import eyes_at, ugr_at, why_glare_is_unknown
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.model import Scenario


def glare(scenario: Source, eye_m: ArrayLike, azimuth_deg: float) -> float:
    """Return the unified glare rating (UGR) of an eye at (x, y, z) that looks horizontally.

    The azimuth is anticlockwise from +x. The rating is 0 where no lamp is in view. It raises
    ScenarioError if a lamp that gives light has no `size_m`.
    """
    scenario = scenario_of(scenario)
    position_m = _eye_in(scenario, eye_m)
    if not (isinstance(azimuth_deg, int | float | np.number) and math.isfinite(azimuth_deg)):
        raise ScenarioError(f"azimuth_deg: must be a number, not {azimuth_deg!r}")
    if reason := why_glare_is_unknown(scenario):
        raise ScenarioError(f"The glare cannot be rated, since {reason}.")
    eyes = eyes_at(position_m[None, :2], azimuth_deg, position_m[2])
    return float(ugr_at(scenario, eyes)[0])


def _eye_in(scenario: Scenario, eye_m: ArrayLike) -> Floats:
    """Return a caller's eye as an array (x, y, z). One outside the room's free space is refused."""
    position_m = np.empty(0)
    with contextlib.suppress(ValueError, TypeError):
        position_m = np.array(eye_m, float)
    if position_m.shape != (3,):
        raise ScenarioError("eye_m: must be three numbers, (x, y, z)")
    x_m, y_m, z_m = position_m.tolist()
    is_inside = 0 <= z_m <= scenario.room.height_m and shapely.intersects_xy(
        free_floor(scenario.room, scenario.obstacles, z_m), x_m, y_m
    )
    if not is_inside:
        raise ScenarioError(
            f"eye_m: must be inside the room and in no obstacle, not ({x_m:g}, {y_m:g}, {z_m:g})"
        )
    return position_m
