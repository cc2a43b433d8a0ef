"""A drawing's lines, and what can be told from them: its extent, its unit and its walls."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.readers.lengths import METRES_IN

_WALLS = re.compile(
    r"wall|wand|waend|wänd|mauer|(?<![a-z])mur(s|o|os|i)?(?![a-z])|cloison|pared|tabique|partition|"
    r"column|(?<![a-z])cols(?![a-z])|pillar|pilar|poteau|st(ü|ue)tze|obstacle|walkable|outline"
)
_NO_WALLS = re.compile(
    r"stem|foot|found|text|dim|note|anno|tag|iden|patt|hatch|schraff|demo|above|ovhd|lamp|light"
)
_SIZES_M = (2.0, 1500.0)  # a plan's longer side is between those of a small room and of a campus
_USUAL_SIZE_M = 25  # where the doors do not decide, the unit that comes nearest to this wins
_DOORS_M = (0.58, 1.25)  # the widths of door leaves, and so the radii of their swings
_ENOUGH_DOORS = 3  # fewer arcs of a door's size may be chance
_USUAL_LINES_M = (0.3, 250.0)  # the range in which a wall's usual line is plausible
_FEW_SEGMENTS = 100  # a drawing with fewer may have only short lines, as one circle has
_SMALLEST_DOOR = 0.04  # of the usual line; smaller arcs round the corners of furniture
_STRAY_SHARE = 0.1  # of the points, at each end of an axis, that the bounds start without

_GROWTH_ROUNDS = 8  # of the bounds; each can make them four times as wide
_GROWTH_REACH = 1.5  # in their own sizes: what is further from the bounds is a stray


class TaggedLamp(NamedTuple):
    """A lamp of our own export, with what its attributes say."""

    at: tuple[float, float]  # in the drawing's own unit
    fields: dict[str, Any]  # under the names of the scenario file; NaN if one is no number


class CadLayer(NamedTuple):
    """A layer of a CAD drawing, seen from above."""

    segments: Floats  # [segment, 2, 2], in the drawing's own unit
    symbols: Floats  # [symbol, 2]: the middles of its blocks and circles
    is_on: bool


@dataclass(frozen=True, eq=False)
class Sketch:
    """A CAD drawing as plain lines, by layer and in the drawing's own unit."""

    layers: dict[str, CadLayer]
    stated_unit: str  # empty if it states none that we know
    swings: Floats  # the radii of its quarter circles, of which most are doors
    tagged_lamps: list[TaggedLamp]
    notes: list[str]

    def segments_of(self, names: Iterable[str]) -> Floats:
        """Return the segments [segment, 2, 2] of those layers."""
        return np.concatenate(
            [np.empty((0, 2, 2)), *(self.layers[name].segments for name in names)]
        )

    def walls_and_others_m(
        self, wall_layers: Sequence[str], unit_m: float
    ) -> tuple[Floats, Floats]:
        """Return the segments of the walls' layers, and those of the other shown layers."""
        others = (name for name in self.shown if name not in wall_layers)
        return self.segments_of(wall_layers) * unit_m, self.segments_of(others) * unit_m

    @cached_property
    def shown(self) -> list[str]:
        """The names of the layers that are switched on, or of all if none is."""
        return [name for name, layer in self.layers.items() if layer.is_on] or list(self.layers)

    @cached_property
    def likely_walls(self) -> list[str]:
        """The layers whose names suggest walls, or else all whose names do not rule that out.

        The name of a bound drawing, which comes before a $ or a |, does not count.
        """
        own = {name: re.split(r"[$|]", name.lower())[-1] for name in self.shown}
        walls = [
            name for name, text in own.items() if _WALLS.search(text) and not _NO_WALLS.search(text)
        ]
        return (
            walls
            or [name for name, text in own.items() if not _NO_WALLS.search(text)]
            or self.shown
        )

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

    @cached_property
    def likely_units(self) -> list[str]:
        """The units in which the drawing's size, its doors and its lines are all plausible."""
        shortest_m, longest_m = _USUAL_LINES_M
        is_plain = len(self.segments_of(self.likely_walls)) < _FEW_SEGMENTS  # such as one circle
        possible = [
            unit
            for unit, metres in METRES_IN.items()
            if _SIZES_M[0] <= self._size * metres <= _SIZES_M[1]
            and (0 if is_plain else shortest_m) <= self._usual_line * metres <= longest_m
        ]
        doors = {unit: self._doors_in(unit) for unit in possible}
        enough = max(_ENOUGH_DOORS, max(doors.values(), default=0) / 3)
        return [unit for unit in possible if doors[unit] >= enough] or possible

    @cached_property
    def proposed_unit(self) -> str:
        """The stated unit if that is likely, or else the likeliest. It is empty if none is."""
        if self.stated_unit in self.likely_units:
            return self.stated_unit
        return min(self.likely_units, key=self._rank_of, default="")

    def _rank_of(self, unit: str) -> tuple[int, float]:
        """Return a key that sorts units by the most doors, and then by the most usual size."""
        doors = self._doors_in(unit)
        oddness = abs(math.log(self._size * METRES_IN[unit] / _USUAL_SIZE_M))
        return (-doors if doors >= _ENOUGH_DOORS else 0), oddness

    def size_in(self, metres_in_a_unit: float) -> str:
        """Return the drawing's size under that unit, as a text such as "12.5 × 8 m"."""
        sizes_m = np.ptp(self.bounds, axis=0) * metres_in_a_unit
        return (
            " × ".join(f"{each:,.0f}" if each >= 100 else f"{each:.3g}" for each in sizes_m) + " m"
        )

    @property
    def _size(self) -> float:
        return float(np.ptp(self.bounds, axis=0).max())

    @cached_property
    def _usual_line(self) -> float:
        """The median length of the walls' lines, in which each counts by its length."""
        segments = self.segments_of(self.likely_walls)
        inside = segments[
            ((segments >= self.bounds[0]) & (segments <= self.bounds[1])).all(axis=(1, 2))
        ]
        lengths = np.sort(np.append(0, np.hypot(*(inside[:, 1] - inside[:, 0]).T)))
        return float(lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)])

    def _doors_in(self, unit: str) -> int:
        """Return how many of the quarter circles would be doors' swings in that unit."""
        radii_m = self.swings[self.swings > _SMALLEST_DOOR * self._usual_line] * METRES_IN[unit]
        return int(((radii_m >= _DOORS_M[0]) & (radii_m <= _DOORS_M[1])).sum())
