"""Edits of a UE's path. Each makes the snapshots long enough to hold the whole walk."""

import itertools
import math
import re
from collections.abc import Iterable

import shapely

from vlcgui._errors import ScenarioError
from vlcgui.scenario import paths
from vlcgui.scenario.editing import edits
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ue
from vlcgui.scenario.uses import WALKING_M_PER_S, slots_for_the_paths

_BLOCKED = re.compile(r"ues\[\d+\]\.path\[\d+\] \((.*)\): the way there goes through (.*)")


def speed_to_draw(scenario: Scenario, ue: Ue) -> float:
    """Return the speed of a new leg: that of the path so far, of the room, or of a walk."""
    return paths.walking_speed(ue) or scenario.mobility.speed_m_per_s or WALKING_M_PER_S


def with_a_leg_to(scenario: Scenario, ue: Ue, to_m: Point) -> Scenario:
    return _with_path(scenario, ue, paths.extended(ue, to_m, speed_to_draw(scenario, ue)))


def with_point_at(scenario: Scenario, ue: Ue, number: int, to_m: Point | None) -> Scenario:
    """Return the scenario with one of `paths.places_of` moved, or removed if `to_m` is None."""
    places_m: list[Point | None] = list(paths.places_of(ue))
    places_m[number] = to_m
    return _with_path(scenario, ue, paths.rerouted(ue, places_m))


def with_speed(scenario: Scenario, ue: Ue, speed_m_per_s: float) -> Scenario:
    return _with_path(scenario, ue, paths.rerouted(ue, paths.places_of(ue), speed_m_per_s))


def with_point_toggled(scenario: Scenario, ue: Ue, at_m: Point, reach_m: float) -> Scenario:
    """Return the scenario without the path's point there, or with a new one on the leg there."""
    for number, place_m in turning_points(ue).items():
        if math.dist(place_m, at_m) <= reach_m:
            return with_point_at(scenario, ue, number, None)
    points = [(0.0, ue.x_m, ue.y_m), *(ue.path or ())]
    legs = [shapely.LineString(ends) for ends in itertools.pairwise(paths.places_of(ue))]
    number = int(shapely.distance(legs, shapely.Point(at_m)).argmin())
    share = legs[number].project(shapely.Point(at_m), normalized=True)
    if not 0 < share < 1:
        return scenario
    pairs = zip(points[number], points[number + 1], strict=True)
    time_s, x_m, y_m = (round(start + share * (end - start), 4) for start, end in pairs)
    points.insert(number + 1, (time_s, x_m, y_m))
    return _with_path(scenario, ue, tuple(points[1:]))


def path_of_a_copy(scenario: Scenario, ue: Ue, at_m: Point) -> paths.Path | None:
    """Return a path beside the UE's for its copy at that place, or else one to the same points."""
    dx_m = at_m[0] - ue.x_m
    dy_m = at_m[1] - ue.y_m
    places_m = paths.places_of(ue)
    beside = paths.rerouted(ue, [(round(x + dx_m, 4), round(y + dy_m, 4)) for x, y in places_m])
    copy = dict(ue) | {"x_m": at_m[0], "y_m": at_m[1], "path": beside}
    try:
        edits.add(scenario, {"ues": [copy]})
    except ScenarioError:
        return paths.rerouted(ue, [at_m, *places_m[1:]])
    return beside


def turning_points(ue: Ue) -> dict[int, Point]:
    """Return the places that the UE walks to, by their numbers in `paths.places_of`."""
    legs = enumerate(itertools.pairwise(paths.places_of(ue)), start=1)
    return {number: end_m for number, (start_m, end_m) in legs if start_m != end_m}


def walker_at(ues: Iterable[Ue], at_m: Point, reach_m: float) -> Ue | None:
    """Return the first of those UEs whose path passes within reach of the point."""
    point = shapely.Point(at_m)
    walkers = (ue for ue in ues if ue.path)
    near = (ue for ue in walkers if shapely.LineString(paths.places_of(ue)).dwithin(point, reach_m))
    return next(near, None)


def blocked_path(error: ScenarioError) -> str:
    """Return a sentence that names whose path is blocked and by what, if the error is of that."""
    found = _BLOCKED.match(str(error))
    return f"The path of {found[1]} would go through {found[2]}." if found else ""


def _with_path(scenario: Scenario, ue: Ue, path: paths.Path | None) -> Scenario:
    scenario = edits.update(scenario, {("ues", ue.id): {"path": path}})
    needed = slots_for_the_paths(scenario, scenario.run.slot_ms)
    return scenario.with_fields({"run.slots": needed} if needed > scenario.run.slots else {})
