"""Maximum weighted matching on the priorities (Li et al., eq. 18)."""

import functools

import numpy as np
from scipy.optimize import linear_sum_assignment

from vlcgui._arrays import Floats, Ints
from vlcgui.network.transmission import Transmission
from vlcgui.schemes.mwm_story import mwm_steps
from vlcgui.schemes.protocol import Situation, mask_of


def mwm(now: Situation) -> Transmission:
    ues, aps = match(now.priority)
    if now.story is not None:
        now.story += mwm_steps(now, ues, aps)
    ue_count, ap_count = now.priority.shape
    return now.zero_force(mask_of(aps.tolist(), ap_count), mask_of(ues.tolist(), ue_count))


def match(weights: Floats) -> tuple[Ints, Ints]:
    """The matched UEs and their APs, for weights [UE, AP] that are 0 where there is no link."""
    ues, aps = linear_sum_assignment(weights * tie_breaker(*weights.shape), maximize=True)
    is_link = weights[ues, aps] > 0
    return ues[is_link], aps[is_link]


@functools.lru_cache(maxsize=4)
def tie_breaker(ue_count: int, ap_count: int) -> Floats:
    """Factors just under 1 that give a tie to the lowest indices."""
    return 1 - 1e-12 * np.add.outer(np.arange(ue_count), np.arange(ap_count))
