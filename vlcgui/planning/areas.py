"""The areas of the floor that are judged, and grids of points over them."""

import math
from collections.abc import Mapping

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui._errors import ScenarioError
from vlcgui.scenario.floor import floor_to_judge, outline_of
from vlcgui.scenario.lighting import LightTarget
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.zones import light_target_of

WALL_BAND_M = 0.5  # along the walls, which is not judged; EN 12464-1 leaves out such a band too
WHOLE_ROOM = "Room"  # the name of the judged area where there is no work zone


def judged_areas(scenario: Scenario) -> dict[str, shapely.Geometry]:
    """Return the work zones by name, or else the floor less a band along the walls.

    Obstacles that reach the receivers' height are cut out.
    """
    floor = floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)
    if not floor.area:
        raise ScenarioError("obstacles: they cover the whole floor, so there is nothing to judge")
    zones = {
        each.id: shapely.Polygon(each.outline_m) & floor
        for each in scenario.zones
        if each.kind == "work"
    }
    inner = outline_of(scenario.room).buffer(-WALL_BAND_M, join_style="mitre") & floor
    return zones or {WHOLE_ROOM: inner if inner.area else floor}


def light_targets(scenario: Scenario) -> dict[str, LightTarget]:
    """Return what the light must be like in each judged area, by its name."""
    lighting = scenario.lighting
    work = [zone for zone in scenario.zones if zone.kind == "work"]
    of_zones = {zone.id: light_target_of(lighting, zone) for zone in work}
    return of_zones or {WHOLE_ROOM: light_target_of(lighting)}


def with_light_targets(scenario: Scenario, targets: Mapping[str, LightTarget]) -> Scenario:
    """Return the scenario whose `light_targets` are those. It is not validated again."""
    zones = tuple(
        zone.model_copy(update=targets[zone.id]._asdict()) if zone.kind == "work" else zone
        for zone in scenario.zones
    )
    has_zones = any(zone.kind == "work" for zone in zones)
    of_the_room = LightTarget(0, 0) if has_zones else targets[WHOLE_ROOM]
    lighting = scenario.lighting.model_copy(update=of_the_room._asdict())
    return scenario.model_copy(update={"zones": zones, "lighting": lighting})


def where_random_ues_start(scenario: Scenario, points_m: Floats) -> Bools:
    """Return for each point of the free floor whether a random UE may start there."""
    areas = judged_areas(scenario)
    zones = [areas[each.id] for each in scenario.zones if each.kind == "work" and each.weight]
    if not zones:
        return np.ones(len(points_m), bool)
    return shapely.contains_xy(shapely.union_all(zones), *points_m.T)


def points_over(area: shapely.Geometry, step_m: float) -> Floats:
    """Return the centres [point, 2] of those cells of an even grid that lie in the area.

    The cells are no wider than `step_m`. An area that holds no centre gets one point all the same.
    """
    x0, y0, x1, y1 = area.bounds
    counts = (math.ceil((x1 - x0) / step_m - 1e-9), math.ceil((y1 - y0) / step_m - 1e-9))
    shares = np.stack(np.meshgrid(*((np.arange(n) + 0.5) / n for n in counts)), axis=-1)
    points_m = (x0, y0) + shares.reshape(-1, 2) * (x1 - x0, y1 - y0)
    inside_m = points_m[shapely.contains_xy(area, *points_m.T)]
    return inside_m if len(inside_m) else shapely.get_coordinates(area.representative_point())
