"""A DXF drawing as plain lines, layer by layer, with its blocks put in their places."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint, doing
from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.readers.plans.dxf_file import open_dxf
from vlcgui.readers.plans.sketch import Layer, Sketch
from vlcgui.readers.text_files import naming_source

MOST_ENTITIES = 2_000_000
MOST_SEGMENTS = 5_000_000
MOST_NESTING = 50
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_CURVES = {
    "LWPOLYLINE",
    "POLYLINE",
    "ARC",
    "CIRCLE",
    "ELLIPSE",
    "SPLINE",
    "SOLID",
    "TRACE",
    "3DFACE",
}
_SAG = 1 / 400  # of a curve's size
_FARTHEST = 1e12
_INHERITED = "0"  # in a block, this layer is that of the block's reference


class _Content(NamedTuple):
    """Of a block, by layer."""

    segments: dict[str, Floats]  # [segment, 2, 3]
    symbols: dict[str, Floats]  # [symbol, 3]: the middles of blocks and circles
    swings: Floats  # the radii of quarter circles


def read_dxf(path: Path) -> Sketch:
    try:
        document = open_dxf(path)
        model = next((each for each in document.blocks if each.name.lower() == "*model_space"), ())
        flattener = _Flattener(document.blocks)
        flattener.count(model, ())
        with doing("Collecting the lines"):
            content = flattener.content_of(model)
        hidden = {
            each.dxf.name.lower() for each in document.layers if each.is_off() or each.is_frozen()
        }
        layers = {
            _plain(name): Layer(
                flat, content.symbols.get(name, np.empty((0, 3)))[:, :2], name.lower() not in hidden
            )
            for name, segments in sorted(content.segments.items())
            if len(flat := _seen_from_above(segments))
        }
        if not layers:
            raise ScenarioError("the drawing has no lines in its model space" + flattener.excuse)
    except ScenarioError as error:
        raise naming_source(path, error) from None
    return Sketch(
        layers, _UNITS.get(document.header.get("$INSUNITS", 0), ""), content.swings, flattener.notes
    )


class _Flattener:
    """Each block is worked out once, however often it is used."""

    def __init__(self, blocks: Any) -> None:
        self._blocks = blocks
        self._sizes: dict[str, tuple[int, int]] = {}  # entities, and depth
        self._contents: dict[str, _Content] = {}
        self._broken = 0
        self._outside = set[str]()

    @property
    def notes(self) -> list[str]:
        broken = f"Entities that are damaged were left out: {self._broken}."
        outside = (
            f"Other drawings that it refers to are not opened: {listed(sorted(self._outside))}."
        )
        return [broken] * bool(self._broken) + [outside] * bool(self._outside)

    @property
    def excuse(self) -> str:
        return "; it refers to other drawings, which have to be bound into it" * bool(self._outside)

    def count(self, entities: Iterable[Any], within: tuple[str, ...]) -> tuple[int, int]:
        """Refuses a drawing that would grow past the limits, before any of it is made."""
        total = depth = 0
        for entity in entities:
            total += 1
            if entity.dxftype() == "INSERT" and (block := self._block_of(entity)) is not None:
                if block.name in within:
                    raise ScenarioError(f'the block "{block.name}" holds itself')
                if block.name not in self._sizes and len(within) < MOST_NESTING:
                    self._sizes[block.name] = self.count(block, (*within, block.name))
                size, below = self._sizes.get(block.name, (0, MOST_NESTING))
                total = total + (1 + size) * entity.mcount
                depth = max(depth, below + 1)
            if depth > MOST_NESTING:
                raise ScenarioError(
                    f"its blocks are nested deeper than the limit of {MOST_NESTING}"
                )
            if total > MOST_ENTITIES:
                raise ScenarioError(
                    f"with its blocks, it has more than the limit of {MOST_ENTITIES:,} entities"
                )
        return total, depth

    def content_of(self, entities: Iterable[Any]) -> _Content:
        segments: dict[str, list[Floats]] = defaultdict(list)
        symbols: dict[str, list[Floats]] = defaultdict(list)
        swings = [np.empty(0)]
        total = 0
        for entity in entities:
            checkpoint()
            try:
                parts = list(self._parts_of(entity))
            except ScenarioError:
                raise
            except Exception:  # such as a spline without knots
                self._broken += 1
                continue
            for part in parts:
                for collected, found in ((segments, part.segments), (symbols, part.symbols)):
                    for layer, each in found.items():
                        collected[layer].append(each)
                swings += [part.swings] * bool(len(part.swings))
                if (total := total + sum(map(len, part.segments.values()))) > MOST_SEGMENTS:
                    raise ScenarioError(
                        f"it has more than the limit of {MOST_SEGMENTS:,} line segments"
                    )
        joined = (
            {name: np.concatenate(each) for name, each in found.items()}
            for found in (segments, symbols)
        )
        return _Content(next(joined), next(joined), np.concatenate(swings))

    def _block_of(self, insert: Any) -> Any:
        block = self._blocks.get(insert.dxf.get("name", ""))
        if block is not None and block.block is not None and block.block.is_xref and not len(block):
            self._outside.add(block.name)
        return block

    def _parts_of(self, entity: Any) -> Iterator[_Content]:
        kind = entity.dxftype()
        if not (kind in _CURVES or kind in ("LINE", "HATCH", "MLINE", "INSERT")) or entity.dxf.get(
            "invisible", 0
        ):
            return
        layer = entity.dxf.layer
        none = np.empty(0)
        if kind == "INSERT":
            if (block := self._block_of(entity)) is not None:
                if block.name not in self._contents:
                    self._contents[block.name] = self.content_of(block)
                for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    checkpoint()
                    yield _placed(
                        self._contents[block.name], np.reshape(list(each.matrix44()), (4, 4)), layer
                    )
            return
        is_swing = (
            kind == "ARC" and 70 <= (entity.dxf.end_angle - entity.dxf.start_angle) % 360 <= 110
        )
        symbols = (
            {layer: np.array([entity.ocs().to_wcs(entity.dxf.center).xyz])}
            if kind == "CIRCLE"
            else {}
        )
        for points in _outlines_of(entity):
            segments = {layer: np.stack([points[:-1], points[1:]], axis=1)}
            yield _Content(segments, symbols, np.array([entity.dxf.radius]) if is_swing else none)


def _outlines_of(entity: Any) -> Iterator[Floats]:
    """Each [point, 3]."""
    from ezdxf import path

    kind = entity.dxftype()
    if kind == "LINE":
        yield np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    elif kind == "LWPOLYLINE" and not (entity.has_arc or len(entity) < 2):
        points = [each.xyz for each in entity.vertices_in_wcs()]
        yield np.array(points + points[:1] * entity.closed)
    elif kind == "MLINE" or (
        kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    ):
        for each in entity.virtual_entities():
            yield from _outlines_of(each)
    else:
        for whole in path.from_hatch(entity) if kind == "HATCH" else [path.make_path(entity)]:
            for outline in whole.sub_paths():
                size = float(
                    np.ptp([each.xyz for each in outline.control_vertices()] or [[0]], axis=0).max()
                )
                if 0 < size < _FARTHEST:
                    yield np.array([each.xyz for each in outline.flattening(_SAG * size, 2)])


def _placed(content: _Content, matrix: Floats, layer: str) -> _Content:
    """On its own layer, a block is one symbol, whatever circles it is drawn with."""

    def moved(by_layer: dict[str, Floats]) -> dict[str, Floats]:
        found: dict[str, Floats] = {}
        for name, points in by_layer.items():
            name = layer if name == _INHERITED else name
            points = points @ matrix[:3, :3] + matrix[3, :3]
            found[name] = np.concatenate([found[name], points]) if name in found else points
        return found

    segments = moved(content.segments)
    symbols = moved(content.symbols)
    if segments:
        points = np.concatenate(list(segments.values())).reshape(-1, 3)
        symbols[layer] = (points.min(axis=0, keepdims=True) + points.max(axis=0)) / 2
        segments.setdefault(layer, np.stack([symbols[layer], symbols[layer]], axis=1))
    return _Content(segments, symbols, content.swings * math.hypot(*matrix[0, :2]))


def _plain(name: str) -> str:
    """Older files write a letter outside their code page as its number."""
    return re.sub(r"\\U\+([0-9A-Ca-cEeFf][0-9A-Fa-f]{3})", lambda code: chr(int(code[1], 16)), name)


def _seen_from_above(segments: Floats) -> Floats:
    flat = segments[:, :, :2]
    return flat[(abs(flat) < _FARTHEST).all(axis=(1, 2))]
