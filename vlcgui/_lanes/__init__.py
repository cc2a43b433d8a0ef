"""Lanes: SIMD vectors of eight numbers, such as one for each subband, for numba's kernels.

Every subband of the practical link poses the same small problem with other numbers. Its loops are
too short for the compiler to vectorise, so the vector is the number itself. Lanes add, multiply
and compare as a float does, and one kernel therefore serves both links: it gets floats from the
paper's real amplitudes, and lanes from the practical link's complex ones.

    zero = zero_for(amplitudes)
    for first in range(0, subband_count, LANES):
        power = power_of(load(amplitudes[ue, ap], first, zero))
        store(powers[ue, ap], first, power)

A comparison gives 1 or 0 in each lane. A kernel does not branch on that, but uses `where` and
`any_lane`. The functions here can be called from kernels only.

`packets.py` uses the same lanes for eight rays or nodes, and `rows.py` for eight entries of a row.
"""

from typing import Any

from vlcgui._lanes.arithmetic import any_lane, conjugate, power_of, sum_of_lanes, where
from vlcgui._lanes.memory import empty, load, store, zero_for
from vlcgui._lanes.numba_type import LANES

Lanes = Any  # in annotations: lanes, or the float that stands for them under the paper's link
LaneArray = Any

__all__ = [
    "LANES",
    "LaneArray",
    "Lanes",
    "any_lane",
    "conjugate",
    "empty",
    "load",
    "power_of",
    "store",
    "sum_of_lanes",
    "where",
    "zero_for",
]
