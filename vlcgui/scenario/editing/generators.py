"""Recipes that place many devices at once. Their fields build the window's dialogs."""

from typing import Any, ClassVar

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui.scenario import layouts
from vlcgui.scenario.editing import edits
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_APS, MAX_ROOM_M, MAX_UES, Count, Number, Part, described
from vlcgui.scenario.work_zones import work_zones

Entry = dict[str, Any]  # the fields of one device

_DRAWN_AT_A_TIME = 5000  # as many as a scenario can have UEs, so that one round is usually enough
_LEAST_SHARE_INSIDE = 0.005  # with less, drawing again would hold the window up


class Generator(Part):
    """A recipe for devices of one kind, "aps" or "ues". Its fields are the recipe's settings."""

    title: ClassVar[str]
    kind: ClassVar[str]

    def entries(self, scenario: Scenario) -> list[Entry]:
        """Return the fields of each device that the recipe places."""
        raise NotImplementedError

    def apply(
        self, scenario: Scenario, replace: bool, make: edits.Fields | None = None
    ) -> tuple[Scenario, list[edits.Key]]:
        """Return the scenario with the new devices, and their keys.

        With `replace`, the old devices of that kind go. The new ones have the fields of `make`, or
        else those of the last one.
        """
        room = scenario.room
        make = dict(make or edits.like_the_last(scenario, self.kind, (0, 0)))
        entries = [make | entry for entry in self.entries(scenario)]
        if any(
            not (0 <= e["x_m"] <= room.width_m and 0 <= e["y_m"] <= room.depth_m) for e in entries
        ):
            raise ScenarioError(
                f"That does not fit a room of {room.width_m:g} × {room.depth_m:g} m."
            )
        if room.outline_m or scenario.obstacles:  # what falls off the free floor is left out
            height_m = scenario.receiver.height_m if self.kind == "ues" else make["z_m"]
            free = free_floor(room, scenario.obstacles, height_m)
            entries = [e for e in entries if shapely.contains_xy(free, e["x_m"], e["y_m"])]
        old = {key for key in edits.keys_of(scenario) if replace and key[0] == self.kind}
        # The new lamps may be of the old ones' make, so its table has to outlast those.
        bare = edits.remove(scenario, old).model_copy(update={"luminaires": scenario.luminaires})
        return edits.add(bare, {self.kind: entries})


def _at(points: Any, **fields: float) -> list[Entry]:
    return [{"x_m": float(x_m), "y_m": float(y_m), **fields} for x_m, y_m in points]


def _power(default_w: float, title: str = "Optical power") -> Any:
    description = "Of each lamp's data signal. It is not the electrical power."
    return described(default_w, title, "W", description, ge=0, le=1e6)


def _length(default_m: float, title: str, description: str) -> Any:
    return described(default_m, title, "m", description, ge=0, le=MAX_ROOM_M)


class Grid(Generator):
    """Lamps in rows and columns that fill the room evenly."""

    title = "Grid"
    kind = "aps"
    columns: Count = described(4, "Columns", "", "Lamps along x.", ge=1, le=100)
    rows: Count = described(4, "Rows", "", "Lamps along y.", ge=1, le=100)
    power_w: Number = _power(20)

    def entries(self, scenario: Scenario) -> list[Entry]:
        return _at(layouts.grid(scenario.room, self.columns, self.rows), power_w=self.power_w)


class Hexagonal(Generator):
    """Lamps on a triangular lattice, so that their cells are hexagons."""

    title = "Hexagonal"
    kind = "aps"
    pitch_m: Number = described(3.75, "Pitch", "m", "Between neighbours.", ge=0.1, le=MAX_ROOM_M)
    power_w: Number = _power(20)

    def entries(self, scenario: Scenario) -> list[Entry]:
        room = scenario.room
        if room.width_m * room.depth_m / self.pitch_m**2 > MAX_APS:
            raise ScenarioError(f"That pitch needs more than the limit of {MAX_APS} APs.")
        return _at(layouts.hexagonal(room, self.pitch_m), power_w=self.power_w)


class CircleAndCorners(Generator):
    """Lamps on a circle and in the four corners. The defaults are those of the paper."""

    title = "Circle and corners"
    kind = "aps"
    count: Count = described(12, "On the circle", "", "Lamps on the circle.", ge=1, le=MAX_APS)
    radius_m: Number = _length(4.5, "Radius", "Around the room's centre.")
    power_w: Number = _power(14.4, "Optical power, circle")
    inset_m: Number = _length(1.875, "Corner inset", "From the corner lamps to the walls.")
    corner_power_w: Number = _power(36.8, "Optical power, corners")

    def entries(self, scenario: Scenario) -> list[Entry]:
        room = scenario.room
        ring = _at(layouts.circle(room, self.count, self.radius_m), power_w=self.power_w)
        return ring + _at(layouts.corners(room, self.inset_m), power_w=self.corner_power_w)


class Uniform(Generator):
    """UEs at uniformly random places, in the work zones if there are any."""

    title = "Uniform"
    kind = "ues"
    count: Count = described(25, "UEs", "", "How many to place.", ge=1, le=MAX_UES)
    seed: Count = described(1, "Seed", "", "Another seed gives other places.", ge=0)

    def entries(self, scenario: Scenario) -> list[Entry]:
        """Return `count` UEs by rejection sampling: a place where nobody may be is drawn again."""
        area = free_floor(scenario.room, scenario.obstacles, scenario.receiver.height_m)
        if work := [shapely.Polygon(z.outline_m) for z in scenario.zones if z.kind == "work"]:
            area &= shapely.union_all(work)
        rng = np.random.default_rng(self.seed)
        found_m = np.empty((0, 2))
        while len(found_m) < self.count:
            drawn_m = _to_mm(self._drawn_m(scenario, rng))
            is_inside = shapely.contains_xy(area, *drawn_m.T)
            if is_inside.mean() < _LEAST_SHARE_INSIDE:
                where = "in a work zone" if work else "on the free floor"
                raise ScenarioError(f"Hardly any of them would stand {where}.")
            found_m = np.vstack([found_m, drawn_m[is_inside]])
        return _at(found_m[: self.count])

    def _drawn_m(self, scenario: Scenario, rng: np.random.Generator) -> Floats:
        size_m = (scenario.room.width_m, scenario.room.depth_m)
        if any(zone.kind == "work" for zone in scenario.zones):
            return work_zones(scenario.zones, *size_m).points_m(rng.random((_DRAWN_AT_A_TIME, 3)))
        return rng.random((_DRAWN_AT_A_TIME, 2)) * size_m


class HotSpot(Uniform):
    """UEs in a normal distribution around a point, folded back at the walls of the room's box."""

    title = "Hot spot"
    x_m: Number = _length(7.5, "Centre x", "From the left wall.")
    y_m: Number = _length(7.5, "Centre y", "From the bottom wall.")
    spread_m: Number = _length(1.5, "Spread", "The standard deviation around the centre.")

    def _drawn_m(self, scenario: Scenario, rng: np.random.Generator) -> Floats:
        room = scenario.room
        if self.x_m > room.width_m or self.y_m > room.depth_m:
            raise ScenarioError("The centre must be inside the room.")
        points_m = rng.normal((self.x_m, self.y_m), self.spread_m, (_DRAWN_AT_A_TIME, 2))
        return layouts.folded(points_m, np.array([room.width_m, room.depth_m]))


def _to_mm(points_m: Any) -> Any:
    """Return the points, still in metres, rounded down to whole millimetres."""
    return np.floor(points_m * 1000) / 1000


GENERATORS: tuple[type[Generator], ...] = (Grid, Hexagonal, CircleAndCorners, Uniform, HotSpot)
