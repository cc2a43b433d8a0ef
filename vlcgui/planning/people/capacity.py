"""The capacity of a room: the most random UEs with which enough of its people are satisfied.

Each number of UEs that is tried gets the first look of a verdict. The verdict's own snapshots
stand for the scenario's own number, so the capacity never contradicts it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from vlcgui._checkpoint import doing
from vlcgui._wording import counted
from vlcgui.planning.people.satisfaction import People
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_UES

_MOST_PER_M2 = 2  # a standing crowd; no room is planned for more
_LIMITS = (50, 500)  # of the search, in a tiny room and in a hall, where each try takes long
_FIRST_TRY = 8  # in a room without random UEs; from there, few steps lead to any usual answer
_GROWTH = 1.5  # from a number that is served to the next; a crowd far too large is slow to try
_CLOSE_ENOUGH = 0.05  # of a capacity above the room's own number; large crowds are slow to try
_FIRST_STEP = 0.05  # of the capacity, towards each end of its interval; later steps double


class Capacity(NamedTuple):
    """A number of random UEs, with the ends of its interval."""

    ues: int
    low: int  # so many were clearly served
    high: int | None  # one more was clearly not; None if no number that was tried showed that
    is_limit: bool  # the search went no further than `ues`


class Capacities(NamedTuple):
    """What a room holds as it is, and what it would hold if its lamps sent nothing."""

    whole: Capacity
    wifi: Capacity  # with one typical radio in its middle, if it has none


class CapacitySearch:
    """A search over the number of random UEs. `people_among` simulates one such number."""

    def __init__(
        self,
        scenario: Scenario,
        people_among: Callable[[int], People],
        own: People | None = None,
    ) -> None:
        self._scenario = scenario
        self._people_among = people_among
        self._tried = {scenario.random_ues: own} if own else {}
        crowd = min(max(int(_MOST_PER_M2 * outline_of(scenario.room).area), _LIMITS[0]), _LIMITS[1])
        self._limit = min(max(crowd, 2 * scenario.random_ues), MAX_UES - len(scenario.ues))

    def most_served(self) -> int | None:
        """Return the most random UEs that pass, by bisection, or None if even 0 fail."""
        served, too_many = self._bracket()
        has_room_to_spare = served >= self._scenario.random_ues
        tolerance = _CLOSE_ENOUGH if has_room_to_spare else 0
        while too_many - served > max(1, tolerance * too_many):
            middle = (served + too_many + 1) // 2 if served >= 0 else too_many // 2
            if self._passes(middle):
                served = middle
            else:
                too_many = middle
        return served if served >= 0 else None

    def capacity(self) -> Capacity:
        """Return the most random UEs that pass, and the nearest numbers that leave no doubt."""
        served = self.most_served() or 0
        too_many = self._nearest_clear(served + 1, direction=1)
        return Capacity(
            ues=served,
            low=self._nearest_clear(served, direction=-1) or 0,
            high=None if too_many is None else too_many - 1,
            is_limit=served >= self._limit,
        )

    def _bracket(self) -> tuple[int, int]:
        """Return a number that is served, or -1 if none is known, and a larger one that is not."""
        served = -1
        count = self._scenario.random_ues
        while self._passes(count):
            served = count
            if count >= self._limit:
                return served, served + 1
            count = min(max(math.ceil(_GROWTH * count), _FIRST_TRY), self._limit)
        return served, count

    def _nearest_clear(self, count: int, direction: int) -> int | None:
        """Return a number from `count` on that clearly passes, going down, or fails, going up.

        A number that has been tried is taken in place of a new one that is less than a step away.
        """
        passed_by = count - direction
        step = max(1, round(_FIRST_STEP * count))
        while 0 < count <= self._limit:
            ahead = [each for each in self._tried if each and direction * (each - passed_by) > 0]
            near = [each for each in ahead if abs(each - count) < step]
            count = min(near, key=lambda each: direction * each, default=count)
            people = self._people(count)
            if people.is_clear and people.passed == (direction < 0):
                return count
            if direction > 0 and count == self._limit:
                break
            passed_by = count
            count = min(count + direction * step, self._limit)
            step *= 2
        return None

    def _passes(self, count: int) -> bool:
        return not (count or self._scenario.ues) or self._people(count).passed

    def _people(self, count: int) -> People:
        if count not in self._tried:
            with doing(f"Finding how many the room holds: trying {counted(count, 'UE')}"):
                self._tried[count] = self._people_among(count)
        return self._tried[count]
