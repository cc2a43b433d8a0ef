"""A strip of a timeline: a rectangle along which a snapshot's slots run, and shapes within it."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.scenario.layouts import Point

Rings = tuple[tuple[Point, ...], ...]

_LEAST_WIDTH_PX = 1.5  # so that a single slot in a minute can still be seen


class Strip(NamedTuple):
    """A rectangle in pixels, whose width stands for all slots of a snapshot."""

    left: float
    top: float
    width: float
    height: float
    slot_count: int

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def middle(self) -> float:
        return self.top + self.height / 2

    def x_of(self, slot: float) -> float:
        return self.left + self.width * slot / self.slot_count

    def slot_at(self, x: float) -> int:
        """Return the slot at that x, or the nearest one."""
        slot = math.floor((x - self.left) / self.width * self.slot_count)
        return min(max(slot, 0), self.slot_count - 1)

    def y_of(self, share: float) -> float:
        return self.bottom - self.height * share

    def steps(self, edges: Ints, shares: Floats) -> Rings:
        """Return the outline of the area below each bin's share of the strip's height."""
        ys = (self.bottom - self.height * shares.clip(0, 1)).round(1)
        changes = np.flatnonzero(np.diff(ys, prepend=np.nan))
        xs = [self.x_of(slot) for slot in np.append(edges[changes], edges[-1]).tolist()]
        levels = [self.bottom, *ys[changes].tolist(), self.bottom]
        return (tuple((x, y) for n, x in enumerate(xs) for y in levels[n : n + 2]),)

    def runs(self, edges: Ints, is_on: Bools) -> Rings:
        """Return a rectangle of the strip's height for each run of bins that are on."""
        changes = edges[np.flatnonzero(np.diff(is_on, prepend=False, append=False))]
        spans: list[list[float]] = []
        for first, end in changes.reshape(-1, 2).tolist():
            left = self.x_of(first)
            right = max(self.x_of(end), left + _LEAST_WIDTH_PX)
            if spans and left <= spans[-1][1]:  # an overlap would be painted as a hole
                spans[-1][1] = right
            else:
                spans.append([left, right])
        return tuple(
            ((left, self.top), (right, self.top), (right, self.bottom), (left, self.bottom))
            for left, right in spans
        )


def round_step(least: float) -> float:
    """Return the smallest of 1, 2 and 5 times a power of ten that is at least that large."""
    power = 10 ** math.floor(math.log10(least))
    return min(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
