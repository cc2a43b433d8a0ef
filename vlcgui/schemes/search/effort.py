"""What a search may spend in a slot. It is counted, not timed, so results repeat on any machine.

The unit is one entry of a matrix that a step passes over: a nanosecond or two.
"""

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel

_REFINED_LIMIT = 3e8
PER_NODE = 4096  # what a node of `run.search_budget_nodes` buys

Effort = Floats  # [1]: what is left. An array, so that kernels can spend it


def effort_of(units: float) -> Effort:
    return np.array([units], float)


def refined_limit(ue_count: int, ap_count: int) -> float:
    """Half a second or so; past 500 lamps, as much as one pass of thinning takes."""
    return max(_REFINED_LIMIT, 2 * min(ue_count, ap_count) ** 2 * ap_count)


@kernel
def is_spent(effort: Effort) -> bool:
    return effort[0] <= 0
