"""The link graph and its connected components."""

import math

import numpy as np

from vlcgui._arrays import NONE, Bools, Ints
from vlcgui._kernel import kernel

Group = tuple[tuple[int, ...], tuple[int, ...]]  # the APs and the UEs


def label_components(links: Bools, ap_on: Bools, ue_on: Bools) -> tuple[Ints, Ints]:
    """The component of each AP and each UE, among those that are on; NONE without an edge.

    Components are numbered in the order of their first APs.
    """
    of_ap, of_ue = np.empty(len(ap_on), np.int64), np.empty(len(ue_on), np.int64)
    fill_components(links, ap_on, ue_on, of_ap, of_ue, np.empty_like(of_ap))
    return of_ap, of_ue


def components(links: Bools) -> list[Group]:
    ue_count, ap_count = links.shape
    return groups(*label_components(links, np.ones(ap_count, bool), np.ones(ue_count, bool)))


def groups(of_ap: Ints, of_ue: Ints) -> list[Group]:
    """The members of each label, by label."""
    members: list[tuple[list[int], list[int]]] = [
        ([], []) for _ in range(of_ap.max(initial=NONE) + 1)
    ]
    for side, labels in enumerate((of_ap, of_ue)):
        for index, label in enumerate(labels.tolist()):
            if label != NONE:
                members[label][side].append(index)
    return [(tuple(aps), tuple(ues)) for aps, ues in members]


def count_choices(links: Bools) -> int:
    """The size of a literal search (Li et al., eq. 16).

    In each component every AP picks a UE in view or is off, and not all of them are off.
    """
    options = (links.sum(axis=0) + 1).tolist()
    return sum(math.prod(options[ap] for ap in aps) - 1 for aps, _ in components(links))


@kernel
def fill_components(
    links: Bools, ap_on: Bools, ue_on: Bools, of_ap: Ints, of_ue: Ints, stack: Ints
) -> int:
    """Write the labels into `of_ap` and `of_ue`, and return their number."""
    of_ap.fill(NONE)
    of_ue.fill(NONE)
    count = 0
    for seed in range(len(ap_on)):
        if not ap_on[seed] or of_ap[seed] != NONE:
            continue
        stack[0], waiting = seed, 1
        while waiting:
            waiting -= 1
            ap = stack[waiting]
            for ue in range(len(ue_on)):
                if not links[ue, ap] or not ue_on[ue] or of_ue[ue] != NONE:
                    continue
                of_ue[ue] = of_ap[seed] = count
                for other in range(len(ap_on)):
                    if links[ue, other] and ap_on[other] and of_ap[other] == NONE:
                        of_ap[other] = count
                        stack[waiting] = other
                        waiting += 1
        if of_ap[seed] != NONE:
            count += 1
    return count
