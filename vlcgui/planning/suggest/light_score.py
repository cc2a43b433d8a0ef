"""The score of a layout's light: one number that a local search can maximise.

A layout that misses the lighting target scores below 0, in proportion to its shortfall. One that
meets it scores `LIT` and a little for its margin, so no gain in data makes up for losing the light.
"""

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.lighting import Lighting

LIT = 2.0  # the score for meeting the lighting target: more than the data can give
_PER_SHORTFALL = 3.0  # weighs a shortfall of light against the score for data, which is 0 to 1
_PER_MARGIN = 0.2  # weighs spare light; it is small, so that data decides among lit layouts
_USEFUL_MARGIN = 0.1  # light beyond this much above the target scores no more
_NO_LIGHT_LX = 1e-30  # stands in for a mean of 0, as a divisor


class LightScore:
    """A function that scores illuminances [..., point] against the lighting target.

    The points of each zone follow each other, from the index in `zone_starts` [zone].
    """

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
        return np.add.reduceat(lux, self._starts, axis=-1) / self._counts.astype(lux.dtype)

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


def raised(target: Lighting, factor: float) -> Lighting:
    """Return the lighting target with its illuminance and uniformity multiplied by the factor."""
    higher = {
        "target_lx": factor * target.target_lx,
        "target_uniformity": factor * target.target_uniformity,
    }
    return target.model_copy(update=higher)
