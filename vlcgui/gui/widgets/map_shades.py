"""Turns a floor map's values into coloured pixels."""

import functools

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from vlcgui.drawing.colours import DIFFERENCE_COLOURS, MAP_COLOURS, Theme
from vlcgui.simulation.maps.floor_map import FloorMap, nearest_on
from vlcgui.simulation.maps.layers import DIFFERENCE, Layer

_NO_SIGNAL = 256  # the index of the grey that follows the 256 shades of the colour map


@functools.cache
def colours_of(layer: Layer | None) -> pg.ColorMap:
    """Return the layer's colour map. A difference has one of its own."""
    if layer is DIFFERENCE:
        return pg.ColorMap(None, [QColor(each) for each in DIFFERENCE_COLOURS])
    return pg.colormap.get(MAP_COLOURS)


def pixels_of(floor_map: FloorMap, theme: Theme) -> NDArray[np.uint8]:
    """Return the map as RGBA pixels, of shape [y, x, 4].

    Points off the floor take the nearest value on it, so that clipping leaves a clean edge.
    """
    low, high = floor_map.limits
    values = floor_map.values[*nearest_on(floor_map.is_floor)]
    shades = ((values - low) * (255 / (high - low))).clip(0, 255)
    return _shades(floor_map.layer, theme)[np.nan_to_num(shades, nan=_NO_SIGNAL).astype(int)]


@functools.cache
def _shades(layer: Layer, theme: Theme) -> NDArray[np.uint8]:
    """Return the RGBA colour of each shade, and then that of `_NO_SIGNAL`: shape [257, 4]."""
    table = colours_of(layer).getLookupTable(nPts=_NO_SIGNAL, alpha=True)
    return np.vstack([table, pg.colorTuple(QColor(theme.rule))]).astype(np.uint8)
