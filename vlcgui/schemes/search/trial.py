"""Versions of a formation that can be changed and valued in a fraction of a microsecond.

Clusters do not hear each other's LOS, so the pseudo-inverse G of the whole formation's matrix S
holds every cluster's precoder as a block. `switches.py` keeps it up to date, and `valuation.py`
finds the utility from it. Devices are numbered with the APs first, and then the UEs.
"""

import math
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._kernel import kernel_of_short_loops
from vlcgui._lanes.rows import in_blocks, padded_zeros
from vlcgui.schemes.search.effort import Effort
from vlcgui.schemes.search.utility import Objective

# The versions: the formation that the climb stands on; that with the first switch of a move made;
# that with a UE added; a whole move on trial; and the best move so far.
# They are NumPy integers: for plain ones, numba would compile a kernel once for each value.
NOW, BASE, JOINED, TRY, BEST = _VERSIONS = cast(list[int], np.arange(5))
WORD_BITS = 64

_Indices = NDArray[np.uint32]  # unsigned, so that kernels need not check for negative ones


class Trials(NamedTuple):
    """A problem, the versions of a formation for it, and space to work in.

    Rows over APs and over devices are padded with zeros, so that kernels can take them in blocks.
    """

    ap_count: int
    los: Floats  # [UE, AP]: these four are the `Objective`
    nlos: Floats  # [UE, AP]
    floor: Floats  # [UE]
    weight: Floats  # [UE]
    total_los: Floats  # [UE]: over all APs
    neighbours: Ints  # [device, n]: the count, and then the devices linked to it
    neighbour_bits: Ints  # [device, word]: the same devices, as a set of bits
    effort: Effort
    step_cost: float  # of changing a version and valuing it

    on: Floats  # [version, device]: 1 or 0
    served: _Indices  # [version, n]: the UEs that are on, in no order
    served_count: Ints  # [version]
    inverse: Floats  # [version, UE, AP]: Gᵀ, in the rows of the served UEs
    earned: Floats  # [version, n]: the utility of each served UE, once the version is valued

    # The last switch leaves these.
    direction: Floats  # [AP]
    amounts: Floats  # [n]

    # The last valuation leaves these.
    labels: Floats  # [device]: its cluster, which has the number of one of its UEs; or NONE
    loads: Floats  # [device]: the power that G asks of an AP, and 0 for a UE
    largest_loads: Floats  # [cluster]
    inverse_sinrs: Floats  # [n]
    served_weights: Floats  # [n]
    unlabelled: Ints  # [word]: a set of devices
    queue: _Indices


def new_trials(objective: Objective, effort: Effort) -> Trials:
    """Return trials in which every device is off."""
    los, nlos, floor, weight = objective
    ue_count, ap_count = los.shape
    device_count = ap_count + ue_count
    versions = len(_VERSIONS)
    over_aps = padded_zeros(2 + versions, ue_count, ap_count)
    over_aps[0, :, :ap_count] = los
    over_aps[1, :, :ap_count] = nlos
    over_devices = padded_zeros(2 * versions + 7, device_count)
    rows = over_devices[2 * versions :]
    neighbours, neighbour_bits = _neighbours(los)
    step_cost = min(ue_count, ap_count) * ap_count + 2 * np.count_nonzero(los) + 4 * device_count
    return Trials(
        ap_count=ap_count,
        los=over_aps[0],
        nlos=over_aps[1],
        floor=floor,
        weight=weight,
        total_los=los.sum(axis=1),
        neighbours=neighbours,
        neighbour_bits=neighbour_bits,
        effort=effort,
        step_cost=float(step_cost),
        on=over_devices[:versions],
        served=np.zeros((versions, ue_count), np.uint32),
        served_count=np.zeros(versions, np.int64),
        inverse=over_aps[2:],
        earned=over_devices[versions : 2 * versions],
        direction=rows[0, : over_aps.shape[2]],
        amounts=rows[1],
        labels=rows[2],
        loads=rows[3],
        largest_loads=rows[4],
        inverse_sinrs=rows[5],
        served_weights=rows[6],
        unlabelled=np.empty(neighbour_bits.shape[1], np.int64),
        queue=np.empty(device_count, np.uint32),
    )


def set_devices_on(trials: Trials, version: int, on: Bools) -> None:
    """Set a version's devices alone. Its inverse is left for a climb to find."""
    trials.on[version, : len(on)] = on


def devices_on(trials: Trials, version: int) -> Bools:
    return trials.on[version, : len(trials.neighbours)] > 0


def earned_by_ue(trials: Trials, version: int) -> Floats:
    """Return each UE's utility in a version that has been valued."""
    count = trials.served_count[version]
    earned = np.zeros(len(trials.los))
    earned[trials.served[version, :count]] = trials.earned[version, :count]
    return earned


def neighbour_table(los: Floats) -> Ints:
    """Return a row for each device: the number of devices linked to it, and then those in order."""
    return _neighbours(los)[0]


def _neighbours(los: Floats) -> tuple[Ints, Ints]:
    device_count = sum(los.shape)
    table = np.zeros((device_count, 1 + max(los.shape)), np.int64)
    bits = np.zeros((device_count, math.ceil(device_count / WORD_BITS)), np.int64)
    _fill_neighbours(los, table, bits)
    return table, bits


@kernel_of_short_loops
def _fill_neighbours(los: Floats, table: Ints, bits: Ints) -> None:
    ue_count, ap_count = los.shape
    for ue in range(ue_count):
        for ap in range(ap_count):
            if los[ue, ap] > 0:
                for one, other in ((ap, ap_count + ue), (ap_count + ue, ap)):
                    table[one, 0] += 1
                    table[one, table[one, 0]] = other
                    bits[one, other // WORD_BITS] |= 1 << (other % WORD_BITS)


@kernel_of_short_loops
def copy_version(trials: Trials, source: int, target: int) -> None:
    on = in_blocks(trials.on)
    earned = in_blocks(trials.earned)
    inverse = in_blocks(trials.inverse)
    for block in range(on.shape[1]):
        on[target, block] = on[source, block]
        earned[target, block] = earned[source, block]
    trials.served_count[target] = trials.served_count[source]
    for n in range(trials.served_count[source]):
        ue = trials.served[source, n]
        trials.served[target, n] = ue
        for block in range(inverse.shape[2]):
            inverse[target, ue, block] = inverse[source, ue, block]
