"""A straight walk that bounces off the walls and obstacles of any floor."""

import numpy as np
import shapely

from vlcgui._arrays import Floats

_MOST_BOUNCES = 100_000  # after these, a UE stays where it is
_TOUCH_M = 1e-9


def edges_of(free: shapely.Geometry) -> Floats:
    """[edge, 4]: start and direction, with the free floor to the left."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(free))]
    return np.vstack([np.empty((0, 4)), *(np.hstack([r[:-1], np.diff(r, axis=0)]) for r in rings)])


class Billiard:
    def __init__(self, edges: Floats, start_m: Floats, heading: Floats) -> None:
        self._edges, self._heading = edges, heading
        self._corners_m, self._walked_m = [start_m], [0.0]

    def positions_m(self, walked_m: Floats) -> Floats:
        while self._walked_m[-1] < walked_m.max() and len(self._walked_m) < _MOST_BOUNCES:
            if not self._bounce():
                break
        xs, ys = np.array(self._corners_m).T
        return np.column_stack([np.interp(walked_m, self._walked_m, each) for each in (xs, ys)])

    def _bounce(self) -> bool:
        (x, y), (dx, dy) = self._corners_m[-1], self._heading
        x0, y0, ex, ey = self._edges.T
        closing = dx * ey - dy * ex  # positive when heading out through that edge
        with np.errstate(divide="ignore", invalid="ignore"):
            reach_m = ((x0 - x) * ey - (y0 - y) * ex) / closing
            share = ((x0 - x) * dy - (y0 - y) * dx) / closing
        hits = np.flatnonzero((closing > 0) & (reach_m > -1e-6) & (abs(share - 0.5) <= 0.5 + 1e-9))
        if not len(hits):
            return False
        edge = hits[reach_m[hits].argmin()]
        step_m = max(reach_m[edge] - _TOUCH_M, 0)
        self._corners_m.append(self._corners_m[-1] + step_m * self._heading)
        self._walked_m.append(self._walked_m[-1] + step_m)
        along = self._edges[edge, 2:] / np.hypot(ex[edge], ey[edge])
        self._heading = 2 * (self._heading @ along) * along - self._heading
        return True
