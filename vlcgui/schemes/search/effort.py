"""The effort that a search may spend in a slot.

It is counted and not timed, so results repeat on any machine. The unit is one entry of a matrix
that a step passes over: a nanosecond or two.
"""

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel

_REFINED_LIMIT = 3e8  # half a second or so, at that price
PER_NODE = 4096  # what a node of `run.search_budget_nodes` buys

Effort = Floats  # [1]: what is left. An array, so that kernels can spend it


def effort_of(units: float) -> Effort:
    """Return a new account with that much effort left."""
    return np.array([units], float)


def refined_limit(ue_count: int, ap_count: int) -> float:
    """Return the effort that `refined` may spend on one snapshot's slot.

    Past some 500 lamps it grows, so that it still pays for one pass of thinning.
    """
    return max(_REFINED_LIMIT, 2 * min(ue_count, ap_count) ** 2 * ap_count)


@kernel
def is_spent(effort: Effort) -> bool:
    return effort[0] <= 0
