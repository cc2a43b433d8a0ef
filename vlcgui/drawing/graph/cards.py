"""The bipartite graph: a card for each component, with APs above and UEs below."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools
from vlcgui.drawing.colours import Theme
from vlcgui.drawing.graph.link_matrix import link_matrix
from vlcgui.drawing.graph.ordering import untangled
from vlcgui.drawing.graph.weights import with_weights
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
from vlcgui.scenario.layouts import Point
from vlcgui.schemes.steps import Stage

_PITCHES = (64, 54, 46, 40, 35, 31, 28, 24, 20, 17, 14)  # between nodes; the widest that fits
_GAP = 5
_LEAST_ROW_HEIGHT = 96
_MOST_EDGES = 110
_MOST_EDGES_IN_A_HURRY = 400
_NAME_SIZE = 10
_STRIP_HEIGHT = 22  # of a line of devices without a link
_STRIP_INDENT = 66


class _Card(NamedTuple):
    columns: int
    places: dict[Key, float]  # in columns


def graph_drawing(scene: Scene, theme: Theme, width: float, height: float) -> Drawing:
    """Fills width × height. A graph that would be a tangle there is drawn as a matrix."""
    if scene.frame is None or not scene.points_m:
        return Drawing(width, height)
    if scene.is_hurried and len(scene.links) > _MOST_EDGES_IN_A_HURRY:
        hint = Label((_GAP, 20), "Pause to see this large graph", theme.faint, align=0)
        return Drawing(width, height, [hint])
    if len(scene.links) > _MOST_EDGES:
        return link_matrix(scene, theme, width, height)
    links = scene.frame.record.csi.links
    cards = [
        _card(scene, links[np.ix_(ues, aps)], aps, ues)
        for aps, ues in sorted(scene.frame.components, key=lambda part: -max(map(len, part)))
    ]
    lone = [scene.ap_keys[n] for n in np.flatnonzero(~links.any(axis=0))]
    lone += [scene.ue_keys[n] for n in np.flatnonzero(~links.any(axis=1))]
    names = {key: shortened(key[1], 7) for key in scene.points_m}
    name_width = max(text_width(name, _NAME_SIZE) for name in names.values())
    lone_places = _strip(lone, name_width + 26, width)
    free_height = height - max((y + _STRIP_HEIGHT / 2 for _, y in lone_places.values()), default=0)
    if (fitted := _fit(cards, width, free_height)) is None:
        return link_matrix(scene, theme, width, height)
    pitch, rows = fitted
    # The spare height goes to the rows with the widest cards, whose edges lean most.
    needs = np.array([max(card.columns for card in row) for row in rows])
    heights = _LEAST_ROW_HEIGHT + (free_height - len(rows) * _LEAST_ROW_HEIGHT) * needs / max(
        1, needs.sum()
    )
    is_upright = name_width + 3 <= pitch
    radius = min(8, pitch * 0.36)
    inset = radius + 9 + (_NAME_SIZE if is_upright else name_width)
    shapes: list[Shape] = []
    places: dict[Key, Point] = {}
    for row, low, row_height in zip(rows, heights.cumsum().tolist(), heights.tolist(), strict=True):
        stretch = (width - _GAP * (len(row) + 1)) / sum(c.columns * pitch for c in row)
        x = float(_GAP)
        top = low - row_height + _GAP / 2
        tall = row_height - _GAP
        for card in row:
            shapes.append(
                Area(rectangle(x, top, card.columns * pitch * stretch, tall), theme.panel)
            )
            for key, column in card.places.items():
                y = top + (inset if key[0] == "aps" else tall - inset)
                places[key] = (x + (column + 0.5) * pitch * stretch, y)
            x += card.columns * pitch * stretch + _GAP
    edges = list(_edges(scene, theme, places))
    if not scene.is_hurried and scene.frame.scheme.uses_priorities:
        shapes += with_weights(edges, scene, theme, is_roomy=pitch >= 28)
    else:
        shapes += edges
    for key, at in places.items():
        side = -1 if key[0] == "aps" else 1
        offset = (0, side * (radius + (11 if is_upright else 6)))
        align = 0.5 if is_upright else (1 + side) / 2
        shapes.append(Label(at, names[key], theme.ink, _NAME_SIZE, offset, align, is_upright))
        shapes.append(scene.marker(key, at, radius, theme))
    bottom = float(heights.sum())
    if lone:
        shapes.append(Label((_GAP, bottom + _STRIP_HEIGHT / 2), "No link:", theme.faint, align=0))
    for key, (x, y) in lone_places.items():
        shapes.append(Label((x, bottom + y), names[key], theme.ink, _NAME_SIZE, (12, 0), 0))
        shapes.append(scene.marker(key, (x, bottom + y), 6, theme))
    return Drawing(width, height, shapes)


def _card(scene: Scene, links: Bools, aps: Sequence[int], ues: Sequence[int]) -> _Card:
    ap_columns, ue_columns = untangled(links)
    keys = [scene.ap_keys[n] for n in aps] + [scene.ue_keys[n] for n in ues]
    return _Card(max(links.shape), dict(zip(keys, ap_columns + ue_columns, strict=True)))


def _strip(keys: list[Key], pitch: float, width: float) -> dict[Key, Point]:
    per_line = max(1, int((width - _STRIP_INDENT) // pitch))
    return {
        key: (_STRIP_INDENT + n % per_line * pitch, (n // per_line + 0.5) * _STRIP_HEIGHT)
        for n, key in enumerate(keys)
    }


def _fit(cards: list[_Card], width: float, height: float) -> tuple[float, list[list[_Card]]] | None:
    """The widest pitch that fits, and the rows of cards."""
    for pitch in _PITCHES:
        rows = _wrap(cards, pitch, width)
        needed = max((_row_width(row, pitch) for row in rows), default=0)
        if needed <= width and len(rows) * _LEAST_ROW_HEIGHT <= height:
            return pitch, rows
    return None


def _row_width(row: list[_Card], pitch: float) -> float:
    return _GAP + sum(card.columns * pitch + _GAP for card in row)


def _wrap(cards: list[_Card], pitch: float, width: float) -> list[list[_Card]]:
    rows: list[list[_Card]] = []
    for card in cards:
        roomy = next((row for row in rows if _row_width([*row, card], pitch) <= width), None)
        if roomy is None:
            rows.append([card])
        else:
            roomy.append(card)
    return rows


def _edges(scene: Scene, theme: Theme, places: dict[Key, Point]) -> Iterator[Line]:
    for pair in sorted(scene.links, key=scene.pairs.__contains__):
        ends = scene.ap_keys[pair[0]], scene.ue_keys[pair[1]]
        colour = theme.faint
        width = 1.0
        alpha = 0.9 if scene.stage == Stage.LINKS else 0.45
        if pair in scene.pairs or pair in scene.new_pairs:
            style = scene.style_of(ends[0])
            colour = style[0] if style else theme.ink
            alpha = 1
            width = (
                1 + 1.6 * round(scene.weight_of(pair), 1) if scene.stage >= Stage.PRECODING else 2
            )
            width = 3 if pair in scene.new_pairs else width
        yield Line(places[ends[0]], places[ends[1]], colour, width, alpha=alpha, ends=ends)
