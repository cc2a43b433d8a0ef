"""The heaviest matching of UEs to APs."""

import functools

import numpy as np
from scipy.optimize import linear_sum_assignment

from vlcgui._arrays import Floats, Ints


def match(weights: Floats) -> tuple[Ints, Ints]:
    """The matched UEs and their APs, for weights [UE, AP] that are 0 where there is no link."""
    ues, aps = linear_sum_assignment(weights * tie_breaker(*weights.shape), maximize=True)
    is_link = weights[ues, aps] > 0
    return ues[is_link], aps[is_link]


@functools.lru_cache(maxsize=4)
def tie_breaker(ue_count: int, ap_count: int) -> Floats:
    """Factors just under 1 that give a tie to the lowest indices."""
    return 1 - 1e-12 * np.add.outer(np.arange(ue_count), np.arange(ap_count))
