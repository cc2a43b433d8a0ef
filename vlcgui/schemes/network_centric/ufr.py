"""Unity frequency reuse: every AP is a cell, and all share one band."""

import numpy as np

from vlcgui.network.formation import Formation
from vlcgui.schemes.network_centric.cells import serve_one_each
from vlcgui.schemes.observation import Observation


def ufr(now: Observation) -> Formation:
    return serve_one_each(now, np.arange(len(now.site.ap_ids)))
