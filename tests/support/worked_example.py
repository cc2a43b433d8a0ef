"""The example of Li et al., Figs. 2, 3 and 5. APs and UEs are numbered from 1, as there."""

import numpy as np

WEIGHTS_BY_AP = {
    10: {2: 4, 3: 2, 6: 2},
    11: {2: 4, 4: 3},
    7: {4: 6, 7: 4, 8: 3},
    6: {5: 2, 6: 4, 7: 2},
    4: {1: 1},
    16: {9: 2, 10: 1},
}
WEIGHTS = np.array(
    [[WEIGHTS_BY_AP.get(ap, {}).get(ue, 0) for ap in range(1, 17)] for ue in range(1, 11)], float
)
BIG_APS = (6, 7, 10, 11)
BEST_MATCHING = {(10, 3), (11, 2), (7, 4), (6, 6)}


def from_one(pairs):
    return {(ap + 1, ue + 1) for ap, ue in pairs if ap + 1 in BIG_APS}
