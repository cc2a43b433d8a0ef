"""From samples to a map: a local fit through the nearest samples that see the same lamps.

So nothing is smoothed across the edge of a footprint or of a shadow. Between those, throughput
follows the rate that a UE would get alone. So their ratio is fitted, by ridge regression, as linear
in x, in y and in the logarithm of that rate.
"""

import collections
import itertools
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import parts_of
from vlcgui.planning.throughput.nearest import Nearest, SamplePool

_BLOCK_M = 0.375  # spots of one view in such a square share one fit
_FEWEST_FOR_A_SPREAD = 8  # twice the terms of a fit
_RIDGE = np.diag([0, 20, 20, 1])  # keeps the slopes small where few samples hold them
_PAIRS_IN_A_STRIP = 600_000  # of a spot and a sample; where strips end shows in the map
_PAIRS_AT_A_TIME = 100_000  # of a fit and a sample; so few stay in the processor's cache
_NO_VIEW = 0  # the number of the view without a lamp
# A sample is a row of four terms (1, x, y, quality) and three values. The normal equations need
# the products of each term with all that follows it, and the residuals the first value's square.
_TERMS = 4
_FACTORS = np.array([(n, m) for n in range(_TERMS) for m in range(n, 7)] + [(_TERMS, _TERMS)]).T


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
    sinr_db_sum: Floats
    error_mbps: Floats  # the standard error; infinite where there are too few samples to tell


class _Summary(NamedTuple):
    """All that each block's fit needs to know of its samples."""

    sums: Floats  # [block, product], of the `_FACTORS`
    lowest: Floats  # [block, value]
    highest: Floats


def fitted(wanted: Spots, tried: Spots, samples: Records, most: int) -> Fitted:
    """Return the map at the wanted spots. A fit takes up to the `most` nearest samples.

    A view that has no samples of its own borrows those of all views.
    """
    wanted_views, tried_views = _numbered(wanted.views, tried.views)
    linked = np.flatnonzero(wanted_views != _NO_VIEW)
    views = wanted_views[linked]
    found = np.zeros((4, len(wanted_views)))
    if len(linked) and (tried_views != _NO_VIEW).any():
        spots = np.column_stack([wanted.points_m, wanted.quality])[linked]
        block_of, block_views = _blocks(spots[:, :2], views, most)
        sizes = np.bincount(block_of)
        centres = np.column_stack([np.bincount(block_of, each) / sizes for each in spots.T])
        summary = _SamplesByView(tried, tried_views, samples, most).around(centres, block_views)
        found[:, linked] = _regression(summary, centres, block_of, spots)
    sample_counts = np.bincount(tried_views, minlength=views.max(initial=0) + 1)
    found[-1, linked[sample_counts[views] < _FEWEST_FOR_A_SPREAD]] = np.inf
    return Fitted(*found)


def _numbered(*lists: list[bytes]) -> list[Ints]:
    """Return the lists with a number in place of each view."""
    numbers = collections.defaultdict(itertools.count(_NO_VIEW + 1).__next__, {b"": _NO_VIEW})
    return [np.fromiter(map(numbers.__getitem__, each), np.int64, len(each)) for each in lists]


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


class _SamplesByView:
    """The samples, sorted so that those of a view follow each other."""

    def __init__(self, tried: Spots, views: Ints, samples: Records, most: int) -> None:
        order = np.argsort(views, kind="stable")
        table = np.array(
            [
                np.ones(len(views)),
                *tried.points_m.T,
                tried.quality,
                samples["throughput_mbps"] * np.exp(-tried.quality),
                samples["served_share"],
                samples["sinr_db_sum"],
            ]
        ).take(order, axis=1)
        self._most = most
        self._views = views[order]
        self._points_m = tried.points_m.take(order, axis=0)
        self._values = table[_TERMS:]
        self._products = np.empty((len(views), _FACTORS.shape[1]))
        for part in parts_of(len(views), 2000):
            self._products[part] = (table[_FACTORS[0], part] * table[_FACTORS[1], part]).T
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        is_linked = views != _NO_VIEW
        self._of_all_views = SamplePool(places[is_linked], tried.points_m[is_linked], most)

    def around(self, centres: Floats, views: Ints) -> _Summary:
        """Return the summary of the samples around each centre, for blocks sorted by view."""
        starts = np.searchsorted(self._views, views)
        stops = np.searchsorted(self._views, views, "right")
        # All blocks that borrow are taken together, as if they had one view.
        spans = np.where(starts < stops, [starts, stops], 0).T
        order = np.argsort(spans[:, 1], kind="stable")
        summary = _Summary(*(np.empty((len(views), n)) for n in (_FACTORS.shape[1], 3, 3)))
        pool_span, pool = [0, 0], self._of_all_views
        for part in parts_of(len(order), max(1, _PAIRS_AT_A_TIME // self._most)):
            checkpoint()
            blocks = order[part]
            centres_m = centres[blocks, :2]
            found, first = [], 0
            for span, alike in itertools.groupby(spans[blocks].tolist()):
                if span != pool_span:
                    pool_span = span
                    pool = SamplePool(np.arange(*span), self._points_m[slice(*span)], self._most)
                last = first + len(list(alike))
                found.append(pool.nearest_to(centres_m[first:last]))
                first = last
            nearest = Nearest(*map(np.concatenate, zip(*found, strict=True)))
            for whole, piece in zip(summary, self._summary_of(nearest), strict=True):
                whole[blocks] = piece
        return summary

    def _summary_of(self, nearest: Nearest) -> _Summary:
        bounds = np.append(0, np.cumsum(nearest.counts))
        is_member = csr_array(
            (np.ones(len(nearest.samples)), nearest.samples, bounds),
            shape=(len(nearest.counts), len(self._products)),
        )
        values = self._values.take(nearest.samples, axis=1)
        return _Summary(
            sums=is_member @ self._products,
            lowest=np.minimum.reduceat(values, bounds[:-1], axis=1).T,
            highest=np.maximum.reduceat(values, bounds[:-1], axis=1).T,
        )


def _regression(summary: _Summary, centres: Floats, block_of: Ints, spots: Floats) -> Floats:
    """Return the fields of `Fitted`, [4, spot]. Centres and spots are rows of x, y and quality."""
    sums = np.zeros((len(centres), 7, 7))
    sums[:, _FACTORS[0], _FACTORS[1]] = summary.sums
    sums[:, _FACTORS[1], _FACTORS[0]] = summary.sums
    # The terms of a block's fit are measured from its centre.
    shift = np.tile(np.eye(_TERMS), (len(centres), 1, 1))
    shift[:, 1:, 0] = -centres
    normal = shift @ sums[:, :_TERMS, :_TERMS] @ shift.mT
    moments = shift @ sums[:, :_TERMS, _TERMS:]
    inverse = np.linalg.inv(normal + _RIDGE)
    slopes = inverse @ moments  # [block, term, value]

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
    return np.array([*level.T, rate_mbps * np.sqrt(variance[block_of] * leverage)])
