"""The steps by which a slot was decided, recorded by the code that decides it."""

import enum
from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints

Pair = tuple[int, int]  # an AP and a UE

MOST_PAIRS = 2500  # the links that a step shows in full; nobody could follow more


class Stage(enum.IntEnum):
    """How much of the slot's outcome a step may show."""

    LINKS = enum.auto()
    CHOOSING = enum.auto()
    CLUSTERS = enum.auto()
    PRECODING = enum.auto()
    RATES = enum.auto()


@dataclass(frozen=True)
class Matrix:
    """A table that goes with a step. NaN is an empty cell."""

    title: str
    values: Floats
    row_devices: tuple[tuple[str, int], ...]  # "aps" or "ues", and the index
    column_devices: tuple[tuple[str, int], ...]
    starred: frozenset[tuple[int, int]] = frozenset()
    primed: frozenset[tuple[int, int]] = frozenset()
    covered_rows: frozenset[int] = frozenset()
    covered_columns: frozenset[int] = frozenset()
    focus: tuple[int, int] | None = None  # the cell that the caption is about


@dataclass(frozen=True)
class Step:
    """One frame of the story of a slot: a caption, and what to mark in the graph and the tables."""

    title: str
    caption: str
    stage: Stage = Stage.CHOOSING
    pairs: tuple[Pair, ...] = ()  # the links chosen so far
    new_pairs: tuple[Pair, ...] = ()  # those that this step is about
    dropped_ues: tuple[int, ...] = ()
    clusters: tuple[Ints, Ints] | None = None  # labels of APs and UEs, while still tentative
    matrices: tuple[Matrix, ...] = ()


def pairs_of(ue_of_ap: Ints) -> tuple[Pair, ...]:
    """Return the (AP, UE) of each AP that has a UE."""
    return tuple((ap, ue) for ap, ue in enumerate(ue_of_ap.tolist()) if ue != NONE)


def pairs_to_show(links: Bools, gain: Floats) -> tuple[Pair, ...]:
    """Return the links [UE, AP] as pairs, or only each UE's strongest if there are too many."""
    if np.count_nonzero(links) > MOST_PAIRS:
        each = max(1, MOST_PAIRS // 2 // int(links.any(axis=1).sum()))
        strongest = np.argpartition(-(gain * links), each - 1, axis=1)[:, :each]
        is_kept = np.zeros_like(links)
        np.put_along_axis(is_kept, strongest, True, axis=1)
        links = links & is_kept
    return tuple((ap, ue) for ue, ap in np.argwhere(links).tolist())
