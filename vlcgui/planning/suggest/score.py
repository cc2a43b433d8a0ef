"""How good a layout is, as one number to climb: a score for the light plus one for the data."""

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.furnishing import Lighting

LIT = 2.0  # the score for meeting the lighting target: more than any share of the floor gives
_PER_SHORTFALL = 3.0
_PER_MARGIN = 0.2
_USEFUL_MARGIN = 0.1  # light beyond this much above the target scores no more
BEST_LIGHT_SCORE = LIT + _PER_MARGIN * _USEFUL_MARGIN
_NO_LIGHT_LX = 1e-30  # stands in for a mean of 0, as a divisor

_SOFTNESS = 12  # a throughput 10% above the requirement counts as three quarters covered
_PER_THROUGHPUT = 0.1
BEST_DATA_SCORE = 1 + _PER_THROUGHPUT
# Throughput over the requirement. Beyond these its power leaves a float32's range, which is slow.
_RATIOS = (1e-3, 100)


class LightScore:
    """Scores illuminances [..., point], in which the points of each zone follow each other."""

    def __init__(self, target: Lighting, zone_starts: Ints, point_count: int) -> None:
        self._target = target
        self.has_a_target = bool(target.target_lx or target.target_uniformity)
        self._starts = zone_starts
        self._counts = np.diff(np.append(zone_starts, point_count))
        self._zone_of_point = np.repeat(np.arange(len(zone_starts)), self._counts)

    def __call__(self, lux: Floats) -> Floats:
        """Return `LIT` or more where the target is met, and else minus the shortfall."""
        return self._score(self.means_lx(lux), lux, self._starts, self._counts)

    def upper_bounds(self, means_lx: Floats, points: Ints, lux: Floats) -> Floats:
        """Return what the scores are at most, given the zones' means and `lux` at some points.

        The points are sorted, and each zone has one at least. A bound is the score itself where
        the target is missed and no point that is too dark has been left out.
        """
        counts = np.bincount(self._zone_of_point[points])
        return self._score(means_lx, lux, points.searchsorted(self._starts), counts)

    def dark_points(self, lux: Floats, means_lx: Floats) -> Ints:
        """Return the points that are too dark for those means [zone], and each zone's first."""
        is_dark = lux < (self._target.target_uniformity * means_lx).repeat(self._counts)
        is_dark[self._starts] = True
        return is_dark.nonzero()[0]

    def means_lx(self, lux: Floats) -> Floats:
        """Return the mean of each zone, [..., zone]."""
        return np.add.reduceat(lux, self._starts, axis=-1) / self._counts

    def figures(self, lux: Floats) -> tuple[Floats, Floats]:
        """Return the mean and the uniformity, [..., zone]."""
        means_lx = self.means_lx(lux)
        least_lx = np.minimum.reduceat(lux, self._starts, axis=-1)
        return means_lx, least_lx / np.maximum(means_lx, _NO_LIGHT_LX)

    def is_lit(self, lux: Floats, slack: float = 0) -> Bools:
        return np.minimum(*self._margins(*self.figures(lux))).min(axis=-1) >= -slack

    def _score(self, means_lx: Floats, lux: Floats, starts: Ints, counts: Ints) -> Floats:
        """Return the scores, where `lux` holds `counts` points of each zone, from its `starts`."""
        divisor_lx = np.maximum(means_lx, _NO_LIGHT_LX)
        uniformity = np.minimum.reduceat(lux, starts, axis=-1) / divisor_lx
        of_mean, of_uniformity = self._margins(means_lx, uniformity)

        # Besides the darkest point, all that are too dark count: one move mends only one.
        lacking_lx = (self._target.target_uniformity * means_lx).repeat(counts, axis=-1)
        lacking_lx -= lux
        lacking_lx *= np.maximum(lacking_lx, 0)
        squares = np.add.reduceat(lacking_lx, starts, axis=-1)
        darkness = np.sqrt(squares / self._counts) / divisor_lx
        shortfalls = 2 * darkness - (np.minimum(of_mean, 0) + np.minimum(of_uniformity, 0))
        shortfall = shortfalls.sum(axis=-1) / len(starts)

        margin = np.minimum(of_mean, of_uniformity).min(axis=-1)
        spare = _PER_MARGIN * np.minimum(margin, _USEFUL_MARGIN)
        return np.where(margin >= 0, LIT + spare, -_PER_SHORTFALL * shortfall)

    def _margins(self, means_lx: Floats, uniformity: Floats) -> tuple[Floats, Floats]:
        """Return how far the mean and the uniformity are above their targets, [..., zone]."""
        target = self._target
        of_mean = means_lx / target.target_lx - 1 if target.target_lx else np.ones_like(means_lx)
        if not target.target_uniformity:
            return of_mean, uniformity + 1
        return of_mean, uniformity - target.target_uniformity


def data_score(mbps: Floats, wanted_mbps: float) -> Floats:
    """Return the share of throughputs [..., point] that suffice, with a soft edge.

    A slight slope leads towards that edge from far below, and on beyond it.
    """
    if not wanted_mbps:
        return 1 + _PER_THROUGHPUT * (mbps / (mbps + 20)).mean(axis=-1)
    ratio = np.minimum(mbps / wanted_mbps, _RATIOS[1])
    steep = np.maximum(ratio, _RATIOS[0]) ** _SOFTNESS
    return (steep / (1 + steep) + _PER_THROUGHPUT * ratio / (1 + ratio)).mean(axis=-1)
