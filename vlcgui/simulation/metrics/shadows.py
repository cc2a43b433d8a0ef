"""How much of each UE's direct light is blocked by furniture and by people."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.network.site import Site
from vlcgui.optics.direct import los_gain
from vlcgui.scenario.lamps.output import signal_powers_w
from vlcgui.simulation.mobility.walk import Walk

_ROUNDING = 1e-9  # a smaller share is no shadow


class Shadows:
    """The shadows on the UEs of one snapshot. The room's own walls cast none."""

    def __init__(self, site: Site, snapshot: int) -> None:
        self._site = site
        self._snapshot = snapshot
        self._unfurnished = replace(site.optics, obstacles=())
        self.are_possible = bool(site.scenario.obstacles or site.are_held) and not site.gains

    def shares(self, slots: Ints, positions_m: Floats, gains: Floats) -> Floats:
        """Return the blocked share [slot, UE] of the signal that would arrive in an empty room.

        `positions_m` is [slot, UE, 2], and the direct `gains` are [slot, UE, AP].
        """
        if not self.are_possible:
            return np.zeros(gains.shape[:2])
        poses = self._walk.poses(positions_m, slots)
        free_gains = los_gain(self._unfurnished, poses.ravel())[0].reshape(gains.shape)
        powers_w = signal_powers_w(self._site.scenario)
        free_w = free_gains @ powers_w
        blocked = (free_w - gains @ powers_w) / np.where(free_w > 0, free_w, np.inf)
        return np.where(blocked > _ROUNDING, blocked, 0)

    @cached_property
    def _walk(self) -> Walk:
        return Walk(self._site.scenario, self._snapshot)
