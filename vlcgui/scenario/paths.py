"""The length and the times of a UE's path, and how they follow when its points move.

A leg that ends where it began is a rest.
"""

import itertools
import math
from collections.abc import Sequence

from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import Ue

TimedPoint = tuple[float, float, float]  # t_s, x_m and y_m
Path = tuple[TimedPoint, ...]

_TIME_DECIMALS = 4  # a tenth of a millisecond is less than a slot, and keeps files readable


def places_of(ue: Ue) -> list[Point]:
    """Return the UE's own place, and then those of its path."""
    return [(ue.x_m, ue.y_m), *((x_m, y_m) for _, x_m, y_m in ue.path or ())]


def length_m(ue: Ue) -> float:
    return sum(itertools.starmap(math.dist, itertools.pairwise(places_of(ue))))


def duration_s(ue: Ue) -> float:
    return ue.path[-1][0] if ue.path else 0.0


def walking_speed(ue: Ue) -> float | None:
    """Return the mean speed in m/s between the rests, or None if the UE never leaves its place."""
    walked_s = sum(leg_s for leg_m, leg_s in _legs(ue) if leg_m)
    return length_m(ue) / walked_s if walked_s else None


def extended(ue: Ue, to_m: Point, speed_m_per_s: float) -> Path:
    """Return the UE's path with one more leg, which is walked at that speed."""
    time_s = duration_s(ue) + math.dist(places_of(ue)[-1], to_m) / speed_m_per_s
    return (*(ue.path or ()), (round(time_s, _TIME_DECIMALS), *to_m))


def rerouted(
    ue: Ue, places_m: Sequence[Point | None], speed_m_per_s: float | None = None
) -> Path | None:
    """Return the UE's path through other places, one for each of `places_of`, or None if empty.

    Each leg keeps its speed, unless one is given. A rest keeps its time, and stays with the point
    before it. A point whose place is None is left out, with its rest.
    """
    if list(places_m) == places_of(ue) and speed_m_per_s is None:
        return ue.path
    x_m, y_m = places_m[0] or (ue.x_m, ue.y_m)
    points = [(0.0, x_m, y_m)]
    is_left_out = False
    for (leg_m, leg_s), place_m in zip(_legs(ue), places_m[1:], strict=True):
        before_s = points[-1][0]
        to_m = points[-1][1:]
        takes_s = leg_s
        if leg_m:
            is_left_out = place_m is None
            to_m = place_m or to_m
            takes_s = math.dist(points[-1][1:], to_m) / (speed_m_per_s or leg_m / leg_s)
        time_s = round(before_s + takes_s, _TIME_DECIMALS)
        if time_s > before_s and not is_left_out:
            points.append((time_s, *to_m))
    return tuple(points[1:]) or None


def _legs(ue: Ue) -> list[tuple[float, float]]:
    """Return each leg's length in metres and its time in seconds."""
    points = [(0.0, ue.x_m, ue.y_m), *(ue.path or ())]
    return [(math.dist(a[1:], b[1:]), b[0] - a[0]) for a, b in itertools.pairwise(points)]
