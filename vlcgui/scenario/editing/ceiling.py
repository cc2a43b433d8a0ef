"""The area where a lamp may hang, and layouts of lamps that are all of the first one's make."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui._wording import counted
from vlcgui.scenario.editing.ceiling_fit import LampFit
from vlcgui.scenario.editing.edits import like_the_last
from vlcgui.scenario.floor import direction_of_walls_deg, floor_to_judge
from vlcgui.scenario.lamps.shapes import body_size_m, lamp_footprint
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import Ap

GRID_M = 0.6  # the usual tile of a suspended ceiling
LAMP_RADIUS_M = 0.15  # a lamp keeps so far from a wall, and from what reaches up to it
# These are typical values. Its narrow beam is what keeps such a panel's glare rating below 19.
_TYPICAL_PANEL: dict[str, Any] = {
    "size_m": (0.6, 0.6),
    "luminous_flux_lm": 3400,
    "semi_angle_deg": 45,
    "input_w": 28,
    "power_w": 11,
}


class Ceiling:
    """A scenario's ceiling, to lay lamps out on. Locked lamps stay, and all others make way.

    `allowed` is where a new lamp's centre may be: clear of the walls, of tall obstacles, of the
    locked lamps, and outside the zones without lamps. If the lamp has a size, it lies along the
    walls and its whole outline is clear. `fit` is None for a lamp without one.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.locked = tuple(ap for ap in scenario.aps if ap.locked)
        self._model = model_lamp(scenario)
        self._size_m = body_size_m(scenario, self._model)
        barred = [shapely.Polygon(z.outline_m) for z in scenario.zones if z.kind == "no_lamps"]
        taken = [_kept_free_around(scenario, ap) for ap in self.locked]
        free = floor_to_judge(scenario.room, scenario.obstacles, self._model.z_m)
        inner = free.buffer(-LAMP_RADIUS_M, join_style="mitre")
        self.allowed = inner - shapely.union_all(barred + taken)
        self.fit = None
        if self._size_m:
            self.fit = LampFit(scenario, self._model, free - shapely.union_all(barred), self.locked)
            self.allowed &= self.fit.allowed

    def in_words(self, count: int) -> str:
        """Return so many new lamps in words, such as "4 lamps of 1.5 × 0.3 m"."""
        size = " of {:g} × {:g} m".format(*self._size_m) if self._size_m else ""
        return counted(count, "lamp") + size

    def overlaps(self, points_m: Floats) -> Ints:
        """Return the pairs [pair, 2] of those points at which two new lamps would overlap."""
        return self.fit.overlaps(points_m) if self.fit else np.empty((0, 2), int)

    def packed(self, points_m: Floats) -> Ints:
        """Return the indices of many points that can all have a lamp, though more might."""
        return self.fit.packed(points_m) if self.fit else np.arange(len(points_m))

    def placings(self, points_m: Floats) -> list[dict[str, float]]:
        """Return the fields that put a new lamp at each point [point, 2], the way that it fits."""
        placings = [{"x_m": x_m, "y_m": y_m} for x_m, y_m in points_m.tolist()]
        if self.fit:
            for fields, azimuth_deg in zip(placings, self.fit.azimuths_deg(points_m), strict=True):
                fields["azimuth_deg"] = float(azimuth_deg)
        return placings

    def allows(self, points_m: Floats) -> Bools:
        """Return whether a lamp may hang at each point [point, 2]."""
        return shapely.contains_xy(self.allowed, *np.reshape(points_m, (-1, 2)).T)

    def lamps_at(self, points_m: Iterable[Point]) -> tuple[Ap, ...]:
        """Return new lamps of the first one's make, with names that no locked lamp has."""
        names = free_ids("A", (ap.id for ap in self.locked))
        placings = self.placings(np.array(list(points_m), float).reshape(-1, 2))
        return tuple(self._model.model_copy(update={"id": next(names), **at}) for at in placings)

    def lit_by(self, points_m: Iterable[Point]) -> Scenario:
        """Return the scenario with its locked lamps and new ones there, numbered row by row."""
        lamps = self.lamps_at(sorted(points_m, key=lambda at: (at[1], at[0])))
        # The model stays the first, also where it is not locked and another is.
        is_model_locked = bool(self.locked) and self.scenario.aps[0].locked
        aps = (*self.locked, *lamps) if is_model_locked else (*lamps, *self.locked)
        return Scenario.from_dict(dict(self.scenario) | {"aps": aps})


def model_lamp(scenario: Scenario) -> Ap:
    """Return a new lamp like the first. If it has a size and is level, it lies along the walls."""
    first = scenario.model_copy(update={"aps": scenario.aps[:1]})
    model = Ap(id="A", **like_the_last(first, "aps", (0, 0)))
    if body_size_m(scenario, model) and not model.tilt_deg % 180:
        return square_to(direction_of_walls_deg(scenario.room), model)
    return model


def typical_panel(scenario: Scenario) -> Ap:
    """Return an LED panel in the ceiling, like those that offices and schools usually have."""
    panel = Ap(id="A", x_m=0, y_m=0, z_m=scenario.room.height_m, **_TYPICAL_PANEL)
    return square_to(direction_of_walls_deg(scenario.room), panel)


def square_to(walls_deg: float, lamp: Ap) -> Ap:
    """Return the lamp, turned as little as will set it square to walls of that direction."""
    quarters = round((lamp.azimuth_deg - walls_deg) / 90)
    return lamp.model_copy(update={"azimuth_deg": round((walls_deg + 90 * quarters) % 360, 2)})


def _kept_free_around(scenario: Scenario, lamp: Ap) -> shapely.Geometry:
    """Return where no other lamp's centre may be, however small that is."""
    around = shapely.Point(lamp.x_m, lamp.y_m).buffer(2 * LAMP_RADIUS_M)
    if body_size_m(scenario, lamp) is None:
        return around
    return around | lamp_footprint(scenario, lamp).buffer(LAMP_RADIUS_M, join_style="mitre")
