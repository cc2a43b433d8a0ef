"""Each link's priority, written on its edge where no other edge passes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Label, Line, Shape, rectangle, text_width

_SIZE = 9  # of the text, in pixels; small, so that more find a clear spot
_BOLD_SIZE = 10  # of those that decide a step
_HALF_HEIGHT = 5.5  # of the box behind the text, in pixels
_CLEAR_OF_A_NODE = 17  # pixels; nearer, the text would touch the node's marker
_SHARES = (0.5, 0.6, 0.4, 0.7, 0.3, 0.55, 0.45, 0.65, 0.35, 0.78, 0.22)  # along an edge, by liking
_MOST_DECIDING = 6  # links of a step; more bold numbers would cover each other
_SHARE_OF_A_NOTE = 0.7  # where an edge without a clear spot shows its priority under the pointer


class _Box(NamedTuple):
    """The place that a written priority takes up, around its middle."""

    x: float
    y: float
    half_width: float

    def is_clear_of(self, other: "_Box") -> bool:
        is_beside = abs(self.x - other.x) > self.half_width + other.half_width + 8
        return is_beside or abs(self.y - other.y) > 2 * _HALF_HEIGHT


def with_weights(edges: list[Line], scene: Scene, theme: Theme, is_roomy: bool) -> Iterator[Shape]:
    """Yield the edges, and then the PF priority of each on a clear spot of it.

    The last edges, which are the chosen links, choose first. One that finds no clear spot shows
    its priority only under the pointer, as all do if the graph is not roomy. But the few that the
    step is about always show it, in bold.
    """
    if scene.frame is None or not edges:
        return
    ap_index = {key: n for n, key in enumerate(scene.ap_keys)}
    ue_index = {key: n for n, key in enumerate(scene.ue_keys)}
    ends = np.array([(edge.start, edge.end) for edge in edges])
    written: list[tuple[_Box, str]] = []
    deciding = {(scene.ap_keys[ap], scene.ue_keys[ue]) for ap, ue in scene.new_pairs}
    deciding = deciding if len(deciding) <= _MOST_DECIDING else set()
    bold: list[Label] = []
    for n in sorted(range(len(edges)), key=lambda n: (edges[n].ends not in deciding, -n)):
        ap, ue = edges[n].ends
        text = f"{scene.frame.record.priority[ue_index[ue], ap_index[ap]]:.2g}"
        is_deciding = (ap, ue) in deciding
        half_width = 0.9 * text_width(text, _BOLD_SIZE + 1 if is_deciding else _SIZE) / 2
        spots = ends[n, 0] + np.outer(_SHARES, ends[n, 1] - ends[n, 0])
        x, y = spots[_SHARES.index(_SHARE_OF_A_NOTE)].tolist()
        clear_spots = spots[_are_clear(spots, half_width, ends, n)].tolist() if is_roomy else []
        for spot_x, spot_y in clear_spots + (spots[::-1].tolist() if is_deciding else []):
            box = _Box(spot_x, spot_y, half_width)
            if all(box.is_clear_of(other) for other, _ in written):
                written.append((box, "" if is_deciding else text))
                x = box.x
                y = box.y
                break
        note = Label((x, y), text, colour=theme.ink, size=_SIZE + 1, is_bold=True, halo=theme.paper)
        edges[n] = edges[n]._replace(note=note)
        if is_deciding:
            bold.append(note._replace(colour=theme.accent, size=_BOLD_SIZE))
    yield from edges
    for (x, y, half_width), text in written:
        behind = rectangle(x - half_width, y - _HALF_HEIGHT, 2 * half_width, 2 * _HALF_HEIGHT)
        yield Area(behind, theme.panel)
        yield Label((x, y), text, colour=theme.ink, size=_SIZE)
    yield from bold


def _are_clear(spots: Floats, half_width: float, ends: Floats, own: int) -> Bools:
    """Return whether a box at each spot [spot, xy] of an edge is clear of nodes and other edges.

    `ends` is [edge, AP or UE, xy], and `own` is the index of the spots' edge.
    """
    xs, ys = spots.T
    (x0, y0), (x1, y1) = ends.transpose(1, 2, 0)
    slopes = (x1 - x0) / (y1 - y0)
    distances = abs(x0 + slopes * (ys[:, None] - y0) - xs[:, None])  # [spot, edge], along x
    is_crossed = distances < half_width + _HALF_HEIGHT * abs(slopes)
    is_crossed[:, own] = False
    is_crossed &= y0 == y0[own]  # only by the edges of the same row of cards
    is_off_the_nodes = np.minimum(ys - y0[own], y1[own] - ys) > _CLEAR_OF_A_NODE
    return ~is_crossed.any(axis=1) & is_off_the_nodes
