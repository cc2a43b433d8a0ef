"""The walk through a drawing's blocks, which shows and hides as a CAD program does.

ezdxf's drawing front end has such a walk, but it draws what is inserted on a frozen layer, forgets
which block a line came from, and works each block out anew wherever it is used.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui._errors import ScenarioError
from vlcgui.readers.plans.dxf.content import INHERITED, Content, Key, clipped, joined, moved
from vlcgui.readers.plans.dxf.shapes import Form, Point, shapes_of
from vlcgui.readers.plans.dxf.symbols import with_own_symbols

MOST_ENTITIES = 2_000_000  # with blocks expanded, which a small file can multiply without end
MOST_SEGMENTS = 5_000_000  # bounds the memory: each takes 48 bytes
MOST_NESTING = 50  # of blocks in blocks; it keeps the recursion within Python's limit


class Layers:
    """A drawing's table of layers. As in CAD, their names ignore case."""

    def __init__(self, table: Iterable[Any]) -> None:
        self._spellings: dict[str, str] = {}
        entries = {self.name_of(each.dxf.name): each for each in table}
        self.frozen = {name for name, each in entries.items() if each.is_frozen()}
        self.hidden = self.frozen | {name for name, each in entries.items() if each.is_off()}
        self.dashed = {
            name for name, each in entries.items() if not _is_continuous(each.dxf.linetype)
        }

    def name_of(self, written: str) -> str:
        """Return a layer's name as it was first spelt."""
        name = plain(written)
        return self._spellings.setdefault(name.casefold(), name)


class _Block(NamedTuple):
    """What some entities draw, and the layers of those that are no references."""

    content: Content
    loose_layers: set[str]  # with open lines
    closed_layers: set[str]  # with closed shapes


class Walk:
    """The walk through one drawing. It works a block out once, however often it is used."""

    def __init__(self, document: Any) -> None:
        self.layers = Layers(document.layers)
        self.broken_count = 0
        self.outside = set[str]()  # the other drawings that it refers to
        self._blocks = document.blocks
        self._sizes: dict[str, tuple[int, int]] = {}  # entities, and depth
        self._read: dict[str, _Block] = {}
        self._unclipped: dict[str, tuple[Content, Floats]] = {}

    def content_of(self, model: Iterable[Any]) -> Content:
        """Return all that the model space draws, on hidden layers too."""
        self._count(model, ())
        with np.errstate(all="ignore"):  # damaged numbers overflow, and are dropped later
            return self._block_from(model, is_nested=False).content

    def _count(self, entities: Iterable[Any], within: tuple[str, ...]) -> tuple[int, int]:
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
                    self._sizes[block.name] = self._count(block, (*within, block.name))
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

    def _block_from(self, entities: Iterable[Any], is_nested: bool) -> _Block:
        """Return what these entities draw. Damaged ones are counted and left out."""
        block = _Block({}, set(), set())
        own: dict[Key, list[Any]] = defaultdict(list)
        placed: list[tuple[Key, Floats]] = []
        item_count = 0
        for entity in _visible(entities):
            checkpoint()
            try:
                layer = self.layers.name_of(_layer_of(entity))
                if entity.dxftype() == "INSERT":
                    for key, items in self._placed(entity, layer, is_nested):
                        placed.append((key, items))
                        item_count = _within_the_limit(item_count + len(items))
                    continue
                shapes = [each for each in shapes_of(entity) if each.items]
            except ScenarioError:
                raise
            except Exception:  # such as a spline without knots
                self.broken_count += 1
                continue
            for shape in shapes:
                own[Key(shape.form, layer, shape.words)] += shape.items
                item_count = _within_the_limit(item_count + len(shape.items))
            if any(shape.form is Form.SYMBOL for shape in shapes):
                block.closed_layers.add(layer)
            elif any(shape.form is Form.SEGMENT for shape in shapes):
                block.loose_layers.add(layer)
        arrays = [(key, _array_of(items)) for key, items in own.items()]
        return block._replace(content=joined(arrays + placed))

    def _placed(self, insert: Any, layer: str, is_nested: bool) -> Iterator[tuple[Key, Floats]]:
        """Yield what a reference draws, in its place or in each place of its array.

        A layer that is off hides what inherits it. A frozen one hides the whole block, so all of
        that is put on it.
        """
        is_frozen = layer in self.layers.frozen and not (is_nested and layer == INHERITED)
        if not is_frozen:
            for attribute in _visible(each for each in insert.attribs if not each.is_invisible):
                own_layer = self.layers.name_of(attribute.dxf.layer)
                for shape in shapes_of(attribute):
                    on = layer if own_layer == INHERITED else own_layer
                    yield Key(shape.form, on, shape.words), _array_of(shape.items)
        content, for_its_layer = self._content_of_reference(insert)
        if Key(Form.SYMBOL, layer) not in content and len(for_its_layer):
            content = content | {Key(Form.SYMBOL, layer): for_its_layer}
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            checkpoint()
            for key, items in moved(content, copy):
                takes_its_layer = is_frozen or key.layer == INHERITED
                yield key._replace(layer=layer) if takes_its_layer else key, items

    def _content_of_reference(self, insert: Any) -> tuple[Content, Floats]:
        """Return what `with_own_symbols` does, for as much of the block as the reference shows."""
        source = self._block_of(insert)
        if source is None:
            return {}, np.empty(0)
        if source.name not in self._read:
            self._read[source.name] = self._block_from(source, is_nested=True)
        block = self._read[source.name]
        content = clipped(block.content, insert)
        if content is block.content and source.name in self._unclipped:
            return self._unclipped[source.name]
        hidden = self.layers.hidden - {INHERITED}
        found = with_own_symbols(content, block.loose_layers, block.closed_layers, hidden)
        if content is block.content:
            self._unclipped[source.name] = found
        return found

    def _block_of(self, insert: Any) -> Any:
        """Return the block that an INSERT places, or None. An external reference is noted."""
        block = self._blocks.get(insert.dxf.get("name", ""))
        if block is not None and block.block is not None and block.block.is_xref and not len(block):
            self.outside.add(block.name)
        return block


def plain(text: str) -> str:
    """Return a text with the letters restored that older files write as their numbers."""
    if "\\" not in text:
        return text
    return re.sub(r"\\U\+([0-9A-Ca-cEeFf][0-9A-Fa-f]{3})", lambda code: chr(int(code[1], 16)), text)


def _array_of(items: Sequence[Sequence[Point]]) -> Floats:
    """Return what `np.array` would, in a third of its time."""
    points = itertools.chain.from_iterable(items)
    return np.fromiter(itertools.chain.from_iterable(points), float).reshape(len(items), -1, 3)


def _visible(entities: Iterable[Any]) -> Iterator[Any]:
    return (each for each in entities if not _property_of(each, "invisible", 0))


def _layer_of(entity: Any) -> str:
    return _property_of(entity, "layer", INHERITED)


def _property_of(entity: Any, name: str, default: Any) -> Any:
    """Return a graphic property, also of an entity whose type ezdxf does not know."""
    if entity.dxf.is_supported(name):
        return entity.dxf.get(name, default)
    if hasattr(entity, "graphic_properties"):
        return entity.graphic_properties().get(name, default)
    return default


def _is_continuous(linetype: str) -> bool:
    return linetype.casefold().endswith(("continuous", "solid", "bylayer", "byblock"))


def _within_the_limit(item_count: int) -> int:
    if item_count > MOST_SEGMENTS:
        raise ScenarioError(f"it has more than the limit of {MOST_SEGMENTS:,} line segments")
    return item_count
