"""Groups of APs that lie close together, for work that grows too fast with their number."""

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.model import Scenario

MOST_APS = 48  # in a neighbourhood; with more, `joint` chooses its UEs better, but more slowly


def neighbourhoods(scenario: Scenario) -> Ints:
    """Return the number of each AP's neighbourhood."""
    points_m = np.reshape([(ap.x_m, ap.y_m) for ap in scenario.aps], (-1, 2))
    labels = np.zeros(len(points_m), np.int64)
    for number, aps in enumerate(_halved(points_m, np.arange(len(points_m)))):
        labels[aps] = number
    return labels


def _halved(points_m: Floats, aps: Ints) -> list[Ints]:
    """Return those APs in groups, halving them along their longer extent as a k-d tree does."""
    if len(aps) <= MOST_APS:
        return [aps]
    axis = np.ptp(points_m[aps], axis=0).argmax()
    order = aps[np.lexsort((points_m[aps, 1 - axis], points_m[aps, axis]))]
    return [group for half in np.array_split(order, 2) for group in _halved(points_m, half)]
