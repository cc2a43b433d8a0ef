"""The search for the nearest neighbours that go into a local fit."""

import functools
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from vlcgui._arrays import Bools, Floats, Ints

_FEWEST = 100  # samples in a fit, however far away they are; fewer would make it noisy
_RADIUS_M = 0.8  # farther samples would blur the map, and count only to make up the fewest
_LONGEST_SCAN = 16  # samples for each that is wanted; among more, a tree is quicker
_TIE_M = 1e-9  # distances that differ by less may differ by rounding alone


class Nearest(NamedTuple):
    """The samples that the fit around each of some centres takes."""

    counts: Ints  # [centre]
    samples: Ints  # those of the first centre, then those of the second, and so on


class SamplePool:
    """The samples that fits may choose from, by their numbers and their points [sample, 2]."""

    def __init__(self, numbers: Ints, points_m: Floats) -> None:
        self._numbers = numbers
        self._points_m = points_m

    def __len__(self) -> int:
        return len(self._numbers)

    def nearest_to(self, centres_m: Floats, most: int) -> Nearest:
        """Return the samples of a fit around each of the centres [centre, 2].

        A fit takes those within `_RADIUS_M`, but at least the `_FEWEST` nearest, and at most the
        `most` nearest. A small pool is scanned, and a large one is searched with a k-d tree.
        """
        size = len(self._numbers)
        most = min(most, size)
        if size <= min(_FEWEST, most):
            everyone = self._numbers[None].repeat(len(centres_m), axis=0)
            return Nearest(np.full(len(centres_m), size), everyone.ravel())
        if size > _LONGEST_SCAN * most:
            nearest, is_taken = self._ask_the_tree(centres_m, most)
            return Nearest(is_taken.sum(axis=1), self._numbers[nearest[is_taken]])
        is_taken = self._scan(centres_m, most)
        return Nearest(is_taken.sum(axis=1), self._numbers[np.flatnonzero(is_taken) % size])

    def _scan(self, centres_m: Floats, most: int) -> Bools:
        """Return which samples are taken, [centre, sample], from all their distances."""
        away_m = cdist(centres_m, self._points_m)
        is_taken = away_m <= _RADIUS_M
        within_radius = is_taken.sum(axis=1)
        fewest = min(_FEWEST, most)
        # A centre with too few or too many in the radius takes the nearest `count` instead.
        for count, needs_count in ((fewest, within_radius < fewest), (most, within_radius > most)):
            if needs_count.any():
                first_left_m = np.partition(away_m[needs_count], count, axis=1)[:, count, None]
                is_taken[needs_count] = away_m[needs_count] < first_left_m - _TIE_M
        # Probes share the centres of cells, so several may tie for the last place.
        tied = np.flatnonzero(is_taken.sum(axis=1) < within_radius.clip(fewest, most))
        if len(tied):
            nearest, is_chosen = self._ask_the_tree(centres_m[tied], most)
            is_taken[tied[:, None], nearest] = is_chosen
        return is_taken

    def _ask_the_tree(self, centres_m: Floats, most: int) -> tuple[Ints, Bools]:
        """Return the nearest samples in order, and which are taken, both [centre, neighbour]."""
        ranks = np.arange(1, most + 1)
        away_m, nearest = self._tree.query(centres_m, ranks)
        return nearest, (away_m <= _RADIUS_M) | (ranks <= _FEWEST)

    @functools.cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._points_m)
