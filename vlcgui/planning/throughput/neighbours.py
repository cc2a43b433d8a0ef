"""From samples to a map: a local fit through the nearest samples that see the same lamps.

So nothing is smoothed across the edge of a footprint or of a shadow. Between those, throughput
follows the rate that a UE would get alone. So their ratio is fitted, as linear in x, in y and in
the logarithm of that rate.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import checkpoint

_FITTED = ("throughput_mbps", "served_share", "sinr_db_sum")
_FEWEST, _REACH_M, _BLOCK_M = 100, 0.8, 0.375
_FEWEST_FOR_A_SPREAD = 8
_RIDGE = np.diag([0, 20, 20, 1])  # keeps the slopes small where few samples hold them
_PAIRS_AT_A_TIME = 600_000


class Spots(NamedTuple):
    points_m: Floats  # [spot, 2]
    views: list[bytes]  # equal where the same lamps are in view and serve; empty where none is
    quality: Floats  # the logarithm of the rate that a UE would get there alone

    def joined(self, other: "Spots") -> "Spots":
        return Spots(
            np.vstack([self.points_m, other.points_m]),
            self.views + other.views,
            np.append(self.quality, other.quality),
        )

    def taken(self, places: Ints) -> "Spots":
        return Spots(self.points_m[places], [self.views[n] for n in places], self.quality[places])


class Fitted(NamedTuple):
    """[spot]."""

    throughput_mbps: Floats
    served_share: Floats
    sinr_db_sum: Floats
    error_mbps: Floats  # the standard error; infinite where there are too few samples to tell


def fitted(wanted: Spots, tried: Spots, samples: Records, most: int) -> Fitted:
    """Each fit takes the samples within reach, up to the `most` nearest."""
    found, tried_with = np.zeros((4, len(wanted.views))), _by_view(tried.views)
    any_view = np.flatnonzero([bool(view) for view in tried.views])
    here, there = (np.column_stack([each.points_m, each.quality]) for each in (wanted, tried))
    for view, places in _by_view(wanted.views).items():
        alike = tried_with.get(view, any_view)
        if view and len(alike):
            tree = KDTree(tried.points_m[alike])
            for part in np.array_split(places, 1 + len(places) * most // _PAIRS_AT_A_TIME):
                checkpoint()
                found[:, part] = _fit(here[part], tree, there[alike], samples[alike], most)
        if view and len(tried_with.get(view, ())) < _FEWEST_FOR_A_SPREAD:
            found[-1, places] = np.inf
    return Fitted(*found)


def _by_view(views: list[bytes]) -> dict[bytes, Ints]:
    places = defaultdict(list)
    for place, view in enumerate(views):
        places[view].append(place)
    return {view: np.array(each) for view, each in places.items()}


def _fit(here: Floats, tree: KDTree, there: Floats, samples: Records, most: int) -> Floats:
    """Spots that are close together share one fit, and each reads its own value off it."""
    blocks = (here[:, :2] // _BLOCK_M) @ (1, 1e5)
    _, block_of, sizes = np.unique(blocks, return_inverse=True, return_counts=True)
    centres = np.column_stack([np.bincount(block_of, each) / sizes for each in here.T])
    away_m, nearest = tree.query(centres[:, :2], np.arange(1, min(len(samples), most) + 1))
    counts = (away_m <= _REACH_M) | (np.arange(nearest.shape[1]) < _FEWEST)  # [block, neighbour]
    terms = np.dstack([counts, (there[nearest] - centres[:, None]) * counts[..., None]])
    values = np.dstack([samples[name][nearest] for name in _FITTED]) * counts[..., None]
    values[..., 0] *= np.exp(-there[:, 2])[nearest]
    inverse = np.linalg.inv(terms.mT @ terms + _RIDGE)
    slopes = inverse @ (terms.mT @ values)
    misses = values[..., 0] - (terms @ slopes[..., :1])[..., 0]
    variance = (misses**2).sum(axis=1) / np.maximum(counts.sum(axis=1) - 4, 1)
    at = np.column_stack([np.ones(len(here)), here - centres[block_of]])[:, None]  # [spot, 1, term]
    # It may not run on beyond what was seen.
    seen = np.where(counts[..., None], values, values[:, :1]).transpose(0, 2, 1).copy()
    level = (at @ slopes[block_of])[:, 0].clip(
        seen.min(axis=2)[block_of], seen.max(axis=2)[block_of]
    )
    leverage = (at @ inverse[block_of] @ at.mT)[:, 0, 0]
    rate_mbps = np.exp(here[:, 2])
    level[:, 0] *= rate_mbps
    return np.array([*level.T, rate_mbps * np.sqrt(variance[block_of] * leverage)])
