"""The symbols that a block stands for. One of a lamp is one symbol, and an array of them is not."""

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.readers.plans.dxf.content import INHERITED, Content, Key, joined
from vlcgui.readers.plans.dxf.shapes import Form, box_of

_SPARSE = 0.25  # closed shapes that fill less of their common box are separate things


def with_own_symbols(
    content: Content, loose_layers: set[str], closed_layers: set[str], hidden: set[str]
) -> tuple[Content, Floats]:
    """Return a block's content with a symbol on each layer where it is one thing.

    The layers are those of its own open lines and of its own closed shapes, without nested blocks.
    It also returns the symbols for the layer of a reference, should that layer have none.
    """
    own = []
    shown = {key: items for key, items in content.items() if key.layer not in hidden}
    lines = {key.layer: items for key, items in shown.items() if key.form is Form.SEGMENT}
    for layer, segments in lines.items():
        key = Key(Form.SYMBOL, layer)
        box = _box_around([segments])
        is_dense = key in content and _area(content[key]) >= _SPARSE * _area(box)
        if layer in loose_layers or (layer in closed_layers and is_dense):
            own.append((key, box))
    if own:
        for_its_layer = _box_around(list(lines.values()))
    else:
        inner = (items for key, items in shown.items() if key.form is Form.SYMBOL)
        for_its_layer = np.unique(np.concatenate([np.empty((0, 3, 3)), *inner]), axis=0)
    content = joined([*content.items(), *own])
    return content, for_its_layer[:0] if Key(Form.SYMBOL, INHERITED) in content else for_its_layer


def _box_around(segments: list[Floats]) -> Floats:
    points = np.concatenate(segments).reshape(-1, 3)
    return np.array([box_of([points.min(axis=0), points.max(axis=0)])])


def _area(symbols: Floats) -> float:
    sides = np.linalg.norm(symbols[:, 1:] - symbols[:, :1], axis=2)
    return float(sides.prod(axis=1).sum())
