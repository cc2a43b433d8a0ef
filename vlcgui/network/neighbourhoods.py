"""Groups of APs that lie close together, for work that grows too fast with their number."""

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.model import Scenario

MOST_APS = 48


def neighbourhoods(scenario: Scenario) -> Ints:
    """Each AP's number of one."""
    points_m = np.reshape([(ap.x_m, ap.y_m) for ap in scenario.aps], (-1, 2))
    labels = np.zeros(len(points_m), np.int64)
    for number, aps in enumerate(_halved(points_m, np.arange(len(points_m)))):
        labels[aps] = number
    return labels


def _halved(points_m: Floats, aps: Ints) -> list[Ints]:
    if len(aps) <= MOST_APS:
        return [aps]
    axis = np.ptp(points_m[aps], axis=0).argmax()
    order = aps[np.lexsort((points_m[aps, 1 - axis], points_m[aps, axis]))]
    return [part for half in np.array_split(order, 2) for part in _halved(points_m, half)]
