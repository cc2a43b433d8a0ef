"""The stopping rule of the Monte Carlo: whether a map's standard errors keep the manual's promise.

The promise is a median error within 7%, and nine cells in ten within 15% or 3 Mbit/s. The rule
aims well inside both. Arrays are [cell].
"""

import numpy as np
from scipy.special import ndtr

from vlcgui._arrays import Floats

# A cell is "off" if its error exceeds both of the promise's tolerances.
_TOLERANCE = 0.15
_TOLERANCE_MBPS = 3
MOST_OFF = 0.05  # the expected share of such cells: half of the promise's one in ten
RELATIVE_ERROR = 0.065  # the median standard error over the mean: a median error of 4.4%
_CHEAP_EFFORT = 40_000  # some seconds; a map that has cost less goes on until it is surer
_SURER_IF_CHEAP = 3  # by this factor
TINY = 1e-9  # keeps a divisor above 0
_HUGE = 1e9  # stands in for an infinite error, so that progress stays above 0


def chance_to_be_off(mean_mbps: Floats, error_mbps: Floats) -> Floats:
    """Return the probability that each cell is beyond the tolerance, if its error is normal."""
    tolerance_mbps = np.maximum(_TOLERANCE * mean_mbps, _TOLERANCE_MBPS)
    return 2 * ndtr(-tolerance_mbps / np.maximum(error_mbps, TINY))


def progress_of(mean_mbps: Floats, error_mbps: Floats, effort_spent: float) -> float:
    """Return roughly the share of the needed trials that has been run. From 1 on, it is settled.

    Each half of the promise gives a ratio of what is to what may be, and the worse counts. That of
    the standard error is squared, since a variance falls in proportion to the number of trials.
    """
    relative_errors = np.where(mean_mbps > 0, error_mbps / np.maximum(mean_mbps, TINY), error_mbps)
    error_ratio = np.median(relative_errors) / RELATIVE_ERROR
    off_ratio = chance_to_be_off(mean_mbps, error_mbps).mean() / MOST_OFF
    progress = 1 / max(off_ratio, min(error_ratio, _HUGE) ** 2, TINY)
    return progress / _SURER_IF_CHEAP if effort_spent < _CHEAP_EFFORT else progress
