"""Maximum weighted matching of UEs to APs, solved as a linear assignment problem."""

import functools

import numpy as np
from scipy.optimize import linear_sum_assignment

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint


def match(weights: Floats) -> Ints:
    """Return each AP's UE or NONE, for weights [snapshot, UE, AP] that are 0 without a link."""
    snapshot_count, ue_count, ap_count = weights.shape
    ues = np.empty((snapshot_count, min(ue_count, ap_count)), np.int64)
    aps = np.empty_like(ues)
    for n, costs in enumerate(weights * -tie_breaker(ue_count, ap_count)):
        checkpoint()
        ues[n], aps[n] = linear_sum_assignment(costs)
    snapshots = np.arange(snapshot_count)[:, None]
    ue_of_ap = np.full((snapshot_count, ap_count), NONE)
    ue_of_ap[snapshots, aps] = np.where(weights[snapshots, ues, aps] > 0, ues, NONE)
    return ue_of_ap


def matched_ues(ue_of_ap: Ints, ue_count: int) -> Bools:
    """Return which UEs have an AP, [snapshot, UE]."""
    is_matched = np.zeros((len(ue_of_ap), ue_count + 1), bool)  # NONE marks the spare last entry
    is_matched[np.arange(len(ue_of_ap))[:, None], ue_of_ap] = True
    return is_matched[:, :-1].copy()


@functools.lru_cache(maxsize=4)
def tie_breaker(ue_count: int, ap_count: int) -> Floats:
    """Return factors [UE, AP] just under 1, which give a tie to the lowest indices."""
    return 1 - 1e-12 * np.add.outer(np.arange(ue_count), np.arange(ap_count))
