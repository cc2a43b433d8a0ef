"""The picture under a room."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from vlcgui.readers.plans.pictures import pixels_of
from vlcgui.scenario.furnishing import FloorPlan

_PIXELS_A_LINE = 700  # lines are thickened to this share of the picture, or they would fade away

_FULL = np.interp(np.arange(256), (25, 150), (0, 255)).astype(np.uint8)  # grey lines count as black


def ink_of(plan: FloorPlan, is_light: bool) -> NDArray[np.uint8]:
    """Return a floor plan's lines as RGBA [y, x, 4], on nothing, so that the map keeps its colours.

    Light lines have a dark edge, and so show on both ends of a map's scale.
    """
    darkness = (255 - pixels_of(plan.image_base64).min(axis=2)).astype(np.uint8)
    width = max(1, round(max(darkness.shape) / _PIXELS_A_LINE))
    core = _FULL[ndimage.maximum_filter(darkness, width)]
    if not is_light:
        return np.dstack([np.full((*core.shape, 3), 50, np.uint8), core])
    edge = ndimage.maximum_filter(core, 2 * width + 1) // 2
    return np.dstack([core, core, core, np.maximum(core, edge)])


def extent_m(plan: FloorPlan) -> tuple[float, float, float, float]:
    """Return the picture's left, bottom, width and height."""
    rows, columns, _ = pixels_of(plan.image_base64).shape
    return plan.x_m, plan.y_m, plan.width_m, plan.width_m * rows / columns
