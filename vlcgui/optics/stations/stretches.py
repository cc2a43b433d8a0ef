"""Stretches between numbered stations, in which a parabola interpolates, and their halving."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints


class Stretches(NamedTuple):
    """Some poses, and the stretch that each lies in. All arrays are [pose].

    Stations with consecutive numbers are equally far apart.
    """

    pose: Ints  # its number, which is also that of its own station
    place: Floats  # where it lies among the stations' numbers
    first: Ints
    last: Ints

    @property
    def middle(self) -> Ints:
        return (self.first + self.last) // 2

    @property
    def stations(self) -> Ints:
        return np.column_stack([self.first, self.middle, self.last])

    def only(self, is_kept: Bools) -> "Stretches":
        return Stretches._make(each[is_kept] for each in self)

    def halved(self) -> "Stretches":
        """Return the half that each pose lies in."""
        middle = self.middle
        is_early = self.place < middle
        return self._replace(
            first=np.where(is_early, self.first, middle), last=np.where(is_early, middle, self.last)
        )

    def shrunk_at_the_ends(self) -> "Stretches":
        """Return the stretches, but only its own station for a pose at an end or with no middle."""
        is_own = (self.place == self.first) | (self.place == self.last)
        is_own |= self.last - self.first < 2
        return self._replace(
            first=np.where(is_own, self.pose, self.first),
            last=np.where(is_own, self.pose, self.last),
        )

    def weights(self) -> Floats:
        """Return Lagrange's weights [pose, 3] of the stations, or 1 for a stretch's only one."""
        weights = np.zeros((len(self.pose), 3))
        weights[:, 1] = 1
        is_long = self.first < self.last
        a, b, c = (self.stations - self.place[:, None])[is_long].T
        weights[is_long, 0] = b * c / ((a - b) * (a - c))
        weights[is_long, 1] = a * c / ((b - a) * (b - c))
        weights[is_long, 2] = a * b / ((c - a) * (c - b))
        return weights

    def bend_weights(self) -> Floats:
        """Return the weights that give how far the middle is off the line between the ends."""
        onwards = (self.middle - self.first) / np.maximum(self.last - self.first, 1)
        return np.column_stack([onwards - 1, np.ones_like(onwards), -onwards])
