"""The score of a layout's light: one number that a local search can maximise.

A layout that misses the lighting target scores below 0, in proportion to its shortfall. One that
meets it scores `LIT` and a little for its margin, so no gain in data makes up for losing the light.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.lighting import LightTarget

LIT = 2.0  # the score for meeting the lighting target: more than the data can give
_PER_SHORTFALL = 3.0  # weighs a shortfall of light against the score for data, which is 0 to 1
_PER_MARGIN = 0.2  # weighs spare light; it is small, so that data decides among lit layouts
_USEFUL_MARGIN = 0.1  # light beyond this much above the target scores no more
_NO_LIGHT_LX = 1e-30  # stands in for a mean of 0, as a divisor
_UNUSABLE = np.float64(-np.inf)  # a score, in double precision as all others are


class LightScore:
    """A function that scores illuminances [..., point] against each zone's targets.

    The points of each zone follow each other, from the index in `zone_starts` [zone]. `dtype` is
    that of the illuminances. Glare is left to the `GlareTable`.
    """

    def __init__(
        self, targets: Sequence[LightTarget], zone_starts: Ints, point_count: int, dtype: DTypeLike
    ) -> None:
        targets_lx = np.array([each.target_lx for each in targets], dtype)
        self._uniformities = np.array([each.target_uniformity for each in targets], dtype)
        self.has_a_target = bool(targets_lx.any() or self._uniformities.any())
        # Where a zone has no target, these give it a margin of 1 or more, whatever its light.
        self._divisors_lx = np.where(targets_lx > 0, targets_lx, np.inf).astype(dtype)
        self._least_ratios = np.where(targets_lx > 0, 1, -1).astype(dtype)
        self._least_uniformities = np.where(self._uniformities > 0, self._uniformities, -1)
        self._starts = zone_starts
        self._counts = np.diff(np.append(zone_starts, point_count))
        self._zone_of_point = np.repeat(np.arange(len(zone_starts)), self._counts)

    def __call__(self, lux: Floats, must_be_lit: bool = False) -> Floats:
        """Return `LIT` or more where the target is met, and else minus the shortfall.

        If a layout `must_be_lit` to be of any use, one that is not gets −∞, which is quicker.
        """
        return self._score(self.means_lx(lux), lux, self._starts, self._counts, must_be_lit)

    def upper_bounds(
        self, means_lx: Floats, points: Ints, lux: Floats, must_be_lit: bool = False
    ) -> Floats:
        """Return what the scores are at most, given the zones' means and `lux` at some points.

        The points are sorted, and each zone has one at least. A bound is the score itself where
        the target is missed and no point that is too dark has been left out.
        """
        counts = np.bincount(self._zone_of_point[points])
        return self._score(means_lx, lux, points.searchsorted(self._starts), counts, must_be_lit)

    def dark_points(self, lux: Floats, means_lx: Floats) -> Ints:
        """Return the points that are too dark for those means [zone], and each zone's first."""
        is_dark = lux < (self._uniformities * means_lx).repeat(self._counts)
        is_dark[self._starts] = True
        return is_dark.nonzero()[0]

    def means_lx(self, lux: Floats) -> Floats:
        """Return the mean of each zone, [..., zone]."""
        return np.add.reduceat(lux, self._starts, axis=-1) / self._counts.astype(lux.dtype)

    def _score(
        self, means_lx: Floats, lux: Floats, starts: Ints, counts: Ints, must_be_lit: bool
    ) -> Floats:
        """Return the scores, where `lux` holds `counts` points of each zone, from its `starts`."""
        divisor_lx = np.maximum(means_lx, _NO_LIGHT_LX)
        uniformity = np.minimum.reduceat(lux, starts, axis=-1) / divisor_lx
        of_mean = means_lx / self._divisors_lx - self._least_ratios
        of_uniformity = uniformity - self._least_uniformities
        margin = np.minimum(of_mean, of_uniformity).min(axis=-1)
        if_lit = LIT + _PER_MARGIN * np.minimum(margin, _USEFUL_MARGIN)
        if must_be_lit:
            return np.where(margin >= 0, if_lit, _UNUSABLE)

        # Besides the darkest point, all that are too dark count: one move mends only one.
        lacking_lx = (self._uniformities * means_lx).repeat(counts, axis=-1)
        lacking_lx -= lux
        lacking_lx *= np.maximum(lacking_lx, 0)
        squares = np.add.reduceat(lacking_lx, starts, axis=-1)
        darkness = np.sqrt(squares / self._counts) / divisor_lx
        shortfalls = 2 * darkness - (np.minimum(of_mean, 0) + np.minimum(of_uniformity, 0))
        shortfall = shortfalls.sum(axis=-1) / len(starts)
        return np.where(margin >= 0, if_lit, -_PER_SHORTFALL * shortfall)


def raised(target: LightTarget, factor: float) -> LightTarget:
    """Return the target with its illuminance and its uniformity multiplied by the factor."""
    return target._replace(
        target_lx=factor * target.target_lx, target_uniformity=factor * target.target_uniformity
    )
