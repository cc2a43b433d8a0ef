"""The picture under a room."""

import numpy as np
from numpy.typing import NDArray

from vlcgui.readers.plan_pictures import pixels_of
from vlcgui.scenario.furnishing import FloorPlan

_INK = (170, 176, 184)


def ink_of(plan: FloorPlan) -> NDArray[np.uint8]:
    """RGBA: its dark lines in grey on nothing, so that the map keeps its true colours."""
    darkness = 255 - pixels_of(plan.image_base64).min(axis=2)
    return np.dstack([np.full((*darkness.shape, 3), _INK, np.uint8), darkness])


def extent_m(plan: FloorPlan) -> tuple[float, float, float, float]:
    """Left, bottom, width and height."""
    rows, columns, _ = pixels_of(plan.image_base64).shape
    return plan.x_m, plan.y_m, plan.width_m, plan.width_m * rows / columns
