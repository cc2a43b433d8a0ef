"""What a block draws, as arrays by layer, and how that is clipped and put in its place."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.readers.plans.dxf.shapes import Form

INHERITED = "0"  # in a block, this layer is that of the block's reference


class Key(NamedTuple):
    """What some items have in common."""

    form: Form
    layer: str
    words: str = ""


Content = dict[Key, Floats]  # each is [item, point, 3]


def joined(parts: Iterable[tuple[Key, Floats]]) -> Content:
    by_key = defaultdict(list)
    for key, items in parts:
        if len(items):
            by_key[key].append(items)
    return {key: np.concatenate(arrays) for key, arrays in by_key.items()}


def moved(content: Content, insert: Any) -> Iterator[tuple[Key, Floats]]:
    """Yield a block's items where that reference puts them."""
    matrix = np.reshape(list(insert.matrix44()), (4, 4))
    for key, items in content.items():
        yield key, items @ matrix[:3, :3] + matrix[3, :3]


def clipped(content: Content, insert: Any) -> Content:
    """Return what a reference's boundary (XCLIP) leaves of its block, or the same object."""
    from ezdxf.xclip import XClip

    if not insert.has_extension_dict:
        return content
    clip = XClip(insert)
    if not (clip.has_clipping_path and clip.is_clipping_enabled):
        return content
    path = clip.get_block_clipping_path()
    boundary = shapely.Polygon([(each.x, each.y) for each in path.inner_polygon()]).buffer(0)
    shapely.prepare(boundary)

    def left_of(form: Form, items: Floats) -> Floats:
        if form is Form.SEGMENT:
            return _cut(items, boundary, path.is_inverted_clip)
        if form is Form.DROPPED:
            return items
        places = items[:, 1:].mean(axis=1) if form is Form.SYMBOL else items[:, 0]
        return items[shapely.intersects_xy(boundary, *places.T[:2]) != path.is_inverted_clip]

    return joined((key, left_of(key.form, items)) for key, items in content.items())


def _cut(segments: Floats, boundary: shapely.Polygon, is_inverted: bool) -> Floats:
    """Return the pieces of the segments that are inside the boundary, or else outside it."""
    lines = shapely.linestrings(segments[np.isfinite(segments).all(axis=(1, 2))])
    if is_inverted:
        pieces = shapely.get_parts(shapely.difference(lines, boundary))
    else:
        pieces = shapely.get_parts(shapely.intersection(lines, boundary))
    pieces = pieces[shapely.length(pieces) > 0]
    ends = (shapely.get_coordinates(shapely.get_point(pieces, n), include_z=True) for n in (0, -1))
    return np.stack(list(ends), axis=1)
