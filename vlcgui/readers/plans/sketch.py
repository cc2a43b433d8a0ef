"""A drawing as plain data: its lines, symbols and texts, by layer and in its own unit."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.readers.plans.layer_names import Holds, held_by
from vlcgui.readers.plans.segments import NO_SEGMENTS
from vlcgui.readers.plans.spacing import Spacing, spacing_of

_STRAY_SHARE = 0.1  # of the points, at each end of an axis, that the bounds start without
_GROWTH_ROUNDS = 8  # of the bounds; each can make them four times as wide
_GROWTH_REACH = 1.5  # in their own sizes: what is further from the bounds is a stray


class TaggedLamp(NamedTuple):
    """A lamp of our own export, with what its attributes say."""

    at: tuple[float, float]
    fields: dict[str, Any]  # under the names of the scenario file; NaN if one is no number


class Label(NamedTuple):
    """A text that the drawing shows."""

    text: str
    at: Floats
    height: float
    layer: str


@dataclass(frozen=True, eq=False)
class CadLayer:
    """A layer of a CAD drawing, seen from above."""

    segments: Floats  # [segment, 2, 2]
    symbols: Floats  # [symbol, 3, 2]: of a block or closed shape, a corner and the two next to it
    swings: Floats  # [arc, 3, 2]: the centre and the ends of each arc that may be a door's
    is_on: bool
    is_dashed: bool

    @cached_property
    def spacing(self) -> Spacing:
        return spacing_of(self.segments)


@dataclass(frozen=True, eq=False)
class Sketch:
    """A CAD drawing as plain lines, by layer and in the drawing's own unit."""

    layers: dict[str, CadLayer]
    stated_unit: str  # empty if it states none that we know
    labels: list[Label]
    tagged_lamps: list[TaggedLamp]
    notes: list[str]

    def segments_of(self, names: Iterable[str]) -> Floats:
        """Return the segments [segment, 2, 2] of those layers."""
        return np.concatenate([NO_SEGMENTS, *(self.layers[name].segments for name in names)])

    def symbols_of(self, names: Iterable[str]) -> Floats:
        return np.concatenate([np.empty((0, 3, 2)), *(self.layers[name].symbols for name in names)])

    def swings_of(self, names: Iterable[str]) -> Floats:
        return np.concatenate([np.empty((0, 3, 2)), *(self.layers[name].swings for name in names)])

    def named_as(self, *kinds: Holds) -> list[str]:
        """Return the shown layers whose names say that they hold one of those."""
        return [name for name in self.shown if held_by(name) in kinds]

    @cached_property
    def shown(self) -> list[str]:
        """The names of the layers that CAD shows, or of all if it shows no line."""
        names = [name for name, layer in self.layers.items() if layer.is_on]
        return names if len(self.segments_of(names)) else list(self.layers)

    @cached_property
    def bounds(self) -> Floats:
        """The drawing's box [low or high, axis], without what lies far from all the rest."""
        points = self.segments_of(self.shown).reshape(-1, 2)
        box = np.percentile(
            points, (100 * _STRAY_SHARE, 100 - 100 * _STRAY_SHARE), axis=0, method="nearest"
        )
        for _ in range(_GROWTH_ROUNDS):  # it takes in whatever is near, and so grows
            reach = _GROWTH_REACH * (np.ptp(box, axis=0).max() or math.inf)
            near = points[((points >= box[0] - reach) & (points <= box[1] + reach)).all(axis=1)]
            grown = np.array([near.min(axis=0), near.max(axis=0)])
            if (grown == box).all():
                return grown
            box = grown
        return box

    @property
    def fingerprint(self) -> str:
        """A name that a drawing keeps when it is copied, or changed within its bounds."""
        facts = [self.stated_unit, *(f"{each:.5g}" for each in self.bounds.flat)]
        return hashlib.sha256(" ".join(facts).encode()).hexdigest()[:16]

    def size_in(self, metres_in_a_unit: float) -> str:
        """Return the drawing's size under that unit, as a text such as "12.5 × 8 m"."""
        sizes_m = np.ptp(self.bounds, axis=0) * metres_in_a_unit
        return (
            " × ".join(f"{each:,.0f}" if each >= 100 else f"{each:.3g}" for each in sizes_m) + " m"
        )
