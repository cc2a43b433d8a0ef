"""A formation that can be changed and valued in microseconds.

Clusters do not hear each other's LOS, so the pseudo-inverse of the whole formation's matrix holds
every cluster's G as a block. Switching one UE or AP changes it by rank one, whatever that does to
the clusters. Devices are numbered with the APs first, and then the UEs.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._kernel import kernel, kernel_in_any_order
from vlcgui.schemes.search.effort import Effort
from vlcgui.schemes.search.utility import Objective

# NumPy integers: for plain ones, numba would compile a kernel once for each value.
NOW, BASE, TRY, BEST = _VERSIONS = cast(list[int], np.arange(4))
_DEPENDENT = 1e-14  # the squared share of a row that must be new for the rank to be full


class Trials(NamedTuple):
    """Versions of a formation; the first index of `on` and `inverse` says which."""

    los: Floats
    echo: Floats
    floor: Floats
    weight: Floats
    neighbours: Ints  # [device, n]: the count, and then the devices linked to it
    on: Bools  # [version, device]
    inverse: Floats  # [version, UE, AP]: Gᵀ, in the rows of the scheduled UEs
    labels: Ints  # [device]: its cluster in the version last valued, or NONE
    earned: Floats  # [UE]: its utility, likewise
    effort: Effort
    step_cost: float  # of changing a version and valuing it
    stack: Ints  # the rest is scratch space
    work: Floats


def new_trials(objective: Objective, effort: Effort) -> Trials:
    ue_count, ap_count = objective.los.shape
    devices = ap_count + ue_count
    return Trials(
        *objective,
        neighbour_table(objective.los),
        np.zeros((len(_VERSIONS), devices), bool),
        np.zeros((len(_VERSIONS), ue_count, ap_count)),
        np.empty(devices, np.int64),
        np.empty(ue_count),
        effort,
        float(
            min(ue_count, ap_count) * ap_count + 2 * np.count_nonzero(objective.los) + 4 * devices
        ),
        np.empty(devices, np.int64),
        np.empty((2, devices)),
    )


def neighbour_table(los: Floats) -> Ints:
    table = np.empty((sum(los.shape), 1 + max(los.shape)), np.int64)
    table[:, 0] = 0
    _fill_neighbours(los, table)
    return table


@kernel
def _fill_neighbours(los: Floats, table: Ints) -> None:
    ue_count, ap_count = los.shape
    for ue in range(ue_count):
        for ap in range(ap_count):
            if los[ue, ap] > 0:
                for one, other in ((ap, ap_count + ue), (ap_count + ue, ap)):
                    table[one, 0] += 1
                    table[one, table[one, 0]] = other


@kernel
def copy_version(on: Bools, inverse: Floats, source: int, target: int) -> None:
    _, ue_count, ap_count = inverse.shape
    for device in range(ap_count + ue_count):
        on[target, device] = on[source, device]
    for ue in range(ue_count):
        if on[source, ap_count + ue]:
            for ap in range(ap_count):
                inverse[target, ue, ap] = inverse[source, ue, ap]


@kernel_in_any_order
def switch(
    los: Floats, on: Bools, inverse: Floats, work: Floats, version: int, device: int
) -> bool:
    """Turn a device on or off. Returns False, with nothing changed, if ZF would lose rank.

    Every case is Gᵀ ← Gᵀ − amount ⊗ direction, for a vector over UEs and one over APs.
    """
    ue_count, ap_count = los.shape
    is_ap, was_on, own = device < ap_count, on[version, device], device - ap_count
    scale = 0.0
    for ap in range(ap_count):
        work[0, ap] = 0.0
    if is_ap:  # Sherman-Morrison, with the direction G s for the AP's column s
        for ue in range(ue_count):
            if on[version, ap_count + ue] and los[ue, device] > 0:
                for ap in range(ap_count):
                    work[0, ap] += los[ue, device] * inverse[version, ue, ap]
        work[0, device] -= 1
    elif was_on:  # project the others off the leaving UE's vector
        for ap in range(ap_count):
            work[0, ap] = inverse[version, own, ap]
    else:  # Greville, with the part of the new row that the others do not span
        for ap in range(ap_count):
            work[0, ap] = los[own, ap] * on[version, ap]
            scale += work[0, ap] ** 2
        for ue in range(ue_count):
            if on[version, ap_count + ue]:
                overlap = 0.0
                for ap in range(ap_count):
                    overlap += los[own, ap] * on[version, ap] * inverse[version, ue, ap]
                work[1, ue] = overlap
                for ap in range(ap_count if overlap else 0):
                    work[0, ap] -= overlap * los[ue, ap] * on[version, ap]
    norm = 0.0
    for ap in range(ap_count):
        norm += work[0, ap] ** 2
    if is_ap and was_on:  # equal in exact arithmetic; both are 0 if the AP is indispensable
        norm = min(norm, -work[0, device])
    if not norm > _DEPENDENT * (1.0 if is_ap else scale):
        return False
    on[version, device] = not was_on
    for ue in range(ue_count):
        if not on[version, ap_count + ue] or ue == own:
            continue
        if is_ap and was_on:
            amount = inverse[version, ue, device] / work[0, device]
        elif is_ap or was_on:
            amount = 0.0
            for ap in range(ap_count):
                amount += inverse[version, ue, ap] * work[0, ap]
            amount /= norm
        else:
            amount = work[1, ue] / norm
        for ap in range(ap_count if amount else 0):  # other clusters stay as they are
            inverse[version, ue, ap] -= amount * work[0, ap]
    if not is_ap and not was_on:
        for ap in range(ap_count):
            inverse[version, own, ap] = work[0, ap] / norm
    return True


@kernel_in_any_order
def value(trials: Trials, version: int) -> float:
    """The version's utility."""
    _, echo, floor, weight, neighbours, on, inverse, labels, earned, _, _, stack, work = trials
    ue_count, ap_count = echo.shape
    for device in range(len(labels)):
        labels[device], work[0, device] = NONE, 0.0
    for ue in range(ue_count):
        earned[ue] = 0.0
        if on[version, ap_count + ue]:
            for ap in range(ap_count):
                work[0, ap] += inverse[version, ue, ap] ** 2
    total = 0.0
    for seed in range(ap_count, len(labels)):
        if not on[version, seed] or labels[seed] != NONE:
            continue
        stack[0], labels[seed] = seed, seed
        visited, found, largest_load = 0, 1, 0.0
        while visited < found:
            device = stack[visited]
            visited += 1
            largest_load = max(largest_load, work[0, device])
            for n in range(1, neighbours[device, 0] + 1):
                other = neighbours[device, n]
                if on[version, other] and labels[other] == NONE:
                    stack[found], labels[other] = other, seed
                    found += 1
        for n in range(found):
            ue = stack[n] - ap_count
            if ue >= 0:
                unwanted = floor[ue]
                for ap in range(ap_count):
                    unwanted += echo[ue, ap] * (labels[ap] != seed)
                earned[ue] = weight[ue] * math.log(1 + 1 / (largest_load * unwanted))
                total += earned[ue]
    return total
