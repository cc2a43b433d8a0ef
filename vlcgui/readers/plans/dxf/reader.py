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
from vlcgui.readers.plans.dxf.file import open_dxf
from vlcgui.readers.plans.dxf.lamp_tags import tagged_lamps
from vlcgui.readers.plans.sketch import CadLayer, Sketch
from vlcgui.readers.text_files import naming_source

MOST_ENTITIES = 2_000_000  # with blocks expanded, which a small file can multiply without end
MOST_SEGMENTS = 5_000_000  # bounds the memory: each takes 48 bytes
MOST_NESTING = 50  # of blocks in blocks; it keeps the recursion within Python's limit
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by the code in the header's $INSUNITS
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
_SAG = 1 / 400  # how far a chord may stray from a curve, as a share of the curve's size
_FARTHEST = 1e12  # in the drawing's unit; a larger coordinate is damage
_SWING_DEG = (70, 110)  # an arc of about a quarter circle may be a door's swing
_INHERITED = "0"  # in a block, this layer is that of the block's reference


class _Content(NamedTuple):
    """What a block or an entity draws. Its segments and symbols are keyed by their layer."""

    segments: dict[str, Floats]  # [segment, 2, 3]
    symbols: dict[str, Floats]  # [symbol, 3]: the middles of blocks and circles
    swings: Floats  # the radii of quarter circles


def read_dxf(path: Path) -> Sketch:
    """Return the lines of a drawing's model space, seen from above. Raises ScenarioError."""
    try:
        document = open_dxf(path)
        model = next((each for each in document.blocks if each.name.lower() == "*model_space"), ())
        flattener = _Flattener(document.blocks)
        flattener.count(model, ())
        with doing("Collecting the lines"):
            content = flattener.content_of(model)
        layers = _layers_of(content, document)
        if not layers:
            raise ScenarioError("the drawing has no lines in its model space" + flattener.why_empty)
    except ScenarioError as error:
        raise naming_source(path, error) from None
    return Sketch(
        layers=layers,
        stated_unit=_UNITS.get(document.header.get("$INSUNITS", 0), ""),
        swings=content.swings,
        tagged_lamps=list(tagged_lamps(model)),
        notes=flattener.notes,
    )


def _layers_of(content: _Content, document: Any) -> dict[str, CadLayer]:
    """Return the layers that have lines, by name."""
    hidden = {
        each.dxf.name.lower() for each in document.layers if each.is_off() or each.is_frozen()
    }
    layers = {}
    for name, segments in sorted(content.segments.items()):
        flat = _seen_from_above(segments)
        if len(flat):
            symbols = content.symbols.get(name, np.empty((0, 3)))[:, :2]
            layers[_plain(name)] = CadLayer(flat, symbols, is_on=name.lower() not in hidden)
    return layers


class _Flattener:
    """The converter of entities to segments. It works a block out once, however often used."""

    def __init__(self, blocks: Any) -> None:
        self._blocks = blocks
        self._sizes: dict[str, tuple[int, int]] = {}  # entities, and depth
        self._contents: dict[str, _Content] = {}
        self._broken = 0
        self._outside = set[str]()

    @property
    def notes(self) -> list[str]:
        """The sentences that tell the user what was left out."""
        notes = []
        if self._broken:
            notes.append(f"Entities that are damaged were left out: {self._broken}.")
        if self._outside:
            names = listed(sorted(self._outside))
            notes.append(f"Other drawings that it refers to are not opened: {names}.")
        return notes

    @property
    def why_empty(self) -> str:
        """The clause that ends the error of a drawing without lines, if a cause is known."""
        if self._outside:
            return "; it refers to other drawings, which have to be bound into it"
        return ""

    def count(self, entities: Iterable[Any], within: tuple[str, ...]) -> tuple[int, int]:
        """Return the number of entities with all blocks expanded, and how deep the blocks nest.

        It refuses a drawing that would grow past the limits, before any of it is made. `within`
        names the blocks that these entities are in.
        """
        total = 0
        depth = 0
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
        """Return all that these entities draw. Damaged ones are counted and left out."""
        segments: dict[str, list[Floats]] = defaultdict(list)
        symbols: dict[str, list[Floats]] = defaultdict(list)
        swings = [np.empty(0)]
        segment_count = 0
        for entity in entities:
            checkpoint()
            try:
                contents = list(self._contents_of(entity))
            except ScenarioError:
                raise
            except Exception:  # such as a spline without knots
                self._broken += 1
                continue
            for content in contents:
                for layer, found in content.segments.items():
                    segments[layer].append(found)
                    segment_count += len(found)
                for layer, found in content.symbols.items():
                    symbols[layer].append(found)
                if len(content.swings):
                    swings.append(content.swings)
                if segment_count > MOST_SEGMENTS:
                    raise ScenarioError(
                        f"it has more than the limit of {MOST_SEGMENTS:,} line segments"
                    )
        return _Content(_joined(segments), _joined(symbols), np.concatenate(swings))

    def _block_of(self, insert: Any) -> Any:
        """Return the block that an INSERT places, or None. An external reference is noted."""
        block = self._blocks.get(insert.dxf.get("name", ""))
        if block is not None and block.block is not None and block.block.is_xref and not len(block):
            self._outside.add(block.name)
        return block

    def _contents_of(self, entity: Any) -> Iterator[_Content]:
        """Yield what one entity draws. Texts, dimensions and invisible entities draw nothing."""
        kind = entity.dxftype()
        has_lines = kind in _CURVES or kind in ("LINE", "HATCH", "MLINE", "INSERT")
        if not has_lines or entity.dxf.get("invisible", 0):
            return
        layer = entity.dxf.layer
        if kind == "INSERT":
            yield from self._copies_of_block(entity, layer)
            return
        swings = np.array([entity.dxf.radius]) if _is_a_swing(entity) else np.empty(0)
        symbols = {}
        if kind == "CIRCLE":
            symbols[layer] = np.array([entity.ocs().to_wcs(entity.dxf.center).xyz])
        for points in _outlines_of(entity):
            segments = {layer: np.stack([points[:-1], points[1:]], axis=1)}
            yield _Content(segments, symbols, swings)

    def _copies_of_block(self, insert: Any, layer: str) -> Iterator[_Content]:
        """Yield an INSERT's block in its place, or in each place of its array."""
        block = self._block_of(insert)
        if block is None:
            return
        if block.name not in self._contents:
            self._contents[block.name] = self.content_of(block)
        copies = insert.multi_insert() if insert.mcount > 1 else [insert]
        for copy in copies:
            checkpoint()
            matrix = np.reshape(list(copy.matrix44()), (4, 4))
            yield _placed(self._contents[block.name], matrix, layer)


def _joined(by_layer: dict[str, list[Floats]]) -> dict[str, Floats]:
    return {layer: np.concatenate(arrays) for layer, arrays in by_layer.items()}


def _is_a_swing(entity: Any) -> bool:
    if entity.dxftype() != "ARC":
        return False
    return _SWING_DEG[0] <= (entity.dxf.end_angle - entity.dxf.start_angle) % 360 <= _SWING_DEG[1]


def _outlines_of(entity: Any) -> Iterator[Floats]:
    """Yield an entity's polylines, each [point, 3], with curves flattened into chords."""
    from ezdxf import path

    kind = entity.dxftype()
    if kind == "LINE":
        yield np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    elif kind == "LWPOLYLINE" and not (entity.has_arc or len(entity) < 2):
        points = [each.xyz for each in entity.vertices_in_wcs()]
        yield np.array(points + points[:1] if entity.closed else points)
    elif kind == "MLINE" or (
        kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    ):
        for each in entity.virtual_entities():
            yield from _outlines_of(each)
    else:
        paths = path.from_hatch(entity) if kind == "HATCH" else [path.make_path(entity)]
        for whole in paths:
            for outline in whole.sub_paths():
                controls = [each.xyz for each in outline.control_vertices()]
                size = float(np.ptp(controls or [[0]], axis=0).max())
                if 0 < size < _FARTHEST:
                    yield np.array([each.xyz for each in outline.flattening(_SAG * size, 2)])


def _placed(content: _Content, matrix: Floats, layer: str) -> _Content:
    """Return a block's content, transformed by the matrix [4, 4] of an INSERT on that layer.

    On that layer the block is one symbol, whatever circles it is drawn with.
    """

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
    """Return a layer's name with the letters restored that older files write as their numbers."""
    return re.sub(r"\\U\+([0-9A-Ca-cEeFf][0-9A-Fa-f]{3})", lambda code: chr(int(code[1], 16)), name)


def _seen_from_above(segments: Floats) -> Floats:
    """Return the segments without their z, and without those that lie impossibly far out."""
    flat = segments[:, :, :2]
    return flat[(abs(flat) < _FARTHEST).all(axis=(1, 2))]
