"""The state of a local search: five versions of a formation, each with its precoder.

S [UE, AP] holds the LOS amplitudes between the served UEs and the active APs. Clusters do not hear
each other's LOS, so the pseudo-inverse G = S⁺ holds every cluster's zero-forcing precoder as a
block. `rank_one_updates.py` keeps G up to date, and `evaluation.py` finds the utility from it.
Devices are numbered with the APs first, and then the UEs.
"""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._kernel import kernel_of_short_loops
from vlcgui._lanes.rows import in_blocks, padded_zeros
from vlcgui.schemes.search.effort import Effort
from vlcgui.schemes.search.neighbours import neighbours_of
from vlcgui.schemes.search.utility import Objective

# The versions are NumPy integers: for plain ones, numba would compile a kernel once for each value.
_VERSIONS = cast(list[int], np.arange(5))
CURRENT = _VERSIONS[0]  # the formation that the climb stands on
BASE = _VERSIONS[1]  # that with the first switch of a move made, or a copy to go back to
JOINED = _VERSIONS[2]  # that with a UE added
CANDIDATE = _VERSIONS[3]  # that with a whole move made
BEST = _VERSIONS[4]  # the best candidate so far

_Indices = NDArray[np.uint32]  # unsigned, so that kernels need not check for negative ones


class FormationSearch(NamedTuple):
    """The objective of one snapshot, the versions of a formation for it, and scratch space.

    An axis n runs over a version's served UEs, in the order of `served`. Rows over APs and over
    devices are padded with zeros, so that kernels can take them in blocks of lanes.
    """

    ap_count: int
    los: Floats  # [UE, AP]: these four are the `Objective`
    nlos: Floats  # [UE, AP]
    background: Floats  # [UE]
    weight: Floats  # [UE]
    total_los: Floats  # [UE]: the sum of `los` over all APs
    neighbours: Ints  # a row for each device: the count, and then the devices linked to it
    neighbour_bits: Ints  # [device, word]: the same devices, as a set of bits
    effort: Effort
    step_cost: float  # the effort of changing a version and evaluating it

    on: Floats  # [version, device]: 1 or 0
    served: _Indices  # [version, n]: the UEs that are on, in no order
    served_count: Ints  # [version]
    inverse: Floats  # [version, UE, AP]: Gᵀ, in the rows of the served UEs
    ue_utilities: Floats  # [version, n]: filled when the version is evaluated

    # These are the two vectors of the last rank-one update.
    direction: Floats  # [AP]
    amounts: Floats  # [n]

    # The last evaluation leaves these.
    labels: Floats  # [device]: its cluster, which has the number of one of its UEs; or NONE
    loads: Floats  # [device]: the power that G asks of an AP, and 0 for a UE
    largest_loads: Floats  # [cluster]
    inverse_sinrs: Floats  # [n]: 1 / SINR
    served_weights: Floats  # [n]
    unlabelled: Ints  # [word]: a set of devices
    queue: _Indices  # [device]: for the breadth-first search that finds a cluster


def new_local_search(objective: Objective, effort: Effort) -> FormationSearch:
    """Return a search in which every device is off in every version."""
    los, nlos, background, weight = objective
    ue_count, ap_count = los.shape
    device_count = ap_count + ue_count
    versions = len(_VERSIONS)
    # The padded arrays are cut from two allocations: one with rows over APs, one over devices.
    over_aps = padded_zeros(2 + versions, ue_count, ap_count)
    over_aps[0, :, :ap_count] = los
    over_aps[1, :, :ap_count] = nlos
    over_devices = padded_zeros(2 * versions + 7, device_count)
    rows = over_devices[2 * versions :]
    neighbours, neighbour_bits = neighbours_of(los)
    # A step passes over G once, over the links twice, and over the devices a few times.
    step_cost = min(ue_count, ap_count) * ap_count + 2 * np.count_nonzero(los) + 4 * device_count
    return FormationSearch(
        ap_count=ap_count,
        los=over_aps[0],
        nlos=over_aps[1],
        background=background,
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
        ue_utilities=over_devices[versions : 2 * versions],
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


def set_devices_on(search: FormationSearch, version: int, on: Bools) -> None:
    """Set which devices are on in a version. Its inverse is left for a climb to find."""
    search.on[version, : len(on)] = on


def devices_on(search: FormationSearch, version: int) -> Bools:
    """Return which devices are on in a version, [device]."""
    return search.on[version, : len(search.neighbours)] > 0


def utilities_by_ue(search: FormationSearch, version: int) -> Floats:
    """Return each UE's utility in a version that has been evaluated, [UE]."""
    count = search.served_count[version]
    ue_utilities = np.zeros(len(search.los))
    ue_utilities[search.served[version, :count]] = search.ue_utilities[version, :count]
    return ue_utilities


@kernel_of_short_loops
def copy_version(search: FormationSearch, source: int, target: int) -> None:
    """Copy the devices, the inverse and the UEs' utilities from one version to another."""
    on = in_blocks(search.on)
    ue_utilities = in_blocks(search.ue_utilities)
    inverse = in_blocks(search.inverse)
    for block in range(on.shape[1]):
        on[target, block] = on[source, block]
        ue_utilities[target, block] = ue_utilities[source, block]
    search.served_count[target] = search.served_count[source]
    for n in range(search.served_count[source]):
        ue = search.served[source, n]
        search.served[target, n] = ue
        for block in range(inverse.shape[2]):
            inverse[target, ue, block] = inverse[source, ue, block]
