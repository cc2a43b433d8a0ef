"""Random-direction mobility: a straight walk that bounces off walls and obstacles."""

import math

import numpy as np
import shapely

from vlcgui._arrays import NONE, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel

_TOUCH_M = 1e-9  # a walker turns this far before an edge, so that rounding never puts it outside
_BEHIND_M = 1e-6  # an edge that rounding has put so little behind a walker still stops it
_PAST_THE_END = 1e-9  # of an edge's length, so that no walker slips out through a corner
_EDGES_PER_CHECK = 20_000_000  # that a kernel tests before it returns for a checkpoint
# A gap so narrow that this many bounces cover less than this has no room to walk in.
_WEDGED_BOUNCES = 10_000
_WEDGED_M = 0.1
# A walker's state at its last bounce: its position, its unit heading, the distance walked, and the
# number of bounces since it had walked `_WALKED_BEFORE`.
_X, _Y, _DX, _DY, _WALKED, _BOUNCES, _WALKED_BEFORE = range(7)


def edges_of(free: shapely.Geometry) -> Floats:
    """Return the free floor's edges, [edge, 4]: a start, and the vector to the end.

    The free floor lies to the left of each.
    """
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(free))]
    return np.vstack([np.empty((0, 4)), *(np.hstack([r[:-1], np.diff(r, axis=0)]) for r in rings)])


class Walker:
    """One UE's walk among edges. It keeps only its last bounce, so a walk may be of any length."""

    def __init__(self, edges: Floats, start_m: Floats, heading: Floats) -> None:
        self._edges = edges
        self._start = np.array([*start_m, *heading, 0, 0, 0])
        self._walker = self._start.copy()

    def positions_m(self, walked_m: Floats) -> Floats:
        """Return the positions [distance, 2] after walking those distances, which must rise."""
        if walked_m[0] < self._walker[_WALKED]:
            self._walker = self._start.copy()
        positions_m = np.empty((len(walked_m), 2))
        done = _walk(self._edges, self._walker, walked_m, positions_m, 0)
        while done < len(walked_m):
            checkpoint()
            done = _walk(self._edges, self._walker, walked_m, positions_m, done)
        return positions_m


@kernel
def _walk(edges: Floats, walker: Floats, walked_m: Floats, positions_m: Floats, done: int) -> int:
    """Fill in `positions_m` from row `done` on, and return the number of rows that are filled.

    It moves the walker on from bounce to bounce, and returns early after a bounded amount of work.
    A walker that is wedged stays where it is.
    """
    for _ in range(1 + _EDGES_PER_CHECK // (4 + len(edges))):
        x = walker[_X]
        y = walker[_Y]
        dx = walker[_DX]
        dy = walker[_DY]
        edge, reach_m = _next_edge(edges, x, y, dx, dy)
        step_m = max(reach_m - _TOUCH_M, 0.0) if edge != NONE else 0.0
        is_wedged = edge == NONE or walker[_BOUNCES] >= _WEDGED_BOUNCES
        while done < len(walked_m) and (is_wedged or walked_m[done] <= walker[_WALKED] + step_m):
            along_m = 0.0 if is_wedged else walked_m[done] - walker[_WALKED]
            positions_m[done, 0] = x + along_m * dx
            positions_m[done, 1] = y + along_m * dy
            done += 1
        if done == len(walked_m):
            break
        length_m = math.hypot(edges[edge, 2], edges[edge, 3])
        ex = edges[edge, 2] / length_m
        ey = edges[edge, 3] / length_m
        walker[_X] = x + step_m * dx
        walker[_Y] = y + step_m * dy
        # The heading d is mirrored in the edge's direction e: 2 (d · e) e − d.
        twice = 2 * (dx * ex + dy * ey)
        walker[_DX] = twice * ex - dx
        walker[_DY] = twice * ey - dy
        walker[_WALKED] += step_m
        walker[_BOUNCES] += 1
        if walker[_WALKED] - walker[_WALKED_BEFORE] > _WEDGED_M:
            walker[_BOUNCES] = 0
            walker[_WALKED_BEFORE] = walker[_WALKED]
    return done


@kernel
def _next_edge(edges: Floats, x: float, y: float, dx: float, dy: float) -> tuple[int, float]:
    """Return the first edge that the ray from (x, y) along (dx, dy) hits, and its distance.

    The edge is NONE if there is none.
    """
    nearest = NONE
    least_m = math.inf
    for edge in range(len(edges)):
        to_x = edges[edge, 0] - x
        to_y = edges[edge, 1] - y
        ex = edges[edge, 2]
        ey = edges[edge, 3]
        closing = dx * ey - dy * ex  # positive when heading out through that edge
        if closing > 0:
            reach_m = (to_x * ey - to_y * ex) / closing
            share = (to_x * dy - to_y * dx) / closing  # of the edge, where the ray meets it
            if -_BEHIND_M < reach_m < least_m and abs(share - 0.5) <= 0.5 + _PAST_THE_END:
                nearest = edge
                least_m = reach_m
    return nearest, least_m
