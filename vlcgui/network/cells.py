"""The fixed merged cells of the network-centric schemes."""

import numpy as np

from vlcgui._arrays import Ints
from vlcgui.network.bands import grid_cells
from vlcgui.scenario.model import Scenario

_APS_IN_CELL = 4  # as many as in a block of 2 × 2 on a grid


def merge_cells(scenario: Scenario) -> Ints:
    """Return each AP's cell, numbered in the order of the cells' first APs.

    APs with the same `cell` are one. The others form blocks of 2 × 2 on a grid; elsewhere the AP
    nearest the origin takes its three nearest neighbours, and so on.
    """
    names: dict[int, object] = {n: ap.cell for n, ap in enumerate(scenario.aps)}
    free = [n for n, name in names.items() if name is None]
    if free and (places := grid_cells(scenario)) is not None:
        names |= {n: tuple(places[n] // 2) for n in free}
    else:
        points_m = np.array([(ap.x_m, ap.y_m) for ap in scenario.aps])
        while free:
            first = min(free, key=lambda n: points_m[n].sum())
            nearest = np.argsort(np.hypot(*(points_m[free] - points_m[first]).T), kind="stable")
            names |= {free[n]: (first,) for n in nearest[:_APS_IN_CELL]}
            free = [n for n in free if names[n] is None]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names.values()))}
    return np.array([numbers[name] for name in names.values()], dtype=np.int64)
