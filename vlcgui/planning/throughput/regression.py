"""Local linear regression, which estimates the map at any spot from the samples near it.

A fit takes only samples that have the spot's own view of the lamps, so nothing is smoothed across
the edge of a footprint or of a shadow. It is a ridge regression, β = (XᵀX + Λ)⁻¹ Xᵀy, in which X
has a row for each sample and a column for each of four *terms*: 1, x, y and the log rate. The last
three are measured from the fit's centre. Three *values* y are fitted:

- the throughput over exp(log rate), since throughput follows the rate that a UE would get alone;
- the share of the slots in which the UE was served;
- the SINR while served, in which a sample is weighted by that share.

To save time, the spots of one view in a small square form a *block*, and share one fit.
"""

import collections
import itertools
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import chunks_of
from vlcgui.planning.throughput.nearest import Nearest, SamplePool
from vlcgui.planning.throughput.spots import Spots

_BLOCK_M = 0.375  # the side of a block's square; larger blocks are quicker, and less local
_FEWEST_FOR_AN_ERROR = 8  # samples of a view, to estimate a standard error from: twice the terms
_RIDGE = np.diag([0, 20, 20, 1])  # Λ, by term; it keeps slopes small where few samples hold them
_PAIRS_IN_A_STRIP = 600_000  # of a spot and a sample; where strips end shows in the map
_PAIRS_AT_A_TIME = 25_000  # of a fit and a sample; so few stay in the processor's cache
_NO_VIEW = 0  # the number of the view without a lamp
_ALL_VIEWS = -1  # the number of the pool that has the samples of all other views

# The table of samples has a row for each term, and below those a row for each value.
_TERMS = 4
_VALUES = 3
_RATIO_ROW, _SHARE_ROW, _SINR_ROW = range(_TERMS, _TERMS + _VALUES)


class Fitted(NamedTuple):
    """The estimates at some spots. Each array is [spot]."""

    throughput_mbps: Floats
    served_share: Floats
    served_sinr_db: Floats  # NaN where no sample was served
    error_mbps: Floats  # the standard error; infinite where there are too few samples to tell


class _NormalEquations(NamedTuple):
    """The sums over each block's samples that its fit needs, and the range of their values."""

    sums: Floats  # [block, row, row]: the products of all rows above the SINR's; it holds XᵀX, Xᵀy
    served_sums: Floats  # [block, term, terms and SINR]: likewise, weighted by the served share
    lowest: Floats  # [block, value]
    highest: Floats


class LocalFits:
    """The samples so far, in a pool for each view, from which any spot can be estimated."""

    def __init__(self) -> None:
        next_number = itertools.count(_NO_VIEW + 1).__next__
        self._view_numbers = collections.defaultdict(next_number, {b"": _NO_VIEW})
        self._views = np.empty(0, np.int64)  # [sample]
        self._table = np.empty((_TERMS + _VALUES, 0))  # [row, sample]
        self._pools: dict[int, SamplePool] = {}  # by view; each lasts until its view gains samples

    def add(self, tried: Spots, samples: Records) -> None:
        """Take in more samples, and the spots at which they were taken."""
        views = self._numbered(tried.views)
        table = np.array(
            [
                np.ones(len(views)),
                *tried.points_m.T,
                tried.log_rate,
                samples["throughput_mbps"] * np.exp(-tried.log_rate),
                samples["served_share"],
                samples["served_sinr_db"],
            ]
        )
        self._views = np.append(self._views, views)
        self._table = np.hstack([self._table, table])
        self._renew_pools(np.unique(views))

    def at(self, wanted: Spots, most: int) -> Fitted:
        """Return the estimates at the wanted spots. A fit takes up to the `most` nearest samples.

        A spot without a link gets exactly 0. A view that has no samples of its own borrows those
        of all views.
        """
        wanted_views = self._numbered(wanted.views)
        linked = np.flatnonzero(wanted_views != _NO_VIEW)
        views = wanted_views[linked]
        sample_counts = np.bincount(self._views, minlength=len(self._view_numbers))
        found = Fitted(*np.zeros((len(Fitted._fields), len(wanted_views))))
        found.served_sinr_db[:] = np.nan
        has_linked_samples = len(self._views) > sample_counts[_NO_VIEW]
        if len(linked) and has_linked_samples:
            predictors = np.column_stack([wanted.points_m, wanted.log_rate])[linked]
            block_of, block_views = _blocks(predictors[:, :2], views, most)
            centres = _block_means(predictors, block_of)
            pools = np.where(sample_counts[block_views] > 0, block_views, _ALL_VIEWS)
            equations = self._equations_around(centres, pools, most)
            fitted = _ridge_regression(equations, centres, block_of, predictors)
            for everywhere, where_linked in zip(found, fitted, strict=True):
                everywhere[linked] = where_linked
        found.error_mbps[linked[sample_counts[views] < _FEWEST_FOR_AN_ERROR]] = np.inf
        return found

    def _numbered(self, views: list[bytes]) -> Ints:
        """Return the number of each view. One that is new gets the next number."""
        return np.fromiter(map(self._view_numbers.__getitem__, views), np.int64, len(views))

    def _renew_pools(self, views: Ints) -> None:
        """Build again the pools of those views, and the pool of all views."""
        points_m = self._table[1:3].T.copy()
        order = np.argsort(self._views, kind="stable")
        bounds = np.searchsorted(self._views[order], [views, views + 1])
        for view, (start, stop) in zip(views.tolist(), bounds.T.tolist(), strict=True):
            numbers = order[start:stop].copy()
            self._pools[view] = SamplePool(numbers, points_m.take(numbers, axis=0))
        linked = np.flatnonzero(self._views != _NO_VIEW)
        self._pools[_ALL_VIEWS] = SamplePool(linked, points_m.take(linked, axis=0))

    def _equations_around(self, centres: Floats, pools: Ints, most: int) -> _NormalEquations:
        """Return the equations of each block, from its centre [block, 3] and its pool's number."""
        equations = _NormalEquations(
            sums=np.empty((len(pools), _SINR_ROW, _SINR_ROW)),
            served_sums=np.empty((len(pools), _TERMS, _TERMS + 1)),
            lowest=np.empty((len(pools), _VALUES)),
            highest=np.empty((len(pools), _VALUES)),
        )
        # Fits of about one size go together, so that little of their array is padding.
        sizes = np.array([len(self._pools[pool]) for pool in pools.tolist()])
        order = np.lexsort([pools, sizes])
        for chunk in chunks_of(len(order), max(1, _PAIRS_AT_A_TIME // most)):
            checkpoint()
            blocks = order[chunk]
            nearest = self._nearest_to(centres[blocks, :2], pools[blocks], most)
            found = self._equations_of(nearest, centres[blocks])
            for of_all, of_the_chunk in zip(equations, found, strict=True):
                of_all[blocks] = of_the_chunk
        return equations

    def _nearest_to(self, centres_m: Floats, pools: Ints, most: int) -> Nearest:
        """Return each centre's samples. The centres of one pool must follow each other."""
        found = []
        first = 0
        for pool, count in collections.Counter(pools.tolist()).items():
            found.append(self._pools[pool].nearest_to(centres_m[first : first + count], most))
            first += count
        return Nearest(*map(np.concatenate, zip(*found, strict=True)))

    def _equations_of(self, nearest: Nearest, centres: Floats) -> _NormalEquations:
        """Return the equations of some blocks, from the samples that each has taken."""
        counts = nearest.counts[:, None]
        ranks = np.arange(counts.max())
        # A fit with fewer samples than the others is padded with repeats of its last.
        indices = np.minimum(ranks - counts, -1) + np.cumsum(counts)[:, None]
        table = self._table.take(nearest.samples[indices], axis=1)  # [row, block, rank]
        lowest = np.fmin.reduce(table[_TERMS:], axis=2).T
        highest = np.fmax.reduce(table[_TERMS:], axis=2).T
        table[1:_TERMS] -= centres.T[..., None]
        table[_SINR_ROW] = np.nan_to_num(table[_SINR_ROW])  # an unserved sample has no weight
        table *= (ranks < counts).astype(float)  # the padding adds nothing to the sums
        by_block = table.swapaxes(0, 1)
        sums = by_block[:, :_SINR_ROW] @ by_block[:, :_SINR_ROW].mT
        served_sums = (by_block[:, :_TERMS] * by_block[:, _SHARE_ROW, None]) @ by_block.mT
        return _NormalEquations(
            sums=sums,
            served_sums=served_sums[..., [*range(_TERMS), _SINR_ROW]],
            lowest=lowest,
            highest=highest,
        )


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


def _block_means(predictors: Floats, block_of: Ints) -> Floats:
    """Return the mean of the predictors [spot, 3] over the spots of each block, [block, 3]."""
    sizes = np.bincount(block_of)
    return np.column_stack([np.bincount(block_of, each) / sizes for each in predictors.T])


def _ridge_regression(
    equations: _NormalEquations, centres: Floats, block_of: Ints, predictors: Floats
) -> Fitted:
    """Solve each block's equations, and return the estimates at its spots.

    `centres` [block, 3] and `predictors` [spot, 3] hold x, y and the log rate. At a spot with the
    terms t, the estimate is tᵀβ, and its variance is taken as σ² tᵀ(XᵀX + Λ)⁻¹t.
    """
    moments = equations.sums[:, :_TERMS, _TERMS:]  # Xᵀy, of the ratio and of the share
    inverse = np.linalg.inv(equations.sums[:, :_TERMS, :_TERMS] + _RIDGE)
    betas = np.dstack([inverse @ moments, _sinr_betas(equations)])  # [block, term, value]
    variance = _residual_variance(equations, betas[..., 0])

    terms = np.column_stack([np.ones(len(predictors)), predictors - centres[block_of]])
    values = np.einsum("st,stv->sv", terms, betas[block_of])
    # A fit may not extrapolate beyond the values that were sampled.
    ratio, share, sinr_db = values.clip(equations.lowest[block_of], equations.highest[block_of]).T
    leverage = np.einsum("st,stu,su->s", terms, inverse[block_of], terms)
    rate_mbps = np.exp(predictors[:, 2])
    return Fitted(
        throughput_mbps=ratio * rate_mbps,
        served_share=share,
        served_sinr_db=np.where(share == 0, np.nan, sinr_db),
        error_mbps=rate_mbps * np.sqrt(variance[block_of] * leverage),
    )


def _residual_variance(equations: _NormalEquations, beta: Floats) -> Floats:
    """Return σ², [block]: the variance of the throughput ratio about its fit β, [block, term].

    In a ridge regression, the residual sum of squares is yᵀy − βᵀ(Xᵀy + Λβ).
    """
    sums = equations.sums
    explained = (beta * (sums[:, :_TERMS, _RATIO_ROW] + beta @ _RIDGE)).sum(axis=1)
    residual_squares = np.maximum(sums[:, _RATIO_ROW, _RATIO_ROW] - explained, 0)
    sample_counts = sums[:, 0, 0]
    return residual_squares / np.maximum(sample_counts - _TERMS, 1)


def _sinr_betas(equations: _NormalEquations) -> Floats:
    """Return β of the SINR's weighted fit, [block, term, 1], or NaN if no sample was served.

    The weights are scaled to a mean of 1, so that the ridge holds as firmly as in the other fits.
    """
    mean_share = equations.served_sums[:, 0, 0] / equations.sums[:, 0, 0]
    is_served = mean_share > 0
    sums = equations.served_sums[is_served] / mean_share[is_served, None, None]
    betas = np.full((len(mean_share), _TERMS, 1), np.nan)
    betas[is_served] = np.linalg.solve(sums[..., :_TERMS] + _RIDGE, sums[..., _TERMS:])
    return betas
