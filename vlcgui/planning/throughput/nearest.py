"""Which samples go into a local fit: those within reach, but neither too few nor too many."""

import functools
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from vlcgui._arrays import Bools, Floats, Ints

_FEWEST = 100  # samples in a fit, however far away they are
_REACH_M = 0.8  # farther samples count only to make up the fewest
_LONGEST_SCAN = 16  # samples for each that is wanted; among more, a tree is quicker
_TIE_M = 1e-9  # distances that differ by less may differ by rounding alone


class Nearest(NamedTuple):
    counts: Ints  # [centre]
    samples: Ints  # those of the first centre, then those of the second, and so on


class SamplePool:
    """The samples that fits may choose from, by their numbers and their points [sample, 2]."""

    def __init__(self, numbers: Ints, points_m: Floats, most: int) -> None:
        self._numbers = numbers
        self._points_m = points_m
        self._most = min(most, len(numbers))

    def nearest_to(self, centres_m: Floats) -> Nearest:
        """Return the samples of a fit around each of the centres [centre, 2]."""
        size = len(self._numbers)
        if size <= min(_FEWEST, self._most):
            return Nearest(np.full(len(centres_m), size), np.tile(self._numbers, len(centres_m)))
        if size > _LONGEST_SCAN * self._most:
            nearest, is_taken = self._ask_the_tree(centres_m)
            return Nearest(is_taken.sum(axis=1), self._numbers[nearest[is_taken]])
        is_taken = self._scan(centres_m)
        numbers = np.broadcast_to(self._numbers, is_taken.shape)
        return Nearest(is_taken.sum(axis=1), numbers[is_taken])

    def _scan(self, centres_m: Floats) -> Bools:
        """Return which samples are taken, [centre, sample], from all their distances."""
        away_m = cdist(centres_m, self._points_m)
        is_taken = away_m <= _REACH_M
        within_reach = is_taken.sum(axis=1)
        fewest = min(_FEWEST, self._most)
        for count, is_off in (
            (fewest, within_reach < fewest),
            (self._most, within_reach > self._most),
        ):
            if is_off.any():
                is_taken[is_off] = self._so_many_nearest(centres_m[is_off], away_m[is_off], count)
        return is_taken

    def _so_many_nearest(self, centres_m: Floats, away_m: Floats, count: int) -> Bools:
        """Return which samples are the `count` nearest, [centre, sample]."""
        first_left_m = np.partition(away_m, count, axis=1)[:, [count]]
        is_taken = away_m < first_left_m - _TIE_M
        # Probes share the centres of cells, so several may tie for the last place.
        tied = np.flatnonzero(is_taken.sum(axis=1) < count)
        if len(tied):
            nearest, _ = self._ask_the_tree(centres_m[tied])
            is_taken[tied[:, None], nearest[:, :count]] = True
        return is_taken

    def _ask_the_tree(self, centres_m: Floats) -> tuple[Ints, Bools]:
        """Return the nearest samples in order, and which are taken, both [centre, neighbour]."""
        ranks = np.arange(1, self._most + 1)
        away_m, nearest = self._tree.query(centres_m, ranks)
        return nearest, (away_m <= _REACH_M) | (ranks <= _FEWEST)

    @functools.cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._points_m)
