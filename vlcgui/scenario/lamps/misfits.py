"""The lamps whose outlines lie where they cannot: in a wall, in a no-lamp zone, or in each other.

Outlines may touch. Each test returns indices into `scenario.aps`.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from vlcgui._arrays import Ints
from vlcgui._wording import named
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.scenario.lamps.shapes import lamp_footprint
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap

TOUCHING_M = 0.003  # an outline may overlap by so much, since a drawing's corners are rounded
_SAME_HEIGHT_M = 0.15  # about a housing's depth; lamps further above each other do not collide
_UPRIGHT_COS = 0.1  # of the tilt; a face that is more upright may be set into a wall


def lamp_core(scenario: Scenario, ap: Ap, margin_m: float = TOUCHING_M) -> shapely.Geometry:
    """Return a lamp's outline less a margin, or its centre if nothing is left of it."""
    core = lamp_footprint(scenario, ap).buffer(-margin_m, join_style="mitre")
    return shapely.Point(ap.x_m, ap.y_m) if core.is_empty else core


class Misfits:
    """The tests of a layout's fit. A lamp without a size can only be in a no-lamp zone."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        aps = scenario.aps
        # The margin is wider than that of laying lamps out, so that rounding faults none of those.
        cores = [lamp_core(scenario, ap, 1.5 * TOUCHING_M) for ap in aps]
        self._cores: NDArray[np.object_] = np.array(cores, object)
        self._heights_m = np.array([ap.z_m for ap in aps])
        self._has_size = shapely.area(self._cores) > 0
        is_upright = [abs(math.cos(math.radians(ap.tilt_deg))) < _UPRIGHT_COS for ap in aps]
        self._hangs_free = self._has_size & ~np.array(is_upright, bool)

    def in_zone(self, outline_m: tuple[tuple[float, float], ...]) -> Ints:
        """Return the lamps that reach into a zone with that outline."""
        zone = shapely.Polygon(outline_m)
        is_inside = shapely.intersects(zone, self._cores) & ~shapely.touches(zone, self._cores)
        return np.flatnonzero(is_inside)

    def through_a_wall(self) -> Ints:
        """Return the lamps that stick out of the room."""
        is_inside = shapely.covers(outline_of(self._scenario.room), self._cores)
        return np.flatnonzero(self._hangs_free & ~is_inside)

    def in_an_obstacle(self) -> Ints:
        """Return the lamps that stick into an obstacle that reaches up to them."""
        obstacles = self._scenario.obstacles
        footprints = shapely.STRtree([footprint_of(each) for each in obstacles])
        lamps, met = footprints.query(self._cores, "intersects")
        is_reached = np.array([each.height_m for each in obstacles])[met] >= self._heights_m[lamps]
        return np.unique(lamps[is_reached & self._hangs_free[lamps]])

    def overlapping(self) -> Ints:
        """Return the lamps that overlap another at about the same height."""
        one, other = shapely.STRtree(self._cores).query(self._cores, "intersects")
        is_level = abs(self._heights_m[one] - self._heights_m[other]) < _SAME_HEIGHT_M
        have_sizes = self._has_size[one] & self._has_size[other]
        return np.unique(one[(one != other) & is_level & have_sizes])


def lamps_out_of_place(scenario: Scenario) -> Iterator[str]:
    """Yield a sentence for each no-lamp zone that holds a lamp, and on lamps that do not fit."""
    misfits = Misfits(scenario)
    for zone in (each for each in scenario.zones if each.kind == "no_lamps"):
        if len(inside := misfits.in_zone(zone.outline_m)):
            names = named(scenario.ap_ids, inside)
            yield f"No lamp should hang in {zone.id}, but it holds {names}."
    for lamps, fault in (
        (misfits.through_a_wall(), "stick through a wall"),
        (misfits.in_an_obstacle(), "stick into an obstacle"),
        (misfits.overlapping(), "overlap"),
    ):
        if len(lamps):
            yield f"{named(scenario.ap_ids, lamps)} would {fault}."
