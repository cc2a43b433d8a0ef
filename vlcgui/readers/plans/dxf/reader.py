"""A DXF drawing as a `Sketch`: plain lines by layer, with its blocks put in their places."""

import contextlib
import gc
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.readers.plans.dxf.blocks import Layers, Walk, plain
from vlcgui.readers.plans.dxf.content import Content, Key, joined
from vlcgui.readers.plans.dxf.file import open_dxf
from vlcgui.readers.plans.dxf.lamp_tags import tagged_lamps
from vlcgui.readers.plans.dxf.shapes import FARTHEST, Form
from vlcgui.readers.plans.sketch import CadLayer, Label, Sketch
from vlcgui.readers.text_files import naming_source

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by the code in the header's $INSUNITS
_MOST_DROPPED_NAMED = 8  # kinds of entity with their layers, so that the note stays short


@contextlib.contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Pause the collector, which would walk a drawing's many new objects again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting_garbage()
def read_dxf(path: Path) -> Sketch:
    """Return what a drawing's model space shows, seen from above. Raises ScenarioError."""
    try:
        document, notes = open_dxf(path)
        model = next((each for each in document.blocks if each.name.lower() == "*model_space"), ())
        walk = Walk(document)
        with doing("Collecting the lines"):
            content = _seen_from_above(walk.content_of(model))
        layers = _layers_of(content, walk.layers)
        shown = {key: each for key, each in content.items() if key.layer not in walk.layers.hidden}
        notes += _notes_on_what_is_left_out(walk, shown)
        if not any(len(layer.segments) for layer in layers.values()):
            raise ScenarioError(" ".join(["the drawing has no lines in its model space.", *notes]))
    except ScenarioError as error:
        raise naming_source(path, error) from None
    if not any(layer.is_on and len(layer.segments) for layer in layers.values()):
        notes.append("All of its layers with lines are hidden, so they were all taken.")
    return Sketch(
        layers=layers,
        stated_unit=_UNITS.get(document.header.get("$INSUNITS", 0), ""),
        labels=list(_labels_in(shown)),
        tagged_lamps=list(tagged_lamps(model)),
        notes=notes,
    )


def _seen_from_above(content: Content) -> Content:
    """Return the content without its z, and without what lies impossibly far out."""
    flat = ((key, items[:, :, :2]) for key, items in content.items())
    return joined((key, each[(abs(each) < FARTHEST).all(axis=(1, 2))]) for key, each in flat)


def _layers_of(content: Content, table: Layers) -> dict[str, CadLayer]:
    """Return the layers that have lines or symbols, by name."""

    def items_of(form: Form, name: str, point_count: int) -> Floats:
        return content.get(Key(form, name), np.empty((0, point_count, 2)))

    names = {key.layer for key in content if key.form in (Form.SEGMENT, Form.SYMBOL)}
    return {
        name: CadLayer(
            segments=items_of(Form.SEGMENT, name, 2),
            symbols=items_of(Form.SYMBOL, name, 3),
            swings=items_of(Form.SWING, name, 3),
            is_on=name not in table.hidden,
            is_dashed=name in table.dashed,
        )
        for name in sorted(names)
    }


def _labels_in(content: Content) -> Iterator[Label]:
    for key, items in content.items():
        if key.form is Form.TEXT:
            for at, above in items:
                yield Label(plain(key.words), at, float(np.hypot(*(above - at))), key.layer)


def _notes_on_what_is_left_out(walk: Walk, shown: Content) -> Iterator[str]:
    dropped = Counter({key: len(each) for key, each in shown.items() if key.form is Form.DROPPED})
    if dropped:
        kinds = (f"{count} {key.words} on {key.layer}" for key, count in dropped.most_common())
        yield (
            f"These cannot be read, and were left out: {listed(kinds, _MOST_DROPPED_NAMED)}. "
            "If walls are among them, explode or flatten them in CAD."
        )
    if walk.broken_count:
        yield f"Entities that are damaged were left out: {walk.broken_count}."
    if walk.outside:
        yield (
            f"Other drawings that it refers to are not opened: {listed(sorted(walk.outside))}. "
            "Bind them into it in CAD."
        )
