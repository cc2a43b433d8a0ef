"""How far the lines of a layer are from those across from them. It needs no unit."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.readers.plans.segments import PARALLEL, directions_of, lengths_of, seen_along

_SAMPLES = 100  # tell a share to about 5%
_MOST_SEGMENTS = 2500  # the longest ones; they bound the time, and hold a plan's walls
_SAME_LINE = 1e-4  # of a line's length; one that is nearer is its double


class Spacing(NamedTuple):
    """What is seen across the lines, from places that are spread evenly along them."""

    segments: Floats  # [sample, 2, 2]: the line of each place
    near: Floats  # to the next line on the nearer side, or infinite
    far: Floats  # to that on the other side, or infinite
    is_parallel: Bools  # whether the nearer one is

    def scaled(self, factor: float) -> "Spacing":
        return Spacing(
            self.segments * factor, self.near * factor, self.far * factor, self.is_parallel
        )


def spacing_of(segments: Floats) -> Spacing:
    """Return the spacing of some segments. It has no samples if they have no length."""
    lengths = lengths_of(segments)
    longest = np.argsort(-lengths, kind="stable")[: min(_MOST_SEGMENTS, np.count_nonzero(lengths))]
    segments = segments[longest]
    lengths = lengths[longest]
    places = (np.arange(_SAMPLES if len(segments) else 0) + 0.5) / _SAMPLES * lengths.sum()
    numbers = np.searchsorted(lengths.cumsum(), places)
    directions = directions_of(segments)
    seen = []
    for number, place in zip(numbers, lengths.cumsum()[numbers] - places, strict=True):
        checkpoint()
        ahead, left = seen_along(segments[[number]], segments)
        across = np.flatnonzero((ahead[:, 0] < place) != (ahead[:, 1] < place))
        share = (place - ahead[across, 0]) / np.diff(ahead[across])[:, 0]
        beside = left[across, 0] + share * np.diff(left[across])[:, 0]
        away = np.where(abs(beside) > _SAME_LINE * lengths[number], abs(beside), np.inf)
        sides = sorted(away[side].min(initial=np.inf) for side in (beside < 0, beside > 0))
        nearest = across[away.argmin()] if sides[0] < np.inf else None
        is_parallel = (
            nearest is not None and abs(directions[nearest] @ directions[number]) > PARALLEL
        )
        seen.append((*sides, is_parallel))
    near, far, are_parallel = np.reshape(seen, (-1, 3)).T
    return Spacing(segments[numbers], near, far, are_parallel > 0)
