"""How good a layout is, as one number that a search can climb."""

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.furnishing import Lighting

LIT = 2.0  # what it is worth to meet the lighting target: more than any share of the floor
_PER_SHORTFALL, _PER_MARGIN, _USEFUL_MARGIN = 3.0, 0.2, 0.1
_SOFTNESS = 12  # a throughput 10% above the requirement counts as three quarters covered
_PER_THROUGHPUT = 0.1


class LightMerit:
    """Of lux [..., point], where the points of each zone follow each other."""

    def __init__(self, target: Lighting, zone_starts: Ints, point_count: int) -> None:
        self._target, self._starts = target, zone_starts
        self._counts = np.diff(np.append(zone_starts, point_count))

    def figures(self, lux: Floats) -> tuple[Floats, Floats]:
        """The mean and the uniformity, [..., zone]."""
        mean = np.add.reduceat(lux, self._starts, axis=-1) / self._counts
        return mean, np.minimum.reduceat(lux, self._starts, axis=-1) / np.maximum(mean, 1e-30)

    def is_lit(self, lux: Floats, slack: float = 0) -> Bools:
        return self._margins(*self.figures(lux)).min(axis=(0, -1)) >= -slack

    def __call__(self, lux: Floats) -> Floats:
        """Besides the darkest point, all that are too dark count: one move mends only one."""
        mean, uniformity = self.figures(lux)
        margins = self._margins(mean, uniformity)
        least = np.repeat(self._target.target_uniformity * mean, self._counts, axis=-1)
        squares = np.add.reduceat(np.maximum(least - lux, 0) ** 2, self._starts, axis=-1)
        dark = np.sqrt(squares / self._counts) / np.maximum(mean, 1e-30)
        shortfall = (np.maximum(-margins, 0).sum(axis=0) + 2 * dark).mean(axis=-1)
        spare = _PER_MARGIN * np.minimum(worst := margins.min(axis=(0, -1)), _USEFUL_MARGIN)
        return np.where(worst >= 0, LIT + spare, -_PER_SHORTFALL * shortfall)

    def _margins(self, mean: Floats, uniformity: Floats) -> Floats:
        target = self._target
        over = mean / target.target_lx - 1 if target.target_lx else np.ones_like(mean)
        even = uniformity - target.target_uniformity + (target.target_uniformity == 0)
        return np.array([over, even])


def data_merit(mbps: Floats, wanted_mbps: float) -> Floats:
    """Of throughputs [..., point]: the covered share, with a soft edge and a slope towards it."""
    if not wanted_mbps:
        return 1 + _PER_THROUGHPUT * (mbps / (mbps + 20)).mean(axis=-1)
    ratio = np.minimum(mbps / wanted_mbps, 100)
    steep = ratio**_SOFTNESS
    return (steep / (1 + steep) + _PER_THROUGHPUT * ratio / (1 + ratio)).mean(axis=-1)
