"""A large graph as a matrix: a row for each AP, a column for each UE, and a mark for each link.

Rows and columns are in an order that keeps neighbours together, so the links form a band.
"""

from collections.abc import Iterator

import numpy as np

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.graph.ordering import untangled
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import (
    Area,
    Drawing,
    Label,
    Line,
    Shape,
    rectangle,
    shortened,
    text_width,
)
from vlcgui.scenario.editing.edits import Key
from vlcgui.schemes.steps import Stage

_MARGIN = 4  # pixels, which keep the matrix off the panel's edge
_FOOT = 16  # pixels below the matrix, for its key
_NODE = 12  # pixels beside and above the matrix, for the devices' markers
_LEAST_NAME_SIZE = 8  # pixels; smaller names could not be read
_MOST_NAME_SIZE = 9  # pixels; the room for the names is measured at the least size
_LEAST_PITCH_FOR_NODES = 4  # pixels; closer markers could not be told apart
_MOST_PITCH = 40  # pixels; keeps a small matrix from being blown up
_KEY = "Rows: APs. Columns: UEs. Grey: in view. Colour: serves"
_KEY_WITH_ABSENCES = (
    "Grey: a link. Colour: serves. UEs that are idle, in a gap or on WiFi have none."
)


def link_matrix(scene: Scene, theme: Theme, width: float, height: float) -> Drawing:
    """Return the link graph as its biadjacency matrix, within that size."""
    aps, ues = _in_order(scene)
    names = {key: shortened(key[1], 6) for key in scene.points_m}
    name_px = max(text_width(name, _LEAST_NAME_SIZE) for name in names.values()) + 4
    # Names are left out where they would touch.
    has_ue_names = (width - 2 * _MARGIN - _NODE - name_px) / max(1, len(ues)) >= _LEAST_NAME_SIZE
    top = _MARGIN + _NODE + (name_px if has_ue_names else 0.0)
    has_ap_names = (height - top - _FOOT) / max(1, len(aps)) >= _LEAST_NAME_SIZE - 1
    left = _MARGIN + _NODE + (name_px if has_ap_names else 0.0)
    across = min(_MOST_PITCH, (width - left - _MARGIN) / max(1, len(ues)))
    down = min(_MOST_PITCH, (height - top - _FOOT) / max(1, len(aps)))
    wide = across * len(ues)
    tall = down * len(aps)
    xs = {key: left + (n + 0.5) * across for n, key in enumerate(ues)}
    ys = {key: top + (n + 0.5) * down for n, key in enumerate(aps)}
    shapes: list[Shape] = [Area(rectangle(left, top, wide, tall), theme.panel)]
    shapes += _marks(scene, theme, xs, ys, across, down)
    if down >= _LEAST_PITCH_FOR_NODES:
        for key, y in ys.items():
            shapes.append(Area(rectangle(left, y - down / 2, wide, down), key=key))
            shapes.append(scene.marker(key, (left - _NODE / 2, y), _radius(down), theme))
            if has_ap_names:
                shapes.append(
                    Label(
                        (left - _NODE / 2, y),
                        names[key],
                        colour=theme.ink,
                        size=_size(down),
                        offset=(-8, 0),
                        align=1,
                    )
                )
    if across >= _LEAST_PITCH_FOR_NODES:
        for key, x in xs.items():
            shapes.append(Area(rectangle(x - across / 2, top, across, tall), key=key))
            shapes.append(scene.marker(key, (x, top - _NODE / 2), _radius(across), theme))
            if has_ue_names:
                shapes.append(
                    Label(
                        (x, top - _NODE / 2),
                        names[key],
                        colour=theme.ink,
                        size=_size(across),
                        offset=(0, -8),
                        align=0,
                        is_upright=False,
                    )
                )
    words = scene.omission or _KEY + (
        ", larger with its weight." if scene.stage >= Stage.PRECODING else "."
    )
    if scene.frame and scene.frame.record.demand(scene.frame.scenario).absence.any():
        words = scene.omission or _KEY_WITH_ABSENCES
    size = min(10, int((width - 2 * _MARGIN) / (0.54 * len(words))))
    shapes.append(
        Label((_MARGIN, top + tall + _FOOT / 2 + 1), words, colour=theme.faint, size=size, align=0)
    )
    return Drawing(width, height, shapes)


def _in_order(scene: Scene) -> tuple[list[Key], list[Key]]:
    """Return the APs and the UEs, component by component. Those without a link come last."""
    aps: list[Key] = []
    ues: list[Key] = []
    assert scene.frame
    for some_aps, some_ues in scene.frame.components:
        ap_places, ue_places = untangled(scene.frame.record.csi.links[np.ix_(some_ues, some_aps)])
        aps += [scene.ap_keys[some_aps[n]] for n in np.argsort(ap_places)]
        ues += [scene.ue_keys[some_ues[n]] for n in np.argsort(ue_places)]
    return list(dict.fromkeys(aps + scene.ap_keys)), list(dict.fromkeys(ues + scene.ue_keys))


def _marks(
    scene: Scene,
    theme: Theme,
    xs: dict[Key, float],
    ys: dict[Key, float],
    across: float,
    down: float,
) -> Iterator[Line]:
    """Yield a mark in each link's cell. A chosen link's grows with its precoding weight.

    `across` and `down` are a cell's width and height.
    """
    for pair in sorted(scene.links, key=scene.pairs.__contains__):
        ends = scene.ap_keys[pair[0]], scene.ue_keys[pair[1]]
        colour = theme.faint
        share = 0.7 if scene.stage == Stage.LINKS else 0.4
        alpha = 0.7
        if pair in scene.pairs or pair in scene.new_pairs:
            style = scene.style_of(ends[0])
            colour = style[0] if style else theme.ink
            share = 0.4 + 0.55 * round(scene.weight_of(pair), 1)
            alpha = 1
        x = xs[ends[1]]
        y = ys[ends[0]]
        half = max(0.5, share * across / 2)
        yield Line(
            (x - half, y),
            (x + half, y),
            colour=colour,
            width=max(1, share * down),
            alpha=alpha,
            ends=ends,
        )


def _radius(pitch: float) -> float:
    return min(4.5, round(0.76 * pitch - 0.6) / 2)


def _size(pitch: float) -> int:
    return int(min(max(pitch, _LEAST_NAME_SIZE), _MOST_NAME_SIZE))
