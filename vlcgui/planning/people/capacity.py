"""The capacity of a room: the most random UEs with which enough of its people are satisfied.

A crowd is a number of random UEs. The search gives each crowd a few snapshots, and then more to
those about which there is doubt. The verdict's own snapshots stand for the scenario's own crowd, so
the capacity never contradicts it.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui._wording import counted
from vlcgui.planning.people.crowds import Crossing, crossing_of
from vlcgui.planning.people.satisfaction import People
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_UES

_MOST_PER_M2 = 2  # a standing crowd; no room is planned for more
_LIMITS = (50, 500)  # of the search, in a tiny room and in a hall, where each try takes long
_FIRST_TRY = 8  # in a room without random UEs; from there, few steps lead to any usual answer
_GROWTH = 1.6  # from a crowd that is served to the next; one far too large is slow to try
_CLOSE_ENOUGH = 0.05  # of a crowd; one that is so near to another is not tried
_CLOSE_WHEN_SPENT = 0.12  # likewise, once the effort is spent
_WIDEST_GAP = 0.25  # likewise, between two crowds within the interval, however much is spent
_FIRST_PEOPLE = 100  # in all the first snapshots of a crowd, which show whether it is near the edge
_FIRST_SNAPSHOTS = (2, 16)  # the fewest and the most of those
_MOST_SNAPSHOTS = 256  # of all crowds together; a cheap room's interval is narrow by then
_MOST_EFFORT = 5e5  # some ten seconds; beyond it, the interval is not narrowed any further


class Capacity(NamedTuple):
    """A number of random UEs, with the ends of its interval."""

    ues: int
    low: int  # so many are clearly served
    high: int | None  # one more is clearly not; None if no crowd that was tried showed that
    is_limit: bool  # the search went no further than `ues`
    serves_the_listed: bool  # with no random UE beside them


class Capacities(NamedTuple):
    """What a room holds as it is, and what it would hold if its lamps sent nothing."""

    whole: Capacity
    wifi: Capacity  # with one typical radio in its middle, if it has none


class Try(NamedTuple):
    """The satisfied share in each of a crowd's snapshots, and the effort that they took."""

    shares: Floats
    effort: float


class CapacitySearch:
    """A search over crowds. `try_crowd` simulates the first so many snapshots of one.

    `own` are the people of the scenario's verdict.
    """

    def __init__(
        self,
        scenario: Scenario,
        try_crowd: Callable[[int, int], Try],
        own: People | None = None,
    ) -> None:
        self._scenario = scenario
        self._try_crowd = try_crowd
        self._own = own
        self._tries: dict[int, Try] = {}
        self._given: dict[int, Floats] = {}  # the shares of crowds that are not simulated here
        if not scenario.ues:
            self._given[0] = np.ones(1)
        if own:
            self._given[scenario.random_ues] = own.is_satisfied.mean(axis=1)
        crowd = min(max(int(_MOST_PER_M2 * outline_of(scenario.room).area), _LIMITS[0]), _LIMITS[1])
        self._limit = min(max(crowd, 2 * scenario.random_ues), MAX_UES - len(scenario.ues))

    def capacity(self) -> Capacity:
        """Return the most random UEs that are served, with an interval of 95%."""
        if not self._own:
            self._try(min(self._scenario.random_ues or _FIRST_TRY, self._limit))
        crossing = self._crossing()
        while (crowd := self._next_crowd(crossing)) is not None:
            self._try(crowd)
            crossing = self._crossing()
        return Capacity(
            ues=max(crossing.ues, 0),
            low=max(crossing.low, 0),
            high=None if crossing.high is None else max(crossing.high - 1, 0),
            is_limit=crossing.ues >= self._limit,
            serves_the_listed=crossing.ues >= 0,
        )

    def _crossing(self) -> Crossing:
        """Return what the snapshots so far say, kept in agreement with the verdict."""
        scenario = self._scenario
        shares = self._given | {crowd: each.shares for crowd, each in self._tries.items()}
        ues, low, high = crossing_of(
            shares, scenario.requirements.satisfied_share, len(scenario.ues)
        )
        if own := self._own:
            crowd = scenario.random_ues
            ues = max(ues, crowd) if own.passed else min(ues, crowd - 1)
            if own.is_clear and own.passed:
                low = max(low, crowd)
            elif own.is_clear:
                high = crowd if high is None else min(high, crowd)
        return Crossing(ues, min(low, ues), None if high is None else max(high, ues + 1))

    def _next_crowd(self, crossing: Crossing) -> int | None:
        """Return the crowd whose next snapshots tell most, or None if the search is over.

        The edge is found by bisection, whatever that takes. The effort that is left goes to the
        interval: to its gaps first, and then to its crowds with the fewest snapshots.
        """
        crowds = sorted({-1, *self._given, *self._tries})
        served = max(each for each in crowds if each <= crossing.ues)
        if served == crowds[-1]:
            return self._beyond(served)
        closeness = _CLOSE_WHEN_SPENT if self._is_spent else _CLOSE_ENOUGH
        if (middle := _between(served, crowds[crowds.index(served) + 1], closeness)) is not None:
            return middle
        if crossing.high is None and crowds[-1] < self._limit:
            return self._beyond(crowds[-1])
        high = crowds[-1] if crossing.high is None else crossing.high
        in_doubt = [each for each in crowds if crossing.low <= each <= high]
        if crossing.high is not None and high - crossing.low <= max(1, 2 * _CLOSE_ENOUGH * high):
            return None
        widest = max(itertools.pairwise(in_doubt), key=np.ptp, default=(high, high))
        middle = _between(*widest, _WIDEST_GAP if self._is_spent else _CLOSE_ENOUGH)
        if middle is not None or self._is_spent:
            return middle
        open_ones = [each for each in in_doubt if each in self._tries]
        return min(open_ones, key=lambda each: len(self._tries[each].shares), default=None)

    def _beyond(self, crowd: int) -> int | None:
        """Return the next larger crowd to try, or None at the limit."""
        if crowd >= self._limit:
            return None
        return min(max(math.ceil(_GROWTH * crowd), _FIRST_TRY), self._limit)

    @property
    def _is_spent(self) -> bool:
        effort = sum(each.effort for each in self._tries.values())
        snapshots = sum(len(each.shares) for each in self._tries.values())
        return effort >= _MOST_EFFORT or snapshots >= _MOST_SNAPSHOTS

    def _try(self, crowd: int) -> None:
        """Simulate the crowd's first snapshots, or as many again as it has."""
        if crowd in self._tries:
            snapshots = 2 * len(self._tries[crowd].shares)
        else:
            people = crowd + len(self._scenario.ues)
            snapshots = int(np.clip(math.ceil(_FIRST_PEOPLE / people), *_FIRST_SNAPSHOTS))
        with doing(f"Finding how many the room holds: trying {counted(crowd, 'UE')}"):
            self._tries[crowd] = self._try_crowd(crowd, snapshots)


def _between(fewer: int, more: int, closeness: float) -> int | None:
    """Return the crowd in the middle of two, or None if they are close enough."""
    if more - fewer <= max(1, closeness * more):
        return None
    return (fewer + more + 1) // 2
