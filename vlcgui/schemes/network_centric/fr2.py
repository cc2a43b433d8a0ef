"""Frequency reuse 2: every AP is a cell, on one of two half-bands."""

import numpy as np

from vlcgui.network.formation import Formation
from vlcgui.schemes.network_centric.cells import serve_one_each
from vlcgui.schemes.observation import Observation


def fr2(now: Observation) -> Formation:
    return serve_one_each(now, np.arange(len(now.site.ap_ids)), now.site.band_of_ap)
