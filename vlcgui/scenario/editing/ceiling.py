"""The area where a lamp may hang, and layouts of lamps that are all of the first one's make."""

from collections.abc import Iterable

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui.scenario.editing.edits import like_the_last
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import Ap

GRID_M = 0.6  # the usual tile of a suspended ceiling
LAMP_RADIUS_M = 0.15  # a lamp keeps so far from a wall, and from what reaches up to it


class Ceiling:
    """A scenario's ceiling, to lay lamps out on. Locked lamps stay, and all others make way.

    `allowed` is where a new lamp's centre may be: clear of the walls, of tall obstacles, of the
    locked lamps, and outside the zones without lamps.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.locked = tuple(ap for ap in scenario.aps if ap.locked)
        first = scenario.model_copy(update={"aps": scenario.aps[:1]})
        self._model = Ap(id="A", **like_the_last(first, "aps", (0, 0)))
        barred = [shapely.Polygon(z.outline_m) for z in scenario.zones if z.kind == "no_lamps"]
        barred += [shapely.Point(ap.x_m, ap.y_m).buffer(2 * LAMP_RADIUS_M) for ap in self.locked]
        free = floor_to_judge(scenario.room, scenario.obstacles, self._model.z_m)
        self.allowed = free.buffer(-LAMP_RADIUS_M, join_style="mitre") - shapely.union_all(barred)

    def allows(self, points_m: Floats) -> Bools:
        """Return whether a lamp may hang at each point [point, 2]."""
        return shapely.contains_xy(self.allowed, *np.reshape(points_m, (-1, 2)).T)

    def crossings_m(self, x_m: Floats, y_m: Floats) -> Floats:
        """Return the allowed points [point, 2] of the grid with those x and y, row by row."""
        points_m = np.stack(np.meshgrid(x_m, y_m), axis=-1).reshape(-1, 2).round(4)
        return points_m[self.allows(points_m)]

    def lamps_at(self, points_m: Iterable[Point]) -> tuple[Ap, ...]:
        """Return new lamps of the first one's make, with names that no locked lamp has."""
        names = free_ids("A", (ap.id for ap in self.locked))
        return tuple(
            self._model.model_copy(update={"id": name, "x_m": float(x_m), "y_m": float(y_m)})
            for (x_m, y_m), name in zip(points_m, names, strict=False)
        )

    def lit_by(self, points_m: Iterable[Point]) -> Scenario:
        """Return the scenario with its locked lamps and new ones there, numbered row by row."""
        lamps = self.lamps_at(sorted(points_m, key=lambda at: (at[1], at[0])))
        # The model stays the first, also where it is not locked and another is.
        is_model_locked = bool(self.locked) and self.scenario.aps[0].locked
        aps = (*self.locked, *lamps) if is_model_locked else (*lamps, *self.locked)
        return Scenario.from_dict(dict(self.scenario) | {"aps": aps})
