"""The bipartite graph: a card for each component, with APs above and UEs below."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats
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
from vlcgui.schemes.demand import Absence
from vlcgui.schemes.steps import Stage

_PITCHES = (64, 54, 46, 40, 35, 31, 28, 24, 20, 17, 14)  # between nodes; the widest that fits
_GAP = 5  # pixels around a card, which set it off from the next
_LEAST_ROW_HEIGHT = 96  # pixels, for two rows of nodes with their names and the edges between
_MOST_EDGES = 110  # more are a tangle, and are drawn as a matrix
_MOST_EDGES_IN_A_HURRY = 400  # more would slow the playback
_NAME_SIZE = 10  # pixels; trades legibility against names that fit side by side
_STRIP_HEIGHT = 22  # of a line of devices without a link
_STRIP_INDENT = 66  # pixels, for its heading
_STRIP_HEADINGS = {
    Absence.PRESENT: "No link:",
    Absence.NOTHING_WAITING: "Idle:",
    Absence.CELL_GAP: "In a gap:",
    Absence.RADIO_GAP: "In a gap:",
    Absence.ON_THE_RADIO: "On WiFi:",
}


class _Card(NamedTuple):
    """One connected component of the link graph, with the column of each of its nodes."""

    columns: int
    places: dict[Key, float]  # in columns


def graph_drawing(scene: Scene, theme: Theme, width: float, height: float) -> Drawing:
    """Return the link graph at that size. One that would be a tangle is drawn as a matrix."""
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
        for aps, ues in sorted(scene.frame.components, key=lambda sides: -max(map(len, sides)))
    ]
    names = {key: shortened(key[1], 7) for key in scene.points_m}
    name_width = max(text_width(name, _NAME_SIZE) for name in names.values())
    lone_places, headings = _strips(_without_links(scene, links), name_width + 26, width)
    free_height = height - max((y + _STRIP_HEIGHT / 2 for _, y in lone_places.values()), default=0)
    fitted = _fit(cards, width, free_height)
    if fitted is None:
        return link_matrix(scene, theme, width, height)
    pitch, rows = fitted
    heights = _row_heights(rows, free_height)
    is_upright = name_width + 3 <= pitch
    radius = min(8, pitch * 0.36)
    inset = radius + 9 + (_NAME_SIZE if is_upright else name_width)
    shapes, places = _placed_cards(rows, heights, pitch, width, inset, theme)
    edges = list(_edges(scene, theme, places))
    if not scene.is_hurried and scene.frame.scheme.uses_priorities:
        shapes += with_weights(edges, scene, theme, is_roomy=pitch >= 28)
    else:
        shapes += edges
    for key, at in places.items():
        shapes.append(_name_label(key, names[key], at, radius, is_upright, theme))
        shapes.append(scene.marker(key, at, radius, theme))
    top = float(heights.sum())
    shapes += [Label((_GAP, top + y), text, theme.faint, align=0) for text, y in headings.items()]
    shapes += _lone_devices(scene, theme, lone_places, names, top)
    return Drawing(width, height, shapes)


def _row_heights(rows: list[list[_Card]], height: float) -> Floats:
    """Return each row's height. What is spare goes to the widest cards, whose edges lean most."""
    needs = np.array([max(card.columns for card in row) for row in rows])
    spare = height - len(rows) * _LEAST_ROW_HEIGHT
    return _LEAST_ROW_HEIGHT + spare * needs / max(1, needs.sum())


def _placed_cards(
    rows: list[list[_Card]], heights: Floats, pitch: float, width: float, inset: float, theme: Theme
) -> tuple[list[Shape], dict[Key, Point]]:
    """Return the cards' backgrounds, stretched to fill each row, and the place of each node."""
    shapes: list[Shape] = []
    places: dict[Key, Point] = {}
    for row, low, row_height in zip(rows, heights.cumsum().tolist(), heights.tolist(), strict=True):
        stretch = (width - _GAP * (len(row) + 1)) / sum(card.columns * pitch for card in row)
        x = float(_GAP)
        top = low - row_height + _GAP / 2
        tall = row_height - _GAP
        for card in row:
            wide = card.columns * pitch * stretch
            shapes.append(Area(rectangle(x, top, wide, tall), theme.panel))
            for key, column in card.places.items():
                y = top + (inset if key[0] == "aps" else tall - inset)
                places[key] = (x + (column + 0.5) * pitch * stretch, y)
            x += wide + _GAP
    return shapes, places


def _name_label(
    key: Key, name: str, at: Point, radius: float, is_upright: bool, theme: Theme
) -> Label:
    """Return a node's name: above an AP, and below a UE."""
    side = -1 if key[0] == "aps" else 1
    offset = (0, side * (radius + (11 if is_upright else 6)))
    align = 0.5 if is_upright else (1 + side) / 2
    return Label(
        at,
        name,
        colour=theme.ink,
        size=_NAME_SIZE,
        offset=offset,
        align=align,
        is_upright=is_upright,
    )


def _lone_devices(
    scene: Scene, theme: Theme, places: dict[Key, Point], names: dict[Key, str], top: float
) -> Iterator[Shape]:
    """Yield the devices without a link, which stand below the cards."""
    for key, (x, y) in places.items():
        yield Label(
            (x, top + y), names[key], colour=theme.ink, size=_NAME_SIZE, offset=(12, 0), align=0
        )
        yield scene.marker(key, (x, top + y), 6, theme)


def _card(scene: Scene, links: Bools, aps: Sequence[int], ues: Sequence[int]) -> _Card:
    ap_columns, ue_columns = untangled(links)
    keys = [scene.ap_keys[n] for n in aps] + [scene.ue_keys[n] for n in ues]
    return _Card(max(links.shape), dict(zip(keys, ap_columns + ue_columns, strict=True)))


def _without_links(scene: Scene, links: Bools) -> dict[str, list[Key]]:
    """Return the devices that have no link in this slot, by the heading that says why."""
    assert scene.frame is not None
    absence = scene.frame.record.demand(scene.frame.scenario).absence
    lone: dict[str, list[Key]] = {heading: [] for heading in _STRIP_HEADINGS.values()}
    known = scene.frame.record.whole_csi or scene.frame.record.csi
    for ap in np.flatnonzero(~links.any(axis=0)):
        why = Absence.NOTHING_WAITING if known.links[:, ap].any() else Absence.PRESENT
        lone[_STRIP_HEADINGS[why]].append(scene.ap_keys[ap])
    for ue in np.flatnonzero(~links.any(axis=1)):
        lone[_STRIP_HEADINGS[absence[ue]]].append(scene.ue_keys[ue])
    return {heading: keys for heading, keys in lone.items() if keys}


def _strips(
    lone: dict[str, list[Key]], pitch: float, width: float
) -> tuple[dict[Key, Point], dict[str, float]]:
    """Return the places of devices that are listed line by line, and the y of each heading."""
    per_line = max(1, int((width - _STRIP_INDENT) // pitch))
    places = {}
    headings = {}
    y = -_STRIP_HEIGHT / 2
    for heading, keys in lone.items():
        headings[heading] = y + _STRIP_HEIGHT
        for n, key in enumerate(keys):
            if n % per_line == 0:
                y += _STRIP_HEIGHT
            places[key] = (_STRIP_INDENT + n % per_line * pitch, y)
    return places, headings


def _fit(cards: list[_Card], width: float, height: float) -> tuple[float, list[list[_Card]]] | None:
    """Return the widest pitch at which the cards fit, and their rows, or None if none does."""
    for pitch in _PITCHES:
        rows = _wrap(cards, pitch, width)
        needed = max((_row_width(row, pitch) for row in rows), default=0)
        if needed <= width and len(rows) * _LEAST_ROW_HEIGHT <= height:
            return pitch, rows
    return None


def _row_width(row: list[_Card], pitch: float) -> float:
    return _GAP + sum(card.columns * pitch + _GAP for card in row)


def _wrap(cards: list[_Card], pitch: float, width: float) -> list[list[_Card]]:
    """Return the cards in rows. Each goes into the first row that has room (first fit)."""
    rows: list[list[_Card]] = []
    for card in cards:
        roomy = next((row for row in rows if _row_width([*row, card], pitch) <= width), None)
        if roomy is None:
            rows.append([card])
        else:
            roomy.append(card)
    return rows


def _edges(scene: Scene, theme: Theme, places: dict[Key, Point]) -> Iterator[Line]:
    """Yield the links, with the chosen ones last and as heavy as their precoding weights."""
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
        yield Line(
            places[ends[0]], places[ends[1]], colour=colour, width=width, alpha=alpha, ends=ends
        )
