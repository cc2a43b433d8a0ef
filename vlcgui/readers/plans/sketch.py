"""A drawing's lines, and what can be told from them: its extent, its unit and its walls."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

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
_SIZES_M = (2.0, 1500.0)
_USUAL_SIZE_M = 25
_DOORS_M = (0.58, 1.25)
_ENOUGH_DOORS = 3
_USUAL_LINES_M = (0.3, 250.0)
_FEW_SEGMENTS = 100
_SMALLEST_DOOR = 0.04  # of the usual line; smaller arcs round the corners of furniture
_STRAY_SHARE = 0.1


class Layer(NamedTuple):
    segments: Floats  # [segment, 2, 2], in the drawing's own unit
    symbols: Floats  # [symbol, 2]: the middles of its blocks and circles
    is_on: bool


@dataclass(frozen=True, eq=False)
class Sketch:
    layers: dict[str, Layer]
    stated_unit: str  # empty if it states none that we know
    swings: Floats  # the radii of its quarter circles, of which most are doors
    notes: list[str]

    def segments_of(self, names: Iterable[str]) -> Floats:
        return np.concatenate(
            [np.empty((0, 2, 2)), *(self.layers[name].segments for name in names)]
        )

    def walls_and_others_m(
        self, wall_layers: Sequence[str], unit_m: float
    ) -> tuple[Floats, Floats]:
        others = (name for name in self.shown if name not in wall_layers)
        return self.segments_of(wall_layers) * unit_m, self.segments_of(others) * unit_m

    @cached_property
    def shown(self) -> list[str]:
        return [name for name, layer in self.layers.items() if layer.is_on] or list(self.layers)

    @cached_property
    def likely_walls(self) -> list[str]:
        """By their names. A bound drawing's own name comes before a $, and does not count."""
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
        """[low or high, axis], without what lies far from all the rest."""
        points = self.segments_of(self.shown).reshape(-1, 2)
        middle = np.percentile(
            points, (100 * _STRAY_SHARE, 100 - 100 * _STRAY_SHARE), axis=0, method="nearest"
        )
        for _ in range(8):  # it takes in whatever is near, and so grows
            reach = 1.5 * (np.ptp(middle, axis=0).max() or math.inf)
            near = points[
                ((points >= middle[0] - reach) & (points <= middle[1] + reach)).all(axis=1)
            ]
            if (middle == (middle := np.array([near.min(axis=0), near.max(axis=0)]))).all():
                break
        return middle

    @cached_property
    def likely_units(self) -> list[str]:
        """Those against which neither the size, the doors nor the lines' lengths speak."""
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
        """The stated one if that is likely, or else the likeliest."""
        if self.stated_unit in self.likely_units:
            return self.stated_unit
        doors = {unit: self._doors_in(unit) for unit in self.likely_units}
        return min(
            self.likely_units,
            key=lambda u: (
                -doors[u] * (doors[u] >= _ENOUGH_DOORS),
                abs(math.log(self._size * METRES_IN[u] / _USUAL_SIZE_M)),
            ),
            default="",
        )

    def size_in(self, metres_in_a_unit: float) -> str:
        sizes_m = np.ptp(self.bounds, axis=0) * metres_in_a_unit
        return (
            " × ".join(f"{each:,.0f}" if each >= 100 else f"{each:.3g}" for each in sizes_m) + " m"
        )

    @property
    def _size(self) -> float:
        return float(np.ptp(self.bounds, axis=0).max())

    @cached_property
    def _usual_line(self) -> float:
        """Half of all ink is in longer ones."""
        segments = self.segments_of(self.likely_walls)
        inside = segments[
            ((segments >= self.bounds[0]) & (segments <= self.bounds[1])).all(axis=(1, 2))
        ]
        lengths = np.sort(np.append(0, np.hypot(*(inside[:, 1] - inside[:, 0]).T)))
        return float(lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)])

    def _doors_in(self, unit: str) -> int:
        radii_m = self.swings[self.swings > _SMALLEST_DOOR * self._usual_line] * METRES_IN[unit]
        return int(((radii_m >= _DOORS_M[0]) & (radii_m <= _DOORS_M[1])).sum())
