"""A listed UE's own path: straight legs between points, each reached at a given time."""

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.scenario.parts import Ue


class TimedPath:
    """A walk that starts at the UE's own place, and stays at its last point."""

    def __init__(self, ue: Ue) -> None:
        points = np.array([(0.0, ue.x_m, ue.y_m), *(ue.path or ())])
        self._times_s = points[:, 0]
        self._points_m = points[:, 1:]
        legs_m = np.diff(self._points_m, axis=0)
        is_walked = legs_m.any(axis=1)
        self._leg_starts_s = self._times_s[:-1][is_walked]
        self._headings = np.arctan2(legs_m[is_walked, 1], legs_m[is_walked, 0])

    def positions_m(self, times_s: Floats) -> Floats:
        """Return the positions [..., 2] at those times."""
        return np.stack([np.interp(times_s, self._times_s, axis) for axis in self._points_m.T], -1)

    def headings(self, times_s: Floats) -> Floats | None:
        """Return the way that the UE faces at those times, or None if it never leaves its place.

        While it rests it faces as it came, and before its first step as it will go.
        """
        if not len(self._headings):
            return None
        legs = np.searchsorted(self._leg_starts_s, times_s, "right") - 1
        return self._headings[np.maximum(legs, 0)]
