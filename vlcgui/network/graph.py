"""The link graph and its connected components.

The graph is bipartite: a link joins a UE to each AP from which it has a direct signal.
"""

import math

import numpy as np

from vlcgui._arrays import NONE, Bools, Ints
from vlcgui._kernel import kernel_inlined, kernel_without_heap

Group = tuple[tuple[int, ...], tuple[int, ...]]  # the APs and the UEs


def label_components(links: Bools, ap_on: Bools, ue_on: Bools) -> tuple[Ints, Ints]:
    """Return the component of each AP and each UE, among those that are on; NONE without an edge.

    `links` is [UE, AP] or [snapshot, UE, AP]. Components are numbered by their first APs.
    """
    if links.ndim == 2:
        of_ap, of_ue = label_components(links[None], ap_on[None], ue_on[None])
        return of_ap[0], of_ue[0]
    of_ap = np.empty(ap_on.shape, np.int64)
    of_ue = np.empty(ue_on.shape, np.int64)
    fill_components(links, ap_on, ue_on, of_ap, of_ue)
    return of_ap, of_ue


def together(of_ap: Ints, of_ue: Ints) -> Bools:
    """Return whether a UE and an AP have the same label, other than NONE, as [..., UE, AP]."""
    return (of_ue[..., None] == of_ap[..., None, :]) & (of_ue != NONE)[..., None]


def components(links: Bools) -> list[Group]:
    """Return the APs and the UEs of each connected component of the links [UE, AP]."""
    ue_count, ap_count = links.shape
    return groups(*label_components(links, np.ones(ap_count, bool), np.ones(ue_count, bool)))


def groups(of_ap: Ints, of_ue: Ints) -> list[Group]:
    """Return the APs and the UEs that have each label, in the order of the labels."""
    members: list[tuple[list[int], list[int]]] = [
        ([], []) for _ in range(of_ap.max(initial=NONE) + 1)
    ]
    for side, labels in enumerate((of_ap, of_ue)):
        for index, label in enumerate(labels.tolist()):
            if label != NONE:
                members[label][side].append(index)
    return [(tuple(aps), tuple(ues)) for aps, ues in members]


def count_choices(links: Bools) -> int:
    """Return the number of choices that a literal exhaustive search has (Li et al., eq. 16).

    In each component every AP picks a UE in view or is off, and not all of them are off.
    """
    options = (links.sum(axis=0) + 1).tolist()
    return sum(math.prod(options[ap] for ap in aps) - 1 for aps, _ in components(links))


@kernel_without_heap
def list_members(labels: Ints, label: int, members: Ints) -> int:
    """Write the indices that have this label into `members`, and return their number.

    `members` needs room for one more: every index is written, so that the loop has no branch.
    """
    count = 0
    for index in range(len(labels)):
        members[np.uint64(count)] = index
        count += labels[index] == label
    return count


@kernel_without_heap
def sort_by_label(labels: Ints, members: Ints, starts: Ints) -> int:
    """Write all indices into `members` by a counting sort, and return the number of labels.

    Those with label k lie from `starts[k]` to `starts[k + 1]`, after those with NONE. `starts`
    needs two entries more than there can be labels.
    """
    label_count = 0
    for index in range(len(labels)):
        label_count = max(label_count, labels[index] + 1)
    for label in range(label_count + 2):
        starts[label] = 0
    for index in range(len(labels)):
        starts[np.uint64(labels[index] + 2)] += 1
    for label in range(label_count + 1):
        starts[label + 1] += starts[label]
    for index in range(len(labels)):  # this moves the start of each label to the next one's
        place = np.uint64(labels[index] + 1)
        members[np.uint64(starts[place])] = index
        starts[place] += 1
    return label_count


@kernel_without_heap
def fill_components(links: Bools, ap_on: Bools, ue_on: Bools, of_ap: Ints, of_ue: Ints) -> None:
    """Label the components by a union-find over the APs, in which a parent is a lower AP."""
    snapshot_count, ue_count, ap_count = links.shape
    for n in range(snapshot_count):
        parent = of_ap[n]
        for ap in range(ap_count):
            parent[ap] = NONE
        for ue in range(ue_count):
            of_ue[n, ue] = _unite(parent, links[n, ue], ap_on[n]) if ue_on[n, ue] else NONE
        # A parent comes before its children, so it has its label by the time that they ask.
        count = 0
        for ap in range(ap_count):
            above = parent[ap]
            inherited = NONE if above == NONE else of_ap[n, max(above, 0)]
            of_ap[n, ap] = count if above == ap else inherited
            count += above == ap
        for ue in range(ue_count if ap_count else 0):
            label = of_ap[n, max(of_ue[n, ue], 0)]
            of_ue[n, ue] = NONE if of_ue[n, ue] == NONE else label


@kernel_inlined
def _unite(parent: Ints, is_linked: Bools, ap_on: Bools) -> int:
    """Put a UE's active APs into one tree, and return its root, or NONE if there is none."""
    root = NONE
    for ap in range(len(parent)):
        if is_linked[ap] & ap_on[ap]:
            other = ap
            while parent[other] != NONE and parent[other] != other:
                other = parent[other]
            higher = max(root, other)
            root = other if root == NONE else min(root, other)
            parent[higher] = root
            parent[root] = root
            parent[ap] = root
    return root
