"""Each link's priority, written on its edge where no other edge passes."""

from collections.abc import Iterator

import numpy as np

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Label, Line, Shape, rectangle, text_width

_SIZE = 9
_HALF_HEIGHT = 5.5
_CLEAR_OF_A_NODE = 17
_SHARES = (0.5, 0.6, 0.4, 0.7, 0.3, 0.55, 0.45, 0.65, 0.35, 0.78, 0.22)  # along an edge, by liking


def with_weights(edges: list[Line], scene: Scene, theme: Theme, is_roomy: bool) -> Iterator[Shape]:
    """Chosen links go first. One that finds no clear spot shows its weight under the pointer."""
    if scene.frame is None or not edges:
        return
    aps, ues = ({key: n for n, key in enumerate(keys)} for keys in (scene.ap_keys, scene.ue_keys))
    (x0, y0), (x1, y1) = np.array([edge[:2] for edge in edges]).transpose(1, 2, 0)
    slopes = (x1 - x0) / (y1 - y0)
    written = {}
    taken: list[tuple[float, float, float]] = []
    for n in reversed(range(len(edges))):
        ap, ue = edges[n].ends
        text = f"{scene.frame.record.priority[ues[ue], aps[ap]]:.2g}"
        half = 0.9 * text_width(text, _SIZE) / 2
        xs, ys = (a[n] + np.multiply(_SHARES, b[n] - a[n]) for a, b in ((x0, x1), (y0, y1)))
        # [spot, edge]: whether that edge passes through the box around that spot.
        passes = abs(x0 + slopes * (ys[:, None] - y0) - xs[:, None]) < half + _HALF_HEIGHT * abs(
            slopes
        )
        passes[:, n] = False
        is_clear = ~(passes & (y0 == y0[n])).any(axis=1) & (
            np.minimum(ys - y0[n], y1[n] - ys) > _CLEAR_OF_A_NODE
        )
        spots = zip(xs[is_clear & is_roomy].tolist(), ys[is_clear & is_roomy].tolist(), strict=True)
        free = (
            s
            for s in spots
            if all(abs(s[0] - x) > half + h + 8 or abs(s[1] - y) > 11 for x, y, h in taken)
        )
        if at := next(free, None):
            taken.append((*at, half))
            written[n] = Label(at, text, theme.ink, _SIZE)
        note = Label(
            at or (float(xs[3]), float(ys[3])),
            text,
            theme.ink,
            _SIZE + 1,
            is_bold=True,
            halo=theme.paper,
        )
        edges[n] = edges[n]._replace(note=note)
    yield from edges
    for (x, y, half), label in zip(taken, written.values(), strict=True):
        yield Area(rectangle(x - half, y - _HALF_HEIGHT, 2 * half, 2 * _HALF_HEIGHT), theme.panel)
        yield label
