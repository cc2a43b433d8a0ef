"""Floor positions that a caller gives."""

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui.scenario.model import Scenario


def points_in(scenario: Scenario, points_m: ArrayLike) -> Floats:
    """Return a caller's floor positions as an array [point, 2]. Any outside the room is refused."""
    points = np.array(points_m, dtype=float, ndmin=2)
    if points.size == 0:
        return points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        raise ScenarioError(f"points_m: must be rows of (x, y), not of shape {points.shape}")
    size_m = (scenario.room.width_m, scenario.room.depth_m)
    if not ((points >= 0) & (points <= size_m)).all():
        raise ScenarioError(f"points_m: must be inside the room, from (0, 0) to {size_m}")
    return points
