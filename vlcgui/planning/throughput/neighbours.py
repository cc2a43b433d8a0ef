"""From samples to a map: a local fit through the nearest samples that see the same lamps.

So nothing is smoothed across the edge of a footprint or of a shadow. Between those, throughput
follows the rate that a UE would get alone. So their ratio is fitted, by ridge regression, as linear
in x, in y and in the logarithm of that rate. In the fit of the SINR, a sample counts by the
share of the slots in which it was served.
"""

import collections
import itertools
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import chunks_of
from vlcgui.planning.throughput.nearest import Nearest, SamplePool

_BLOCK_M = 0.375  # spots of one view in such a square share one fit
_FEWEST_FOR_A_SPREAD = 8  # twice the terms of a fit
_RIDGE = np.diag([0, 20, 20, 1])  # keeps the slopes small where few samples hold them
_PAIRS_IN_A_STRIP = 600_000  # of a spot and a sample; where strips end shows in the map
_PAIRS_AT_A_TIME = 25_000  # of a fit and a sample; so few stay in the processor's cache
_NO_VIEW = 0  # the number of the view without a lamp
_ALL_VIEWS = -1  # the number of the pool that has the samples of all other views
_TERMS = 4  # 1, x, y and quality
_VALUES = 3  # that are fitted: throughput, served share and SINR
_SHARE = _TERMS + 1  # its row in a table
_SINR = _TERMS + 2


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
        views = [self.views[n] for n in places.tolist()]
        return Spots(self.points_m[places], views, self.quality[places])


class Fitted(NamedTuple):
    """[spot]."""

    throughput_mbps: Floats
    served_share: Floats
    served_sinr_db: Floats  # NaN where no sample was served
    error_mbps: Floats  # the standard error; infinite where there are too few samples to tell


class _Summary(NamedTuple):
    """All that each block's fit needs to know of its samples."""

    sums: Floats  # [block, term or value, term or value], of their products over the samples
    served_sums: Floats  # [block, term, term and SINR], likewise, weighted by the served share
    lowest: Floats  # [block, value]
    highest: Floats


class LocalFits:
    """The samples so far, from which a map can be read at any spots."""

    def __init__(self) -> None:
        next_number = itertools.count(_NO_VIEW + 1).__next__
        self._view_numbers = collections.defaultdict(next_number, {b"": _NO_VIEW})
        self._views = np.empty(0, np.int64)  # [sample]
        self._table = np.empty((_TERMS + _VALUES, 0))  # [term or value, sample]
        self._pools: dict[int, SamplePool] = {}  # by view; each lasts until its view gains samples

    def add(self, tried: Spots, samples: Records) -> None:
        views = self._numbered(tried.views)
        table = np.array(
            [
                np.ones(len(views)),
                *tried.points_m.T,
                tried.quality,
                samples["throughput_mbps"] * np.exp(-tried.quality),
                samples["served_share"],
                samples["served_sinr_db"],
            ]
        )
        self._views = np.append(self._views, views)
        self._table = np.hstack([self._table, table])
        self._renew_pools(np.unique(views))

    def at(self, wanted: Spots, most: int) -> Fitted:
        """Return the map at the wanted spots. A fit takes up to the `most` nearest samples.

        A view that has no samples of its own borrows those of all views.
        """
        wanted_views = self._numbered(wanted.views)
        linked = np.flatnonzero(wanted_views != _NO_VIEW)
        views = wanted_views[linked]
        sample_counts = np.bincount(self._views, minlength=len(self._view_numbers))
        found = np.zeros((len(Fitted._fields), len(wanted_views)))
        found[Fitted._fields.index("served_sinr_db")] = np.nan
        if len(linked) and len(self._views) > sample_counts[_NO_VIEW]:
            spots = np.column_stack([wanted.points_m, wanted.quality])[linked]
            block_of, block_views = _blocks(spots[:, :2], views, most)
            sizes = np.bincount(block_of)
            centres = np.column_stack([np.bincount(block_of, each) / sizes for each in spots.T])
            pools = np.where(sample_counts[block_views] > 0, block_views, _ALL_VIEWS)
            summary = self._summary_around(centres, pools, most)
            found[:, linked] = _regression(summary, centres, block_of, spots)
        found[-1, linked[sample_counts[views] < _FEWEST_FOR_A_SPREAD]] = np.inf
        return Fitted(*found)

    def _numbered(self, views: list[bytes]) -> Ints:
        return np.fromiter(map(self._view_numbers.__getitem__, views), np.int64, len(views))

    def _renew_pools(self, views: Ints) -> None:
        points_m = self._table[1:3].T.copy()
        order = np.argsort(self._views, kind="stable")
        bounds = np.searchsorted(self._views[order], [views, views + 1])
        for view, (start, stop) in zip(views.tolist(), bounds.T.tolist(), strict=True):
            numbers = order[start:stop].copy()
            self._pools[view] = SamplePool(numbers, points_m.take(numbers, axis=0))
        linked = np.flatnonzero(self._views != _NO_VIEW)
        self._pools[_ALL_VIEWS] = SamplePool(linked, points_m.take(linked, axis=0))

    def _summary_around(self, centres: Floats, pools: Ints, most: int) -> _Summary:
        """Return the summary of the samples that each centre takes from its pool."""
        summary = _Summary(
            sums=np.empty((len(pools), _SINR, _SINR)),
            served_sums=np.empty((len(pools), _TERMS, _TERMS + 1)),
            lowest=np.empty((len(pools), _VALUES)),
            highest=np.empty((len(pools), _VALUES)),
        )
        # Fits of about one size go together, so that little of their array is padding.
        sizes = np.array([len(self._pools[pool]) for pool in pools.tolist()])
        order = np.lexsort([pools, sizes])
        for part in chunks_of(len(order), max(1, _PAIRS_AT_A_TIME // most)):
            checkpoint()
            blocks = order[part]
            nearest = self._nearest_to(centres[blocks, :2], pools[blocks], most)
            pieces = self._summary_of(nearest, centres[blocks])
            for whole, piece in zip(summary, pieces, strict=True):
                whole[blocks] = piece
        return summary

    def _nearest_to(self, centres_m: Floats, pools: Ints, most: int) -> Nearest:
        """Return each centre's samples. The centres of a pool follow each other."""
        found = []
        first = 0
        for pool, count in collections.Counter(pools.tolist()).items():
            found.append(self._pools[pool].nearest_to(centres_m[first : first + count], most))
            first += count
        return Nearest(*map(np.concatenate, zip(*found, strict=True)))

    def _summary_of(self, nearest: Nearest, centres: Floats) -> _Summary:
        counts = nearest.counts[:, None]
        ranks = np.arange(counts.max())
        # A fit with fewer samples than the others repeats its last, which then counts for nothing.
        places = np.minimum(ranks - counts, -1) + np.cumsum(counts)[:, None]
        table = self._table.take(nearest.samples[places], axis=1)  # [term or value, block, rank]
        lowest = np.fmin.reduce(table[_TERMS:], axis=2).T
        highest = np.fmax.reduce(table[_TERMS:], axis=2).T
        table[1:_TERMS] -= centres.T[..., None]
        table[_SINR] = np.nan_to_num(table[_SINR])
        table *= (ranks < counts).astype(float)
        by_block = table.swapaxes(0, 1)
        sums = by_block[:, :_SINR] @ by_block[:, :_SINR].mT
        served_sums = (by_block[:, :_TERMS] * by_block[:, _SHARE, None]) @ by_block.mT
        return _Summary(sums, served_sums[..., [*range(_TERMS), _SINR]], lowest, highest)


def _blocks(points_m: Floats, views: Ints, most: int) -> tuple[Ints, Ints]:
    """Return the block of each spot, and the view of each block. Blocks are sorted by view.

    A view of very many spots is first cut into strips, and no block reaches across two of them.
    """
    strips = np.zeros(len(views), np.int64)
    strip_counts = 1 + np.bincount(views) * most // _PAIRS_IN_A_STRIP
    for view in np.flatnonzero(strip_counts > 1):
        in_view = np.flatnonzero(views == view)
        for strip, spots in enumerate(np.array_split(in_view, strip_counts[view])):
            strips[spots] = strip
    columns, rows = (points_m // _BLOCK_M).astype(np.int64).T
    indices = np.array([views, strips, rows, columns])
    keys = np.ravel_multi_index(tuple(indices), indices.max(axis=1) + 1)
    _, first, block_of = np.unique(keys, return_index=True, return_inverse=True)
    return block_of, views[first]


def _regression(summary: _Summary, centres: Floats, block_of: Ints, spots: Floats) -> Floats:
    """Return the fields of `Fitted`, [4, spot]. Centres and spots are rows of x, y and quality."""
    sums = summary.sums
    moments = sums[:, :_TERMS, _TERMS:]
    inverse = np.linalg.inv(sums[:, :_TERMS, :_TERMS] + _RIDGE)
    slopes = np.dstack([inverse @ moments, _sinr_slopes(summary)])  # [block, term, value]

    first = slopes[..., 0]
    explained = (first * (moments[..., 0] + first @ _RIDGE)).sum(axis=1)
    residual_squares = np.maximum(sums[:, _TERMS, _TERMS] - explained, 0)
    variance = residual_squares / np.maximum(sums[:, 0, 0] - _TERMS, 1)

    terms = np.column_stack([np.ones(len(spots)), spots - centres[block_of]])
    level = np.einsum("st,stv->sv", terms, slopes[block_of])
    # A fit may not run on beyond what was seen.
    level = level.clip(summary.lowest[block_of], summary.highest[block_of])
    leverage = np.einsum("st,stu,su->s", terms, inverse[block_of], terms)
    rate_mbps = np.exp(spots[:, 2])
    level[:, 0] *= rate_mbps
    level[level[:, 1] == 0, 2] = np.nan
    return np.array([*level.T, rate_mbps * np.sqrt(variance[block_of] * leverage)])


def _sinr_slopes(summary: _Summary) -> Floats:
    """Return the fit of the SINR, [block, term, 1]. The weights are scaled to a mean of 1."""
    mean_share = summary.served_sums[:, 0, 0] / summary.sums[:, 0, 0]
    is_served = mean_share > 0
    sums = summary.served_sums[is_served] / mean_share[is_served, None, None]
    slopes = np.full((len(mean_share), _TERMS, 1), np.nan)
    slopes[is_served] = np.linalg.solve(sums[..., :_TERMS] + _RIDGE, sums[..., _TERMS:])
    return slopes
